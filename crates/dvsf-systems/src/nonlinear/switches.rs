//! The functions `abs`, `sign`, `min` and `max` of a system, and the combinations of their branches that must be counted.

use std::collections::BTreeMap;

use assignment::Pattern;
use dvsf_linalg::Progress;
use dvsf_model::parts::{Content, Function, Graph, Id, Node, Printer};
use dvsf_model::{Error, ErrorKind, NonlinearModel};
use dvsf_modular::elementary::{Row, Workspace};
use foldhash::HashMap;

use super::signs::Jump;
use super::{Result, linearise};

/// Every combination of up to this many switches is counted, as long as the size of the graph times their number stays
/// within [`MOST_WORK`].
const MOST_SWITCHES: usize = 10;
const MOST_WORK: usize = 1_000_000;

/// An expression whose sign chooses a branch.
#[derive(Clone, Copy)]
pub(super) struct Switch {
    pub(super) argument: Id,
    /// A function that has it.
    pub(super) user: Id,
}

/// The expression whose sign chooses the branch of a node, and whether the node's own argument is minus that.
fn argument(graph: &mut Graph, id: Id) -> Option<(Id, bool)> {
    let own = match graph.node(id) {
        Node::Min(a, b) | Node::Max(a, b) => graph.sub(a, b),
        Node::Call(Function::Abs | Function::Sign, a) => a,
        _ => return None,
    };
    Some(oriented(graph, own))
}

/// The same node for an expression and for its negative, and whether the expression is minus that node.
fn oriented(graph: &mut Graph, own: Id) -> (Id, bool) {
    match graph.node(own) {
        Node::Neg(inner) => (inner, true),
        Node::Sub(a, b) if a > b => (graph.sub(b, a), true),
        _ => (own, false),
    }
}

/// The arguments whose sign is known because a logarithm or an even root is taken, each with whether it is negative.
pub(super) fn known_signs(graph: &mut Graph, equations: &[Id]) -> HashMap<Id, bool> {
    let mut signs = HashMap::default();
    for id in graph.parts(equations.iter().copied(), |_| false) {
        let positive = match graph.node(id) {
            Node::Call(Function::Log, a) => a,
            Node::Power(a, b) if graph.number_of(b).is_some_and(|b| !b.to_big().denom().bit(0)) => a,
            _ => continue,
        };
        signs.extend([oriented(graph, positive)]);
    }
    signs
}

fn switches(graph: &mut Graph, roots: impl IntoIterator<Item = Id>) -> Vec<Switch> {
    let parts = graph.parts(roots, |id| !graph.has(id, Content::Switch));
    let mut all = Vec::from_iter(
        parts.into_iter().filter_map(|user| Some(Switch { argument: argument(graph, user)?.0, user })),
    );
    all.sort_by_key(|switch| switch.argument);
    all.dedup_by_key(|switch| switch.argument);
    all
}

/// The equations on the branch on which the arguments that `is_negative` are, and all others are positive, with
/// each `sign` that was taken to be 1 or -1. Those that are `at_jump` are 0.
pub(super) fn on_branch(
    graph: &mut Graph,
    equations: &[Id],
    is_negative: impl Fn(Id) -> bool,
    at_jump: &[Id],
) -> (Vec<Id>, Vec<Jump>) {
    let (mut images, mut jumps) = (HashMap::<Id, Id>::default(), Vec::new());
    for id in graph.parts(equations.iter().copied(), |id| !graph.has(id, Content::Switch)) {
        let of = |operand: Id| images.get(&operand).copied().unwrap_or(operand);
        let is_below = argument(graph, id).is_some_and(|(argument, is_negated)| {
            match graph.has(argument, Content::Symbol) {
                true => is_negative(argument) != is_negated,
                false => (graph.approximate(&[argument], |_| f64::NAN)[0] < 0.0) != is_negated,
            }
        });
        let image = match graph.node(id) {
            Node::Max(a, b) | Node::Min(b, a) => of(if is_below { b } else { a }),
            Node::Call(Function::Abs, a) => {
                if is_below {
                    graph.neg(of(a))
                } else {
                    of(a)
                }
            }
            Node::Call(Function::Sign, _) if at_jump.binary_search(&id).is_ok() => Graph::ZERO,
            Node::Call(Function::Sign, a) => {
                jumps.push(Jump { user: id, argument: of(a) });
                if is_below { Graph::MINUS_ONE } else { Graph::ONE }
            }
            _ => graph.rebuilt(id, of),
        };
        images.insert(id, image);
    }
    (equations.iter().map(|equation| images.get(equation).copied().unwrap_or(*equation)).collect(), jumps)
}

