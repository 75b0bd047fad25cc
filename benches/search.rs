//! The default strategy beside plain multistart, on one thread.
//!
//! `cargo bench --bench search [-- NAME...]` runs the cases whose names contain a NAME, as in `,7)`.
//!
//! Plain multistart has no rule for stopping, so it is given the best possible one. Its rate of
//! hits on each of the five lowest is measured, and from those follows the time that it needs to
//! have met all five with a given probability.

#![allow(clippy::disallowed_methods, reason = "the peer is written on faer's plain calls")]

mod support;

use faer::linalg::solvers::Solve;
use faer::{Col, Mat};
use polyrank::{Options, enumerate_k_smallest};
use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;
use std::time::{Duration, Instant};
use support::common::{CavityCase, cavity_cases};

const K: usize = 5;
const SEEDS: u64 = 20;
const MULTISTART_TIME: Duration = Duration::from_secs(12);

/// c·xᵢ·xⱼ in one equation, where the point is extended by a last entry 1.
struct Term {
    equation: usize,
    factors: [usize; 2],
    coefficient: f64,
}

/// Damped Newton's method on the cavity with ω eliminated.
struct Multistart {
    unknowns: usize,
    terms: Vec<Term>,
}

impl Multistart {
    fn new(case: &CavityCase) -> Self {
        let equations = case.cavity.system().unwrap().rational_equations().unwrap();
        let (unknowns, mut terms) = (equations.len(), Vec::new());
        for (equation, polynomial) in equations.iter().enumerate() {
            for (monomial, coefficient) in polynomial.terms() {
                let mut variables =
                    monomial.powers().flat_map(|p| vec![p.variable; p.exponent as usize]);
                let factors = [(); 2].map(|()| variables.next().unwrap_or(unknowns));
                terms.push(Term { equation, factors, coefficient: coefficient.to_f64().value() });
            }
        }
        Self { unknowns, terms }
    }

    fn values(&self, x: &[f64]) -> Col<f64> {
        let mut values = Col::zeros(self.unknowns);
        for Term { equation, factors: [i, j], coefficient } in &self.terms {
            values[*equation] += coefficient * x[*i] * x[*j];
        }
        values
    }

    fn newton(&self, mut x: Vec<f64>) -> Option<Vec<f64>> {
        let mut values = self.values(&x);
        for _ in 0..50 {
            let mut jacobian = Mat::<f64>::zeros(self.unknowns, self.unknowns + 1);
            for &Term { equation, factors: [i, j], coefficient } in &self.terms {
                jacobian[(equation, i)] += coefficient * x[j];
                jacobian[(equation, j)] += coefficient * x[i];
            }
            let step = jacobian.subcols(0, self.unknowns).partial_piv_lu().solve(&values);
            if step.norm_max() < 1e-11 {
                return Some(x);
            }
            let try_length = |halvings: i32| {
                let moved = x.iter().zip(step.iter()).map(|(x, d)| x - 0.5f64.powi(halvings) * d);
                let trial: Vec<f64> = moved.chain([1.0]).collect();
                let trial_values = self.values(&trial);
                (trial_values.norm_l2() < values.norm_l2()).then_some((trial, trial_values))
            };
            (x, values) = (0..10).find_map(try_length)?;
        }
        None
    }

    /// Hits a second on each of the lowest solutions, from starts at scales 3e-4 to 0.1.
    fn rates(&self, case: &CavityCase) -> Vec<f64> {
        let lowest: Vec<Vec<f64>> =
            case.rows.iter().take(K).map(|row| row.numbers("psi")).collect();
        let (mut random, mut hits) =
            (rand_pcg::Pcg64Mcg::seed_from_u64(1), vec![0.0; lowest.len()]);
        let began = Instant::now();
        while began.elapsed() < MULTISTART_TIME {
            let scale = 3e-4 * (0.1_f64 / 3e-4).powf(random.random());
            let start = (0..self.unknowns).map(|_| scale * random.sample::<f64, _>(StandardNormal));
            let Some(root) = self.newton(start.chain([1.0]).collect()) else { continue };
            let is_root = |psi: &Vec<f64>| psi.iter().zip(&root).all(|(a, b)| (a - b).abs() < 1e-8);
            if let Some(rank) = lowest.iter().position(is_root) {
                hits[rank] += 1.0;
            }
        }
        hits.iter().map(|hits| hits / MULTISTART_TIME.as_secs_f64()).collect()
    }
}

/// The seconds after which events at these rates have all happened, with this probability.
fn seconds_for(probability: f64, rates: &[f64]) -> f64 {
    let chance =
        |seconds: f64| rates.iter().map(|rate| 1.0 - (-rate * seconds).exp()).product::<f64>();
    let mut times = (0..2000).map(|step| 1e-3 * 1.01_f64.powi(step));
    times.find(|&seconds| chance(seconds) >= probability).unwrap_or(f64::INFINITY)
}

struct Trials {
    right: usize,
    mean_seconds: f64,
}

fn run_seeds(case: &CavityCase, thoroughness: f64) -> Trials {
    let (problem, expected) = (case.cavity.problem().unwrap(), case.energies(K));
    let is_right = |&seed: &u64| {
        let options = Options::new(K).seed(seed).threads(1).thoroughness(thoroughness);
        let found = enumerate_k_smallest(&problem, options).unwrap();
        let mut pairs = found.solutions().iter().zip(&expected);
        found.solutions().len() == K
            && pairs.all(|(s, energy)| (s.objective() / energy - 1.0).abs() < 1e-6)
    };
    let began = Instant::now();
    let right = (0..SEEDS).filter(is_right).count();
    Trials { right, mean_seconds: began.elapsed().as_secs_f64() / SEEDS as f64 }
}

fn main() {
    faer::set_global_parallelism(faer::Par::Seq);
    let names = support::arguments();
    let mut cases = cavity_cases("cavity_exact.csv");
    cases.retain(|case| case.cavity.to_string().starts_with("CF(4000,"));
    cases.extend(cavity_cases("cavity_best_known.csv"));
    cases.retain(|case| support::is_chosen(&case.cavity.to_string(), &names));

    println!("| Case | Default | Right | Thoroughness 0.3 | Right | Multistart, 95% | 99% |");
    println!("| --- | --- | --- | --- | --- | --- | --- |");
    for case in &cases {
        print!("| {} |", case.cavity);
        let compared = case.rows[0].count("nx") == 7;
        for thoroughness in [1.0, 0.3].into_iter().take(if compared { 2 } else { 1 }) {
            let Trials { right, mean_seconds } = run_seeds(case, thoroughness);
            print!(" {mean_seconds:.2} s | {right} of {SEEDS} |");
        }
        if compared {
            let rates = Multistart::new(case).rates(case);
            println!(" {:.1} s | {:.1} s |", seconds_for(0.95, &rates), seconds_for(0.99, &rates));
        } else {
            println!(" | | | |");
        }
    }
    if let Some(peak) = support::process::peak_megabytes() {
        println!("\nPeak memory: {peak:.0} MB");
    }
}
