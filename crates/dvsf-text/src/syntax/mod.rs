//! From characters to the tree of one expression.

mod lexer;
mod parser;
mod scope;
mod tree;
mod undeclared;

pub(crate) use lexer::{Gap, Kind, Lexer, superscript_digit};
pub(crate) use parser::{Layout, Parser};
pub(crate) use scope::{Builtin, Meaning, Scope};
pub(crate) use tree::{Form, Node, Tree};
pub(crate) use undeclared::Context;
