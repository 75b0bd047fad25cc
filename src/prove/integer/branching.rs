//! Where to split a box: reliability branching (T. Achterberg, T. Koch and A. Martin, Oper. Res. Lett. 33,
//! 2005, 42-54), with the errors of nonlinear columns as a second kind of infeasibility.

use super::examine::Survivor;
use super::graph::{Graph, Node};
use crate::interval::Interval;

/// A value this near a whole number is one.
const WHOLE: f64 = 1e-6;
/// Past this size, consecutive whole numbers are not all floats.
pub(crate) const LARGEST_WHOLE: f64 = 9e15;
/// A real range this narrow beside its size is not split.
const FINEST: f64 = 1e-9;
/// While an integer is open, a real range is not split below this share of the first.
const COARSE: f64 = 0.02;
/// A variable's gains are trusted once each half has been seen this often.
const RELIABLE: f64 = 1.0;

/// One way to split a box.
#[derive(Clone, Copy, Debug)]
pub(super) struct Split {
    pub(super) variable: usize,
    pub(super) halves: [Interval; 2],
    /// Whether the variable is an integer with a fractional value, and not merely to blame for an error.
    is_fractional: bool,
    /// The infeasibility that each half removes.
    distances: [f64; 2],
}

impl Split {
    fn at(graph: &Graph, range: Interval, variable: usize, cut: f64) -> Option<Self> {
        let ends = match graph.is_whole[variable] {
            true => {
                let left = cut.floor().min(range.upper() - 1.0);
                (left.abs() < LARGEST_WHOLE).then_some([left, left + 1.0])?
            }
            false => (range.lower() < cut && cut < range.upper()).then_some([cut; 2])?,
        };
        let halves =
            [Interval::new(range.lower(), ends[0])?, Interval::new(ends[1], range.upper())?];
        Some(Self { variable, halves, is_fractional: false, distances: [1.0; 2] })
    }

    /// Near `value`, but so that both halves are smaller. An infinite range is cut ever further out.
    fn near(graph: &Graph, range: Interval, variable: usize, value: f64) -> Option<Self> {
        let reach = |end: f64| end.abs().max(8.0);
        let cut = match [range.lower(), range.upper()] {
            _ if range.is_bounded() => 0.6 * value + 0.4 * range.midpoint(),
            [lower, _] if lower.is_finite() => lower + reach(lower),
            [_, upper] if upper.is_finite() => upper - reach(upper),
            _ => 0.0,
        };
        Self::at(graph, range, variable, cut)
    }
}

/// The splits that remove an infeasibility of the relaxation's point. `first` is the first box.
pub(super) fn candidates(graph: &Graph, survivor: &Survivor, first: &[Interval]) -> Vec<Split> {
    let Survivor { ranges, values, .. } = survivor;
    let blame = blame(graph, survivor, first);
    let is_assigned = graph.integers().all(|j| ranges[j].width() == 0.0);
    let has_fraction = !is_integral(graph, values);
    let candidate = |j: usize| {
        let (range, value) = (ranges[j], values[j]);
        if graph.is_whole[j] && is_fractional(value) {
            let distances = [value - value.floor(), value.ceil() - value];
            return Some(Split {
                is_fractional: true,
                distances,
                ..Split::at(graph, range, j, value)?
            });
        }
        let is_wide = range.width() > FINEST * range.magnitude().max(first[j].width().min(1.0))
            && (is_assigned || (!has_fraction && breadth(range, first[j]) > COARSE));
        (blame[j] > 0.0 && range.is_bounded() && (graph.is_whole[j] || is_wide)).then_some(())?;
        Some(Split { distances: [blame[j]; 2], ..Split::near(graph, range, j, value)? })
    };
    (0..graph.variables).filter_map(candidate).collect()
}

/// A split of the open integer with the widest range, if there is one.
pub(super) fn any_integer(graph: &Graph, survivor: &Survivor) -> Option<Split> {
    let Survivor { ranges, values, .. } = survivor;
    let splits = graph.integers().filter_map(|j| Split::near(graph, ranges[j], j, values[j]));
    let width = |split: &Split| ranges[split.variable].width();
    splits.reduce(|best, split| if width(&split) > width(&best) { split } else { best })
}

pub(super) fn is_integral(graph: &Graph, values: &[f64]) -> bool {
    !graph.integers().any(|j| is_fractional(values[j]))
}

fn is_fractional(value: f64) -> bool {
    (value - value.round()).abs() > WHOLE
}

/// A range's width as a share of the first one's.
fn breadth(range: Interval, first: Interval) -> f64 {
    match range.width() {
        0.0 => 0.0,
        f64::INFINITY => 1.0,
        width if first.is_bounded() => width / first.width(),
        width => (width / range.magnitude().max(1.0)).min(1.0),
    }
}

/// Passes the error of each column on to its operands, and so down to the variables.
fn blame(
    graph: &Graph,
    Survivor { ranges, errors, .. }: &Survivor,
    first: &[Interval],
) -> Vec<f64> {
    let mut blame = errors.clone();
    blame.resize(ranges.len(), 0.0);
    for column in (graph.variables..ranges.len()).rev() {
        if blame[column] > 0.0 {
            let shares: Vec<(usize, f64)> = match &graph.nodes[column] {
                Node::Sum(form) => form
                    .terms
                    .iter()
                    .map(|&(j, c)| (j, (c * ranges[j]).width().min(1e300)))
                    .collect(),
                node => {
                    node.operands().iter().map(|&j| (j, breadth(ranges[j], first[j]))).collect()
                }
            };
            let total = shares.iter().map(|(_, share)| share).sum::<f64>().max(f64::MIN_POSITIVE);
            shares.iter().for_each(|&(j, share)| blame[j] += blame[column] * (share / total));
        }
    }
    blame
}

#[derive(Clone, Copy, Debug, Default)]
struct Mean {
    sum: f64,
    count: f64,
}

/// How far splits have raised the bound, for each unit of infeasibility.
#[derive(Debug)]
pub(super) struct History {
    /// By variable, kind of split and half. The last entry is for all variables together.
    gains: Vec<[[Mean; 2]; 2]>,
}

impl History {
    pub(super) fn new(variables: usize) -> Self {
        Self { gains: vec![Default::default(); variables + 1] }
    }

    pub(super) fn record(&mut self, split: &Split, half: usize, gain: f64) {
        let rate = gain / split.distances[half].max(1e-3);
        for variable in
            [split.variable, self.gains.len() - 1].into_iter().filter(|_| rate.is_finite())
        {
            let mean = &mut self.gains[variable][usize::from(split.is_fractional)][half];
            (mean.sum, mean.count) = (mean.sum + rate, mean.count + 1.0);
        }
    }

    pub(super) fn is_reliable(&self, split: &Split) -> bool {
        let means = self.gains[split.variable][usize::from(split.is_fractional)];
        means.iter().all(|mean| mean.count >= RELIABLE)
    }

    /// The product of the gains that are expected in the two halves.
    pub(super) fn score(&self, split: &Split) -> f64 {
        let gain = |half: usize| {
            let mean = |variable: usize| {
                let Mean { sum, count } =
                    self.gains[variable][usize::from(split.is_fractional)][half];
                (count > 0.0).then(|| sum / count)
            };
            let usual = mean(self.gains.len() - 1).unwrap_or(1.0).max(1e-100);
            split.distances[half] * (mean(split.variable).unwrap_or(usual) + 1e-2 * usual)
        };
        gain(0) * gain(1)
    }
}
