//! Numbers, expressions and parameters, each against the same value written plainly.

use dvsf::Solver;
use dvsf::circuit::Dialect::{Ltspice, Ngspice, Xyce};

use super::{assert_counts, assert_same, counts, read, read_with};

#[test]
fn numbers_and_expressions_have_their_exact_values() {
    for (text, value) in [
        ("1M", "0.001"),
        ("1MEGohm", "1000000"),
        ("2mil", "0.0000508"),
        ("1F", "1e-15"),
        ("4.7\u{b5}F", "4.7e-6"),
        (".5\u{3bc}", "5e-7"),
        ("1e3k", "1e6"),
        ("-3.", "-3"),
        ("10Ohms", "10"),
        ("0.10000000000000000000001", "{0.1 + 1e-23}"),
        ("{1/3*3 + 2*(1k - 1)}", "1999"),
        ("'-2**2'", "-4"),
        ("{2^3^2}", "64"),
        ("{2^-1 + 7%4}", "3.5"),
        ("{sqrt(2)*sqrt(8) + 4**0.5}", "6"),
        ("{1 > 2 ? 1/0 : if(2 >= 2 && !0, 5, 1/0)}", "5"),
        ("{max(1, sqrt(2), 1.4)^2 + min(3, 4) + abs(-1) + limit(9, 0, 1)}", "7"),
        ("{floor(-sqrt(2)) + 10*ceil(sqrt(2)) + 100*int(-2.7) + 1000*round(2.5)}", "2818"),
        ("{exp(0) + cos(0)}", "2"),
    ] {
        assert_same(&format!("C1 a 0 {text}"), &format!("C1 a 0 {value}"));
        assert!(read(&format!("C1 a 0 {text}")).rounded_elements().is_empty(), "{text}");
    }
    assert_eq!(read("R1 a 0 1 | C1 a 0 {1/(2*pi)}").rounded_elements(), ["C1"]);
}

/// The first values are those that ngspice 41 prints.
#[test]
fn ngspice_drops_the_sign_of_a_base_and_rounds_ties_to_even() {
    for (text, in_ngspice, elsewhere) in [
        ("10+(-2)**3", "18", "2"),
        ("10+(-2)**-1", "10.5", "9.5"),
        ("10+pow(-2,3)", "2", "2"),
        ("5+(-2**2)", "1", "1"),
        ("nint(2.5)", "2", "3"),
        ("nint(3.5)", "4", "4"),
        ("5+nint(-2.5)", "3", "2"),
    ] {
        for (dialect, value) in [(Ngspice, in_ngspice), (Ltspice, elsewhere), (Xyce, elsewhere)] {
            // The two capacitors cancel only if their values are equal.
            let lines = format!("R1 a 0 1 | C1 a 0 {{{text}}} | C2 a 0 -{value}");
            assert_eq!(
                counts(&read_with(&lines, Some(dialect), &[]).unwrap()).0,
                Some(0),
                "{text} in {dialect}"
            );
        }
    }
    assert!(
        read_with("C1 a 0 {10+-2**2}", Some(Ngspice), &[])
            .unwrap_err()
            .to_string()
            .contains("may belong to the base")
    );
    assert!(read_with("C1 a 0 {10+-2**2}", Some(Xyce), &[]).is_ok());
}

#[test]
fn parameters_are_seen_as_ngspice_sees_them() {
    for lines in [
        "C1 a 0 {x} | .param x = y * 2  y=(1 + 2)",
        ".param x=1 | C1 a 0 X | .param x=6",
        ".param x 6 | C1 a 0 c={x}",
        ".func twice(x) {2*x} | .param x=9 thrice(x)='3*x' | C1 a 0 {twice(thrice(1))}",
        "X1 a s x=6 | .subckt s p params: x=1 | C1 p 0 {x} | .ends",
        "X1 a s | .param x=3 | .subckt s p x={2*x} | C1 p 0 {x} | .ends",
        "X1 a s x={x+1} | .param x=2 | .subckt s p x=0 | .param y={2*x} | C1 p 0 {y} | .ends",
        "X1 a s x=6 | .subckt s p x=1 | X2 p t | .ends | .subckt t p | C1 p 0 {x} | .ends",
        ".param n=2 | .if (n == 1) | C1 a 0 1 | .elseif (n == 2) | .param c=6 | .else | B1 a 0 v=1 | .endif | C1 a 0 {c}",
        "C1 a 0 2 m=3",
        "X1 a s m=2 | .subckt s p | X1 p t m=3 | .ends | .subckt t p | C1 p 0 1 | .ends",
        "C1 a 0 cmod 6 ic=1 tc=1,2 | .model cmod c",
    ] {
        assert_same(lines, "C1 a 0 6");
    }
}

