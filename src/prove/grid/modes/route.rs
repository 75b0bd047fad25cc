//! What becomes of a box of amplitudes.

use super::super::found::Found;
use super::super::tree::{Route, Verdict};
use super::basis::Basis;
use super::chart::Chart;
use super::cubic::{Cubic, Layout};
use super::energy::{Energy, value_at};
use super::fence::Fence;
use super::quadric::Quadric;
use super::semilinear::{Semilinear, symmetric_rows};
use crate::Monitor;
use crate::certify::Kantorovich;
use crate::interval::Interval;
use crate::linalg::DiagonalLu;
use crate::linalg::vector::{max_distance, norm};
use crate::problem::SignedPermutation;
use crate::prove::Obstacle;
use crate::prove::attest::middle;
use std::iter::zip;
use std::sync::Arc;

/// How far the domains reach beyond the ranges. The second is for reactions that grow too fast for the first.
const MARGINS: [f64; 2] = [0.5, 0.02];
/// Once the roots of a cell lie this close, relative to the ranges, Newton's method looks for one.
const NEAR: f64 = 1e-3;
/// A cell this narrow, relative to the first, is not split: where its chart leaves the domains, and elsewhere.
const FINEST: [f64; 2] = [1e-4, 1e-10];
/// A quadric passes through its own point, so others are taken from beyond the cell, this many times as
/// far from its centre as it reaches.
const VANTAGES: [f64; 2] = [1.1, 1.8];
/// Each half of a cell is split this often more, to see what the same model leaves of it.
const INNER_SPLITS: usize = 2;
/// The quadrics that a cell hands on to its parts.
const INHERITED: usize = 9;
/// A cubic model is left out while its passive part is expected to be this many times as long as the cell.
const LOOSE: f64 = 2.0;

pub(in crate::prove::grid) struct Modes<'a> {
    test: &'a Kantorovich<'a>,
    system: Semilinear,
    basis: Basis,
    layout: Layout,
    lu: DiagonalLu,
    energy: Option<Energy>,
    fence: Fence,
}

pub(in crate::prove::grid) struct Cell {
    amplitudes: Vec<Interval>,
    /// From the cells of which it is a part, the latest first.
    chart: Arc<Chart>,
    quadrics: Vec<Arc<Quadric>>,
    /// The length of the last cubic model's passive part, over the square of its cell's radius.
    bending: f64,
}

/// All that is known of the roots in a cell.
struct Model<'a> {
    modes: &'a Modes<'a>,
    quadrics: Vec<Arc<Quadric>>,
    /// The quadric at the chart's point, and the cost there.
    cost: Option<(Arc<Quadric>, Interval)>,
    cutoff: f64,
    cubic: Option<Cubic>,
}

/// A box of amplitudes, and a bound on the cost of its roots.
struct Part {
    amplitudes: Vec<Interval>,
    bound: f64,
}

impl<'a> Modes<'a> {
    pub(in crate::prove::grid) fn new(
        test: &'a Kantorovich<'a>,
        ranges: &[Interval],
        group: &[SignedPermutation],
        monitor: &Monitor,
    ) -> Result<Self, Obstacle> {
        let (rows, pattern) = symmetric_rows(&test.equations, ranges)?;
        if !ranges.iter().all(|range| range.is_bounded()) {
            return Err(Obstacle::NoBound);
        }
        let mut obstacle = Obstacle::Singular;
        let attempt = |margin: f64| {
            let system = Semilinear::new(rows.clone(), pattern.clone(), ranges, margin, monitor)?;
            obstacle = Obstacle::ManyModes;
            Some((Basis::new(&system, test.ldl(), monitor)?, system))
        };
        let (basis, system) = MARGINS.into_iter().find_map(attempt).ok_or(obstacle)?;
        log::debug!("{} active modes of {:.3?}", basis.active, basis.values);
        Ok(Self {
            fence: Fence::new(&basis, ranges, group),
            energy: Energy::new(&test.equations.cost, &system),
            layout: Layout::new(basis.active),
            lu: DiagonalLu::new(&system.pattern),
            test,
            system,
            basis,
        })
    }

    /// Narrows a cell by ever dearer means, which it leaves in the model. Returns a new chart too.
    fn survey(&self, cell: &Cell, model: &mut Model<'_>) -> Option<(Part, Chart, f64)> {
        let Self { system, basis, layout, lu, .. } = self;
        let mut part = model.narrow(cell.amplitudes.clone())?;
        self.fence.within_ranges(system, basis, &mut part.amplitudes)?;
        let radius = norm(&Vec::from_iter(part.amplitudes.iter().map(|a| a.radius())));
        let chart = cell.chart.moved(&middle(&part.amplitudes), 0.2 * radius, system, basis, lu);
        let values = system.enclosures(&chart.point);
        let own = Arc::new(Quadric::new(system, basis, &chart.point, &chart.tangents, &values));
        let cost = || value_at(&self.test.equations.cost.polynomial, &chart.point);
        model.cost = self.energy.map(|_| (own.clone(), cost()));
        model.quadrics.insert(0, own.clone());
        part = model.narrow(part.amplitudes)?;
        for vantage in VANTAGES {
            let Some(point) =
                chart.vantage(&middle(&own.b), &part.amplitudes, vantage, system, basis)
            else {
                break;
            };
            let values = system.enclosures(&point);
            model
                .quadrics
                .insert(0, Arc::new(Quadric::new(system, basis, &point, &chart.tangents, &values)));
            part = model.narrow(part.amplitudes)?;
        }
        if cell.bending * radius <= LOOSE {
            model.cubic = Cubic::new(system, basis, layout, &chart, &values, &part.amplitudes);
        }
        let passive =
            model.cubic.as_ref().map(|cubic| cubic.passive_length(layout, &part.amplitudes));
        let bending =
            passive.map(|length| length / (radius * radius)).filter(|bending| bending.is_finite());
        Some((model.narrow(part.amplitudes)?, chart, bending.unwrap_or(cell.bending)))
    }
}

