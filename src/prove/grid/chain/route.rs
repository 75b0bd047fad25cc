//! What becomes of a cell of seeds: its trajectories leave the bounds, miss the far wall, or hold one root.

use super::super::found::Found;
use super::super::separable::Separable;
use super::super::tree::{Route, Verdict};
use super::jet::{Jet, MAX_SEEDS};
use super::order::Order;
use super::shot::Polydisc;
use super::wide::Wide;
use crate::certify::{Kantorovich, Nature, Root, approximate_inverse};
use crate::expr::Arithmetic;
use crate::interval::rounding::{add_down, sum_up};
use crate::interval::{Interval, is_inside};
use crate::linalg::vector::max_norm;
use crate::problem::SignedPermutation;
use crate::prove::attest::middle;
use faer::Mat;
use std::iter::zip;
use std::ops::ControlFlow;

/// A cell's polydisc is this much wider than the cell, so that a root on its face is well inside.
const OVERLAP: f64 = 1.375;
/// At least 1/`OVERLAP`.
const SHARE: f64 = 0.7273;
/// No cell is narrower: its faces must be [wide](Wide) numbers, with digits to spare.
const LEAST_RADIUS: f64 = 1e-62;
/// Trajectories this close, relative to their size, are not split further.
const FINEST: f64 = 1e-12;
/// If errors outgrow trajectories this close, they come from rounding, and splitting will not help.
const BLURRED: f64 = 1e-7;
/// A root is enclosed at least this closely.
const NARROW: f64 = 1e-8;

pub(in crate::prove::grid) struct Chain<'a> {
    order: Order,
    test: &'a Kantorovich<'a>,
    ranges: &'a [Interval],
    separable: &'a Separable,
    /// The identity and, if there is one, a symmetry that negates the first seed.
    group: Vec<SignedPermutation>,
    /// No trajectory counts as smaller.
    least_size: f64,
}

/// Why a shot was broken off.
enum End {
    Empty,
    Lost,
}

/// The left-over equations times the inverse of their linear part: each is tᵢ plus a rest.
struct Closing {
    rests: Vec<Jet>,
}

impl<'a> Chain<'a> {
    /// The ranges are bounded, and `group` begins with the identity.
    pub(in crate::prove::grid) fn new(
        order: Order,
        test: &'a Kantorovich<'a>,
        ranges: &'a [Interval],
        separable: &'a Separable,
        group: &[SignedPermutation],
    ) -> Self {
        let (seed, identity) = (order.seeds[0], &group[0]);
        let negates = |map: &&SignedPermutation| {
            map.image(seed) == seed && map.flips(seed) && map.after(map) == *identity
        };
        let group = [identity].into_iter().chain(group.iter().find(negates)).cloned().collect();
        let least_size =
            1e-3 * ranges.iter().map(|range| range.magnitude()).fold(0.0, f64::max).min(1.0);
        Self { order, test, ranges, separable, group, least_size }
    }

    /// The symmetries under which the cells hold one image of each root.
    pub(in crate::prove::grid) fn group(&self) -> &[SignedPermutation] {
        &self.group
    }