#[test]
fn copies_of_a_subcircuit_scale_its_currents_and_add_no_state() {
    // The two copies draw 2 S through F1 and R1 together, which cancels the resistor outside.
    let part = ".subckt s p | V1 p q 0 | R1 q 0 2 | F1 p 0 V1 1 | .ends";
    assert_counts(&format!("X1 a s m=2 | R2 a 0 -0.5 | C1 a 0 1 | {part}"), 1, 1, 1);
    assert_counts(&format!("X1 a s m=3 | R2 a 0 -0.5 | C1 a 0 1 | {part}"), 1, 1, 0);
    assert_counts("X1 a s m=5 | .subckt s p | R1 p q 1 | C1 q 0 1 | .ends", 1, 1, 1);
}

#[test]
fn linear_polynomials_are_controlled_sources() {
    let rest = "R1 a 0 1 | R2 b 0 1 | R3 c 0 1";
    assert_same(
        &format!("{rest} | G1 a 0 POLY(2) (b,0) (c,0) 0 2 3"),
        &format!("{rest} | G1 a 0 b 0 2 | G2 a 0 c 0 3"),
    );
    assert_same(&format!("{rest} | E1 a 0 poly(1) b 0 4"), &format!("{rest} | E1 a 0 (b, 0) 4"));
}

#[test]
fn a_dispute_that_changes_the_answer_needs_a_dialect() {
    for (lines, other, of_ngspice, of_other) in [
        ("R1 a 0 4k7 | R2 a 0 -4700 | L1 a 0 1 | K1 L1 L2 0 | L2 b 0 1 | R3 b 0 1", Ltspice, 2, 1),
        ("R1 a 0 0 | C1 a 0 1", Xyce, 1, 0),
        ("R1 a 0 1 | R2 gnd 0 1 | C1 gnd 0 1 | C2 a 0 1", Xyce, 1, 2),
        ("R1 a 0 1 | C1 a 0 {log(100) - 2}", Xyce, 1, 0),
        (
            ".param x=1 | X1 a s x=0 | R1 a 0 1 | .subckt s p x=5 | X2 p t | .ends | .subckt t p | C1 p 0 {x} | .ends",
            Xyce,
            0,
            1,
        ),
    ] {
        let message = Solver::new().circuit(&read(lines)).unwrap_err().to_string();
        assert!(message.contains(&format!("--dialect {}", other.name())), "{lines}: {message}");
        for (dialect, order) in [(Ngspice, of_ngspice), (other, of_other)] {
            assert_eq!(counts(&read_with(lines, Some(dialect), &[]).unwrap()).0, Some(order), "{lines}");
        }
    }
    assert_counts("V1 a 0 1 | R1 a b 4k7 | C1 b gnd 1", 1, 1, 0);
    let prose = "R1 a 0 1 |   this is a comment in Xyce";
    assert!(read_with(prose, None, &[]).unwrap_err().to_string().contains("--dialect xyce"));
    assert!(read_with(prose, Some(Xyce), &[]).is_ok());
}

#[test]
fn hidden_parts_count() {
    assert_counts("V1 a 0 1 | L1 a 0 1", 1, 1, 1);
    assert_counts("V1 a 0 1 | L1 a 0 1 | .backanno", 1, 1, 0);
    assert_counts("V1 a 0 1 | L1 a 0 1 Rser=0", 1, 1, 1);
    assert_counts("V1 a 0 1 Rser=1 | C1 a 0 1", 1, 1, 0);
    assert_counts("V1 a 0 dc 0 ac 1 portnum 1 | C1 a 0 1", 1, 1, 0);
    assert_counts("V1 a 0 1 | C1 a 0 1 Rser=1 Lser=1n", 2, 1, 0);
    assert_counts("I1 a 0 1 | L1 a 0 1 Cpar=1p", 2, 0, 0);
    assert_counts("I1 a 0 1 | L1 a 0 1 Rpar=1k", 1, 1, 0);
}
