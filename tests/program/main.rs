//! The `dvsf` program as a user meets it: from a shell, in a scratch folder.
#![cfg(unix)]

mod answers;
mod assign;
#[path = "../damage.rs"]
mod damage;
mod diagnosis;
mod files;
mod formats;
mod manual;
mod nonlinear;
mod plots;
mod refusals;
mod rounded;
mod shell;