impl Route for Modes<'_> {
    type Cell = Cell;

    fn whole(&self) -> Cell {
        let (amplitudes, chart) = (self.fence.first.clone(), Arc::new(Chart::flat(&self.basis)));
        Cell { amplitudes, chart, quadrics: Vec::new(), bending: 0.0 }
    }

    fn bytes(&self) -> usize {
        size_of::<f64>() * self.system.rows.len() * (self.basis.active + 1)
    }

    fn examine(&self, cell: &Cell, found: &Found<'_>) -> Verdict<Cell> {
        let Self { system, basis, layout, lu, .. } = self;
        let (quadrics, cutoff) = (cell.quadrics.clone(), found.cutoff);
        let mut model = Model { modes: self, quadrics, cost: None, cutoff, cubic: None };
        let Some((whole, chart, bending)) = self.survey(cell, &mut model) else {
            return Verdict::closed();
        };
        let mut root = None;
        if let Some(cubic) = &model.cubic {
            let tube = cubic.tube(layout, &chart, &whole.amplitudes);
            if found.settles(&tube) {
                return Verdict::closed();
            }
            let scale = system.nodes.iter().map(|node| node.domain.width()).fold(0.0, f64::max);
            let is_known =
                |known: &[Interval]| max_distance(&middle(known), &chart.point) <= width(&tube);
            if width(&tube) <= NEAR * scale
                && !found.roots.iter().any(|(known, _)| is_known(&known.enclosure))
            {
                root = chart.root(system, lu).and_then(|point| self.test.at(&point));
            }
        }
        let finest = FINEST[usize::from(model.cubic.is_some())];
        if root.is_none() && width(&cell.amplitudes) <= finest * width(&self.fence.first) {
            return Verdict::stuck(whole.bound);
        }
        let bound = whole.bound;
        let parts = if width(&whole.amplitudes) < 0.4 * width(&cell.amplitudes) {
            vec![whole]
        } else {
            let survivors = |half| model.survivors(half, basis.active.min(INNER_SPLITS));
            halves(&whole.amplitudes).into_iter().filter_map(survivors).collect()
        };
        let lowest = parts.iter().map(|part| part.bound).fold(f64::INFINITY, f64::min);
        model.quadrics.truncate(INHERITED);
        let (chart, quadrics) = (Arc::new(chart), model.quadrics);
        let child = |Part { amplitudes, .. }| Cell {
            amplitudes,
            chart: chart.clone(),
            quadrics: quadrics.clone(),
            bending,
        };
        Verdict { root, ..Verdict::open(parts.into_iter().map(child).collect(), bound.max(lowest)) }
    }
}

impl Model<'_> {
    /// `None` if a box holds no root that matters.
    fn narrow(&self, mut amplitudes: Vec<Interval>) -> Option<Part> {
        let (Modes { fence, layout, energy, .. }, mut bound) = (self.modes, f64::NEG_INFINITY);
        for _ in 0..4 {
            let before = amplitudes.clone();
            fence.within_walls(&mut amplitudes)?;
            for quadric in &self.quadrics {
                quadric.narrow(1.0, 0.0, &mut amplitudes)?;
            }
            if let (Some(energy), Some((quadric, own))) = (energy, &self.cost) {
                bound = bound.max(energy.narrow(quadric, *own, self.cutoff, &mut amplitudes)?);
            }
            self.cubic.iter().try_for_each(|cubic| cubic.narrow(layout, &mut amplitudes))?;
            if zip(&amplitudes, before).map(|(a, old)| a.width() / old.width()).product::<f64>()
                > 0.5
            {
                break;
            }
        }
        Some(Part { amplitudes, bound })
    }

    /// The hull of what is left of a box after this many rounds of splitting.
    fn survivors(&self, amplitudes: Vec<Interval>, depth: usize) -> Option<Part> {
        let part = self.narrow(amplitudes)?;
        if depth == 0 {
            return Some(part);
        }
        let parts =
            halves(&part.amplitudes).into_iter().filter_map(|half| self.survivors(half, depth - 1));
        parts.reduce(|a, b| Part {
            amplitudes: zip(a.amplitudes, b.amplitudes).map(|(a, b)| a.hull(b)).collect(),
            bound: a.bound.min(b.bound),
        })
    }
}

fn width(region: &[Interval]) -> f64 {
    region.iter().map(|range| range.width()).fold(0.0, f64::max)
}

/// A box cut across its widest side.
fn halves(region: &[Interval]) -> [Vec<Interval>; 2] {
    let k = region.iter().position(|range| range.width() == width(region)).unwrap_or(0);
    let (lower, cut, upper) = (region[k].lower(), region[k].midpoint(), region[k].upper());
    [(lower, cut), (cut, upper)].map(|(lower, upper)| {
        let mut half = region.to_vec();
        half[k] = Interval::between(lower, upper);
        half
    })
}
