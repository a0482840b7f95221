//! `cargo xtask install-check`: each way in which a stranger gets the project, tried on the last commit.

mod python;

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::output;

/// The crates that are meant to be used alone, each with those of ours that may come along.
const LIBRARIES: [(&str, &[&str]); 2] =
    [("assignment", &[]), ("nc-rank", &["assignment", "dvsf-field", "dvsf-linalg"])];

/// A folder outside the checkout, with a clone in it.
struct Scratch<'a> {
    folder: &'a Path,
    url: String,
}

pub(crate) fn check() -> Result<()> {
    let folder = tempfile::Builder::new().prefix("dvsf-install-").tempdir()?;
    let scratch =
        Scratch { folder: folder.path(), url: format!("file://{}", folder.path().join("clone").display()) };
    output(Command::new("git").arg("clone").arg(crate::root()).arg(folder.path().join("clone")))?;
    scratch.install("from-git", &["--git".into(), scratch.url.clone(), "dvsf".into()])?;
    scratch.install("from-archives", &scratch.unpack_archives()?)?;
    LIBRARIES.into_iter().try_for_each(|(name, allowed)| scratch.depend_on(name, allowed))?;
    scratch.install_python()
}

impl Scratch<'_> {
    /// All builds share one target folder, which starts empty: a used one may hold archives of older code.
    fn cargo(&self, within: &str) -> Command {
        let mut cargo = crate::cargo();
        cargo.current_dir(self.folder.join(within)).env("CARGO_TARGET_DIR", self.folder.join("target"));
        cargo
    }

    /// Installs the program from `source`, and has it run the README's first example.
    fn install(&self, name: &str, source: &[String]) -> Result<()> {
        eprintln!("installing {name}");
        output(self.cargo(".").args(["install", "--root", name]).args(source))?;
        let readme =
            fs::read_to_string(self.folder.join("clone/README.md")).context("cannot read README.md")?;
        let example = Example::first(&readme).context("README.md shows no `$ dvsf ...` with its output")?;
        let mut shell = Command::new("sh");
        shell
            .args(["-c", &format!("\"$0\" {}", example.arguments)])
            .arg(self.folder.join(name).join("bin/dvsf"));
        let printed = output(shell.current_dir(self.folder.join("clone")))?;
        ensure!(
            printed.lines().next() == Some(example.answer),
            "`dvsf {}` should start with `{}`, but printed:\n{printed}",
            example.arguments,
            example.answer
        );
        println!("ok: the program installed {name} answers `dvsf {}`", example.arguments);
        Ok(())
    }

    /// Packages the workspace, and returns what tells `cargo install` to build from those archives alone.
    fn unpack_archives(&self) -> Result<Vec<String>> {
        eprintln!("packaging");
        output(self.cargo("clone").args(["package", "--workspace", "--exclude", python::PACKAGE]))?;
        let (unpacked, mut source) = (self.folder.join("unpacked"), Vec::new());
        fs::create_dir(&unpacked)?;
        for entry in fs::read_dir(self.folder.join("clone/crates"))? {
            let name = entry?.file_name().to_string_lossy().into_owned();
            if name == python::PACKAGE {
                continue;
            }
            let stem = format!("{name}-{}", env!("CARGO_PKG_VERSION"));
            let archive = self.folder.join(format!("target/package/{stem}.crate"));
            output(Command::new("tar").arg("-xzf").arg(archive).current_dir(&unpacked))?;
            let path = unpacked.join(stem).display().to_string();
            source.push(match name.as_str() {
                "dvsf" => format!("--path={path}"),
                _ => format!("--config=patch.crates-io.{name}.path={path:?}"),
            });
        }
        Ok(source)
    }

    /// Builds a new crate that depends on `name` alone, and looks at what came with it.
    fn depend_on(&self, name: &str, allowed: &[&str]) -> Result<()> {
        eprintln!("depending on {name}");
        let user = format!("user-of-{name}");
        output(self.cargo(".").args(["new", "--lib", "--vcs=none", &user]))?;
        output(self.cargo(&user).args(["add", "--git", &self.url, name]))?;
        fs::write(
            self.folder.join(&user).join("src/lib.rs"),
            format!("pub use {}::*;\n", name.replace('-', "_")),
        )?;
        output(self.cargo(&user).arg("build"))?;
        let tree = output(self.cargo(&user).args(["tree", "--prefix=none", "--edges=normal,build"]))?;
        let mut ours = 0;
        for line in tree.lines() {
            let (package, is_ours) = (line.split(' ').next().unwrap_or_default(), line.contains(&self.url));
            let unwanted = package == "clap" || is_ours && package != name && !allowed.contains(&package);
            ensure!(!unwanted, "{name} brings in {package}");
            ours += usize::from(is_ours);
        }
        ensure!(ours > 0, "{name} did not come from the clone:\n{tree}");
        println!("ok: {name} builds alone, without clap or the layers above it");
        Ok(())
    }
}

/// A run of the program that the README shows.
#[derive(Debug, PartialEq)]
struct Example<'a> {
    arguments: &'a str,
    /// The first line of its output.
    answer: &'a str,
}

impl<'a> Example<'a> {
    fn first(readme: &'a str) -> Option<Self> {
        readme.lines().zip(readme.lines().skip(1)).find_map(|(command, answer)| {
            let starts = ["$ dvsf ", "$ cargo run --release -- "];
            Some(Self { arguments: starts.iter().find_map(|start| command.strip_prefix(start))?, answer })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::Example;

    #[test]
    fn the_first_run_is_found_among_other_commands() {
        let readme = "$ cat a.dvsf\n[[s]]\n$ dvsf det a.dvsf\ndegree 1\nproven\n$ dvsf dof a.dvsf\n1\n";
        assert_eq!(Example::first(readme), Some(Example { arguments: "det a.dvsf", answer: "degree 1" }));
        assert_eq!(Example::first("dvsf is a program"), None);
    }
}
