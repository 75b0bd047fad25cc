//! The linear relaxation of a box of columns. It starts from the rows alone, and gains the cuts that its
//! vertices violate.

use super::graph::{Form, Graph, Node};
use super::propagate::Propagation;
use crate::interval::Interval;
use crate::prove::simplex::Simplex;
use std::ops::Range;

/// The simplex method is dense, so a box with more open columns is not relaxed.
const MAX_COLUMNS: usize = 600;
const MAX_ROUNDS: usize = 30;
/// A cut is added if the vertex violates it by this share of its largest entry.
const VIOLATED: f64 = 1e-6;
/// A column this narrow beside its size is a constant.
const THIN: f64 = 1e-12;
const CUBE: Interval = Interval::UNIT_BALL;

/// A column as an affine function of the program's, which range over [−1, 1].
#[derive(Clone, Debug)]
struct Image {
    entries: Range<usize>,
    constant: Interval,
}

/// A form as unit·(entries·u) + constant.
#[derive(Debug, Default)]
struct Scaled {
    entries: Vec<(usize, f64)>,
    unit: f64,
}

#[derive(Debug)]
pub(super) struct Relaxation<'a> {
    graph: &'a Graph,
    ranges: Vec<Interval>,
    images: Vec<Image>,
    entries: Vec<(usize, Interval)>,
    /// The graph's column for each of the program's.
    columns: Vec<usize>,
    /// A workspace, which is zero between uses.
    sums: Vec<Interval>,
    simplex: Simplex,
    cost: Scaled,
    cost_constant: Interval,
    first_cut: usize,
    /// For each cut, its column and the row's unit.
    cuts: Vec<(usize, f64)>,
    /// Each column at the present vertex.
    pub(super) values: Vec<f64>,
}

impl<'a> Relaxation<'a> {
    /// The program, still without rows. `None` if it would be too large.
    pub(super) fn new(graph: &'a Graph, ranges: &[Interval]) -> Option<Self> {
        let (mut images, mut entries, mut columns) = (Vec::<Image>::new(), Vec::new(), Vec::new());
        let is_open = |range: Interval| range.width() > THIN * range.magnitude();
        for (column, (node, &range)) in graph.nodes.iter().zip(ranges).enumerate() {
            let first = entries.len();
            let mut copy = |j: usize, factor: Interval| {
                for at in images[j].entries.clone() {
                    let (position, entry): (usize, Interval) = entries[at];
                    entries.push((position, factor * entry));
                }
                factor * images[j].constant
            };
            let is_fixed = |j: usize| ranges[j].is_bounded() && !is_open(ranges[j]);
            let constant = match *node {
                _ if !graph.is_relaxed[column] || is_fixed(column) => range,
                Node::Sum(ref form)
                    if form.terms.iter().all(|t| images[t.0].constant.is_bounded()) =>
                {
                    form.terms.iter().fold(form.constant, |sum, &(j, c)| sum + copy(j, c))
                }
                _ if !range.is_bounded() => range,
                Node::Product(a, b) | Node::Product(b, a)
                    if is_fixed(a) && images[b].constant.is_bounded() =>
                {
                    copy(b, ranges[a])
                }
                _ => {
                    entries.push((columns.len(), range.radius().into()));
                    columns.push(column);
                    range.midpoint().into()
                }
            };
            (columns.len() <= MAX_COLUMNS && entries.len() <= MAX_COLUMNS.pow(2)).then_some(())?;
            images.push(Image { entries: first..entries.len(), constant });
        }
        Some(Self {
            graph,
            ranges: ranges.to_vec(),
            images,
            entries,
            sums: vec![Interval::ZERO; columns.len()],
            simplex: Simplex::new(&vec![CUBE; columns.len()]),
            columns,
            cost: Scaled::default(),
            cost_constant: Interval::ZERO,
            first_cut: 0,
            cuts: Vec::new(),
            values: ranges.iter().map(|range| range.midpoint()).collect(),
        })
    }