/// The switches whose combinations are counted.
pub(super) struct Plan {
    /// Each has a bit in the number of a branch. Switches share one only if they are in different blocks of the Jacobian.
    pub(super) switches: Vec<(Switch, usize)>,
    /// Whether they are all that the equations have.
    pub(super) is_whole: bool,
    /// If they are only those in the system Jacobian: the structural count that each branch must attain, and another.
    pub(super) bound: Option<(i64, Switch)>,
}

pub(super) fn plan(
    model: &NonlinearModel,
    workspace: &mut Workspace,
    progress: &dyn Progress,
) -> Result<Plan> {
    let most = MOST_SWITCHES.min((MOST_WORK / workspace.graph.size()).max(2).ilog2() as usize);
    let all = switches(&mut workspace.graph, model.equations.iter().copied());
    if all.len() <= most {
        return Ok(Plan { switches: all.into_iter().zip(0..).collect(), is_whole: true, bound: None });
    }
    let rows = linearise::rows(workspace, &model.equations, progress)?;
    let in_coefficients =
        switches(&mut workspace.graph, rows.iter().flat_map(Row::terms).map(|term| term.coefficient));
    if in_coefficients.len() <= most {
        return Ok(Plan {
            switches: in_coefficients.into_iter().zip(0..).collect(),
            is_whole: false,
            bound: None,
        });
    }
    // If the system Jacobian is nonsingular, no other coefficient can change the count.
    let system = linearise::system(&linearise::pattern(&rows, model.unknowns.len()));
    let mut culprit = in_coefficients[0];
    if let Some(structure) = system.square() {
        let tight = linearise::jacobian(&rows, &structure.canonical_offsets());
        match bits_by_block(&mut workspace.graph, rows.len(), &tight, most) {
            Ok(switches) => {
                return Ok(Plan { switches, is_whole: false, bound: Some((structure.degree(), culprit)) });
            }
            Err(switch) => culprit = switch,
        }
    }
    Err(too_many(model, &workspace.graph, culprit).into())
}

/// Gives the switches of each diagonal block of a square matrix different bits below `most`, or returns one that finds none.
///
/// The matrix is nonsingular if each block is, so every combination is needed only within a block.
fn bits_by_block(
    graph: &mut Graph,
    size: usize,
    entries: &[(usize, usize, Id)],
    most: usize,
) -> std::result::Result<Vec<(Switch, usize)>, Switch> {
    let form =
        Pattern::new(size, size, entries.iter().map(|&(row, column, _)| (row, column))).dulmage_mendelsohn();
    let [mut of_row, mut of_column] = [vec![0; size], vec![0; size]];
    for (index, block) in form.blocks().enumerate() {
        block.rows.iter().for_each(|&row| of_row[row] = index);
        block.columns.iter().for_each(|&column| of_column[column] = index);
    }
    let mut coefficients = vec![Vec::new(); form.blocks().len()];
    for &(row, _, coefficient) in entries.iter().filter(|&&(row, column, _)| of_row[row] == of_column[column])
    {
        coefficients[of_row[row]].push(coefficient);
    }
    let mut blocks_of = BTreeMap::<Id, (Switch, Vec<usize>)>::new();
    for (block, own) in coefficients.into_iter().enumerate() {
        for switch in switches(graph, own) {
            blocks_of.entry(switch.argument).or_insert((switch, Vec::new())).1.push(block);
        }
    }
    let mut used = vec![0usize; form.blocks().len()];
    let with_bit = |(switch, blocks): (Switch, Vec<usize>)| {
        let bit = blocks.iter().fold(0, |bits, &block| bits | used[block]).trailing_ones() as usize;
        blocks.iter().for_each(|&block| used[block] |= 1 << bit);
        if bit < most { Ok((switch, bit)) } else { Err(switch) }
    };
    blocks_of.into_values().map(with_bit).collect()
}

pub(super) fn too_many(model: &NonlinearModel, graph: &Graph, example: Switch) -> Error {
    let example = Printer::quote(model, graph, example.user);
    let cause = format!(
        "the count may depend on the branches of more functions such as {example} than can be tried in every combination"
    );
    ErrorKind::Limit.because(cause).with_hint("write the equations for the branch of interest").into()
}
