//! What becomes of a box of amplitudes.

use super::super::barrier::Row;
use super::super::found::Found;
use super::super::tree::{Route, Verdict};
use super::basis::Basis;
use super::chart::Chart;
use super::constraint::{Constraint, Sample};
use super::cubic::{Cubic, Layout};
use super::quadric::Quadric;
use super::semilinear::{Node, Semilinear, symmetric_rows};
use crate::Monitor;
use crate::certify::{Kantorovich, Smooth, length};
use crate::interval::Interval;
use crate::interval::rounding::{gamma, sum_up};
use crate::linalg::vector::{advance, dot, max_distance, max_norm, norm};
use crate::linalg::{DiagonalLu, tall};
use crate::poly::{Call, Monomial, Polynomial};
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

pub(in crate::prove::grid) struct Modes<'a> {
    test: &'a Kantorovich<'a>,
    system: Semilinear,
    basis: Basis,
    layout: Layout,
    lu: DiagonalLu,
    energy: Option<Energy>,
    /// Linear functions of the amplitudes that are not negative at some image of each root.
    walls: Vec<Constraint>,
    first: Vec<Interval>,
    /// No root that matters is longer.
    size: f64,
}

/// The cost's gradient is `factor` times the equations, but for a defect that changes it by at most `slack`.
#[derive(Clone, Copy, Debug)]
struct Energy {
    factor: f64,
    slack: f64,
}

pub(in crate::prove::grid) struct Cell {
    amplitudes: Vec<Interval>,
    /// That of the cell from which it was cut.
    chart: Arc<Chart>,
}

/// All that one chart says of the roots in a cell, in the chart's coordinates x.
struct Model<'a> {
    modes: &'a Modes<'a>,
    /// Holds the amplitudes less x.
    offset: Vec<Interval>,
    cut: Constraint,
    /// At most the cost.
    cost: Option<Constraint>,
    cutoff: f64,
    cubic: Option<Cubic>,
}

/// A box of x, and a bound on the cost of its roots.
struct Part {
    region: Vec<Interval>,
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
        let size = length(&Vec::from_iter(ranges.iter().map(|range| range.magnitude())));
        let amplitude = |k: usize| {
            let sum: Interval =
                zip(basis.vectors.col_as_slice(k), ranges).map(|(&q, &u)| u * q.into()).sum();
            sum + Interval::around(0.0, sum_up(basis.error * size, 1))
        };
        Ok(Self {
            first: (0..basis.active).map(amplitude).collect(),
            walls: walls(&basis, group, size),
            energy: Energy::new(&test.equations.cost, &system),
            layout: Layout::new(basis.active),
            lu: DiagonalLu::new(&system.pattern),
            size,
            test,
            system,
            basis,
        })
    }

    /// The part of a box of amplitudes within the walls.
    fn within_walls(&self, amplitudes: &mut [Interval]) -> Option<()> {
        let sample = Sample::new(&[&[Interval::ONE], &*amplitudes].concat());
        self.walls
            .iter()
            .try_for_each(|wall| wall.narrow(&sample, Interval::NONNEGATIVE, amplitudes))
    }

    /// The part of a box of amplitudes on the near side of a plane that all the ranges lie behind. A few
    /// steps of Frank and Wolfe's method look for the plane that is furthest from the box's centre.
    fn within_ranges(&self, amplitudes: &mut [Interval]) -> Option<()> {
        let (modes, centre) = (self.basis.active_vectors(), middle(amplitudes));
        let mut normal = centre.clone();
        advance(&mut normal, -1.0, &middle(&self.first));
        let ends =
            |(node, w): (&Node, f64)| if w > 0.0 { node.range.upper() } else { node.range.lower() };
        let corner = |normal: &[f64]| {
            Vec::from_iter(zip(&self.system.nodes, tall::combination(modes, normal)).map(ends))
        };
        for _ in 0..8 {
            let mut step = tall::combination(modes.transpose(), &corner(&normal));
            advance(&mut step, -1.0, &centre);
            advance(&mut step, 1.0, &normal);
            let share = dot(&normal, &step) / dot(&step, &step);
            advance(&mut normal, -if share > 0.0 { share.min(1.0) } else { 0.0 }, &step);
        }
        let (weights, corner) = (tall::combination(modes, &normal), corner(&normal));
        let error = sum_up(2.0 * self.basis.error * length(&normal) * self.size, 2);
        let support = Interval::around(dot(&weights, &corner), error);
        let coefficients = [support].into_iter().chain(normal.iter().map(|&y| Interval::from(-y)));
        let sample = Sample::new(&[&[Interval::ONE], &*amplitudes].concat());
        Constraint::new(&Vec::from_iter(coefficients)).narrow(
            &sample,
            Interval::NONNEGATIVE,
            amplitudes,
        )
    }

    /// The model of a chart, and the box of x that holds a cell.
    fn model(
        &'a self,
        chart: &Chart,
        amplitudes: &[Interval],
        cutoff: f64,
    ) -> (Model<'a>, Vec<Interval>) {
        let Self { system, basis, layout, .. } = self;
        let value = |(row, &v): (&Row, &f64)| {
            row.pull(|j| chart.point[j].into()) + row.reaction.range(0, v.into())
        };
        let values = Vec::from_iter(zip(&system.rows, &chart.point).map(value));
        let own = basis.amplitudes(&chart.point);
        let changes = Vec::from_iter(zip(amplitudes, &own).map(|(&a, &own)| a - own));
        let reach = changes.iter().map(|change| change.magnitude()).fold(0.0, f64::max);
        // The changes are QᵀW·x, and QᵀW is the identity but for `skew`.
        let defect = |k: usize| {
            let column = basis.amplitudes(chart.tangents.col_as_slice(k)).into_iter().enumerate();
            column.map(|(j, a)| (a - f64::from(j == k).into()).magnitude()).fold(0.0, f64::max)
        };
        let skew = sum_up((0..basis.active).map(defect).sum(), basis.active);
        let drift = if skew < 0.5 { sum_up(2.0 * skew * reach, 2) } else { 0.0 };
        let slip = Interval::around(0.0, drift);
        let region = Vec::from_iter(changes.iter().map(|&change| change + slip));
        let radii = Vec::from_iter(region.iter().map(|x| x.magnitude()));
        let quadric = Quadric::new(system, basis, chart, &values);
        let side =
            |theta: f64| quadric.coefficients(theta, &layout.monomials, drift, max_norm(&radii));
        let cost = self.energy.map(|Energy { factor, slack }| {
            let mut coefficients = Vec::from_iter(side(0.5).into_iter().map(|c| c * factor.into()));
            coefficients[0] += value_at(&self.test.equations.cost.polynomial, &chart.point)
                + Interval::around(0.0, slack);
            Constraint::new(&coefficients)
        });
        let cubic = (skew < 0.5)
            .then(|| Cubic::new(system, basis, layout, chart, &values, &radii))
            .flatten();
        let offset = own.into_iter().map(|own| own + slip).collect();
        (
            Model { modes: self, offset, cut: Constraint::new(&side(1.0)), cost, cutoff, cubic },
            region,
        )
    }

    /// A box of the unknowns that holds every root whose x lies in a region.
    fn tube(&self, chart: &Chart, cubic: &Cubic, region: &[Interval]) -> Vec<Interval> {
        let passive = cubic.passive_length(&Sample::new(&self.layout.monomials.ranges(region)));
        let swings = chart.swings(&Vec::from_iter(region.iter().map(|x| x.magnitude())));
        zip(&chart.point, swings)
            .map(|(&v, z)| Interval::around(v, sum_up(z + passive, 2)))
            .collect()
    }
}

