//! Lines that enclose the graph of a function on a range: tangents and chords, each moved as far as
//! interval arithmetic shows to be needed (M. Tawarmalani and N. V. Sahinidis, "A polyhedral
//! branch-and-cut approach to global optimization", Math. Program. 103, 2005, 225-249).

use super::function::Function;
use crate::interval::Interval;

/// f(x) − slope·x lies in `offsets` throughout the range.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Strip {
    pub(crate) slope: f64,
    pub(crate) offsets: Interval,
}

/// A point of the graph.
#[derive(Clone, Copy)]
struct Knot {
    x: f64,
    value: Interval,
    slope: Interval,
}

/// The part of the range between two knots, or beyond the last.
struct Piece {
    x: Interval,
    ends: [Option<Knot>; 2],
    values: Interval,
    curvature: Interval,
}

impl Function {
    /// Holds its second derivative on a range where it is defined. A corner counts as infinite.
    pub(crate) fn curvature(self, x: Interval) -> Interval {
        let at = |function: Self| function.range(x).unwrap_or(Interval::ENTIRE);
        let (one, two) = (Interval::ONE, Interval::from(2.0));
        match self {
            Self::Exp | Self::Sinh | Self::Cosh => at(self),
            Self::Log => -at(Self::Reciprocal).pow(2),
            Self::Entropy => at(Self::Reciprocal),
            Self::Power(exponent) => {
                let p = Interval::from(exponent);
                p * (p - one) * x.powf(p - two).unwrap_or(Interval::NONNEGATIVE)
            }
            Self::Reciprocal => two * at(self).pow(3),
            Self::Sin | Self::Cos => -at(self),
            Self::Tan => two * at(self) * (one + at(self).pow(2)),
            Self::Tanh => -two * at(self) * (one - at(self).pow(2)),
            Self::Atan => -two * x / (one + x.pow(2)).pow(2),
            Self::Abs => Interval::NONNEGATIVE,
            Self::Sign => Interval::ENTIRE,
        }
    }

    /// Strips that hold its graph, one of them tangent at `near`. There are none unless it is defined
    /// on the whole range.
    pub(crate) fn strips(self, x: Interval, near: Option<f64>) -> Vec<Strip> {
        if !self.is_defined_on(x) || x.width() == 0.0 {
            return Vec::new();
        }
        let is_one_way = |curvature: Interval| curvature.lower() >= 0.0 || curvature.upper() <= 0.0;
        let whole = self.curvature(x);
        let knots = self.knots(x, if is_one_way(whole) { 4 } else { 8 }, near);
        let ends =
            Vec::from_iter([None].into_iter().chain(knots.iter().copied().map(Some)).chain([None]));
        let piece = |ends: &[Option<Knot>]| {
            let [left, right] =
                [(0, x.lower()), (1, x.upper())].map(|(i, end)| ends[i].map_or(end, |knot| knot.x));
            let x = Interval::new(left, right).filter(|_| left < right)?;
            let (values, curvature) = match is_one_way(whole) {
                true => (Interval::ENTIRE, whole),
                false => (self.range(x).unwrap_or(Interval::ENTIRE), self.curvature(x)),
            };
            Some(Piece { x, ends: [ends[0], ends[1]], values, curvature })
        };
        let pieces: Vec<Piece> = ends.windows(2).filter_map(piece).collect();
        let (first, last) = (knots[0], knots[knots.len() - 1]);
        let chord = (last.value - first.value).midpoint() / (last.x - first.x);
        let tangents = knots.iter().filter(|knot| knot.slope.is_bounded());
        let mut slopes: Vec<f64> =
            tangents.map(|knot| knot.slope.midpoint()).chain([chord]).collect();
        slopes.retain(|slope| slope.is_finite());
        slopes.dedup();
        let strip = |slope: f64| {
            let offsets = pieces.iter().map(|piece| piece.offsets(slope.into()));
            Some(Strip { slope, offsets: offsets.reduce(Interval::hull)? })
        };
        slopes.into_iter().filter_map(strip).collect()
    }

    /// Evenly spaced and ascending. An unbounded range has them near its end, or else near 0.
    fn knots(self, x: Interval, count: u8, near: Option<f64>) -> Vec<Knot> {
        let part =
            if x.is_bounded() { x } else { Interval::around(x.clamp(0.0), 4.0).sharpened(x) };
        let share = |i: u8| f64::from(i) / f64::from(count);
        let even = (0..=count).map(|i| (1.0 - share(i)) * part.lower() + share(i) * part.upper());
        let mut places: Vec<f64> = even.map(|at| part.clamp(at)).collect();
        places.extend(near.filter(|&at| at.is_finite() && x.contains(at)));
        places.sort_by(f64::total_cmp);
        places.dedup();
        let knot = |x: f64| {
            let at = Interval::from(x);
            let slope = if self.is_smooth_on(at) { self.slope(&at) } else { Interval::ENTIRE };
            Knot { x, value: self.range(at).unwrap_or(Interval::ENTIRE), slope }
        };
        places.into_iter().map(knot).collect()
    }
}

impl Piece {
    /// Holds f(x) − slope·x.
    fn offsets(&self, slope: Interval) -> Interval {
        let offset = |knot: Knot| knot.value - slope * knot.x.into();
        let mut offsets = self.values - slope * self.x;
        let sides = Interval::ZERO.hull(self.curvature);
        // By Taylor's theorem about each end, and by the error of linear interpolation.
        for knot in self.ends.into_iter().flatten() {
            let step = self.x - knot.x.into();
            let rest = (knot.slope - slope) * step + sides * step.pow(2) * 0.5.into();
            offsets = offsets.sharpened(offset(knot) + rest);
        }
        if let [Some(left), Some(right)] = self.ends {
            let width = Interval::from(right.x) - left.x.into();
            let sag = sides * width.pow(2) * 0.125.into();
            offsets = offsets.sharpened(offset(left).hull(offset(right)) - sag);
        }
        offsets
    }
}
