//! Closing the pool under the problem's symmetries, and counting its classes.

use super::polish::{Candidate, Isolation};
use super::pool::{Insertion, Kin, Member, Pool};
use crate::Monitor;
use crate::linalg::vector::norm;
use crate::problem::SignedPermutation;
use rustc_hash::FxHashSet;
use std::collections::VecDeque;

/// However short the list, this many members of a class are ranked, so that ties keep their order.
const RANKED: usize = 128;
/// An orbit is not counted on once its points have this many coordinates in all.
const MAX_COORDINATES: usize = 20_000_000;

/// How long a list is wanted.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Quota {
    pub(crate) k: usize,
    /// Whether k counts classes of symmetric solutions.
    pub(crate) by_class: bool,
}

impl Quota {
    /// The number of lowest members that make up the list. It exceeds the pool's size if that is too small.
    pub(crate) fn members(self, pool: &Pool) -> usize {
        if !self.by_class {
            return self.k;
        }
        let classes: FxHashSet<usize> =
            representatives(pool.members()).take(self.k).map(Member::class).collect();
        let last = pool.members().iter().rposition(|member| classes.contains(&member.class()));
        last.map_or(0, |last| last + 1).saturating_add(self.k - classes.len())
    }
}

/// The first member of each class.
pub(crate) fn representatives(members: &[Member]) -> impl Iterator<Item = &Member> {
    let mut seen = FxHashSet::default();
    members.iter().filter(move |member| seen.insert(member.class()))
}

/// Adds the images of each member of the list.
pub(crate) fn close_list(pool: &mut Pool, quota: Quota, monitor: &Monitor) {
    while let Some(rank) =
        pool.lowest(quota.members(pool)).iter().position(|member| member.kin.is_none())
    {
        close(pool, rank, quota, monitor);
    }
}

/// Adds the images of a member, and records them as one class. Returns how many there are, if they
/// could be counted.
pub(crate) fn close(
    pool: &mut Pool,
    rank: usize,
    quota: Quota,
    monitor: &Monitor,
) -> Option<usize> {
    let (prepared, member) = (pool.prepared, pool.members()[rank].clone());
    let generators = &prepared.symmetry(monitor).generators[..];
    // The points of a continuum are told apart by their costs alone.
    let generators = if member.isolation == Isolation::Continuum { &[] } else { generators };
    let ranked = quota.k.max(RANKED);
    let limit = (MAX_COORDINATES / member.point.len().max(1)).min(if quota.by_class {
        usize::MAX
    } else {
        ranked
    });
    let Orbit { points: images, labels: seen, is_whole } =
        Orbit::new(generators, &member.point, labels(pool, &member, generators), ranked, limit);
    let mut size = is_whole.then_some(seen.len());
    // Of a large class only some members are ranked, and this may be another.
    let is_image = |known: &&Member| {
        pool.is_level(member.cost, known.cost)
            && (norm(&known.point) - norm(&member.point)).abs()
                <= pool.precision(known) * norm(&known.point)
            && seen.contains(&labels(pool, known, generators))
    };
    let mut closed =
        representatives(pool.members()).filter(|known| known.kin.is_some() && seen.len() > ranked);
    let original = closed.find(is_image).map(|known| (known.kin, known.index));
    drop(closed);
    if let Some((Some(kin), index)) = original {
        pool.relate(member.id, kin, index);
        return kin.size;
    }
    let candidates = images
        .iter()
        .skip(1)
        .map(|image| Candidate { scaled: prepared.to_scaled(image), isolation: member.isolation });
    let (mut ids, mut class) = (vec![member.id], member.id);
    for id in pool.insert_all(candidates.collect(), monitor) {
        let image = id.and_then(|id| pool.members().iter().find(|known| known.id == id));
        // Coefficients that are equal only to rounding may yet matter, where they cancel.
        match image.filter(|image| pool.is_level(member.cost, image.cost)) {
            Some(image) if ids.contains(&image.id) => size = size.map(|size| size - 1),
            Some(image) => {
                class = image.kin.map_or(class, |kin| kin.class);
                ids.push(image.id);
            }
            None => size = size.map(|size| size - 1).filter(|_| !monitor.should_stop()),
        }
    }
    ids.into_iter().for_each(|id| pool.relate(id, Kin { class, size }, member.index));
    size
}