impl Route for Modes<'_> {
    type Cell = Cell;

    fn whole(&self) -> Cell {
        Cell { amplitudes: self.first.clone(), chart: Arc::new(Chart::flat(&self.basis)) }
    }

    fn bytes(&self) -> usize {
        size_of::<f64>() * self.system.rows.len() * (self.basis.active + 1)
    }

    fn examine(&self, cell: &Cell, found: &Found<'_>) -> Verdict<Cell> {
        let Self { system, basis, lu, .. } = self;
        let mut amplitudes = cell.amplitudes.clone();
        let Some(()) =
            self.within_walls(&mut amplitudes).and_then(|()| self.within_ranges(&mut amplitudes))
        else {
            return Verdict::closed();
        };
        let radius = norm(&Vec::from_iter(amplitudes.iter().map(|a| a.radius())));
        let chart =
            Arc::new(cell.chart.moved(&middle(&amplitudes), 0.2 * radius, system, basis, lu));
        let (model, region) = self.model(&chart, &amplitudes, found.cutoff);
        let Some(whole) = model.narrow(region.clone()) else { return Verdict::closed() };

        let mut root = None;
        let has_shrunk = width(&whole.region) < 0.4 * width(&region);
        if let Some(cubic) = &model.cubic {
            let tube = self.tube(&chart, cubic, &whole.region);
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
        if root.is_none() && width(&amplitudes) <= finest * width(&self.first) {
            return Verdict::stuck(whole.bound);
        }
        let bound = whole.bound;
        let parts = match has_shrunk {
            true => vec![whole],
            false => halves(&whole.region)
                .into_iter()
                .filter_map(|half| model.survivors(half, basis.active.min(INNER())))
                .collect(),
        };
        let lowest = parts.iter().map(|part| part.bound).fold(f64::INFINITY, f64::min);
        let child = |part: Part| {
            let moved = zip(zip(part.region, &model.offset), &amplitudes)
                .map(|((x, &own), a)| (x + own).intersection(*a));
            Some(Cell { amplitudes: moved.collect::<Option<_>>()?, chart: chart.clone() })
        };
        Verdict {
            root,
            ..Verdict::open(parts.into_iter().filter_map(child).collect(), bound.max(lowest))
        }
    }
}

#[allow(non_snake_case)]
fn INNER() -> usize {
    static V: std::sync::OnceLock<usize> = std::sync::OnceLock::new();
    *V.get_or_init(|| std::env::var("INNER").map_or(4, |s| s.parse().unwrap()))
}

