//! The count on each branch of `abs`, `sign`, `min` and `max`, which must be the same.

use dvsf_linalg::Progress;
use dvsf_model::parts::{Content, Function, Graph, Id, Node, Printer};
use dvsf_model::{Equations, Error, ErrorKind, NonlinearModel};
use dvsf_modular::elementary::{Row, Workspace};
use dvsf_modular::parts::Guarded;
use dvsf_series::SkewRow;
use foldhash::HashMap;
use rand::RngCore;

use super::count::{Count, Counter};
use super::{Result, linearise, refusal};

/// Every combination of up to this many switches is counted, as long as the size of the graph times their number stays
/// within [`MOST_WORK`].
const MOST_SWITCHES: usize = 10;
const MOST_WORK: usize = 1_000_000;

/// What was found of a nonlinear system.
#[derive(Clone, Debug)]
pub struct Analysis {
    /// The count, on a branch with the highest index.
    pub count: Count,
    /// The branches that were counted.
    pub branches: usize,
    /// The least index on those.
    pub least_index: Option<u64>,
    /// Whether there are other branches. They have the same degrees of freedom, but may have another index.
    pub has_other_branches: bool,
}

/// An expression whose sign chooses a branch.
#[derive(Clone, Copy)]
struct Switch {
    argument: Id,
    /// A function that has it.
    user: Id,
}

/// The expression whose sign chooses the branch of a node, and whether the node's own argument is minus that.
fn argument(graph: &mut Graph, id: Id) -> Option<(Id, bool)> {
    let own = match graph.node(id) {
        Node::Min(a, b) | Node::Max(a, b) => graph.sub(a, b),
        Node::Call(Function::Abs | Function::Sign, a) => a,
        _ => return None,
    };
    Some(match graph.node(own) {
        Node::Neg(inner) => (inner, true),
        Node::Sub(a, b) if a > b => (graph.sub(b, a), true),
        _ => (own, false),
    })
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

/// The equations on the branch on which the arguments that `is_negative` are, and all others are positive.
fn on_branch(graph: &mut Graph, equations: &[Id], is_negative: impl Fn(Id) -> bool) -> Vec<Id> {
    let mut images = HashMap::<Id, Id>::default();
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
            Node::Call(Function::Sign, _) => {
                if is_below {
                    Graph::MINUS_ONE
                } else {
                    Graph::ONE
                }
            }
            _ => graph.rebuilt(id, of),
        };
        images.insert(id, image);
    }
    equations.iter().map(|equation| images.get(equation).copied().unwrap_or(*equation)).collect()
}

/// The switches whose combinations are counted.
struct Plan {
    switches: Vec<Switch>,
    /// Whether they are all that the equations have.
    is_whole: bool,
    /// If they are only those in the system Jacobian: the structural count that each branch must attain, and another.
    bound: Option<(i64, Switch)>,
}

fn plan(model: &NonlinearModel, workspace: &mut Workspace, progress: &dyn Progress) -> Result<Plan> {
    let most = MOST_SWITCHES.min((MOST_WORK / workspace.graph.size()).max(2).ilog2() as usize);
    let all = switches(&mut workspace.graph, model.equations.iter().copied());
    if all.len() <= most {
        return Ok(Plan { switches: all, is_whole: true, bound: None });
    }
    let rows = linearise::rows(workspace, &model.equations, progress)?;
    let in_coefficients =
        switches(&mut workspace.graph, rows.iter().flat_map(Row::terms).map(|term| term.coefficient));
    if in_coefficients.len() <= most {
        return Ok(Plan { switches: in_coefficients, is_whole: false, bound: None });
    }
    // If the system Jacobian is nonsingular, no other coefficient can change the count.
    let system = linearise::system(&linearise::pattern(&rows, model.unknowns.len()));
    let mut culprit = in_coefficients[0];
    if let Some(structure) = system.square() {
        let offsets = structure.canonical_offsets();
        let tight =
            rows.iter().enumerate().flat_map(|(at, row)| row.terms().iter().map(move |term| (at, term)));
        let tight = tight.filter(|(at, term)| offsets.is_tight(*at, term)).map(|(_, term)| term.coefficient);
        let leading = switches(&mut workspace.graph, tight);
        if leading.len() <= most {
            return Ok(Plan {
                switches: leading,
                is_whole: false,
                bound: Some((structure.degree(), culprit)),
            });
        }
        culprit = leading[0];
    }
    Err(too_many(model, &workspace.graph, culprit).into())
}

