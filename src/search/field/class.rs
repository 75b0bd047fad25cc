//! A root of a surrogate, with its images under the symmetries.

use super::setting::Setting;
use super::surrogate::{Solver, Surrogate};
use crate::linalg::vector::max_norm;

/// Roots this near, relative to their length, are one, however well each is known.
const SAME_ROOT: f64 = 1e-6;
/// So are roots within this many times the step that rounding could cause.
const NOISE_MARGIN: f64 = 4.0;
/// A root that is known no better than this, relative to its length, is singular to rounding.
pub(super) const SINGULAR: f64 = 3e-3;
/// One that is known no better than this may lie at the edge of a stretch of singular ones.
const NEARLY_SINGULAR: f64 = 1e-5;
/// Singular roots whose costs differ by this share are one.
pub(super) const SAME_COST: f64 = 1e-7;

/// How a root is told from others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// By its place.
    Regular,
    /// By its cost.
    Singular,
    /// By its cost and its length, as translations move it.
    Wave,
}

#[derive(Clone, Debug)]
pub(super) struct Class {
    pub(super) kind: Kind,
    /// The root itself comes first.
    pub(super) images: Vec<Vec<f64>>,
    /// The elements of the group that fix the root.
    pub(super) stabiliser: Vec<usize>,
    pub(super) cost: f64,
    pub(super) length: f64,
    /// The distance within which another point is this root.
    pub(super) reach: f64,
    /// How far rounding leaves it open, relative to its length.
    pub(super) blur: f64,
    pub(super) is_odd: Option<bool>,
}

impl Class {
    /// For the root at which `solver` has just converged.
    pub(super) fn new(
        setting: &Setting,
        surrogate: &dyn Surrogate,
        solver: &mut dyn Solver,
        mut root: Vec<f64>,
    ) -> Self {
        let length = surrogate.length(&root);
        let size = length.max(0.1);
        let blur = blur(surrogate, solver, &root, &[0]);
        let is_regular = blur <= SINGULAR;
        let reach = size * if is_regular { blur.max(SAME_ROOT) } else { SINGULAR };
        let is_near =
            |&element: &usize| surrogate.are_within(&surrogate.image(element, &root), &root, reach);
        let stabiliser =
            setting.group.subgroup(&Vec::from_iter((1..setting.group.order()).filter(is_near)));
        surrogate.symmetrise(&stabiliser, &mut root);
        let moves = !setting.translations.is_empty() && {
            let state = surrogate.expand(&root);
            let moves_field = |shift, (field, size): (&std::ops::Range<usize>, &f64)| {
                max_norm(&super::translations::slope(shift, &state)[field.clone()]) > 1e-6 * size
            };
            let fields = || setting.elliptic.layout.fields.iter().zip(&setting.sizes);
            setting.translations.iter().any(|shift| fields().any(|field| moves_field(shift, field)))
        };
        let kind = match (moves, is_regular) {
            (true, _) => Kind::Wave,
            (false, true) => Kind::Regular,
            (false, false) => Kind::Singular,
        };
        let transversal = setting.group.transversal(&stabiliser).into_iter();
        Self {
            images: transversal.map(|element| surrogate.image(element, &root)).collect(),
            cost: surrogate.cost(&root),
            is_odd: solver.is_odd().filter(|_| kind == Kind::Regular),
            kind,
            stabiliser,
            length,
            reach,
            blur,
        }
    }

    pub(super) fn root(&self) -> &[f64] {
        &self.images[0]
    }

    /// Whether an image lies within `reach` of a point of this `length`.
    pub(super) fn is_near(
        &self,
        surrogate: &dyn Surrogate,
        point: &[f64],
        length: f64,
        reach: f64,
    ) -> bool {
        // Fields that a symmetry exchanges need not have been given quite the same size.
        (length - self.length).abs() <= reach + 0.3 * length
            && self.images.iter().any(|image| surrogate.are_within(image, point, reach))
    }

    pub(super) fn is_same(
        &self,
        other: &Self,
        setting: &Setting,
        surrogate: &dyn Surrogate,
    ) -> bool {
        let change = (self.cost - other.cost).abs();
        let is_level = match [self.kind, other.kind] {
            [Kind::Singular, Kind::Singular | Kind::Regular] | [Kind::Regular, Kind::Singular]
                if self.kind == other.kind || self.blur.min(other.blur) > NEARLY_SINGULAR =>
            {
                change <= SAME_COST * (self.cost.abs() + setting.cost_scale)
            }
            [Kind::Wave, Kind::Wave] => {
                let share = surrogate.anisotropy();
                change <= share * (self.cost.abs() + 1e-2 * setting.cost_scale)
                    && (self.length - other.length).abs() <= 10.0 * share * self.length
            }
            _ => false,
        };
        is_level || self.is_near(surrogate, other.root(), other.length, self.reach.max(other.reach))
    }
}

/// How far rounding leaves a root open, relative to its length, among the points that a subgroup fixes.
pub(super) fn blur(
    surrogate: &dyn Surrogate,
    solver: &mut dyn Solver,
    root: &[f64],
    subgroup: &[usize],
) -> f64 {
    let mut noise = solver.noise(root);
    surrogate.symmetrise(subgroup, &mut noise);
    NOISE_MARGIN * surrogate.length(&noise) / surrogate.length(root).max(0.1)
}
