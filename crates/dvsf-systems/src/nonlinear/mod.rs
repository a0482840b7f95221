//! Nonlinear systems, through their linearisation, which is a matrix of differential operators.
//!
//! `search` solves the equations that are cheap to solve, so that a random point satisfies them. `count` runs the
//! linear algorithms at such points, `branches` does so on each branch of `abs`, `min`, `max` and `sign`, and `repair`
//! makes structural analysis right. `signs` checks what a count assumes of signs.

mod augment;
mod branches;
mod count;
mod definitions;
mod linearise;
mod pivots;
mod repair;
mod search;
mod signs;
mod switches;
mod unsolved;

use dvsf_model::parts::{Graph, Printer};
use dvsf_model::{Error, ErrorKind, NonlinearModel};
use dvsf_modular::elementary::Obstacle;

pub use branches::{Analysis, analyse};
pub use count::Count;
pub use repair::repair;

type Result<T> = std::result::Result<T, Obstacle>;

/// Whether the work must end here. After any other obstacle, something simpler may still be tried.
fn is_final(obstacle: &Obstacle) -> bool {
    matches!(obstacle, Obstacle::Stopped(error) if error.kind() != ErrorKind::Limit)
}

/// The result of a step that the work can do without, or `None` after an obstacle that is not [final](is_final).
fn optional<T>(step: Result<T>) -> Result<Option<T>> {
    match step {
        Err(obstacle) if !is_final(&obstacle) => Ok(None),
        step => step.map(Some),
    }
}

/// The obstacle as a refusal that quotes the part at fault. The `graph` extends the model's.
fn refusal(model: &NonlinearModel, graph: &Graph, obstacle: Obstacle) -> Error {
    let quote = |id| Printer::quote(model, graph, id);
    let cause = match obstacle {
        Obstacle::Stopped(error) => return error,
        Obstacle::Zero(Graph::ZERO) => {
            "the system or its derivatives divide by 0, once the simplest equations hold".to_owned()
        }
        Obstacle::Zero(id) => {
            format!(
                "the system or its derivatives divide by {}, which is 0 once the simplest equations hold",
                quote(id)
            )
        }
        Obstacle::Unlucky(id) => format!("no point was found at which {} has a value", quote(id)),
        Obstacle::Unsupported(id, why) => format!("{} {why}", quote(id)),
    };
    ErrorKind::NotApplicable.because(cause).into()
}
