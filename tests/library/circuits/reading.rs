//! The lines of a netlist, its files, and what is refused.

use dvsf::circuit::Circuit;
use dvsf::text::Problem;
use dvsf::{ErrorKind, Solver};

use super::{assert_same, counts, read, read_with};

#[test]
fn comments_continuations_and_commands_change_nothing() {
    for lines in [
        "r1 A b 1k ; a comment | * another | C1 B 0 1u $ a third // and a fourth",
        "R1 a | * between | + b |  |   + 1k | \tC1 b\u{a0}GND {0.5u ; half | + * 2}",
        "R1 a \\\\ | b 1k\r | C1 b 0 1u\r | .END\r | R2 a 0 1",
        "R1 a b 1k | .control | run | R2 a 0 1 | .endc | .tran 1n 1u | + uic | C1 b 0 1u",
        "R1 Net-(R1-Pad1) b r=(2 - 1)*1k | .data d x | 1 | .enddata | .aliases | R_R1 R1(1=a) | .endaliases | C1 b 0 1u",
        ".global b | R1 a b 1k | X1 s | .subckt s | C1 b 0 1u | .ends s | .subckt unused a | T1 a 0 b 0 | .ends",
    ] {
        assert_same(lines, "R1 a b 1k | C1 b 0 1u");
    }
}

#[test]
fn a_title_that_reads_as_an_element_is_noted() {
    let notes = |title: &str| format!("{title}\nR2 a 0 1").parse::<Circuit>().unwrap().notes().len();
    assert_eq!(["V1 a 0 dc 1", "R1 a 0 1k", ".param x=1", "X1 a 0 amp"].map(notes), [1; 4]);
    assert_eq!(["RC filter", "* R1 a 0 1k", "Common emitter amplifier with feedback", ""].map(notes), [0; 4]);
}

#[test]
fn what_may_be_a_slip_is_noted() {
    for (lines, expected) in [
        ("X1 a s cval=1 | .subckt s p cv=0 | C1 p 0 {cv} | .ends", "declares no parameter `cval`"),
        ("L1 a 0 1 | L2 b 0 1 | K1 L1 L2 1 | K2 L2 L1 1", "coupled twice"),
        ("L1 a 0 1 | L2 b 0 1 | K1 L1 L2 1.5", "above 1"),
        ("D1 a 0 d | .model d d | .model d d cjo=1", "second definition"),
        ("V1 a DC 5", "second node"),
        ("R1 a 0 1 | .options cshunt=1p", "`cshunt`"),
    ] {
        let circuit = read(lines);
        assert!(circuit.notes().len() == 1 && circuit.notes()[0].contains(expected), "{:?}", circuit.notes());
    }
}

#[test]
fn included_files_and_sections_take_their_places() {
    let files = [
        ("my parts.inc", "C1 a 0 {c} | .end"),
        (
            "corners.lib",
            ".lib slow | .param c=5 | .endl | .lib FAST | .lib corners.lib base | .endl | .lib base | .param c=6 | .endl",
        ),
    ];
    let circuit =
        read_with(".include \"my parts.inc\" | .lib 'corners.lib' fast | .lib standard.dio", None, &files)
            .unwrap();
    assert_eq!(circuit.problem().matrix(), read("C1 a 0 6").problem().matrix());
    let message = read_with("D1 a 0 1N4148 | .lib standard.dio", None, &[]).unwrap_err().to_string();
    assert!(message.contains("`1N4148` is not defined") && message.contains("standard.dio"), "{message}");
}

#[test]
fn an_error_in_an_included_file_shows_only_its_line() {
    let error = read_with(".inc secret", None, &[("secret", "* first | R1 a 0 {1 + | + second ? third}")])
        .unwrap_err();
    assert_eq!((error.file(), error.refusal().place().unwrap().line), ("secret", 3));
    let error = read_with(".inc secret", None, &[("secret", "* first | {open | + second")]).unwrap_err();
    assert!(!format!("{error:?}").contains("first") && !format!("{error:?}").contains("second"), "{error:?}");
}