impl Model<'_> {
    /// `None` if a box holds no root that matters.
    fn narrow(&self, mut region: Vec<Interval>) -> Option<Part> {
        let (nonpositive, mut bound) = (-Interval::NONNEGATIVE, f64::NEG_INFINITY);
        for _ in 0..4 {
            let before = region.clone();
            let mut amplitudes =
                Vec::from_iter(zip(&region, &self.offset).map(|(&x, &own)| x + own));
            self.modes.within_walls(&mut amplitudes)?;
            for ((x, a), &own) in zip(zip(&mut region, amplitudes), &self.offset) {
                *x = x.intersection(a - own)?;
            }
            let sample = Sample::new(&self.modes.layout.monomials.ranges(&region));
            self.cut.narrow(&sample, nonpositive, &mut region)?;
            if let Some(cost) = &self.cost {
                cost.narrow(
                    &sample,
                    Interval::between(f64::NEG_INFINITY, self.cutoff),
                    &mut region,
                )?;
                bound = bound.max(cost.range(&sample).lower());
            }
            self.cubic.iter().try_for_each(|cubic| cubic.narrow(&sample, &mut region))?;
            if zip(&region, before).map(|(x, old)| x.width() / old.width()).product::<f64>() > 0.5 {
                break;
            }
        }
        Some(Part { region, bound })
    }

    /// The hull of what is left of a box after this many rounds of splitting.
    fn survivors(&self, region: Vec<Interval>, depth: usize) -> Option<Part> {
        let part = self.narrow(region)?;
        if depth == 0 {
            return Some(part);
        }
        let parts =
            halves(&part.region).into_iter().filter_map(|half| self.survivors(half, depth - 1));
        parts.reduce(|a, b| Part {
            region: zip(a.region, b.region).map(|(a, b)| a.hull(b)).collect(),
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

/// For any vector w, each class has a member at which w·u is greatest, so that (w − gw)·u ≥ 0 for every
/// symmetry g: Dirichlet's fundamental domain. `size` bounds ‖u‖.
fn walls(basis: &Basis, group: &[SignedPermutation], size: f64) -> Vec<Constraint> {
    let weights = Vec::from_iter((0..basis.active).map(|k| 0.125_f64.powi(k as i32)));
    let w = tall::combination(basis.active_vectors(), &weights);
    let wall = |map: &SignedPermutation| {
        let mut normal = w.clone();
        advance(&mut normal, -1.0, &map.apply(&w));
        let slopes = middle(&basis.amplitudes(&normal));
        advance(&mut normal, -1.0, &tall::combination(basis.active_vectors(), &slopes));
        // What the modes leave of the normal, and the rounding of it and of them.
        let leak = sum_up((length(&normal) + 8.0 * basis.error * length(&w)) * size, 4);
        let coefficients =
            [Interval::around(0.0, leak)].into_iter().chain(slopes.into_iter().map(Interval::from));
        Constraint::new(&Vec::from_iter(coefficients))
    };
    group.iter().filter(|map| !map.is_identity()).map(wall).collect()
}

impl Energy {
    /// `None` unless the factor is positive, and the defect small enough to be of use.
    fn new(cost: &Smooth, system: &Semilinear) -> Option<Self> {
        let (i, row) = system.rows.iter().enumerate().find(|(_, row)| !row.couplings.is_empty())?;
        let (j, a) = row.couplings[0];
        let factor =
            cost.polynomial.coefficient(&Monomial::product([i, j])).midpoint() / a.midpoint();
        (factor.is_normal() && factor > 0.0 && cost.gradient.len() == system.rows.len())
            .then_some(())?;
        let domains = Vec::from_iter(system.nodes.iter().map(|node| node.domain));
        let is_smooth = |call: &Call| call.function.is_smooth_on(call.argument_range(&domains));
        cost.polynomial.all_calls().iter().all(is_smooth).then_some(())?;
        let defect = |((i, slope), row): (&(usize, Polynomial<Interval>), &Row)| {
            let defect = slope - row.terms(*i).scaled(&factor.into());
            Interval::range_of(&defect, &domains).magnitude() * domains[*i].width()
        };
        let slack = sum_up(zip(&cost.gradient, &system.rows).map(defect).sum(), domains.len());
        slack.is_finite().then_some(Self { factor, slack })
    }
}

/// Holds a polynomial's value. Its plain terms are summed in floating point, which is far quicker.
fn value_at(polynomial: &Polynomial<Interval>, point: &[f64]) -> Interval {
    let (mut sum, mut size, mut doubt, mut others) = (0.0, 0.0, 0.0, Interval::ZERO);
    for (monomial, &c) in polynomial.terms() {
        if monomial.has_functions() {
            others += monomial.times_in(c, |i| point[i].into());
        } else {
            let product: f64 = monomial.factors().map(|i| point[i]).product();
            sum += c.lower() * product;
            (size, doubt) = (size + (c.lower() * product).abs(), doubt + c.width() * product.abs());
        }
    }
    let count = polynomial.terms().len() + polynomial.degree();
    others + Interval::around(sum, sum_up(gamma(count) * size + doubt, count))
}
