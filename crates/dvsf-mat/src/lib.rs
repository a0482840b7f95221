#![doc = include_str!("../README.md")]

mod bytes;
mod choice;
mod file;
mod inflate;
mod matrix;
mod path;
mod variable;
mod version4;
mod version5;

pub use choice::Choice;
pub use file::MatFile;
pub use inflate::MOST_INFLATED_BYTES;
pub use variable::Variable;
