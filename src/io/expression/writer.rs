//! What the writers share: legal names, and sums broken into lines.

use crate::expr::{Expression, Function, Id, Step};
use crate::io::Shortest;
use crate::poly::{Monomial, Power};
use rustc_hash::FxHashSet;

/// Whether `name` is an ASCII letter followed by letters, digits and `_`.
pub(in crate::io) fn is_identifier(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

/// The names, with each that is not `legal`, or has the `key` of an earlier one, replaced by `x`
/// and a number.
pub(in crate::io) fn identifiers(
    names: &[String],
    legal: impl Fn(&str) -> bool,
    key: impl Fn(&str) -> String,
) -> Vec<String> {
    let mut taken = FxHashSet::default();
    let kept: Vec<bool> = names.iter().map(|name| legal(name) && taken.insert(key(name))).collect();
    let mut spare = (1_usize..).map(|i| format!("x{i}")).filter(|name| !taken.contains(&key(name)));
    let choose =
        |(name, kept): (&String, bool)| if kept { Some(name.clone()) } else { spare.next() };
    names.iter().zip(kept).filter_map(choose).collect()
}

/// One term of a sum.
pub(in crate::io) struct Term<'a> {
    pub(in crate::io) negative: bool,
    /// The coefficient without its sign.
    pub(in crate::io) size: String,
    pub(in crate::io) monomial: &'a Monomial,
}

/// Text whose long statements go on in indented lines.
#[derive(Debug, Default)]
pub(in crate::io) struct Lines {
    text: String,
    line_start: usize,
}

impl Lines {
    const WIDTH: usize = 100;

    /// Appends a piece that is not to be broken.
    pub(in crate::io) fn push(&mut self, piece: &str) {
        let used = self.text.len() - self.line_start;
        if used > 0 && used + piece.len() > Self::WIDTH {
            self.end("");
            self.text.push_str("   ");
        }
        self.text.push_str(piece);
    }

    /// Appends the last piece of a line.
    pub(in crate::io) fn end(&mut self, piece: &str) {
        self.text.push_str(piece);
        self.text.push('\n');
        self.line_start = self.text.len();
    }

    /// Appends a sum, with each power of a variable spelled by `factor`.
    pub(in crate::io) fn sum<'a>(
        &mut self,
        terms: impl Iterator<Item = Term<'a>>,
        factor: impl Fn(Power) -> String,
    ) {
        let mut first = true;
        for Term { negative, size, monomial } in terms {
            let coefficient = (size != "1" || monomial.degree() == 0).then_some(size);
            let factors: Vec<_> =
                coefficient.into_iter().chain(monomial.powers().map(&factor)).collect();
            let sign = match (first, negative) {
                (true, false) => " ",
                (true, true) => " -",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            self.push(&format!("{sign}{}", factors.join("*")));
            first = false;
        }
        if first {
            self.push(" 0");
        }
    }

    /// Appends an expression, unless spelling out the parts that it shares would make it too long.
    /// That of a sum of terms, which `is_flat`, is never too long.
    pub(in crate::io) fn expression(
        &mut self,
        expression: &Expression,
        names: &[String],
        is_flat: bool,
    ) -> bool {
        /// How tightly a step's text binds, loosest first.
        #[derive(Clone, Copy, PartialEq, PartialOrd)]
        enum Binding {
            Sign,
            Sum,
            Product,
            Atom,
        }
        enum Piece {
            Text(String),
            /// In brackets, if it binds more loosely than this.
            Step(Id, Binding),
        }
        let steps: Vec<Step> = expression.steps().collect();
        let mut lengths: Vec<f64> = Vec::new();
        for step in &steps {
            lengths.push(1.0 + step.operands().map(|id| lengths[id as usize]).sum::<f64>());
        }
        if !is_flat && lengths[steps.len() - 1] > 1e5 + 100.0 * steps.len() as f64 {
            return false;
        }
        let text = |text: &str| Piece::Text(text.to_owned());
        let literal = |value: f64| match value < 0.0 {
            true => format!("({})", Shortest(value)),
            false => Shortest(value.abs()).to_string(),
        };
        let mut stack = vec![Piece::Step(steps.len() as Id - 1, Binding::Sign), text(" ")];
        while let Some(piece) = stack.pop() {
            let (id, least) = match piece {
                Piece::Step(id, least) => (id, least),
                Piece::Text(text) => {
                    self.push(&text);
                    continue;
                }
            };
            let infix = |a, sign, b, [left, right]: [Binding; 2]| {
                (left, vec![Piece::Step(a, left), text(sign), Piece::Step(b, right)])
            };
            let (binding, pieces) = match steps[id as usize] {
                Step::Number(x) | Step::Near(x) => (Binding::Atom, vec![Piece::Text(literal(x))]),
                Step::Variable(index) => (Binding::Atom, vec![text(&names[index as usize])]),
                Step::Negation(a) => {
                    (Binding::Sign, vec![text("-"), Piece::Step(a, Binding::Atom)])
                }
                Step::Sum(a, b) => infix(a, " + ", b, [Binding::Sum, Binding::Product]),
                Step::Difference(a, b) => infix(a, " - ", b, [Binding::Sum, Binding::Product]),
                Step::Product(a, b)
                    if let Step::Call(Function::Reciprocal, b) = steps[b as usize] =>
                {
                    infix(a, "/", b, [Binding::Product, Binding::Atom])
                }
                Step::Call(function, a) => {
                    let (start, end) = match (function, function.name()) {
                        (Function::Atan, _) => ("arctan(".to_owned(), ")".to_owned()),
                        (_, Some(name)) => (format!("{name}("), ")".to_owned()),
                        (Function::Power(p), _) => {
                            ("rpower(".to_owned(), format!(",{})", literal(p)))
                        }
                        _ => ("(1/(".to_owned(), "))".to_owned()),
                    };
                    (
                        Binding::Atom,
                        vec![Piece::Text(start), Piece::Step(a, Binding::Sign), Piece::Text(end)],
                    )
                }
                Step::Product(a, b) => infix(a, "*", b, [Binding::Product, Binding::Atom]),
                Step::Quotient(a, divisor) => {
                    let over = Piece::Text(format!("/{}", literal(divisor)));
                    (Binding::Product, vec![Piece::Step(a, Binding::Product), over])
                }
                Step::Power(a, exponent) => {
                    let end = Piece::Text(format!(",{exponent})"));
                    (Binding::Atom, vec![text("power("), Piece::Step(a, Binding::Sign), end])
                }
            };
            stack.extend((binding < least).then(|| text(")")));
            stack.extend(pieces.into_iter().rev());
            stack.extend((binding < least).then(|| text("(")));
        }
        true
    }

    pub(in crate::io) fn finish(self) -> String {
        self.text
    }
}
