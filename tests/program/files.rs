//! Care for the user's files, pipes and signals.

use std::os::unix::process::ExitStatusExt;
use std::process::{Command, Stdio};

use crate::shell::{PROGRAM, Shell};

#[test]
fn an_input_is_never_replaced() {
    let shell = Shell::new();
    shell.write("in", "[[s]]").write("other.mtx", "kept").output("ln -s in soft && ln in hard");
    for script in [
        "in --certificate in",
        "in --plot ./in",
        "in --plot soft",
        "soft --certificate hard",
        "- --certificate in < in",
    ] {
        shell.refuses(&format!("dvsf det {script}"), "is an input");
    }
    shell.refuses("dvsf det --certificate other.mtx in", "named like an input");
    shell.refuses("dvsf det in --certificate both --plot ./both", "same file");
    assert_eq!([shell.read("in"), shell.read("other.mtx")], ["[[s]]", "kept"]);
}

#[test]
fn an_old_file_is_replaced_only_by_a_whole_one() {
    let shell = Shell::new();
    shell.write("old.json", "old").output("chmod 640 old.json && ln -s old.json link.json");
    let before = shell.output("ls -A");
    shell.refuses("dvsf det -e '[[s, 1]]' --certificate old.json", "square");
    // No file may grow, as on a full disk.
    shell.refuses("trap '' XFSZ; ulimit -f 0; dvsf det -e '[[s]]' --certificate old.json", "cannot write");
    assert_eq!(shell.read("old.json"), "old");

    shell.output(
        "dvsf det -e '[[s]]' --certificate link.json && dvsf verify old.json -e '[[s]]' && test -L link.json",
    );
    assert!(shell.output("ls -l old.json").starts_with("-rw-r-----"));
    assert_eq!(shell.output("ls -A"), before);
}

#[test]
fn a_path_that_cannot_be_written_is_refused_before_the_input_is_read() {
    let shell = Shell::new();
    shell.refuses("dvsf det missing.dvsf --certificate nowhere/p.json", "nowhere/p.json: cannot write");
    shell.refuses("dvsf det missing.dvsf --certificate examples", "directory");
    shell.refuses("dvsf det missing.dvsf --plot p.png", "SVG");
}

#[test]
fn a_named_pipe_is_written_and_not_replaced() {
    let script = "mkfifo pipe; dvsf smith -e '[[s]]' --plot pipe > answer & cat pipe; wait; test -p pipe";
    assert!(Shell::new().output(script).starts_with("<svg"));
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    for arguments in
        [&["det", "-e", "[[s]]"][..], &["reduce", "-e", "[[s]]"], &["completions", "zsh"], &["--help"]]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = Command::new(&*PROGRAM).args(arguments).stdout(writer).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
    }
}

#[test]
fn an_interrupt_ends_the_program_quietly() {
    let mut child = Command::new(&*PROGRAM)
        .args(["det", "-"])
        .stdin(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    // More than a pipe holds, so that the program is reading when the signal comes.
    std::io::Write::write_all(child.stdin.as_mut().unwrap(), &[b' '; 1 << 20]).unwrap();
    Shell::new().output(&format!("kill -INT {}", child.id()));
    let output = child.wait_with_output().unwrap();
    // A background job inherits an ignored SIGINT, and then reads on to the end of its input.
    let is_ignored = Shell::new().run("kill -INT $$").status.is_some();
    assert!(is_ignored || (output.status.signal() == Some(2) && output.stderr.is_empty()), "{output:?}");
}