    /// Shrinks a polydisc that holds exactly one root about it. Returns a box that holds the root, and a
    /// range for each of its t.
    fn refine(
        &self,
        first: &Polydisc,
        mut closing: Closing,
    ) -> Option<(Vec<Interval>, Vec<Interval>)> {
        const MAX_SHOTS: usize = 40;
        let (mut seeds, mut best) = (first.clone(), None);
        let mut place = vec![Interval::ZERO; first.centre.len()];
        for _ in 0..MAX_SHOTS {
            let t = closing.root();
            let error = closing
                .rests
                .iter()
                .map(|rest| rest.slack + rest.value.radius())
                .fold(0.0, f64::max);
            let ratio = (16.0 * error).clamp(1e-10, 0.125).log2().ceil().exp2();
            if !(max_norm(&t) + ratio < 0.999 && ratio * max_norm(&seeds.radii) > LEAST_RADIUS) {
                break;
            }
            for (i, centre) in seeds.centre.iter_mut().enumerate() {
                let step = t[i] * seeds.radii[i];
                place[i] += Interval::around(step, Wide::UNIT) / first.radii[i].into();
                (*centre, seeds.radii[i]) = (centre.plus(step), ratio * seeds.radii[i]);
            }
            let mut enclosure = self.ranges.to_vec();
            let ControlFlow::<(), _>::Continue(left_over) =
                self.order.shoot(&seeds, |unknown, jet| {
                    enclosure[unknown] = jet.value + Interval::around(0.0, jet.reach(1.0));
                    if enclosure[unknown].is_bounded() {
                        ControlFlow::Continue(())
                    } else {
                        ControlFlow::Break(())
                    }
                })
            else {
                break;
            };
            closing = Closing::new(&left_over);
            if !closing.has_one_root() {
                break;
            }
            let width = self.width(&enclosure);
            let own =
                |i: usize| place[i] + Interval::around(0.0, seeds.radii[i]) / first.radii[i].into();
            best = Some((enclosure, (0..place.len()).map(own).collect()));
            if width <= 4.0 * f64::EPSILON {
                break;
            }
        }
        best
    }

    /// Relative to the box's size.
    fn width(&self, enclosure: &[Interval]) -> f64 {
        let size = enclosure.iter().map(|x| x.magnitude()).fold(self.least_size, f64::max);
        enclosure.iter().map(|x| x.width()).fold(0.0, f64::max) / size
    }

    /// The root in a box, which is alone among the seeds of a polydisc. `None` unless it can be enclosed closely.
    fn describe(&self, enclosure: Vec<Interval>, seeds: &Polydisc) -> Option<Root> {
        let (nature, is_wide) =
            (self.test.equations.judge(&enclosure, None), self.width(&enclosure) > NARROW);
        if (is_wide || nature == Nature::Undecided)
            && let Some(root) = self.test.at(&middle(&enclosure))
            && is_inside(&enclosure, &root.alone_in)
        {
            return Some(root);
        } else if is_wide {
            return None;
        }
        let mut alone_in = vec![Interval::ENTIRE; enclosure.len()];
        for ((&seed, centre), radius) in zip(zip(&self.order.seeds, &seeds.centre), seeds.radii) {
            let [lower, upper] =
                [-radius, radius].map(|end| centre.enclosure() + (SHARE * end).into());
            match Interval::new(lower.upper(), upper.lower()) {
                Some(range) => alone_in[seed] = range,
                None => return Some(Root { enclosure, alone_in: Vec::new(), index: None, nature }),
            }
        }
        Some(Root { enclosure, alone_in, index: None, nature })
    }
}

