//! Nested dissection by level sets (George and Liu).

use crate::linalg::{Pace, Pattern};

/// Parts this small are not split.
const LEAF: usize = 8;

/// An elimination order of a symmetric graph in which each separator follows the parts it separates.
/// `None` if the work is abandoned.
pub(super) fn order(graph: &Pattern, pace: Pace<'_>) -> Option<Vec<usize>> {
    let mut search = Search { graph, marks: vec![0; graph.width], last_mark: 0 };
    let (mut reversed, mut parts) = (Vec::new(), vec![Vec::from_iter(0..graph.width)]);
    while let Some(part) = parts.pop() {
        if part.len() <= LEAF {
            reversed.extend(part);
            continue;
        } else if pace.should_stop() {
            return None;
        }
        let mut components = search.components(&part);
        if components.len() > 1 {
            parts.append(&mut components);
            continue;
        }
        // The end of a breadth-first search lies far out, where the levels are many and narrow.
        let far = components[0][part.len() - 1];
        let Some(cut) = search.cut(&part, far) else {
            reversed.extend(part);
            continue;
        };
        reversed.extend(cut.separator);
        parts.extend(cut.sides);
    }
    reversed.reverse();
    Some(reversed)
}

struct Cut {
    separator: Vec<usize>,
    sides: [Vec<usize>; 2],
}

struct Search<'a> {
    graph: &'a Pattern,
    marks: Vec<usize>,
    last_mark: usize,
}

/// Vertices in breadth-first order.
struct Levels {
    vertices: Vec<usize>,
    /// Where each level starts, and the last one ends.
    starts: Vec<usize>,
}

impl Search<'_> {
    fn mark(&mut self, vertices: &[usize]) -> usize {
        self.last_mark += 1;
        vertices.iter().for_each(|&vertex| self.marks[vertex] = self.last_mark);
        self.last_mark
    }

    /// Visits the vertices that carry `mark` and can be reached from `root`, and unmarks them.
    fn levels(&mut self, root: usize, mark: usize) -> Levels {
        let (mut vertices, mut starts) = (vec![root], vec![0]);
        self.marks[root] = 0;
        while let Some(&start) = starts.last().filter(|&&start| start < vertices.len()) {
            starts.push(vertices.len());
            for position in start..vertices.len() {
                for &next in &self.graph.columns[self.graph.row(vertices[position])] {
                    if self.marks[next] == mark {
                        self.marks[next] = 0;
                        vertices.push(next);
                    }
                }
            }
        }
        Levels { vertices, starts }
    }

    fn components(&mut self, part: &[usize]) -> Vec<Vec<usize>> {
        let mark = self.mark(part);
        let mut components = Vec::new();
        for &root in part {
            if self.marks[root] == mark {
                components.push(self.levels(root, mark).vertices);
            }
        }
        components
    }

    /// The level from `root` that is narrowest for the balance it gives, among those that leave
    /// a fair share on each side.
    fn cut(&mut self, part: &[usize], root: usize) -> Option<Cut> {
        let mark = self.mark(part);
        let Levels { vertices, starts } = self.levels(root, mark);
        let smaller_side = |level: &[usize]| level[0].min(part.len() - level[1]);
        let cost = |level: &[usize]| {
            (level[1] - level[0]) as f64 / (level[0] * (part.len() - level[1])) as f64
        };
        let balanced = starts.windows(2).filter(|level| 8 * smaller_side(level) >= part.len());
        let level = balanced.min_by(|a, b| cost(a).total_cmp(&cost(b)))?;
        let (mut near, far) = (vertices[..level[0]].to_vec(), vertices[level[1]..].to_vec());
        let beyond = self.mark(&far);
        let mut separator = Vec::new();
        for &vertex in &vertices[level[0]..level[1]] {
            let neighbours = &self.graph.columns[self.graph.row(vertex)];
            let needed = neighbours.iter().any(|&next| self.marks[next] == beyond);
            if needed { &mut separator } else { &mut near }.push(vertex);
        }
        Some(Cut { separator, sides: [near, far] })
    }
}
