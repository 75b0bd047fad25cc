use polyrank::roots::SquareSystem;
use polyrank::{Error, Polynomial, RootsError};

#[test]
fn malformed_systems_are_refused() {
    let x = || Polynomial::variable(0);
    let error = |names: &[&str], equations: Vec<Polynomial>| {
        SquareSystem::from_real(names.iter().copied(), equations).unwrap_err()
    };
    let not_square = error(&["x", "y"], vec![x()]);
    assert!(matches!(not_square, Error::NotSquare { equations: 1, variables: 2, .. }));
    assert!(matches!(error(&[], vec![]), Error::Roots(RootsError::Empty)));
    let unnamed = error(&["x"], vec![Polynomial::variable(1)]);
    assert!(matches!(unnamed, Error::Roots(RootsError::UnnamedVariable { variable: 1, .. })));
    assert!(matches!(error(&["x", "x"], vec![x(), x()]), Error::DuplicateName { .. }));
    assert!(matches!(error(&["x"], vec![x() - f64::NAN]), Error::NonFinite { .. }));
    assert!(matches!(error(&["x"], vec![x().pow(5000)]), Error::TooLarge { .. }));
}
