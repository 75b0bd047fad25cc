//! `polyrank flow`.

use crate::failure::{Failure, Result};
use crate::flags::{Case, Export, positive};
use crate::report::Report;
use crate::runtime::{Runtime, controlled};
use polyrank::Stop;
use polyrank::cavity::Stability;
use polyrank::pde::stability;
use polyrank::refine::continuation::{Event, Options};

#[derive(Debug, clap::Args)]
pub struct Flow {
    #[command(flatten)]
    case: Case,
    /// Give the largest real part of an eigenvalue, of the Jacobian and of the dynamics
    #[arg(long)]
    pub stability: bool,
    /// Take this many equal steps in R, in place of following the arc length
    #[arg(long, value_name = "N", value_parser = positive)]
    steps: Option<usize>,
    #[command(flatten)]
    export: Export,
}

impl Flow {
    pub fn run(&self, runtime: &Runtime) -> Result<Report> {
        let cavity = self.case.cavity();
        let options = self.steps.into_iter().fold(Options::new(), Options::fixed_steps);
        let options = controlled!(runtime, options);
        let branch = runtime.watch("following the flow", move || cavity.continued(options))?;
        // Where the branch ends short of R, its last flow must not pass for the one asked for.
        let point = branch.solution().map(|point| &point.values[..]);
        let flow = point.map(|point| cavity.flow(point)).transpose()?;

        let mut report = Report::default();
        report.line(cavity);
        report.phrase("status", if point.is_some() { "reached" } else { "not reached" });
        if point.is_none() {
            report.line(format_args!("the branch {}", branch.end()));
        }
        report.fact("reynolds_reached", branch.last().map(|point| point.parameter));
        report.fact("energy", flow.as_ref().map(|flow| flow.energy));
        report.fact("psi_min", flow.as_ref().map(|flow| flow.psi.min()));
        report.fact("psi_max", flow.as_ref().map(|flow| flow.psi.max()));
        report.fact("folds", branch.events(Event::Fold).count());
        let mut stop = branch.stop();
        let kinds =
            [("jacobian_max_real", Stability::Jacobian), ("dynamic_max_real", Stability::Dynamic)];
        for (key, kind) in kinds.into_iter().filter(|_| self.stability) {
            let options = controlled!(runtime, stability::Options::new());
            let point = point.map(<[f64]>::to_vec);
            let step =
                move || point.map(|point| cavity.stability(&point, kind, options)).transpose();
            let spectrum = match runtime.watch("finding eigenvalues", step) {
                Err(Failure::Stopped { stop: reason, .. }) => {
                    stop = reason;
                    None
                }
                finished => finished?,
            };
            report.fact(key, spectrum.as_ref().and_then(stability::Spectrum::max_real));
            match spectrum {
                Some(spectrum) if spectrum.stop() != Stop::Done => stop = spectrum.stop(),
                Some(spectrum) if !spectrum.is_converged() => {
                    log::warn!("the eigenvalues behind {key} have not converged");
                }
                _ => {}
            }
        }
        report.stop(stop);
        self.export.write(&mut report, &cavity, point.as_slice());
        Ok(report)
    }
}
