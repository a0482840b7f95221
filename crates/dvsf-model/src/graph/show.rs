//! Expressions as a problem file writes them.

use dvsf_field::Rational;
use foldhash::{HashMap, HashSet};

use super::{Graph, Id, Jet, Node};
use crate::nonlinear::{FreshNames, NonlinearModel};

/// A shared part with a longer text than this becomes an abbreviation.
const LONGEST_REPEAT: usize = 16;
/// So does a part with brackets this deep, since a reader limits their depth.
const DEEPEST: usize = 40;
/// The characters of an expression that a message shows.
const LONGEST_QUOTE: usize = 80;

/// How tightly a text holds together.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
enum Binding {
    Sum,
    Product,
    Power,
    Word,
}

#[derive(Clone, Debug)]
struct Piece {
    text: String,
    binding: Binding,
    depth: usize,
}

/// Writes expressions in the names of a model.
#[derive(Debug)]
pub struct Printer<'a> {
    model: &'a NonlinearModel,
    graph: &'a Graph,
    /// Each part that is still needed, with how often it is.
    pieces: HashMap<Id, (Option<Piece>, usize)>,
    /// Each `NAME = EXPRESSION`, after those that it holds.
    pub abbreviations: Vec<String>,
}

impl<'a> Printer<'a> {
    /// Prepares the texts of the `roots`, with an abbreviation for each long part that is shared.
    pub fn new(model: &'a NonlinearModel, roots: &[Id]) -> Self {
        let mut names = FreshNames::new(model, "e");
        Self::with(model, &model.graph, roots, |printer, piece, uses| {
            if piece.depth > DEEPEST || (uses > 1 && piece.text.len() > LONGEST_REPEAT) {
                let name = names.take();
                printer.abbreviations.push(format!("{name} = {}", piece.text));
                *piece = Piece { text: name, binding: Binding::Word, depth: 0 };
            }
        })
    }

    /// The start of one expression of a `graph` that extends the model's, in backticks.
    pub fn quote(model: &'a NonlinearModel, graph: &'a Graph, root: Id) -> String {
        let clip = |_: &mut Self, piece: &mut Piece, _| {
            if let Some((end, _)) = piece.text.char_indices().nth(LONGEST_QUOTE) {
                piece.text.replace_range(end.., "...");
            }
        };
        format!("`{}`", Self::with(model, graph, &[root], clip).take(root))
    }

    fn with(
        model: &'a NonlinearModel,
        graph: &'a Graph,
        roots: &[Id],
        mut finish: impl FnMut(&mut Self, &mut Piece, usize),
    ) -> Self {
        let mut printer = Self { model, graph, pieces: HashMap::default(), abbreviations: Vec::new() };
        let parts = graph.parts(roots.iter().copied(), |_| false);
        for id in parts.iter().flat_map(|&id| graph.node(id).operands()).chain(roots.iter().copied()) {
            printer.pieces.entry(id).or_default().1 += 1;
        }
        let declared = model.names().collect();
        for id in parts {
            let (mut piece, uses) = (printer.piece(id, &declared), printer.pieces[&id].1);
            if graph.node(id).operands().next().is_some() {
                finish(&mut printer, &mut piece, uses);
            }
            printer.pieces.insert(id, (Some(piece), uses));
        }
        printer
    }

    /// The text of a root. It may be taken as often as it was given.
    pub fn take(&mut self, root: Id) -> String {
        self.operand(root, Binding::Sum, &mut 0)
    }

    /// The text of a part, in brackets if it binds less than `least`. It raises `depth` to that of its brackets.
    fn operand(&mut self, id: Id, least: Binding, depth: &mut usize) -> String {
        let (piece, uses) = self.pieces.get_mut(&id).expect("every operand was counted");
        *uses -= 1;
        let piece = if *uses == 0 { piece.take() } else { piece.clone() }.expect("operands come first");
        let is_loose = piece.binding < least;
        *depth = (*depth).max(piece.depth + usize::from(is_loose));
        if is_loose { format!("({})", piece.text) } else { piece.text }
    }

    fn piece(&mut self, id: Id, declared: &HashSet<&str>) -> Piece {
        use Binding::*;
        let (model, graph, mut depth) = (self.model, self.graph, 0);
        let mut show = |id: Id, least: Binding| self.operand(id, least, &mut depth);
        // A declared name hides a function, which may also be written in capitals.
        let function =
            |name: &str| if declared.contains(name) { name.to_uppercase() } else { name.to_owned() };
        let primed = |name: &str, argument: &str, order: u32| match order {
            0..=3 => format!("{name}{}{argument}", "'".repeat(order as usize)),
            _ => format!("der({name}{argument}, {order})"),
        };
        let (text, binding) = match graph.node(id) {
            Node::Number(_) => {
                let text = graph.number_of(id).expect("it is a number").to_string();
                let binding = if text.starts_with('-') {
                    Sum
                } else if text.contains('/') {
                    Product
                } else {
                    Word
                };
                (text, binding)
            }
            Node::Pi if declared.contains("pi") => (format!("{}(-1)", function("acos")), Word),
            Node::Pi => ("pi".to_owned(), Word),
            Node::Parameter(index) => (model.parameters[index as usize].clone(), Word),
            Node::Time => (model.variable.clone(), Word),
            Node::Input(Jet { index, order }) => {
                (primed(&model.functions[index as usize], &format!("({})", model.variable), order), Word)
            }
            Node::Unknown(Jet { index, order }) => (primed(&model.unknowns[index as usize], "", order), Word),
            Node::Neg(a) => (format!("-{}", show(a, Product)), Sum),
            Node::Add(a, b) => {
                let (left, right) = (show(a, Sum), show(b, Sum));
                (
                    right
                        .strip_prefix('-')
                        .map_or([" + ", &right], |rest| [" - ", rest])
                        .into_iter()
                        .fold(left, |text, more| text + more),
                    Sum,
                )
            }
            Node::Sub(a, b) => (show(a, Sum) + " - " + &show(b, Product), Sum),
            Node::Mul(a, b) => (show(a, Product) + "*" + &show(b, Product), Product),
            Node::Div(a, b) => (show(a, Product) + "/" + &show(b, Power), Product),
            Node::Power(a, b) if graph.number_of(b) == Rational::new(1, 2).as_ref() => {
                show(b, Sum);
                (format!("{}({})", function("sqrt"), show(a, Sum)), Word)
            }
            Node::Power(a, b) => (show(a, Word) + "^" + &show(b, Word), Power),
            Node::Min(a, b) => (format!("{}({}, {})", function("min"), show(a, Sum), show(b, Sum)), Word),
            Node::Max(a, b) => (format!("{}({}, {})", function("max"), show(a, Sum), show(b, Sum)), Word),
            Node::Call(called, a) => (format!("{}({})", function(called.name()), show(a, Sum)), Word),
        };
        Piece { text, binding, depth: depth + usize::from(binding == Word) }
    }
}
