//! `polyrank roots`.

use crate::failure::{Failure, Result};
use crate::files::read;
use crate::listing::add_columns;
use crate::report::{Report, named};
use crate::runtime::{Runtime, controlled};
use polyrank::Stop;
use polyrank::io::phc;
use polyrank::roots::groebner::{self, Dimension};
use polyrank::roots::{Complex64, SquareSystem, System, homotopy};
use serde_json::{Value, json};
use std::path::PathBuf;

#[derive(Debug, clap::Args)]
pub struct Roots {
    /// The number of polynomials, then each one ended by `;`
    pub file: PathBuf,
    /// How the roots are found [default: homotopy, or groebner for more equations than unknowns]
    #[arg(long, value_enum, ignore_case = true)]
    method: Option<Method>,
    /// Seed the random choices
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
    /// Show the roots that are not real in the table too
    #[arg(long)]
    complex: bool,
    /// Homotopy: start from the total-degree system
    #[arg(long)]
    total_degree: bool,
    /// Homotopy: refuse a system that needs more paths
    #[arg(long, value_name = "N")]
    max_paths: Option<u64>,
    /// Gröbner: prove that no root is missing, however long it takes
    #[arg(long)]
    prove: bool,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Method {
    /// Track paths from a start system, and certify their ends
    Homotopy,
    /// Compute exactly, over the rationals
    Groebner,
}

/// A root from either method.
struct Root {
    values: Vec<Complex64>,
    real: bool,
    certified: bool,
    multiplicity: Option<usize>,
}

impl Roots {
    pub fn run(&self, runtime: &Runtime) -> Result<Report> {
        let system = read(runtime, &self.file, |path| phc::read_system(path))?;
        let mut report = Report::default();
        let square = SquareSystem::try_from(system.clone());
        let suited = if square.is_ok() { Method::Homotopy } else { Method::Groebner };
        let roots = match self.method.unwrap_or(suited) {
            Method::Homotopy if self.prove => {
                Err(Failure::Usage("--prove needs --method groebner"))
            }
            Method::Groebner if self.total_degree || self.max_paths.is_some() => {
                Err(Failure::Usage("--total-degree and --max-paths need --method homotopy"))
            }
            Method::Homotopy if square.is_err() => {
                Err(Failure::Usage("more equations than unknowns need --method groebner"))
            }
            Method::Homotopy => self.track(&square?, runtime, &mut report),
            Method::Groebner => self.eliminate(&system, runtime, &mut report),
        }?;
        report.key("roots", Value::from_iter(roots.iter().map(|root| root.json(system.names()))));
        let shown = roots.iter().filter(|root| root.real || self.complex);
        add_columns(&mut report, system.names(), &shown.map(Root::column).collect::<Vec<_>>());
        Ok(report)
    }

    fn track(
        &self,
        system: &SquareSystem,
        runtime: &Runtime,
        report: &mut Report,
    ) -> Result<Vec<Root>> {
        use homotopy::{Options, Start};
        let start = if self.total_degree { Start::TotalDegree } else { Start::Auto };
        let options = Options::new().seed(self.seed).start(start);
        let options = self.max_paths.into_iter().fold(options, Options::max_paths);
        let found = homotopy::solve(system, controlled!(runtime, options))?;
        let paths = found.paths();
        let resolved = found.stop() == Stop::Done && paths.failed == 0;
        add_status(report, found.has_positive_dimension(), found.is_complete(), resolved);
        report.fact("complex_count", found.complex_count());
        report.fact("real_count", found.real_count());
        report.fact("certified_count", found.roots().iter().filter(|r| r.is_certified()).count());
        let multiple = found.roots().iter().filter(|root| root.multiplicity() > 1).count();
        report.key("multiple_count", multiple);
        if multiple > 0 {
            let doubt =
                "each may be a cluster of distinct roots, which --method groebner tells apart";
            report.labelled("multiple count", format_args!("{multiple}: {doubt}"));
        }
        let counts = [
            ("total", paths.total),
            ("regular", paths.regular),
            ("singular", paths.singular),
            ("on_components", paths.on_components),
            ("at_infinity", paths.at_infinity),
            ("failed", paths.failed),
            ("unfinished", paths.unfinished),
        ];
        report.key("paths", Value::from_iter(counts));
        let words = counts.map(|(kind, count)| format!("{count} {}", kind.replace('_', " ")));
        report.labelled("paths", words.join(", "));
        report.stop(found.stop());
        let root = |root: &homotopy::Root| Root {
            values: root.values().to_vec(),
            real: root.is_real(),
            certified: root.is_certified(),
            multiplicity: Some(root.multiplicity()),
        };
        Ok(found.roots().iter().map(root).collect())
    }

    fn eliminate(
        &self,
        system: &System,
        runtime: &Runtime,
        report: &mut Report,
    ) -> Result<Vec<Root>> {
        let proof = self.prove.then_some(groebner::ProofEffort::Unlimited);
        let options = proof.into_iter().fold(groebner::Options::new(), groebner::Options::proof);
        let found = groebner::solve_system(system, controlled!(runtime, options.seed(self.seed)))?;
        let dimension = match found.dimension() {
            Some(Dimension::Positive(dimension)) => Some(dimension),
            _ => None,
        };
        add_status(
            report,
            dimension.is_some(),
            found.is_complete(),
            found.complex_count().is_some(),
        );
        if let Some(dimension) = dimension {
            report.fact("dimension", dimension);
        }
        report.fact("complex_count", found.complex_count());
        report.fact("real_count", found.real_count());
        report.fact("degree", found.degree());
        report.fact("verified", found.is_verified());
        report.stop(found.stop());
        let certified = found.is_verified();
        let root = |values, real| Root { values, real, certified, multiplicity: None };
        let real =
            found.real_roots().iter().map(|r| r.values().iter().map(Complex64::from).collect());
        let others = found.nonreal_roots().iter().map(|values| root(values.clone(), false));
        Ok(real.map(|values| root(values, true)).chain(others).collect())
    }
}

/// `proven`: no root is missing. `resolved`: the method ran to its end with nothing left open.
fn add_status(report: &mut Report, positive_dimensional: bool, proven: bool, resolved: bool) {
    let status = match (positive_dimensional, proven, resolved) {
        (true, ..) => "positive-dimensional",
        (_, true, _) => "proven",
        (.., true) => "probably complete",
        _ => "incomplete",
    };
    report.phrase("status", status);
    report.key("positive_dimensional", positive_dimensional);
}

impl Root {
    fn json(&self, names: &[String]) -> Value {
        json!({
            "values": named(names, self.values.iter().map(|z| [z.re, z.im])),
            "real": self.real,
            "certified": self.certified,
            "multiplicity": self.multiplicity,
        })
    }

    fn column(&self) -> Vec<String> {
        let cell =
            |z: &Complex64| if self.real { format!("{:.9e}", z.re) } else { format!("{z:.9e}") };
        self.values.iter().map(cell).collect()
    }
}
