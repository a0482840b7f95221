//! What the program and the Python package share: each question from its input to its text, its keys and its plot.
//!
//! Unlike the rest of the library, this reads files and the clock. It is not part of the stable API.

mod diagnosis;
mod failure;
mod groups;
mod input;
mod machine;
mod mat;
mod monitor;
mod netlist;
mod plot;
pub mod questions;
mod read_as;
mod reply;
mod report;
mod resources;
mod rounding;
mod session;
mod source;
mod table;
pub mod values;

pub use failure::{Excerpt, Failure};
pub use input::{Input, Origin};
pub use monitor::{Bar, Monitor, Stage};
pub use netlist::{NETLIST_ENDINGS, Simulator};
pub use reply::{Plot, Reply};
pub use report::{Report, printable};
pub use resources::Budget;
pub use session::{Session, Settings};
pub use source::STANDARD_INPUT;
pub use table::Layout;