    /// Minimises the cost, with first cuts near the point `guide`. `None` if no point costs at most `most`.
    pub(super) fn minimize(&mut self, most: f64, guide: Option<&[f64]>) -> Option<()> {
        let graph = self.graph;
        (self.cost, self.cost_constant) = self.scaled(graph.cost());
        for row in graph.rows.iter().filter(|row| row.is_relaxed) {
            self.require(&row.form, row.allowed(most))?;
        }
        // A column that others stand for may have a narrower range than they give it.
        for column in graph.variables..graph.nodes.len() {
            if !self.images[column].entries.is_empty()
                && self.columns.binary_search(&column).is_err()
            {
                let range = self.ranges[column];
                self.require(
                    &Form::column(column),
                    range + Interval::around(0.0, THIN * range.width()),
                )?;
            }
        }
        self.first_cut = self.simplex.row_count();
        for position in 0..self.columns.len() {
            let column = self.columns[position];
            if let (Some(guide), Node::Curve(..) | Node::Bowl { .. }) =
                (guide, &graph.nodes[column])
            {
                for cut in [1.0, -1.0].map(|sign| graph.cut(column, sign, &self.ranges, guide)) {
                    cut.map_or(Some(()), |cut| self.add_cut(column, &cut))?;
                }
            }
        }
        self.simplex.start(&self.cost.entries);
        let (mut level, mut stalls) = (f64::NEG_INFINITY, 0);
        for round in 0.. {
            self.simplex.regain_feasibility()?;
            self.read_vertex();
            let now = graph.cost().value(&self.values);
            let room = if most.is_finite() { most - now } else { 1e-2 * now.abs() };
            stalls = if now - level > 0.02 * room { 0 } else { stalls + 1 };
            level = now;
            if round == MAX_ROUNDS || stalls == 3 || !self.separate()? {
                break;
            }
        }
        Some(())
    }

    /// A lower bound on the cost. Also confines each column with a reduced cost to where the cost may be at
    /// most `most`. `None` if that is nowhere.
    pub(super) fn bound(&self, most: f64, propagation: &mut Propagation<'_>) -> Option<f64> {
        let (dual, unit) = (self.simplex.dual(&self.cost.entries), Interval::from(self.cost.unit));
        let below = Interval::between(f64::NEG_INFINITY, most);
        let room = (below - self.cost_constant) / unit - dual.bound.into();
        (room.upper() >= 0.0).then_some(())?;
        for (position, &reduced) in dual.reduced.iter().enumerate() {
            if 2.0 * reduced.magnitude() > room.upper() {
                let most = (room + (reduced * CUBE).lower().into()).upper();
                self.restrict(
                    position,
                    Interval::between(f64::NEG_INFINITY, most) / reduced,
                    propagation,
                )?;
            }
        }
        Some((Interval::between(dual.bound, f64::INFINITY) * unit + self.cost_constant).lower())
    }

    /// Minimises and maximises over the relaxation each variable that `is_wanted`. `None` if it is empty.
    pub(super) fn tighten(
        &mut self,
        is_wanted: impl Fn(usize) -> bool,
        propagation: &mut Propagation<'_>,
    ) -> Option<()> {
        let mut positions = Vec::from_iter(0..self.columns.len());
        positions.retain(|&position| is_wanted(self.columns[position]));
        let ends = self.simplex.extents(&positions, || false);
        ends.into_iter()
            .try_for_each(|(position, range)| self.restrict(position, range, propagation))
    }

    /// For each column, how much of the relaxation's error at the vertex is its own: the distance from
    /// its true value, weighed by the multipliers of its cuts and a little by its range.
    pub(super) fn errors(&self) -> Vec<f64> {
        const SUSPICION: f64 = 1e-2;
        let mut weights = vec![0.0; self.ranges.len()];
        for (row, multiplier) in self.simplex.multipliers(&self.cost.entries) {
            if let Some(&(column, unit)) =
                row.checked_sub(self.first_cut).map(|cut| &self.cuts[cut])
            {
                weights[column] += multiplier.abs() / unit;
            }
        }
        let mut errors = vec![0.0; self.ranges.len()];
        for &column in &self.columns {
            let (error, radius) = (self.error(column).abs(), self.ranges[column].radius());
            if error > VIOLATED * radius {
                errors[column] = error.min(2.0 * radius) * (weights[column] + SUSPICION / radius);
            }
        }
        errors
    }

