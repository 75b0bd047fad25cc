//! Changes of units that bring variables and coefficients near 1.

use super::{Bounds, Problem};
use crate::expr::{Builder, Step};
use crate::interval::Interval;
use crate::poly::{Call, Monomial, Polynomial, exact};

/// Up to this many variables, solvers and proofs use the functions as they were written. On larger
/// problems they use the expansions, which are faster.
pub(super) const MAX_WRITTEN: usize = 500;

/// The change of variables xᵢ = shiftᵢ + unitᵢ·zᵢ, with a factor for each polynomial.
///
/// Units and factors are powers of two, so without a shift no coefficient is rounded. Only a
/// variable whose range lies far from zero is shifted, and then its bounds still map exactly.
#[derive(Clone, Debug)]
pub(crate) struct Scaling {
    pub(crate) shifts: Vec<f64>,
    pub(crate) units: Vec<f64>,
    /// The problem's cost is the scaled cost times this.
    pub(crate) cost_unit: f64,
    /// The scaled problem, a minimisation. The largest coefficient of each polynomial is near 1.
    pub(crate) problem: Problem,
}

impl Scaling {
    /// Maps each finite range into [−1, 1], and scales other variables by [`natural_sizes`].
    pub(crate) fn new(problem: &Problem) -> Self {
        let size = |(bounds, natural): (&Bounds, f64)| {
            if bounds.is_finite() { f64::INFINITY } else { natural.max(bounds.clamp(0.0).abs()) }
        };
        let sizes: Vec<f64> =
            problem.bounds().iter().zip(natural_sizes(problem)).map(size).collect();
        Self::with_sizes(problem, &sizes)
    }

    /// Scales each variable by its expected size, or by its range where that is smaller.
    pub(crate) fn with_sizes(problem: &Problem, sizes: &[f64]) -> Self {
        let shifts: Vec<f64> = problem.bounds().iter().map(|&bounds| shift(bounds)).collect();
        let (mut units, mut bounds) = (Vec::new(), Vec::new());
        for ((range, size), shift) in problem.bounds().iter().zip(sizes).zip(&shifts) {
            let (lower, upper) = (range.lower - shift, range.upper - shift);
            let unit = power_of_two_above(size.min(lower.abs().max(upper.abs())));
            bounds.push(Bounds { lower: lower / unit, upper: upper / unit });
            units.push(unit);
        }
        let functions = problem.minimization();
        let changed = functions.map(|p| change_variables(p, &shifts, &units));
        if !changed.iter().all(Polynomial::is_finite) {
            let unbounded = Problem::derived(vec![Bounds::FREE; sizes.len()], functions);
            let mut unchanged = Self::with_sizes(&unbounded, &vec![1.0; sizes.len()]);
            unchanged.problem.bounds = problem.bounds.clone();
            return unchanged;
        }
        let cost_unit = unit_of(changed.objective.terms().filter(|(m, _)| m.degree() > 0), &bounds);
        let image = |builder: &mut Builder, i: usize| {
            let (shift, z) = (builder.number(shifts[i]), builder.variable(i));
            let offset = builder.multiple(units[i], z);
            builder.push(Step::Sum(shift, offset))
        };
        let mut originals = functions.iter().enumerate();
        let scaled = changed.map(|polynomial| {
            let (row, original) = originals.next().unwrap_or((0, polynomial));
            let factor =
                (if row == 0 { cost_unit } else { unit_of(polynomial.terms(), &bounds) }).recip();
            let written = (sizes.len() <= MAX_WRITTEN).then(|| original.factored()).flatten();
            polynomial.scaled(&factor).with_written(written.map(|written| {
                Builder::write(|builder| {
                    let value = builder.import(&written, image);
                    builder.multiple(factor, value)
                })
            }))
        });
        Self { shifts, units, cost_unit, problem: Problem::derived(bounds, scaled) }
    }

    /// z for x.
    pub(crate) fn scale(&self, point: &[f64]) -> Vec<f64> {
        point.iter().enumerate().map(|(i, x)| (x - self.shifts[i]) / self.units[i]).collect()
    }

    /// x for z.
    pub(crate) fn unscale(&self, point: &[f64]) -> Vec<f64> {
        point.iter().enumerate().map(|(i, z)| self.shifts[i] + self.units[i] * z).collect()
    }
}

