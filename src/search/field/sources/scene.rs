//! What the sources compose their starts from: smooth shapes, and the roots found so far.

use super::Start;
use crate::linalg::tall;
use crate::linalg::vector::{max_norm, scale};
use crate::search::field::atlas::{Atlas, Entry};
use crate::search::field::diffusion::Modes;
use crate::search::field::setting::Setting;
use crate::search::field::surrogate::Surrogate;
use crate::search::random::{Random, log_uniform};
use faer::Mat;
use rand::Rng;
use rand_distr::StandardNormal;

/// Functions on a surrogate's nodes.
pub(in crate::search::field) struct Palette {
    /// The first field's modes, by columns. Other fields have the values at the same places.
    shapes: Mat<f64>,
    decays: Vec<f64>,
    /// The part of the layout that each node is in.
    parts: Vec<usize>,
    /// States with no pattern of their own: zero, and the equilibrium of diffusion.
    rests: Vec<Vec<f64>>,
}

impl Palette {
    pub(in crate::search::field) fn new(setting: &Setting, modes: &Modes, nodes: &[usize]) -> Self {
        let parts = Vec::from_iter(nodes.iter().map(|&node| setting.part_of(node)));
        let shape =
            |i: usize, k: usize| match (setting.sites[nodes[i]], modes.columns.get(parts[i])) {
                (Some(site), _) => modes.basis[(site, k)],
                (None, Some(own)) if k < own.len() => modes.basis[(nodes[i], own.start + k)],
                (None, _) => 0.0,
            };
        let equilibrium =
            Vec::from_iter(nodes.iter().map(|&node| setting.diffusion.equilibrium[node]));
        // Between Neumann walls a forcing has no equilibrium, and the one computed is huge.
        let is_modest =
            equilibrium.iter().zip(&parts).all(|(x, &part)| x.abs() <= 30.0 * setting.sizes[part]);
        Self {
            shapes: Mat::from_fn(nodes.len(), modes.columns[0].len(), shape),
            decays: modes.decays[modes.columns[0].clone()].to_vec(),
            rests: [vec![0.0; nodes.len()]]
                .into_iter()
                .chain(is_modest.then_some(equilibrium))
                .collect(),
            parts,
        }
    }
}

/// What all starts of a round share.
pub(in crate::search::field) struct Scene<'a> {
    pub(in crate::search::field) setting: &'a Setting<'a>,
    pub(in crate::search::field) surrogate: &'a dyn Surrogate,
    palette: &'a Palette,
    /// The living classes, the lowest first.
    pub(super) elite: Vec<&'a Entry>,
    /// How many of them fill the list.
    listed: usize,
}

/// A start in the making, by its values at the nodes.
pub(super) struct Sketch {
    pub(super) values: Vec<f64>,
    pub(super) parents: Vec<usize>,
}

impl<'a> Scene<'a> {
    pub(in crate::search::field) fn new(
        setting: &'a Setting<'a>,
        surrogate: &'a dyn Surrogate,
        palette: &'a Palette,
        atlas: &'a Atlas,
    ) -> Self {
        Self {
            setting,
            surrogate,
            palette,
            elite: atlas.alive().collect(),
            listed: atlas.listed().count(),
        }
    }

    pub(super) fn mode_count(&self) -> usize {
        self.palette.decays.len()
    }

    /// A random image of a root, with its class's id. Most are from the list or just beyond it.
    pub(super) fn root(&self, random: &mut Random) -> Option<(&'a [f64], usize)> {
        let horizon = if random.random_bool(0.8) { self.listed + 3 } else { usize::MAX };
        let entry = self.elite.get(random.random_range(0..horizon.min(self.elite.len()).max(1)))?;
        Some((&entry.class.images[random.random_range(0..entry.class.images.len())], entry.id))
    }

    /// A random image of a root whose rank is near that of a sketch's parent, or is the same.
    pub(super) fn beside(&self, sketch: &Sketch, random: &mut Random) -> Sketch {
        let rank =
            self.elite.iter().position(|entry| sketch.parents.contains(&entry.id)).unwrap_or(0);
        let entry =
            self.elite[random.random_range(rank.saturating_sub(1)..self.elite.len().min(rank + 2))];
        let image = &entry.class.images[random.random_range(0..entry.class.images.len())];
        Sketch { values: self.surrogate.to_nodes(image), parents: vec![entry.id] }
    }