fn too_many(model: &NonlinearModel, graph: &Graph, example: Switch) -> Error {
    let example = Printer::quote(model, graph, example.user);
    let cause = format!(
        "the count may depend on the branches of more functions such as {example} than can be tried in every combination"
    );
    ErrorKind::Limit.because(cause).with_hint("write the equations for the branch of interest").into()
}

/// The count of a nonlinear system, with a chance of error of at most `allowed_error`.
pub fn analyse(
    model: &NonlinearModel,
    allowed_error: f64,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> std::result::Result<Analysis, Error> {
    let mut workspace = Workspace::new(model.graph.clone());
    let plan = plan(model, &mut workspace, progress)
        .map_err(|obstacle| refusal(model, &workspace.graph, obstacle))?;
    let (branches, graph) = (1usize << plan.switches.len(), workspace.graph);
    let usable = |row: usize| plan.is_whole || !graph.has(model.equations[row], Content::Switch);
    let mut counts: Vec<Count> = Vec::new();
    for branch in 0..branches {
        let mut workspace = Workspace::new(graph.clone());
        let is_negative = |argument: Id| {
            plan.switches
                .iter()
                .enumerate()
                .any(|(bit, switch)| switch.argument == argument && branch >> bit & 1 == 1)
        };
        let equations = on_branch(&mut workspace.graph, &model.equations, is_negative);
        let (columns, allowed_error) = (model.unknowns.len(), allowed_error / branches as f64);
        let progress = &Guarded::quiet(progress, branch > 0);
        let mut counter = Counter {
            workspace: &mut workspace,
            equations: &equations,
            columns,
            usable: &usable,
            allowed_error,
            rng,
            progress,
        };
        let count = counter.count().map_err(|obstacle| refusal(model, &workspace.graph, obstacle))?;
        if let Some((structural, example)) = plan.bound
            && count.solutions.dof != structural.try_into().ok()
        {
            return Err(too_many(model, &graph, example));
        }
        // All the earlier branches agree, and one of them differs from this in its lowest switch alone.
        if let Some(first) = counts.first().filter(|first| {
            (first.solutions.dof, first.solutions.rank) != (count.solutions.dof, count.solutions.rank)
        }) {
            return Err(disagreement(
                model,
                &graph,
                plan.switches[branch.trailing_zeros() as usize],
                [first, &count],
            ));
        }
        counts.push(count);
    }
    let least_index = counts.iter().map(|count| count.solutions.index).min().flatten();
    let error_bound = counts.iter().map(|count| count.error_bound).sum();
    let union = |list: fn(&Count) -> &Vec<usize>| {
        Vec::from_iter(std::collections::BTreeSet::from_iter(counts.iter().flat_map(list).copied()))
    };
    let (generic, divided) = (union(|count| &count.generic), union(|count| &count.divided));
    // There may be solutions on any branch that has no contradiction.
    let is_solvable = counts.iter().any(|count| count.violated.is_empty());
    let assumes_positive_factors = counts.iter().any(|count| count.assumes_positive_factors);
    let count = counts
        .into_iter()
        .rev()
        .max_by_key(|count| (count.solutions.index, count.structural))
        .expect("there is a branch");
    let mut count = Count { error_bound, generic, divided, assumes_positive_factors, ..count };
    count.is_linear &= model.equations.iter().all(|&equation| !graph.has(equation, Content::Switch));
    count.violated.retain(|_| !is_solvable);
    count.pattern.equations = Some(Equations::new(
        model.unknowns.clone(),
        vec![SkewRow::default(); model.equations.len()],
        Vec::new(),
    ));
    count.pattern.lines.clone_from(&model.lines);
    Ok(Analysis { count, branches, least_index, has_other_branches: plan.bound.is_some() })
}

fn disagreement(model: &NonlinearModel, graph: &Graph, switch: Switch, counts: [&Count; 2]) -> Error {
    let [positive, negative] = counts.map(|count| match count.solutions.dof {
        Some(dof) => dof.to_string(),
        None => format!("infinite with rank {}", count.solutions.rank),
    });
    let [user, argument] = [switch.user, switch.argument].map(|id| Printer::quote(model, graph, id));
    let cause = format!(
        "the count depends on the branch of {user}: it is {positive} where {argument} is positive, and {negative} where that is negative"
    );
    ErrorKind::NotApplicable.because(cause).with_hint("write the equations for the branch of interest").into()
}
