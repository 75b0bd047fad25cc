//! Functions of one column, and the lines that lie below or above them.

use crate::expr::{Function, roots_within};
use crate::interval::Interval;

/// Where a curve is neither convex nor concave, it is looked at in this many pieces.
const PIECES: usize = 16;

#[derive(Clone, Copy, Debug)]
pub(super) enum Curve {
    /// With an exponent of at least 2.
    Power(u32),
    Call(Function),
}

/// intercept + slope·x, for some member of each interval.
#[derive(Clone, Copy, Debug)]
pub(super) struct Line {
    pub(super) slope: Interval,
    pub(super) intercept: Interval,
}

impl Curve {
    pub(super) fn keeps_whole(self) -> bool {
        matches!(self, Self::Power(_))
    }

    pub(super) fn value(self, x: f64) -> f64 {
        match self {
            Self::Power(exponent) => x.powf(exponent.into()),
            Self::Call(function) => function.value(x),
        }
    }

    /// Holds its values on a range. `None` if it has none.
    pub(super) fn range(self, x: Interval) -> Option<Interval> {
        match self {
            Self::Power(exponent) => Some(x.pow(exponent)),
            Self::Call(function) => function.range(x),
        }
    }

    /// The hull of the part of `x` at which it takes one of `values`.
    pub(super) fn preimage(self, x: Interval, values: Interval) -> Option<Interval> {
        match self {
            Self::Power(exponent) => roots_within(x, values, exponent),
            Self::Call(function) => function.preimage(x, values),
        }
    }

    /// Holds its difference quotients on a range.
    fn slope(self, x: Interval) -> Interval {
        match self {
            Self::Power(exponent) => x.pow(exponent - 1) * f64::from(exponent).into(),
            Self::Call(f) if f == Function::Abs || f.is_smooth_on(x) => f.slope(&x),
            Self::Call(_) => Interval::ENTIRE,
        }
    }

    /// Has the sign of its curvature, if that keeps its sign on a range.
    fn curvature(self, x: Interval) -> Interval {
        match self {
            Self::Power(exponent) => x.pow(exponent - 2),
            Self::Call(function) => function.curvature(x),
        }
    }

    /// A line that lies below `sign` times the curve on `range`, and as high as it can `at` a point. For
    /// a column that `is_whole`, it need do so only at whole numbers.
    pub(super) fn support(
        self,
        sign: f64,
        range: Interval,
        at: f64,
        is_whole: bool,
    ) -> Option<Line> {
        let side = Side { curve: self, sign: sign.into() };
        let curvature = self.curvature(range) * side.sign;
        let line = if curvature.lower() >= 0.0 {
            let left = at.floor().min(range.upper() - 1.0);
            let is_spanned = is_whole && left >= range.lower() && left.abs() < 1e6;
            // At the edge of its domain a curve may have no tangent.
            let inward = range.clamp(at + 1e-3 * (range.midpoint() - at));
            let chord = is_spanned.then(|| side.chord(left, left + 1.0)).flatten();
            chord.or_else(|| side.tangent(at)).or_else(|| side.tangent(inward))
        } else if !range.is_bounded() {
            None
        } else if curvature.upper() <= 0.0 {
            side.chord(range.lower(), range.upper())
        } else {
            side.piecewise(range, at, is_whole)
        };
        line.filter(|line| line.slope.is_bounded() && line.intercept.is_bounded())
    }
}

impl Line {
    fn through(x: f64, value: Interval, slope: Interval) -> Self {
        Self { slope, intercept: value - slope * x.into() }
    }
}

/// A curve or its negative.
#[derive(Clone, Copy)]
struct Side {
    curve: Curve,
    sign: Interval,
}

impl Side {
    fn at(self, x: f64) -> Option<Interval> {
        Some(self.curve.range(x.into())? * self.sign)
    }

    fn slope(self, x: Interval) -> Interval {
        self.curve.slope(x) * self.sign
    }

    fn tangent(self, x: f64) -> Option<Line> {
        let slope = Some(self.slope(x.into())).filter(|slope| slope.is_bounded())?;
        Some(Line::through(x, self.at(x)?, slope))
    }

    fn chord(self, left: f64, right: f64) -> Option<Line> {
        let (first, width) = (self.at(left)?, Interval::from(right) - left.into());
        Some(Line::through(left, first, (self.at(right)? - first) / width))
    }

    /// The slope is that of the lower hull of some samples. The intercept is then bounded at each whole
    /// number, if there are few, and else on each piece by the mean value theorem.
    fn piecewise(self, range: Interval, at: f64, is_whole: bool) -> Option<Line> {
        let is_listed = is_whole && range.width() <= PIECES as f64;
        let count = if is_listed { range.width() as usize } else { PIECES };
        (count > 0).then_some(())?;
        let step = if is_listed { 1.0 } else { range.width() / count as f64 };
        let inner = (0..count).map(|i| range.clamp(range.lower() + i as f64 * step));
        let knots = Vec::from_iter(inner.chain([range.upper()]));
        let height = |x: f64| self.sign.lower() * self.curve.value(x);
        let samples = Vec::from_iter(knots.iter().map(|&x| (x, height(x))));
        let (before, after) = samples.split_at(knots.partition_point(|&x| x <= at).clamp(1, count));
        let pairs = before.iter().flat_map(|a| after.iter().map(move |b| (a, b)));
        let chords = pairs.map(|(a, b)| (a, (b.1 - a.1) / (b.0 - a.0)));
        let heights = chords.map(|(a, slope)| (a.1 + slope * (at - a.0), slope));
        let (_, slope) = heights.filter(|h| h.0.is_finite()).min_by(|a, b| a.0.total_cmp(&b.0))?;
        let slope = Interval::from(slope);
        let excess = |piece: Interval| {
            let plain = self.curve.range(piece)? * self.sign - slope * piece;
            let centre = piece.midpoint();
            let change = (self.slope(piece) - slope) * (piece - centre.into());
            let centred = self.at(centre).map(|value| value - slope * centre.into() + change);
            Some(centred.map_or(plain, |centred| plain.sharpened(centred)))
        };
        let pieces: Vec<Interval> = match is_listed {
            true => knots.iter().map(|&x| x.into()).collect(),
            false => knots.windows(2).map(|ends| Interval::between(ends[0], ends[1])).collect(),
        };
        let least = pieces.into_iter().filter_map(excess).reduce(Interval::hull)?.lower();
        Some(Line { slope, intercept: least.into() })
    }
}