    /// A root with this probability, if there is one, and otherwise a state of rest.
    pub(super) fn ground(&self, probability: f64, random: &mut Random) -> Sketch {
        if let Some((root, id)) = self.root(random).filter(|_| random.random_bool(probability)) {
            return Sketch { values: self.surrogate.to_nodes(root), parents: vec![id] };
        }
        let mut values =
            self.palette.rests[random.random_range(0..self.palette.rests.len())].clone();
        let (scalars, heights) =
            (values.len() - self.setting.elliptic.layout.scalars.len(), self.heights(random));
        (scalars..values.len()).for_each(|i| values[i] = heights[self.palette.parts[i]]);
        Sketch { values, parents: Vec::new() }
    }

    /// For each part a signed height: near its natural size, or near that of a root's pattern.
    pub(super) fn heights(&self, random: &mut Random) -> Vec<f64> {
        let mut heights = Vec::from_iter(
            self.setting.sizes.iter().map(|size| size * log_uniform(random, 0.4, 4.0)),
        );
        if let Some((root, _)) = self.root(random).filter(|_| random.random_bool(0.6)) {
            let mut peaks = vec![0.0_f64; heights.len()];
            for (value, &part) in self.surrogate.to_nodes(root).iter().zip(&self.palette.parts) {
                peaks[part] = peaks[part].max(value.abs());
            }
            let is_telling = |(height, peak): &(&mut f64, f64)| *peak > 1e-2 * **height;
            for (height, peak) in heights.iter_mut().zip(peaks).filter(is_telling) {
                *height = peak * log_uniform(random, 0.5, 1.6);
            }
        }
        heights.into_iter().map(|height| if random.random() { height } else { -height }).collect()
    }

    /// The sum of modes with these coefficients, scaled to the height 1.
    pub(super) fn shape(&self, coefficients: &[f64]) -> Vec<f64> {
        let mut shape =
            tall::combination(self.palette.shapes.subcols(0, coefficients.len()), coefficients);
        let height = max_norm(&shape).max(f64::MIN_POSITIVE);
        scale(&mut shape, height.recip());
        shape
    }

    /// A random mode's number, low ones the more often.
    pub(super) fn mode(&self, random: &mut Random) -> usize {
        (log_uniform(random, 2.0, 2.0 + 0.6 * self.mode_count() as f64) - 2.0) as usize
    }

    /// A random sum of the modes up to a random one.
    pub(super) fn noise(&self, random: &mut Random) -> Vec<f64> {
        let count = (2 + self.mode(random)).min(self.mode_count());
        self.shape(&Vec::from_iter((0..count).map(|_| random.sample::<f64, _>(StandardNormal))))
    }

    /// The heat kernel about a random node, which diffusion has spread until `sharpest` modes are left.
    pub(super) fn bump(&self, sharpest: usize, random: &mut Random) -> Vec<f64> {
        let Palette { shapes, decays, .. } = self.palette;
        let centre = shapes.row(random.random_range(0..shapes.nrows()));
        let time =
            2.0 / (decays[sharpest.min(decays.len() - 1)] - decays[0]).max(f64::MIN_POSITIVE);
        let share = |(value, decay): (&f64, &f64)| value * (-time * (decay - decays[0])).exp();
        self.shape(&Vec::from_iter(centre.iter().zip(decays).map(share)))
    }

    /// Adds a shape to each field, at that field's height.
    pub(super) fn add(&self, sketch: &mut Sketch, shape: &[f64], heights: &[f64]) {
        for ((value, shape), &part) in sketch.values.iter_mut().zip(shape).zip(&self.palette.parts)
        {
            *value += heights[part] * shape;
        }
    }

    pub(super) fn finish(&self, Sketch { values, parents }: Sketch) -> Start {
        Start { point: self.surrogate.fit(&values), parents, ground: None }
    }

    /// The start for a pattern on the `ground`. Mostly its height is left to be balanced.
    pub(super) fn finish_on(&self, ground: &[f64], sketch: Sketch, random: &mut Random) -> Start {
        Start {
            ground: random.random_bool(0.7).then(|| self.surrogate.fit(ground)),
            ..self.finish(sketch)
        }
    }
}
