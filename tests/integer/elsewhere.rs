//! The other parts of the crate respect integers, or refuse them.

use crate::support::{assert_listed, parabola, parabola_values, proving};
use polyrank::enumerate::{check, cuts, merge};
use polyrank::roots::SquareSystem;
use polyrank::{
    Enumeration, Error, Model, Options, Problem, Status, Strategy, certify::certify,
    enumerate_k_smallest, refine, relax,
};

#[test]
fn methods_for_real_variables_name_the_integer() {
    let (problem, start) = (parabola(), [1.0, 1.0]);
    let list = |options: Options| enumerate_k_smallest(&problem, options).err();
    let refusals = [
        refine::newton(&problem, &start, refine::Options::new()).err(),
        refine::sqp(&problem, &start, refine::Options::new()).err(),
        relax::solve(&problem, relax::Options::new()).err(),
        SquareSystem::from_problem(&problem).err(),
        list(Options::new(1).strategy(Strategy::AllRoots)),
        list(Options::new(1).strategy(Strategy::Cuts(cuts::Options::new()))),
        list(Options::new(1).up_to_symmetry(true)),
    ];
    for refusal in refusals {
        assert!(
            matches!(&refusal, Some(Error::IntegerVariable { name, .. }) if name == "n"),
            "{refusal:?}"
        );
    }
}

#[test]
fn a_fraction_is_a_residual_and_is_never_certified() {
    let problem = parabola();
    assert_eq!(problem.residual(&[2.25, 1.5]).unwrap(), 0.25);
    let certificate = certify(&problem, &[2.0, 2_f64.sqrt()]).unwrap().unwrap();
    assert!(
        certificate.enclosure()[0].contains(2.0) && certificate.enclosure()[0].radius() < 1e-14
    );
    let moved = certify(&problem, &[2.25, 1.5]).unwrap();
    assert!(moved.is_none_or(|certificate| certificate.enclosure()[0].contains(2.0)));
}

fn square(is_integer: bool) -> Problem {
    let mut model = Model::new();
    let declare = if is_integer { Model::integer } else { Model::bounded };
    let n = declare(&mut model, "n", 0.0, 4.0);
    model.minimize((n - 1.25).pow(2));
    model.build().unwrap()
}

#[test]
fn a_check_tells_a_problem_from_its_relaxation() {
    let [whole, real] = [true, false]
        .map(|is_integer| enumerate_k_smallest(&square(is_integer), proving(2)).unwrap());
    let faults = |found: &Enumeration, is_integer| {
        found.check(&square(is_integer), check::Options::new()).unwrap().faults().to_vec()
    };
    assert_eq!(faults(&whole, true), []);
    assert_eq!(faults(&real, true), [check::Fault::OtherProblem, check::Fault::Infeasible(1)]);
    assert!(faults(&whole, false).contains(&check::Fault::NotOptimal(1)));
}

#[test]
fn merging_ranks_across_assignments() {
    let run = |k| enumerate_k_smallest(&parabola(), proving(k)).unwrap();
    let merged = Enumeration::merge(&parabola(), [run(2), run(5)], merge::Options::new()).unwrap();
    assert_listed(&merged, Status::Proven, &parabola_values()[..5]);
    let checked = merged.check(&parabola(), check::Options::new()).unwrap();
    assert_eq!((checked.has_passed(), checked.recertified()), (true, 5));
}

#[test]
fn a_model_keeps_its_integers_when_it_is_opened_again() {
    assert_eq!(Model::from(&parabola()).build().unwrap().integers(), [0]);
}
