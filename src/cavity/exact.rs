//! The cavity's equations over the rationals.

use super::Cavity;
use crate::poly::{Polynomial, Rational, exact};
use crate::roots::SquareSystem;
use crate::{Error, Place, Result};

impl Cavity {
    /// The equations in ψ alone, with exact coefficients, for the root finders.
    ///
    /// R and v are read as the decimals that they print as, so 0.01 is 1/100.
    ///
    /// ```
    /// let system = polyrank::cavity::Cavity::new(0.01, 1.0, 5).system()?;
    /// assert_eq!((system.variable_count(), system.total_degree()), (9, 512));
    /// # Ok::<(), polyrank::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`problem`](Self::problem).
    pub fn system(&self) -> Result<SquareSystem> {
        let decimal = |name: &str, value: f64| {
            let text = value.to_string();
            let (whole, part) = text.split_once('.').unwrap_or((&text, ""));
            let fraction = format!("{whole}{part}/1{}", "0".repeat(part.len()));
            fraction.parse().map_err(|_| Error::NonFinite { place: Place::Variable(name.into()) })
        };
        let reynolds = decimal(Self::REYNOLDS, self.reynolds)?;
        self.system_at(&reynolds, &decimal(Self::VELOCITY, self.velocity)?)
    }

    /// The [`system`](Self::system) of this grid and scheme at any fractions R and v.
    ///
    /// # Errors
    /// As for [`grid`](Self::grid).
    pub fn system_at(&self, reynolds: &Rational, velocity: &Rational) -> Result<SquareSystem> {
        // The equations are bilinear in R and v, and exact in floats where each is 0 or 1.
        let unit = Self { reynolds: 1.0, velocity: 1.0, ..*self }.bare_problem()?;
        let ends = |t: &Rational| [(0.0, Rational::ONE - t), (1.0, t.clone())];
        let mut equations = vec![Polynomial::<Rational>::zero(); unit.variable_count()];
        for (r, r_weight) in ends(reynolds) {
            for (v, v_weight) in ends(velocity) {
                let corner = unit.with_parameter(Self::REYNOLDS, r)?;
                let corner = corner.with_parameter(Self::VELOCITY, v)?;
                let weight = &r_weight * v_weight;
                for (sum, equation) in equations.iter_mut().zip(corner.equalities()) {
                    *sum += equation.map(|&c| exact(c) * &weight);
                }
            }
        }
        let points = equations.len() / 2;
        let (poisson, transport) = equations.split_at(points);
        let in_psi = |index: usize| match index.checked_sub(points) {
            Some(point) => Polynomial::variable(index) - &poisson[point],
            None => Polynomial::variable(index),
        };
        let transport = transport.iter().map(|equation| equation.substitute(in_psi));
        SquareSystem::from_rational(&unit.names()[..points], transport)
    }
}
