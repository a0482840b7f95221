//! `--plot`.

use crate::shell::{Shell, market};

/// The words of a well-formed picture, or those of them that are of this class.
fn words(svg: &str, class: &str) -> Vec<String> {
    assert!(!svg.contains("NaN") && !svg.contains("--"), "{svg}");
    let document = roxmltree::Document::parse(svg).unwrap();
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    let chosen = texts.filter(|node| node.attribute("class").unwrap_or_default().contains(class));
    chosen.filter_map(|node| node.text().map(str::to_owned)).collect()
}

#[test]
fn a_small_pattern_names_the_lines_that_cancel() {
    let shell = Shell::new();
    shell.write("<a&b>.dvsf", "unknowns: x, y, η\nequations:\nη' = x\nx' + y' = 0\nx' + y' + y = 0\n");
    for command in ["det", "dof"] {
        shell.output(&format!("dvsf {command} '<a&b>.dvsf' --plot p.svg"));
        let svg = shell.read("p.svg");
        assert_eq!(words(&svg, "title"), ["<a&b>.dvsf"]);
        assert_eq!(words(&svg, "alert"), ["line 4", "line 5"]);
        assert!(words(&svg, "").contains(&"2 irreducible blocks, the largest 2 × 2".to_owned()));
    }
}

#[test]
fn a_large_pattern_stays_small_and_has_a_close_up() {
    let (shell, size) = (Shell::new(), 5000);
    let pair = [(70, 71, 1), (71, 70, 1)];
    shell.write("E.mtx", market(size, (1..=size).map(|i| (i, i, 1)).chain(pair)));
    shell.write("A.mtx", market(size, (1..=size).map(|i| (i, (7 * i).min(size), 1)).chain([(70, 70, 1)])));
    shell.output("dvsf dof --pencil E.mtx A.mtx --plot p.svg");
    let svg = shell.read("p.svg");
    assert!(svg.len() < 50_000);
    assert_eq!(words(&svg, "end alert"), ["row 70", "row 71"]);
}

#[test]
fn every_shape_can_be_drawn() {
    let shell = Shell::new();
    for (command, matrix, expected) in [
        ("dof", "[[s, 1, 0], [0, 0, 0]]", "underdetermined part, 1 × 3; overdetermined part, 1 × 0"),
        ("det", "[[0]]", "Singular: Det = 0"),
        ("smith", "[[0]]", "Rank 0; exponents at infinity: none"),
        ("smith", "[[s^900, 0], [0, 1/s]]", "-800"),
    ] {
        shell.output(&format!("dvsf {command} -e '{matrix}' --plot p.svg"));
        let found = words(&shell.read("p.svg"), "");
        assert!(found.contains(&expected.to_owned()), "{found:?}");
    }
}

#[test]
fn the_equations_that_nearly_cancel_are_marked() {
    let shell = Shell::new();
    for command in ["det", "dof"] {
        shell.output(&format!("dvsf {command} examples/coils.dvsf --plot p.svg"));
        let svg = shell.read("p.svg");
        let mut marked = words(&svg, "alert");
        marked.sort();
        assert_eq!(marked, ["line 5", "line 6", "line 7"]);
        assert!(words(&svg, "").contains(&"3 rows whose leading terms nearly cancel, in 1 group".to_owned()));
    }
}

#[test]
fn only_the_entries_that_cancel_are_marked() {
    let shell = Shell::new();
    // Each path starts with one move, and has another for each rectangle.
    let last_count = |svg: &str, class: &str, skipped: usize| {
        let document = roxmltree::Document::parse(svg).unwrap();
        let mut paths = document.descendants().filter(|node| node.attribute("class") == Some(class));
        paths.nth_back(skipped).unwrap().attribute("d").unwrap().matches('M').count() - 1
    };
    for pair in [
        "x' + y' + w = 0; x' + y' + x + u = 0",
        // Only the earliest terms cancel.
        "x(n+1) + x(n) + y(n) + w(n+1) = 0; y(n+1) + x(n) + y(n) + u(n+1) = 0",
    ] {
        let others = if pair.contains('n') { "w(n+1) = w(n); u(n+1) = u(n)" } else { "w' = 0; u' = 0" };
        // With many more equations the last view is the close-up, and otherwise the whole.
        for padding in [0, 50] {
            let more: String = (0..padding).map(|k| format!("; p{k} = 0")).collect();
            shell.write("a.dvsf", format!("{pair}; {others}{more}")).output("dvsf dof a.dvsf --plot p.svg");
            let svg = shell.read("p.svg");
            // The legend comes last.
            assert_eq!(last_count(&svg, "cancel", 1), 4, "{pair}");
            assert_eq!(last_count(&svg, "entry", 1), if padding == 0 { 4 } else { 2 }, "{pair}");
        }
    }
}
