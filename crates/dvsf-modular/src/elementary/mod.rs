//! Elementary functions at a random point modulo a prime, with their identities kept.
//!
//! A derivative of exp, log, a root, sin or cos follows from its argument, so only their values at the point are free.
//! `forms` writes each argument in terms of a few generators, and `values` gives each generator a random value.
//! The identities among the functions then hold if the generators are independent, which `independence` checks.
//! `series` extends the values to Taylor series in the independent variable.

mod field;
mod forms;
mod independence;
mod lowering;
mod series;
mod size;
mod values;

use dvsf_model::Error;
use dvsf_model::parts::{Graph, Id};

pub use field::{Complex, Gaussian};
use forms::Forms;
pub use independence::ROOT_OF_A_SQUARE;
pub use series::{Flow, Linearisation, Row, Trajectory};
use size::Size;
pub use values::Point;

/// Why some expressions have no values at a point.
#[derive(Debug)]
pub enum Obstacle {
    /// This divisor, or argument of a logarithm or a root, is 0 there.
    Zero(Id),
    /// The prime or the point does not suit this part, and another may.
    Unlucky(Id),
    /// This part is beyond the method, for this reason.
    Unsupported(Id, &'static str),
    /// A limit was passed, or the work was cancelled.
    Stopped(Error),
}

impl<T: Into<Error>> From<T> for Obstacle {
    fn from(error: T) -> Self {
        Self::Stopped(error.into())
    }
}

type Result<T> = std::result::Result<T, Obstacle>;

/// An expression graph, with what has been worked out of it for any point.
#[derive(Debug)]
pub struct Workspace {
    /// The graph.
    pub graph: Graph,
    /// For each node, the same in the few operations that have values, or [`lowering::UNKNOWN`].
    lowered: Vec<Id>,
    forms: Forms,
}

impl Workspace {
    /// The workspace of this graph.
    pub fn new(graph: Graph) -> Self {
        Self { graph, lowered: Vec::new(), forms: Forms::default() }
    }
}