#[test]
fn refusals_name_the_place_and_the_cause() {
    let files = [("a", ".include b"), ("b", ".include a"), ("c", ".lib x | .endl")];
    for (lines, expected) in [
        ("R1 a 0 1 | B1 a 0 v=1", "top:3:1: `B1` is a behavioural source"),
        ("R1 a 0", "top:2:1: in `R1`, the value is missing"),
        ("R1 a 0 1k 2k", "top:2:11: in `R1`, `2k` is not understood"),
        ("R1 a 0 {x}", "top:2:9: in `R1`, `x` is not defined"),
        ("R1 a 0 r={1 + v(a)}", "depends on a voltage"),
        ("C1 a 0 q=1u*x", "the option `q`"),
        ("R1 a 0 {1/(2 - 2)}", "division by zero"),
        ("R1 a 0 {x} | .param x=y y=x", "in terms of itself"),
        ("E1 a 0 value={v(b)}", "behavioural"),
        ("G1 a 0 poly(1) b 0 0 1 2", "not linear"),
        ("F1 a 0 Vx 1", "no source of voltage `Vx`"),
        ("L1 a 0 1 | K1 L1 L2 1", "no inductor `L2`"),
        ("L1 a 0 1 | K1 L1 1 core", "core"),
        ("R1 a 0 1 | r1 a 0 1", "top:3:1: the element `r1` is already on line 2"),
        ("X1 a b s | .subckt s p | .ends", "has 2 nodes, and the subcircuit `s` has 1"),
        ("X1 a s | .subckt s p | X1 p s | .ends", "calls itself"),
        (".subckt s p | R1 p 0 1", "has no `.ends`"),
        (".if (1) | R1 a 0 1", "has no `.endif`"),
        ("D1 a 0 m | .model m npn", "does not fit"),
        ("R1 a 0 1 | .connect a 0", "not supported"),
        (".include a", "b:1:1: this file includes itself"),
        (".include nowhere", "cannot read the included file `nowhere`"),
        (".lib c y", "no section `y`"),
        ("R1 a 0 1 | .control | run | C1 a 0 1", "top:3:1: this block has no `.endc`"),
        ("Very simple filter here", "`here` is not understood"),
        ("X1 a s | C1 x1.m 0 1 | .subckt s p | R1 p m 1 | .ends", "inside a subcircuit"),
        ("\\\\", "neither an element nor a command"),
        ("* nothing", "no element"),
    ] {
        let message = read_with(lines, None, &files).unwrap_err().to_string();
        assert!(message.contains(expected), "{lines}: {message}");
    }
}

#[test]
fn what_grows_without_end_passes_a_limit() {
    let doubling =
        |level: u32| format!(".subckt s{} a | X1 a s{level} | X2 a s{level} | .ends | ", level + 1);
    let calls = |level: u32| format!(".func f{}(x) {{f{level}(x) - f{level}(x)}} | ", level + 1);
    for lines in [
        format!("X1 a s60 | .subckt s0 a | R1 a 0 1 | .ends | {}", String::from_iter((0..60).map(doubling))),
        format!("R1 a 0 {{f60(1)}} | .func f0(x) {{x/3**900}} | {}", String::from_iter((0..60).map(calls))),
        format!(
            "X1 a s60 | .subckt s0 a | {}.ends | {}",
            ".if 0 | .endif | ".repeat(999),
            String::from_iter((0..60).map(doubling))
        ),
        "R1 a 0 {f(1)} | .func f(x) {f(x)}".to_owned(),
        format!("R1 a 0 {{{}1}}", "(-".repeat(10_000)),
        "R1 a 0 {9**(9**9)}".to_owned(),
        "R1 a 0 1e999999999999".to_owned(),
    ] {
        assert_eq!(
            read_with(&lines, None, &[]).unwrap_err().refusal().kind(),
            ErrorKind::Limit,
            "{}",
            &lines[..12]
        );
    }
}

#[test]
fn the_printed_equations_read_back_whatever_the_names() {
    let circuit = read(
        "V in+ 0 1 | I in- 0 1 | Root in+ in- m | .model m r | C1 in+ inp 1 | C2 inp x.1 1 | C3 x.1 x_1 1 | L1 x_1 0 1 | L2 é 0 2 | \
         K1 L1 L2 1 | Din é 0 d | .model d d cjo=1 | G1 é 0 poly(1) in- 0 1 2",
    );
    let (solver, expected) = (Solver::new().seed(1), counts(&circuit));
    for problem in [circuit.problem(), &solver.reduce(circuit.problem()).unwrap()] {
        let again: Problem = problem.to_string().parse().unwrap_or_else(|error| panic!("{problem}{error}"));
        assert_eq!(again.column_count(), circuit.unknowns().len());
        assert_eq!(solver.dof(&again).unwrap().value.dof, expected.0);
    }
}