    /// Roughly the arithmetic operations so far.
    pub(super) fn work(&self) -> f64 {
        self.simplex.work + 600.0 * self.simplex.row_count() as f64
    }

    /// By how much a column's true value exceeds that at the vertex; infinite where it has none.
    fn error(&self, column: usize) -> f64 {
        let exact = self.graph.nodes[column].value(&self.values);
        exact.map_or(
            0.0,
            |exact| if exact.is_nan() { f64::INFINITY } else { exact - self.values[column] },
        )
    }

    /// Adds a violated cut for each column that has one. Returns whether any has.
    fn separate(&mut self) -> Option<bool> {
        let before = self.cuts.len();
        for position in 0..self.columns.len() {
            let column = self.columns[position];
            let (error, least) = (self.error(column), VIOLATED * self.ranges[column].radius());
            if error.abs() > least
                && let Some(cut) =
                    self.graph.cut(column, error.signum(), &self.ranges, &self.values)
                && cut.value(&self.values) < -least
            {
                self.add_cut(column, &cut)?;
            }
        }
        Some(self.cuts.len() > before)
    }

    fn add_cut(&mut self, column: usize, cut: &Form) -> Option<()> {
        let unit = self.require(cut, Interval::NONNEGATIVE)?;
        self.cuts.resize(self.simplex.row_count() - self.first_cut, (column, unit));
        Some(())
    }

    /// Adds a row, unless it cuts nothing off. Returns its unit, or `None` if it cannot be met.
    fn require(&mut self, form: &Form, allowed: Interval) -> Option<f64> {
        let (Scaled { entries, unit }, constant) = self.scaled(form);
        let range = (allowed - constant) / unit.into();
        let reach: Interval = entries.iter().map(|&(_, a)| Interval::around(0.0, a.abs())).sum();
        range.intersection(reach)?;
        if !reach.is_subset_of(range) {
            self.simplex.require(&entries, range);
        }
        Some(unit)
    }

    /// A form in the program's columns, and a constant that holds all that its entries leave out.
    fn scaled(&mut self, form: &Form) -> (Scaled, Interval) {
        let (mut constant, mut entries) = (form.constant, Vec::with_capacity(form.terms.len()));
        for &(j, c) in &form.terms {
            constant += c * self.images[j].constant;
            for &(position, entry) in &self.entries[self.images[j].entries.clone()] {
                if self.sums[position] == Interval::ZERO {
                    entries.push((position, 0.0));
                }
                self.sums[position] += c * entry;
            }
        }
        let size = |&(position, _): &(usize, f64)| self.sums[position].midpoint().abs();
        let largest = entries.iter().map(size).fold(0.0, f64::max);
        // A power of two far from the ends of the floats, so that dividing by it is exact.
        let unit = f64::from_bits(largest.clamp(1e-200, 1e300).to_bits() >> 52 << 52);
        entries.retain_mut(|(position, entry)| {
            let sum = std::mem::replace(&mut self.sums[*position], Interval::ZERO);
            *entry = sum.midpoint() / unit;
            let is_kept = entry.abs() > 1e-13;
            constant += Interval::around(0.0, if is_kept { sum.radius() } else { sum.magnitude() });
            is_kept
        });
        (Scaled { entries, unit }, constant)
    }

    fn read_vertex(&mut self) {
        for (column, image) in self.images.iter().enumerate() {
            let entries = self.entries[image.entries.clone()].iter();
            let offset: f64 =
                entries.map(|&(j, entry)| entry.midpoint() * self.simplex.point[j]).sum();
            self.values[column] = self.ranges[column].clamp(image.constant.midpoint() + offset);
        }
    }

    fn restrict(
        &self,
        position: usize,
        part: Interval,
        propagation: &mut Propagation<'_>,
    ) -> Option<()> {
        let column = self.columns[position];
        let range = self.ranges[column];
        propagation.restrict(column, part * range.radius().into() + range.midpoint().into())
    }
}
