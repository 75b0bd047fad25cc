use crate::common::gallery::{Ranking, case, line, semilinear};
use crate::support::{layers, list};
use polyrank::enumerate::Support;
use polyrank::{CancelToken, Options, Phase, Status, Stop};

#[test]
fn asked_for_too_many_the_search_ends_by_itself_and_says_why() {
    let found = list(&case("allen_cahn_60 33x33").problem(), Options::new(usize::MAX));
    assert_eq!((found.solutions().len(), found.stop()), (11, Stop::Done));
    assert_eq!(
        (found.status(), found.statistics().support),
        (Status::BestFound, Some(Support::Balanced))
    );
    assert!(found.statistics().starts < 2000 && found.to_string().contains("the indices add up"));
}

#[test]
fn past_a_fold_nothing_is_listed() {
    let beyond = semilinear(line(401, 0.0, 1.0), 1.0, Ranking::Square, |_| [3.0, 6.0, 3.0]);
    assert_eq!(list(&beyond, Options::new(2)).solutions().len(), 0);
}

#[test]
fn a_list_whose_indices_do_not_add_up_is_never_called_settled() {
    let (problem, mut incomplete) = (case("carrier_36 401").problem(), 0);
    for seed in 0..8 {
        let found = list(&problem, Options::new(40).seed(seed).thoroughness(0.003).certify(false));
        let sum: i32 =
            found.into_iter().map(|s| if s.index().unwrap() % 2 == 0 { 1 } else { -1 }).sum();
        assert_eq!(found.statistics().support == Some(Support::Incomplete), sum != 0, "{found}");
        incomplete += usize::from(sum != 0);
    }
    assert!(incomplete > 0, "so short a search should miss some solutions");
}

#[test]
fn a_stopped_search_lands_and_certifies_what_it_has() {
    let token = CancelToken::new();
    let options = Options::new(3).cancel_token(token.clone()).on_progress(move |progress| {
        if progress.phase == Phase::Search && progress.solutions == Some(3) {
            token.cancel();
        }
    });
    let found = list(&layers(0.005, 41), options);
    assert_eq!((found.stop(), found.solutions().len()), (Stop::Cancelled, 3));
    assert!(
        found.into_iter().all(|solution| solution.is_certified() && solution.index().is_some())
    );
    assert!(found.statistics().support <= Some(Support::Weak));
}

#[test]
fn a_resumed_search_keeps_its_list() {
    let case = case("layers_9 201");
    let problem = case.problem();
    let found = list(&problem, Options::new(case.k()).resume(list(&problem, Options::new(3))));
    assert_eq!((case.fault(&found), found.statistics().support), (None, Some(Support::Balanced)));
}