/// The sizes of the variables at which the terms within each polynomial are most nearly alike.
///
/// With sᵢ the logarithm of a size, a term c·xᵅ has logarithm log|c| + α·s. This minimises the
/// spread of those within each polynomial, by Gauss-Seidel sweeps on the least-squares problem.
/// A power or a reciprocal has the size that its argument gives it. Any other function counts as 1,
/// and draws the terms of its argument towards 1.
pub(crate) fn natural_sizes(problem: &Problem) -> Vec<f64> {
    const SWEEPS: usize = 40;
    /// With more variables the sweeps take long, and no solver leans on their last digits.
    const LARGE: usize = 5000;
    /// Draws a size that nothing determines towards 1.
    const RIDGE: f64 = 1e-3;
    /// The weight of an argument's terms: they decide where a function bends.
    const ARGUMENT: f64 = 4.0;

    struct Factor {
        term: usize,
        exponent: f64,
    }
    let mut factors: Vec<Vec<Factor>> = problem.bounds().iter().map(|_| Vec::new()).collect();
    let (mut logs, mut rows) = (Vec::new(), Vec::new());
    let mut add_term = |monomial: &Monomial, c: f64, weight: f64, logs: &mut Vec<f64>| {
        let term = logs.len();
        let log =
            add_exponents(monomial, weight, &mut |variable, exponent| match factors[variable]
                .last_mut()
            {
                Some(last) if last.term == term => last.exponent += exponent,
                _ => factors[variable].push(Factor { term, exponent }),
            });
        logs.push(log + weight * c.abs().clamp(f64::MIN_POSITIVE, f64::MAX).log2());
    };
    for (row, polynomial) in problem.functions().iter().enumerate() {
        let first = logs.len();
        // The objective's constant says nothing about where its minimum lies.
        for (monomial, &c) in polynomial.terms().filter(|(m, _)| row > 0 || m.degree() > 0) {
            add_term(monomial, c, 1.0, &mut logs);
        }
        rows.push(first..logs.len());
        for call in polynomial.all_calls() {
            let first = logs.len();
            call.terms().for_each(|(m, c)| add_term(m, c.midpoint(), ARGUMENT, &mut logs));
            let has_unit = call.function.homogeneity().is_none() && !call.function.is_one_sided();
            logs.extend(has_unit.then_some(0.0));
            rows.push(first..logs.len());
        }
    }
    let mut sizes = vec![0.0; factors.len()];
    for _ in 0..if sizes.len() > LARGE { SWEEPS / 4 } else { SWEEPS } {
        for row in &rows {
            let mean = logs[row.clone()].iter().sum::<f64>() / row.len() as f64;
            logs[row.clone()].iter_mut().for_each(|log| *log -= mean);
        }
        for (size, factors) in sizes.iter_mut().zip(&factors) {
            let slope: f64 = factors.iter().map(|f| f.exponent * logs[f.term]).sum();
            let curvature: f64 = factors.iter().map(|f| f.exponent * f.exponent).sum();
            let step = -(slope + RIDGE * *size) / (curvature + RIDGE);
            *size += step;
            factors.iter().for_each(|f| logs[f.term] += f.exponent * step);
        }
    }
    sizes.into_iter().map(f64::exp2).collect()
}

/// Reports the exponents of the variables in a power of a monomial, where each argument counts as the
/// geometric mean of its terms. Returns the logarithm of the factor that is left.
fn add_exponents(monomial: &Monomial, power: f64, add: &mut dyn FnMut(usize, f64)) -> f64 {
    monomial.powers().for_each(|factor| add(factor.variable, power * f64::from(factor.exponent)));
    let mut log = 0.0;
    for call in monomial.calls() {
        let Some(exponent) = call.function.homogeneity() else { continue };
        let share = power * exponent / call.argument().terms().len() as f64;
        for (inner, c) in call.terms() {
            log += share * c.magnitude().min(f64::MAX).log2() + add_exponents(inner, share, add);
        }
    }
    log
}

/// The middle of a range whose ends are within a factor of two, which subtracts exactly from both.
fn shift(Bounds { lower, upper }: Bounds) -> f64 {
    let narrow = lower * upper > 0.0 && upper - lower < lower.abs().min(upper.abs());
    if narrow { lower.midpoint(upper) } else { 0.0 }
}

fn change_variables(polynomial: &Polynomial, shifts: &[f64], units: &[f64]) -> Polynomial {
    if polynomial.names_functions() {
        let image = |i: usize| {
            let terms = [(Monomial::one(), shifts[i]), (Monomial::product([i]), units[i])];
            (shifts[i] != 0.0 || units[i] != 1.0).then(|| Polynomial::from_terms(terms))
        };
        let changed = polynomial.put(&image, &|i| Some(image(i)?.map(|&c| exact(c))));
        return if changed.check().is_ok() { changed } else { f64::NAN.into() };
    } else if polynomial.terms().any(|(monomial, _)| monomial.factors().any(|i| shifts[i] != 0.0)) {
        return polynomial.substitute(|i| shifts[i] + units[i] * Polynomial::variable(i));
    }
    let monomials = polynomial.terms().map(|(monomial, _)| monomial.clone());
    Polynomial::from_terms(monomials.zip(polynomial.term_values(units)))
}

fn unit_of<'a>(terms: impl Iterator<Item = (&'a Monomial, &'a f64)>, bounds: &[Bounds]) -> f64 {
    let size = |(m, c): (&Monomial, &f64)| {
        m.calls().iter().fold(c.abs(), |s, call| s * typical(call, bounds))
    };
    power_of_two_above(terms.map(size).fold(0.0, f64::max))
}

/// The size of a call of scaled variables: of a power where they are 1, and else the nearest to 1.
fn typical(call: &Call, bounds: &[Bounds]) -> f64 {
    let size = match call.function.homogeneity() {
        Some(exponent) => {
            let term = |(m, c): (&Monomial, Interval)| {
                m.calls().iter().fold(c.magnitude(), |size, inner| size * typical(inner, bounds))
            };
            call.terms().map(term).fold(0.0, f64::max).powf(exponent)
        }
        None => call.value_in(&|i| Interval::from(bounds[i])).abs().clamp(1.0),
    };
    if size.is_normal() { size } else { 1.0 }
}

/// The least power of two that is at least `size`, kept far from overflow; 1 if there is none.
fn power_of_two_above(size: f64) -> f64 {
    if size.is_normal() { size.log2().ceil().clamp(-500.0, 500.0).exp2() } else { 1.0 }
}
