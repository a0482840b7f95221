//! A scratch folder with a copy of `examples/`, and a shell that finds the program.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use serde_json::Value;
use tempfile::TempDir;

/// Cargo builds no program for another package's tests, so they ask for it. With the whole workspace and a test
/// selected, every dependency has the features of `cargo test --workspace`, and is not built twice.
pub(crate) static PROGRAM: LazyLock<PathBuf> = LazyLock::new(|| {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--workspace", "--bin=dvsf", "--test=program", "--message-format=json"]);
    // Build scripts watch some of the variables that cargo sets for a running test.
    for (name, _) in std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("CARGO_PKG_"))
    {
        cargo.env_remove(name);
    }
    let built =
        cargo.args((!cfg!(debug_assertions)).then_some("--release")).current_dir(root()).output().unwrap();
    assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
    let messages =
        serde_json::Deserializer::from_slice(&built.stdout).into_iter::<Value>().map(Result::unwrap);
    let mut ours = messages.filter(|message| message["target"]["name"] == "dvsf");
    ours.find_map(|message| message["executable"].as_str().map(PathBuf::from)).unwrap()
});

pub(crate) fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

pub(crate) struct Shell(TempDir);

#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) status: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Shell {
    pub(crate) fn new() -> Self {
        let shell = Self(TempDir::new().unwrap());
        assert!(
            Command::new("cp")
                .arg("-R")
                .arg(root().join("examples"))
                .arg(shell.0.path())
                .status()
                .unwrap()
                .success()
        );
        shell
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::write(self.path(name), content).unwrap();
        self
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub(crate) fn run(&self, script: &str) -> Run {
        let path = format!("{}:{}", PROGRAM.parent().unwrap().display(), std::env::var("PATH").unwrap());
        let mut shell = Command::new("sh");
        shell.args(["-c", script]).env("PATH", path).env_remove("CLICOLOR_FORCE");
        let output = shell.current_dir(self.0.path()).stdin(Stdio::null()).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run { status: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    /// The output of a script that must succeed in silence.
    #[track_caller]
    pub(crate) fn output(&self, script: &str) -> String {
        let run = self.run(script);
        assert!(run.status == Some(0) && run.stderr.is_empty(), "{script}: {run:#?}");
        run.stdout
    }

    /// Checks that the JSON answer has these keys with these values, and returns it.
    #[track_caller]
    pub(crate) fn answers(&self, script: &str, expected: Value) -> Value {
        let answer: Value = serde_json::from_str(&self.output(&format!("{script} --json"))).unwrap();
        for (key, value) in expected.as_object().unwrap() {
            assert_eq!(answer.get(key), Some(value), "{key} of {script}");
        }
        answer
    }

    /// Checks for exit status 2, no answer and these words in the message, and returns the message.
    #[track_caller]
    pub(crate) fn refuses(&self, script: &str, words: &str) -> String {
        let run = self.run(script);
        assert!(
            run.status == Some(2) && run.stdout.is_empty() && run.stderr.contains(words),
            "{script}: {run:#?}"
        );
        run.stderr
    }
}

/// Matrix Market text for a square matrix with these entries, whose indices start at 1.
pub(crate) fn market(size: usize, entries: impl IntoIterator<Item = (usize, usize, i64)>) -> String {
    let lines: Vec<String> =
        entries.into_iter().map(|(row, column, value)| format!("{row} {column} {value}\n")).collect();
    format!(
        "%%MatrixMarket matrix coordinate integer general\n{size} {size} {}\n{}",
        lines.len(),
        lines.concat()
    )
}