/// Adds a solution's images in each of the families that they lie in, as one class. Returns its rank.
pub(crate) fn insert_families(
    pool: &mut Pool,
    images: Vec<Vec<f64>>,
    index: Option<usize>,
) -> Option<usize> {
    let mut ids = Vec::new();
    for scaled in images {
        let candidate = Candidate { scaled, isolation: Isolation::Continuum };
        match if ids.is_empty() { pool.insert(candidate) } else { pool.insert_distinct(candidate) }
        {
            Insertion::New(rank) => ids.push(pool.members()[rank].id),
            Insertion::Known(_) | Insertion::Rejected => break,
        }
    }
    let kin = Kin { class: *ids.first()?, size: Some(ids.len()) };
    ids.into_iter().for_each(|id| pool.relate(id, kin, index));
    pool.members().iter().position(|member| member.id == kin.class)
}

/// The images of a point under a group.
struct Orbit {
    /// The first few, beginning with the point itself.
    points: Vec<Vec<f64>>,
    /// The [`labels`] of each.
    labels: FxHashSet<Vec<i32>>,
    is_whole: bool,
}

impl Orbit {
    /// Keeps `ranked` points, and stops counting at `limit`.
    fn new(
        generators: &[SignedPermutation],
        point: &[f64],
        labels: Vec<i32>,
        ranked: usize,
        limit: usize,
    ) -> Self {
        let mut orbit = Self {
            points: vec![point.to_vec()],
            labels: FxHashSet::from_iter([labels.clone()]),
            is_whole: false,
        };
        let mut queue = VecDeque::from([labels]);
        for from in 0.. {
            let Some(labels) = queue.pop_front() else { break };
            for generator in generators {
                let image = generator.apply(&labels);
                if orbit.labels.contains(&image) {
                    continue;
                } else if orbit.labels.len() >= limit {
                    return orbit;
                } else if orbit.points.len() < ranked {
                    orbit.points.push(generator.apply(&orbit.points[from]));
                }
                orbit.labels.insert(image.clone());
                queue.push_back(image);
            }
        }
        Self { is_whole: true, ..orbit }
    }
}

/// A whole number for each coordinate. Those that a symmetry exchanges get equal or opposite numbers if
/// their values are so, to the member's precision.
fn labels(pool: &Pool, member: &Member, generators: &[SignedPermutation]) -> Vec<i32> {
    let (point, units) = (&member.point, &pool.prepared.presolved.user_sizes);
    let moves = |i: &usize| generators.iter().any(|generator| !generator.fixes(*i));
    let moved = Vec::from_iter((0..point.len()).filter(moves));
    let size = moved.iter().fold(1e-3, |size, &i| (point[i] / units[i]).abs().max(size));
    let precision = size * pool.precision(member);
    let (mut labels, mut is_seen) = (vec![0; point.len()], vec![false; point.len()]);
    for &first in &moved {
        let mut orbit =
            Vec::from_iter((!std::mem::replace(&mut is_seen[first], true)).then_some(first));
        for next in 0.. {
            let Some(&i) = orbit.get(next) else { break };
            let images = generators.iter().map(|generator| generator.image(i));
            orbit.extend(images.filter(|&j| !std::mem::replace(&mut is_seen[j], true)));
        }
        orbit.sort_by(|&a, &b| point[a].abs().total_cmp(&point[b].abs()));
        let (mut label, mut below) = (0, 0.0);
        for i in orbit {
            label += i32::from(
                point[i].abs() - std::mem::replace(&mut below, point[i].abs())
                    > precision * units[first],
            );
            labels[i] = if point[i] < 0.0 { -label } else { label };
        }
    }
    labels
}
