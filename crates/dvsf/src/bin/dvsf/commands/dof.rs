//! `dvsf dof`.

use std::path::PathBuf;

use clap::Args;
use dvsf::text::Problem;
use dvsf::{Freedom, SystemQuery};

use crate::args::Certify;
use crate::input::Input;
use crate::plot;
use crate::report::{Report, count, list};
use crate::session::{Outcome, Session};

const EXAMPLES: &str = "\
Examples:
  dvsf dof -e '[[s, s], [s, s + 1]]' --explain
  dvsf dof circuit.dvsf --set R=50 --plot circuit.svg
  dvsf dof --pencil E.mtx A.mtx --discrete";

/// A person is shown this many groups of cancelling equations.
const MOST_GROUPS: usize = 5;

/// The degrees of freedom and the index of a linear differential or difference system
#[derive(Debug, Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Dof {
    #[command(flatten)]
    input: Input,
    /// Read a commuting operator as the shift, and not as d/dt
    #[arg(long)]
    discrete: bool,
    /// The algorithm
    #[arg(long, value_parser = ["auto"], hide = true)]
    method: Option<String>,
    #[command(flatten)]
    certify: Certify,
    /// Draw the block triangular pattern, with the cancelling equations marked
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl Dof {
    pub(crate) fn run(self, session: &mut Session) -> Outcome {
        session.writes(&self.input.origin, self.certify.certificate.as_deref(), self.plot.as_deref())?;
        let problem = session.problem(&self.input, None)?;
        let mut query = SystemQuery::default();
        query.discrete = self.discrete;
        let answer =
            session.solve(|options, rng, progress| dvsf::dof(&problem, &query, options, rng, progress))?;
        let mut report = describe(&answer.value, &problem);
        diagnose(&mut report, &answer.value, &problem);
        let cancelling = &answer.value.cancelling;
        session.plot(|session| {
            Ok(plot::pattern(&problem, cancelling, &session.input_name(), report.headline()))
        })?;
        session.answer(answer, report)
    }
}

fn describe(freedom: &Freedom, problem: &Problem) -> Report {
    let free = if freedom.is_discrete { "free sequence" } else { "free function" };
    let mut report = Report::new(match (freedom.dof, freedom.index) {
        (Some(dof), Some(index)) => format!("{} of freedom, index {index}", count(dof, "degree")),
        (Some(dof), None) => format!("{} of freedom", count(dof, "degree")),
        (None, _) => format!("Infinitely many degrees of freedom: {}", count(freedom.free_functions, free)),
    });
    report.key("dof", freedom.dof).key("index", freedom.index).key("rank", freedom.rank);
    report.key("free_functions", freedom.free_functions).key("structural", freedom.structural);
    report
        .key("cancelling", &freedom.cancelling)
        .key("cancelling_is_complete", freedom.cancelling_is_complete);
    report.key("discrete", freedom.is_discrete);
    let (equations, unknowns) = (problem.matrix().row_count(), problem.matrix().column_count());
    if freedom.rank < equations.max(unknowns) {
        let (shape, rank) =
            (format!("{} in {}", count(equations, "equation"), count(unknowns, "unknown")), freedom.rank);
        report.reason(match equations - rank {
            0 => format!("The system has {shape}, and full row rank."),
            spare => format!(
                "The system has {shape}, and rank {rank}: it has {}.",
                count(spare, "redundant equation")
            ),
        });
    }
    if freedom.rank < equations {
        report.reason("The count holds for right-hand sides that are consistent.");
    }
    report
}

/// Sets the structural count beside the true one, and names the equations that cancel.
fn diagnose(report: &mut Report, freedom: &Freedom, problem: &Problem) {
    match freedom.structural {
        Some(counted) if u64::try_from(counted).ok() == freedom.dof => {
            report.reason("Structural analysis counts the same.")
        }
        Some(counted) => report.reason(format!("Structural analysis counts {counted}, which is wrong.")),
        None => report,
    };
    if freedom.cancelling.is_empty() {
        return;
    }
    report.reason(if freedom.is_discrete {
        "The highest or lowest shifts cancel in:"
    } else {
        "The highest derivatives cancel in:"
    });
    let noun = if problem.equations().is_some() { "equation" } else { "row" };
    let plural = |noun: &str, items: &[usize]| {
        format!("{noun}{} {}", if items.len() == 1 { "" } else { "s" }, list(items))
    };
    for group in freedom.cancelling.iter().take(MOST_GROUPS) {
        let mut lines: Vec<usize> = group.iter().filter_map(|&row| problem.line(row)).collect();
        lines.dedup();
        let rows = plural(noun, &group.iter().map(|row| row + 1).collect::<Vec<_>>());
        report.reason(if lines.is_empty() {
            format!("  {rows}")
        } else {
            format!("  {rows} ({})", plural("line", &lines))
        });
    }
    match (freedom.cancelling.len().saturating_sub(MOST_GROUPS), freedom.cancelling_is_complete) {
        (0, true) => report,
        (0, false) => report.reason("  and in further groups"),
        (more, true) => report.reason(format!("  and {}, which --json lists", count(more, "more group"))),
        (more, false) => report
            .reason(format!("  and over {}, of which --json lists the first", count(more, "more group"))),
    };
}
