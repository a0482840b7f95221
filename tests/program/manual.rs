//! Runs the examples of README.md and docs/, page by page, and compares what they print.
//!
//! In a fenced block, a line that starts with `$ ` is a command, and `> ` continues it. The lines up to the next
//! command are its output, in which `...` stands for any text, or alone on a line for any lines. `$ cat FILE`
//! creates the file if there is none. Commands that run cargo are skipped, except `cargo run`.

use std::fs;

use crate::shell::{Shell, root};

struct Example<'a> {
    line: usize,
    command: String,
    shown: Vec<&'a str>,
}

fn examples(page: &str) -> Vec<Example<'_>> {
    let (mut examples, mut is_fenced, mut is_open) = (Vec::<Example<'_>>::new(), false, false);
    for (line, text) in (1..).zip(page.lines()) {
        if text.starts_with("```") {
            (is_fenced, is_open) = (!is_fenced, false);
        } else if let Some(command) = text.strip_prefix("$ ").filter(|_| is_fenced) {
            examples.push(Example { line, command: command.to_owned(), shown: Vec::new() });
            is_open = true;
        } else if let Some(example) = examples.last_mut().filter(|_| is_open) {
            match text.strip_prefix('>').filter(|_| example.shown.is_empty()) {
                Some(more) => example.command.extend(["\n", more.strip_prefix(' ').unwrap_or(more)]),
                None => example.shown.push(text.trim_end()),
            }
        }
    }
    examples
}

fn line_fits(shown: &str, printed: &str) -> bool {
    let Some((head, tail)) = shown.split_once("...") else { return shown == printed };
    printed
        .strip_prefix(head)
        .is_some_and(|rest| (0..=rest.len()).filter_map(|at| rest.get(at..)).any(|end| line_fits(tail, end)))
}

fn fits(shown: &[&str], printed: &[&str]) -> bool {
    match (shown, printed) {
        ([] | [""], _) if printed.is_empty() => true,
        ([gap, rest @ ..], _) if gap.trim() == "..." => {
            (0..=printed.len()).any(|skipped| fits(rest, &printed[skipped..]))
        }
        ([first, rest @ ..], [line, more @ ..]) => line_fits(first, line) && fits(rest, more),
        _ => false,
    }
}

#[test]
fn the_comparison_can_fail() {
    assert!(fits(&["a ... d", "...", "z"], &["a b c d", "x", "y", "z"]));
    for printed in [&["a b c", "z"][..], &["a b d"], &["a b d", "z", "more"], &[]] {
        assert!(!fits(&["a ... d", "...", "z"], printed));
    }
}

#[test]
fn every_example_prints_what_the_manual_shows() {
    let docs = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs
        .chain([root().join("README.md")])
        .filter(|path| path.is_file() && path.extension().is_some_and(|e| e == "md"));
    let (mut count, mut failures) = (0, Vec::new());
    for path in pages {
        let (page, shell) = (fs::read_to_string(&path).unwrap(), Shell::new());
        for Example { line, command, shown } in examples(&page) {
            let command = command.replace("cargo run --release --", "dvsf");
            if command.starts_with("cargo ") {
                continue;
            }
            if let Some(name) = command
                .strip_prefix("cat ")
                .filter(|name| !name.contains([' ', '/']) && !shell.path(name).exists())
            {
                shell.write(name, shown.join("\n") + "\n");
                continue;
            }
            let printed = shell.run(&format!("exec 2>&1\n{command}")).stdout;
            if !fits(&shown, &printed.lines().map(str::trim_end).collect::<Vec<_>>()) {
                failures.push(format!("{}:{line}: $ {command}\n{printed}", path.display()));
            }
            count += 1;
        }
    }
    assert!(failures.is_empty(), "these print something else:\n\n{}", failures.join("\n"));
    assert!(count >= 10, "only {count} examples were found");
}

#[test]
fn every_problem_file_in_the_manual_is_read() {
    let (shell, page) = (Shell::new(), fs::read_to_string(root().join("docs/input.md")).unwrap());
    let files: Vec<_> =
        page.split("```dvsf\n").skip(1).map(|rest| rest.split_once("```").unwrap().0).collect();
    assert!(files.len() >= 2);
    for file in files {
        shell.write("shown.dvsf", file).output("dvsf dof shown.dvsf");
    }
    let readme = fs::read_to_string(root().join("README.md")).unwrap();
    let shown = readme.split_once("```text\n").unwrap().1.split_once("```").unwrap().0;
    assert!(shell.read("examples/circuit.dvsf").ends_with(shown));
}

#[test]
fn every_command_has_an_example_a_completion_and_its_options_in_the_reference() {
    let (shell, reference) = (Shell::new(), fs::read_to_string(root().join("docs/cli.md")).unwrap());
    let (overview, completions) = (shell.output("dvsf --help"), shell.output("dvsf completions bash"));
    let listed = overview.lines().skip_while(|&line| line != "Commands:").skip(1);
    let commands: Vec<&str> =
        listed.map_while(|line| line.split_whitespace().next()).filter(|&name| name != "help").collect();
    assert!(commands.contains(&"det") && commands.contains(&"verify"), "{overview}");
    for command in commands {
        let help = shell.output(&format!("dvsf {command} --help"));
        let (options, examples) = help.split_once("\nExample").unwrap_or_else(|| panic!("{help}"));
        assert!(
            examples.contains(&format!("dvsf {command} ")) && reference.contains(&format!("dvsf {command} ")),
            "{command}"
        );
        for option in
            options.split(|c: char| c != '-' && !c.is_alphabetic()).filter(|word| word.starts_with("--"))
        {
            assert!(reference.contains(option) && completions.contains(option), "{command} {option}");
        }
        for example in examples.lines().filter(|line| line.contains(" -e ")) {
            shell.output(example);
        }
    }
}
