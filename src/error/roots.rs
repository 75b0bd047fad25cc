/// Why the roots of a system cannot be listed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RootsError {
    /// There are no equations and no unknowns.
    #[error("the system has no equations")]
    Empty,
    /// An equation uses a variable past those that are named.
    #[error("equation {equation} uses variable {variable}, but only {variables} are named")]
    #[non_exhaustive]
    UnnamedVariable {
        /// The equation, counted from 0.
        equation: usize,
        /// The variable's index.
        variable: usize,
        /// The number of names.
        variables: usize,
    },
    /// The exact method was given a coefficient that is not real.
    #[error("equation {equation} has a complex coefficient; the exact method needs real ones")]
    #[non_exhaustive]
    ComplexCoefficient {
        /// The equation, counted from 0.
        equation: usize,
    },
    /// The exact method's checks rejected every attempt. Another seed makes other attempts.
    #[error("the exact method could not confirm its result; try another seed")]
    Inconclusive,
}
