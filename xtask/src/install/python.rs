//! The Python package, installed into fresh environments from git, from a source distribution and from a wheel.

use std::ffi::OsStr;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::Scratch;
use crate::output;

/// The folder of the package in the repository.
pub(super) const PACKAGE: &str = "dvsf-py";

/// It runs the examples of the README that was installed with the package, where neither SciPy nor SymPy is.
const TRIAL: &str = "
import doctest, importlib.metadata, importlib.resources
assert importlib.resources.files('dvsf').joinpath('py.typed').is_file()
readme = importlib.metadata.metadata('dvsf').get_payload()
print(doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(readme, {}, 'README', None, 0)).failed, '>>>' in readme)
";

impl Scratch<'_> {
    pub(super) fn install_python(&self) -> Result<()> {
        self.pip_install("git", format!("git+{}#subdirectory=crates/{PACKAGE}", self.url).as_ref())?;
        eprintln!("building the wheel and the source distribution");
        self.environment("builder", "build".as_ref())?;
        let package = format!("clone/crates/{PACKAGE}");
        output(self.python("builder").args([
            "-m",
            "build",
            "--sdist",
            "--wheel",
            "--outdir=dist",
            &package,
        ]))?;
        self.pip_install("wheel", self.built("whl")?.as_ref())?;
        self.pip_install("sdist", self.built("gz")?.as_ref())
    }

    fn python(&self, environment: &str) -> Command {
        let mut python = Command::new(self.folder.join(format!("python-{environment}/bin/python")));
        python.current_dir(self.folder).env("CARGO_TARGET_DIR", self.folder.join("target"));
        python
    }

    fn environment(&self, name: &str, requirement: &OsStr) -> Result<()> {
        output(Command::new("python3").args(["-m", "venv"]).arg(self.folder.join(format!("python-{name}"))))?;
        output(self.python(name).args(["-m", "pip", "install", "--no-cache-dir"]).arg(requirement)).map(drop)
    }

    fn built(&self, extension: &str) -> Result<PathBuf> {
        let mut paths = fs::read_dir(self.folder.join("dist"))?.flatten().map(|entry| entry.path());
        paths
            .find(|path| path.extension() == Some(extension.as_ref()))
            .context(format!("no .{extension} was built"))
    }

    fn pip_install(&self, name: &str, source: &OsStr) -> Result<()> {
        eprintln!("installing the Python package from {name}");
        self.environment(name, source)?;
        let printed = output(self.python(name).args(["-c", TRIAL]))?;
        ensure!(printed.trim() == "0 True", "the examples of the package's README failed:\n{printed}");
        println!("ok: the Python package installed from {name} answers as its README says");
        Ok(())
    }
}
