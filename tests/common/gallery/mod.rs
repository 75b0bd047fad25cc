//! Problems with many solutions, written the plain way, and the lists that they should give.

mod further;
mod scalar;
mod systems;

pub use further::further;
pub use scalar::{Ranking, reacting, scalar, semilinear};
pub use systems::systems;

use polyrank::pde::{Axis, Grid};
use polyrank::{Enumeration, Problem};

/// A solution that a list should hold.
#[derive(Clone, Copy, Debug)]
pub struct Expected {
    pub objective: f64,
    /// The number of unstable eigenvalues, where the reference has it.
    pub index: Option<usize>,
}

/// One problem on one grid.
pub struct Case {
    pub name: String,
    pub dimension: usize,
    /// Along each axis, walls included.
    pub points: usize,
    /// Builds the problem with this many points along each axis.
    pub build: Box<dyn Fn(usize) -> Problem + Send + Sync>,
    /// The lowest solutions, in order.
    pub expected: Vec<Expected>,
    /// Whether those are all the solutions that are known.
    pub is_whole: bool,
}

impl Case {
    pub fn problem(&self) -> Problem {
        (self.build)(self.points)
    }

    pub fn label(&self) -> String {
        format!("{} {}", self.name, vec![self.points.to_string(); self.dimension].join("x"))
    }

    /// The k to ask for: the length of the list, and more where the search should find no more.
    pub fn k(&self) -> usize {
        self.expected.len() + if self.is_whole { 4 } else { 0 }
    }

    /// The first thing that is wrong with a list.
    pub fn fault(&self, found: &Enumeration) -> Option<String> {
        for (rank, (solution, expected)) in (1..).zip(found.into_iter().zip(&self.expected)) {
            if !is_close(solution.objective(), expected.objective) {
                let (found, expected) = (solution.objective(), expected.objective);
                return Some(format!("rank {rank} has the objective {found}, not {expected}"));
            } else if expected.index.is_some_and(|index| solution.index() != Some(index)) {
                let (found, expected) = (solution.index(), expected.index);
                return Some(format!("rank {rank} has the index {found:?}, not {expected:?}"));
            }
        }
        let (found, expected) = (found.solutions().len(), self.expected.len());
        (found != expected).then(|| format!("{found} solutions, not {expected}"))
    }
}

/// The shortest references have eight decimals.
pub fn is_close(found: f64, expected: f64) -> bool {
    (found - expected).abs() <= 1e-8 * expected.abs().max(1.0)
}

/// The case with this [label](Case::label).
pub fn case(label: &str) -> Case {
    let mut all = scalar().into_iter().chain(systems()).chain(further());
    all.find(|case| case.label() == label).unwrap_or_else(|| panic!("no case {label}"))
}

pub fn line(points: usize, start: f64, end: f64) -> Grid {
    Grid::line(Axis::new(points, start, end)).unwrap()
}

pub fn square(points: usize, start: f64, end: f64) -> Grid {
    Grid::rectangle(Axis::new(points, start, end), Axis::new(points, start, end)).unwrap()
}

/// Objective values, each with the number of solutions that have it.
pub fn repeated(values: &[(f64, usize)]) -> Vec<Expected> {
    let copies = |&(objective, count)| vec![Expected { objective, index: None }; count];
    values.iter().flat_map(copies).collect()
}
