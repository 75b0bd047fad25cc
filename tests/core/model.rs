use polyrank::{Error, Model, Place, Variable};

fn error_of(write: impl FnOnce(&mut Model, Variable)) -> Error {
    let mut model = Model::new();
    let x = model.variable("x");
    write(&mut model, x);
    model.build().unwrap_err()
}

#[test]
fn a_coefficient_that_is_not_finite_is_named_by_its_place() {
    for bad in [f64::NAN, f64::INFINITY] {
        let error = error_of(|model, x| model.minimize(bad * x));
        assert!(matches!(error, Error::NonFinite { place: Place::Objective, .. }));
        let error = error_of(|model, x| {
            model.equal(x, 1.0);
            model.equal(x, bad);
        });
        assert!(matches!(error, Error::NonFinite { place: Place::Equality(1), .. }));
    }
    let error = error_of(|model, x| model.at_most(x / 0.0, 1.0));
    assert!(matches!(error, Error::NonFinite { place: Place::Inequality(0), .. }));
}

#[test]
fn bad_bounds_name_their_variable() {
    for (lower, upper) in [(2.0, 1.0), (f64::INFINITY, f64::INFINITY)] {
        let error = error_of(|model, x| model.set_bounds(x, lower, upper));
        assert!(matches!(error, Error::CrossedBounds { name, .. } if name == "x"));
    }
    let error = error_of(|model, x| model.set_bounds(x, f64::NAN, 1.0));
    assert!(matches!(error, Error::NonFinite { place: Place::Variable(name), .. } if name == "x"));
}

#[test]
fn a_variable_from_another_model_is_refused_even_where_its_index_exists() {
    let stranger = Model::new().variable("x");
    let errors = [
        error_of(|model, _| model.minimize(stranger)),
        error_of(|model, x| model.equal(x, stranger)),
        error_of(|model, _| model.set_bounds(stranger, 0.0, 1.0)),
    ];
    assert!(
        errors.iter().all(|error| matches!(error, Error::ForeignVariable { .. })),
        "{errors:?}"
    );
}

#[test]
fn a_name_is_used_once() {
    let error = error_of(|model, _| _ = model.parameter("x", 1.0));
    assert!(matches!(error, Error::DuplicateName { name, .. } if name == "x"));
}

#[test]
fn a_parameter_changes_without_a_new_model() {
    let mut model = Model::new();
    let a = model.parameter("a", 2.0);
    let x = model.variable("x");
    model.equal(a * a * x, 1.0);
    let problem = model.build().unwrap();
    assert_eq!(problem.residual(&[0.25]).unwrap(), 0.0);
    assert_eq!(problem.with_parameter("a", 4.0).unwrap().residual(&[0.0625]).unwrap(), 0.0);
    assert!(matches!(problem.with_parameter("b", 1.0), Err(Error::UnknownParameter { .. })));
    assert!(matches!(problem.with_parameter("a", 1e200), Err(Error::NonFinite { .. })));
}

#[test]
fn the_residual_is_scaled_by_the_largest_term() {
    let mut model = Model::new();
    let x = model.bounded("x", 0.0, 20.0);
    model.equal(x * x, 99.0);
    let problem = model.build().unwrap();
    assert_eq!(problem.residual(&[10.0]).unwrap(), 0.01);
    assert_eq!(problem.residual(&[-99f64.sqrt()]).unwrap(), 1.0);
}