/// A cell is the real box within the polydisc whose radii are `OVERLAP` times its own.
impl Route for Chain<'_> {
    type Cell = Polydisc;

    /// Its radii are powers of two, and its centre is irregular, so that no root lies on a face.
    fn whole(&self) -> Polydisc {
        let mut whole = Polydisc { centre: Vec::new(), radii: [0.0; MAX_SEEDS] };
        for (i, &seed) in self.order.seeds.iter().enumerate() {
            let range = self.ranges[seed];
            let lower =
                if i == 0 && self.group.len() > 1 { range.clamp(0.0) } else { range.lower() };
            let width = (range.upper() - lower).max(1e-3 * range.magnitude()).max(1e-30);
            whole.radii[i] = (0.51 * width).log2().ceil().exp2();
            let start = Wide::of_float(lower).plus(-1e-9 * std::f64::consts::PI * whole.radii[i]);
            whole.centre.push(start.plus(whole.radii[i]));
        }
        whole
    }

    fn bytes(&self) -> usize {
        256
    }

    fn examine(&self, cell: &Polydisc, found: &Found<'_>) -> Verdict<Polydisc> {
        let seeds =
            Polydisc { centre: cell.centre.clone(), radii: cell.radii.map(|r| OVERLAP * r) };
        let (mut bound, mut size, mut widest) = (self.separable.floor, self.least_size, 0.0_f64);
        let mut sensitivities = [0.0; MAX_SEEDS];
        let shot = self.order.shoot(&seeds, |unknown, jet| {
            let range = jet.value + Interval::around(0.0, jet.reach(SHARE));
            let Some(within) = range.intersection(self.ranges[unknown]) else {
                return ControlFlow::Break(End::Empty);
            };
            bound = add_down(bound, self.separable.rise(unknown, within));
            if bound > found.cutoff {
                return ControlFlow::Break(End::Empty);
            } else if !(jet.slack < 1e3 * widest.max(jet.spread)
                && jet.spread < 1e3 * self.ranges[unknown].magnitude().max(size))
            {
                return ControlFlow::Break(End::Lost);
            }
            (size, widest) = (size.max(jet.value.magnitude()), widest.max(jet.spread));
            zip(&mut sensitivities, jet.terms)
                .for_each(|(most, term)| *most = term.abs().max(*most));
            ControlFlow::Continue(())
        });
        let mut finest = FINEST;
        match shot {
            ControlFlow::Break(End::Empty) => return Verdict::closed(),
            ControlFlow::Break(End::Lost) => finest = if widest > 0.0 { BLURRED } else { -1.0 },
            ControlFlow::Continue(left_over) => {
                let closing = Closing::new(&left_over);
                if left_over.iter().any(|jet| jet.value.abs().lower() > jet.reach(SHARE))
                    || closing.misses_cell()
                {
                    return Verdict::closed();
                } else if closing.has_one_root()
                    && let Some((enclosure, place)) = self.refine(&seeds, closing)
                {
                    let face = Interval::ONE / OVERLAP.into();
                    if place.iter().any(|t| t.abs().lower() > face.upper()) {
                        return Verdict::closed();
                    } else if place.iter().all(|t| t.magnitude() < face.lower())
                        && let Some(root) = self.describe(enclosure, &seeds)
                    {
                        return Verdict { root: Some(root), ..Verdict::closed() };
                    }
                }
            }
        }
        let key = |i: &usize| if widest > 0.0 { sensitivities[*i] } else { cell.radii[*i] };
        let i = (0..cell.centre.len()).max_by(|a, b| key(a).total_cmp(&key(b))).unwrap_or(0);
        if widest <= finest * size || cell.radii[i] < LEAST_RADIUS {
            return Verdict::stuck(bound);
        }
        let half = |side: f64| {
            let mut half = cell.clone();
            half.radii[i] *= 0.5;
            half.centre[i] = cell.centre[i].plus(side * half.radii[i]);
            half
        };
        Verdict::open(vec![half(1.0), half(-1.0)], bound)
    }
}

impl Closing {
    fn new(left_over: &[Jet]) -> Self {
        let count = left_over.len();
        let inverse = approximate_inverse(Mat::from_fn(count, count, |i, j| left_over[i].terms[j]));
        let rest = |i: usize| {
            let terms = left_over
                .iter()
                .enumerate()
                .map(|(j, jet)| jet.product(&Jet::number(inverse[(i, j)])));
            let mut rest = terms.fold(Jet::number(0.0), |sum, term| sum.sum(&term));
            let defect = (Interval::from(rest.terms[i]) - Interval::ONE).magnitude();
            (rest.terms[i], rest.slack) = (0.0, sum_up(rest.slack + defect, 2));
            rest
        };
        Self { rests: (0..count).map(rest).collect() }
    }

    fn misses_cell(&self) -> bool {
        self.rests
            .iter()
            .any(|rest| rest.value.abs().lower() > sum_up(SHARE + rest.reach(SHARE), 2))
    }

    /// If each rest is below 1 on the polydisc, then by Rouché's theorem that holds as many roots as t = 0
    /// has: one, which is regular. It is real, since its conjugate is a root too.
    fn has_one_root(&self) -> bool {
        self.rests.iter().all(|rest| sum_up(rest.value.magnitude() + rest.reach(1.0), 2) < 1.0)
    }

    /// The root of the polynomials, approximately.
    fn root(&self) -> Vec<f64> {
        let step = |t: Vec<f64>, _| self.rests.iter().map(|rest| -rest.at(&t)).collect();
        (0..60).fold(vec![0.0; self.rests.len()], step)
    }
}
