//! The count on each branch of `abs`, `sign`, `min` and `max`, which must be the same.

use dvsf_linalg::Progress;
use dvsf_model::parts::{Content, Function, Graph, Id, Node, Printer};
use dvsf_model::{Equations, Error, ErrorKind, NonlinearModel};
use dvsf_modular::elementary::Workspace;
use dvsf_modular::parts::Guarded;
use dvsf_series::SkewRow;
use foldhash::HashMap;
use rand::RngCore;

use super::count::{Count, Counter};
use super::refusal;
use super::switches::{Switch, known_signs, on_branch, plan, too_many};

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
    let bits: HashMap<Id, usize> =
        plan.switches.iter().map(|&(switch, bit)| (switch.argument, bit)).collect();
    let known = if bits.is_empty() {
        HashMap::default()
    } else {
        known_signs(&mut workspace.graph, &model.equations)
    };
    let (branches, graph) = (bits.values().max().map_or(1, |bit| 2usize << bit), workspace.graph);
    let usable = |row: usize| plan.is_whole || !graph.has(model.equations[row], Content::Switch);
    let switching = graph.parts(model.equations.iter().copied(), |id| !graph.has(id, Content::Switch));
    let has_signs = switching.into_iter().any(|id| matches!(graph.node(id), Node::Call(Function::Sign, _)));
    let mut count_on = |branch: usize, at_jump: &[Id]| {
        let mut workspace = Workspace::new(graph.clone());
        let is_negative = |argument: Id| {
            known
                .get(&argument)
                .copied()
                .unwrap_or_else(|| bits.get(&argument).is_some_and(|bit| branch >> bit & 1 == 1))
        };
        let (equations, jumps) = on_branch(&mut workspace.graph, &model.equations, is_negative, at_jump);
        let mut counter = Counter {
            workspace: &mut workspace,
            equations: &equations,
            columns: model.unknowns.len(),
            usable: &usable,
            start: &model.start,
            jumps: &jumps,
            // A branch may be counted once more, with some signs at their jump.
            allowed_error: allowed_error / (branches << usize::from(has_signs)) as f64,
            rng,
            progress: &Guarded::quiet(progress, branch > 0 || !at_jump.is_empty()),
        };
        let count = counter.count().map_err(|obstacle| refusal(model, &workspace.graph, obstacle))?;
        match plan.bound {
            Some((structural, example)) if count.solutions.dof != structural.try_into().ok() => {
                Err(too_many(model, &graph, example))
            }
            _ => Ok(count),
        }
    };
    let differ =
        |a: &Count, b: &Count| (a.solutions.dof, a.solutions.rank) != (b.solutions.dof, b.solutions.rank);
    let mut counts: Vec<Count> = Vec::new();
    for branch in 0..branches {
        let count = count_on(branch, &[])?;
        // All the earlier branches agree, and one of them differs from this in its lowest switch alone.
        if let Some(first) = counts.first().filter(|first| differ(first, &count)) {
            let (switch, _) = plan.switches[branch.trailing_zeros() as usize];
            return Err(disagreement(model, &graph, switch, [first, &count], ["positive", "negative"]));
        }
        if let Some(&user) = count.at_jump.first() {
            let at_jump = count_on(branch, &count.at_jump)?;
            if differ(&count, &at_jump) {
                let argument = graph.node(user).operands().next().expect("`sign` has an argument");
                return Err(disagreement(
                    model,
                    &graph,
                    Switch { argument, user },
                    [&count, &at_jump],
                    ["not 0", "0"],
                ));
            }
            counts.push(at_jump);
        }
        counts.push(count);
    }
    let least_index = counts.iter().map(|count| count.solutions.index).min().flatten();
    let error_bound = counts.iter().map(|count| count.error_bound).sum();
    let union = |list: fn(&Count) -> &Vec<usize>| {
        Vec::from_iter(std::collections::BTreeSet::from_iter(counts.iter().flat_map(list).copied()))
    };
    let (generic, divided) = (union(|count| &count.generic), union(|count| &count.divided));
    // There may be solutions on any branch that has no contradiction, and where the argument of a `sign` is 0.
    let is_solvable = has_signs || counts.iter().any(|count| count.violated.is_empty());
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

fn disagreement(
    model: &NonlinearModel,
    graph: &Graph,
    switch: Switch,
    counts: [&Count; 2],
    [one, other]: [&str; 2],
) -> Error {
    let [first, second] = counts.map(|count| match count.solutions.dof {
        Some(dof) => dof.to_string(),
        None => format!("infinite with rank {}", count.solutions.rank),
    });
    let [user, argument] = [switch.user, switch.argument].map(|id| Printer::quote(model, graph, id));
    let cause = format!(
        "the count depends on the branch of {user}: it is {first} where {argument} is {one}, and {second} where that is {other}"
    );
    ErrorKind::NotApplicable.because(cause).with_hint("write the equations for the branch of interest").into()
}
