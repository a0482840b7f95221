use dvsf_linalg::memory;
use dvsf_mat::MatFile;
use dvsf_model::{Error, ErrorKind};
use dvsf_testing::for_all;
use dvsf_text::Problem;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::writer::{PLAIN, Writer};

fn writers() -> impl Strategy<Value = Writer> {
    any::<[bool; 2]>().prop_map(|[is_big, is_compressed]| Writer { is_big, is_compressed })
}

fn read(bytes: &[u8], name: &str) -> Result<Problem, Error> {
    MatFile::parse(bytes)?.polynomial(&[name])
}

#[track_caller]
fn assert_reads(bytes: &[u8], name: &str, text: &str) {
    assert_eq!(read(bytes, name).unwrap().matrix(), text.parse::<Problem>().unwrap().matrix(), "{name}");
}

#[test]
fn every_form_of_a_matrix_reads_as_its_text() {
    let matrices =
        (1..5usize, 1..5usize).prop_flat_map(|(m, n)| (Just([m, n]), vec([-2..3i32, -1..2i32], m * n)));
    for_all(
        200,
        (writers(), matrices, any::<bool>(), 0..6usize),
        |(w, ([m, n], cells), is_complex, storage)| {
            let parts = Vec::from_iter(
                (0..=usize::from(is_complex))
                    .map(|k| Vec::from_iter(cells.iter().map(|cell| f64::from(cell[k])))),
            );
            let entry = |at: usize| {
                if is_complex {
                    format!("{} + ({})*i", cells[at][0], cells[at][1])
                } else {
                    cells[at][0].to_string()
                }
            };
            let rows = Vec::from_iter(
                (0..m).map(|i| format!("[{}]", Vec::from_iter((0..n).map(|j| entry(j * m + i))).join(", "))),
            );
            let text = format!("field: {}\n[{}]", if is_complex { "Q(i)" } else { "Q" }, rows.join(", "));

            let (kind, complex) = ([1, 3, 5, 7, 9, 12][storage], 0x800 * usize::from(is_complex));
            let is_stored = Vec::from_iter((0..m * n).map(|at| parts.iter().any(|part| part[at] != 0.0)));
            let stored = |all: &Vec<f64>| {
                Vec::from_iter(all.iter().zip(&is_stored).filter(|(_, is)| **is).map(|(x, _)| *x))
            };
            let dense = w.array(
                6 | complex,
                "dense",
                &[m, n],
                &Vec::from_iter(parts.iter().map(|part| w.numbers(kind, part))),
            );
            let values = parts.iter().flat_map(|part| w.numbers(kind, &stored(part))).collect();
            let sparse = w.array(5 | complex, "sp", &[m, n], &[w.pattern([m, n], &is_stored), values]);
            let file = w.file(&[w.opaque("label"), dense, sparse]);
            assert_reads(&file, "dense", &text);
            assert_reads(&file, "sp", &text);

            let subscripts = |of: fn(usize, usize) -> usize| {
                stored(&Vec::from_iter((0..m * n).map(|at| 1.0 + of(at, m) as f64)))
            };
            let mut table =
                [subscripts(|at, m| at % m), vec![m as f64], subscripts(|at, m| at / m), vec![n as f64]]
                    .concat();
            parts.iter().for_each(|part| table.extend(stored(part).into_iter().chain([0.0])));
            let shape = [table.len() / (2 + parts.len()), 2 + parts.len()];
            let old = [w.version4("dense", 0, [m, n], &parts.concat()), w.version4("sp", 2, shape, &table)]
                .concat();
            assert_reads(&old, "dense", &text);
            assert_reads(&old, "sp", &text);
        },
    );
}

fn nested(w: Writer) -> Vec<u8> {
    let number = |x: f64| w.dense("", &[1, 1], &[x]);
    let cell = |name| w.array(1, name, &[2, 2], &[number(1.0), w.opaque(""), number(3.0), number(4.0)]);
    let text = w.array(4, "", &[1, 2], &[w.numbers(4, &[104.0, 105.0])]);
    w.file(&[
        cell("C"),
        w.structure("S", 1, &["title", "inner", "A"], &[text, cell(""), number(0.5)]),
        w.structure("T", 2, &["x", "y"], &[5.0, 6.0, 7.0, 8.0].map(number)),
        w.dense("P", &[1, 2, 2], &[1.0, 2.0, 3.0, 4.0]),
    ])
}

#[test]
fn names_lead_into_structs_cells_and_pages() {
    for_all(8, writers(), |w| {
        let file = nested(w);
        for (name, value) in [
            ("C{3}", "3"),
            ("C{1,2}", "3"),
            ("S.inner{2, 2}", "4"),
            ("S.A", "1/2"),
            ("T(2).x", "7"),
            ("P(:,:,2)", "3, 4"),
        ] {
            assert_reads(&file, name, &format!("[[{value}]]"));
        }
        let listed = MatFile::parse(&file).unwrap().variables().unwrap();
        assert_eq!(listed.len(), 12);
        assert!(listed.iter().all(|variable| variable.name == "P" || read(&file, &variable.name).is_ok()));
        for (name, why) in [
            ("C{5}", "C{1} (1 × 1)"),
            ("C{0}", "no matrix"),
            ("S", "S.A (1 × 1)"),
            ("T.x", "T(1).x"),
            ("C{2}", "object"),
            ("S.title", "text"),
            ("P", "3 dimensions"),
            ("C{", "not the name"),
        ] {
            let message = read(&file, name).unwrap_err().to_string();
            assert!(message.contains(why), "{name}: {message}");
        }
    });
}

#[test]
fn only_floats_that_are_not_whole_count_as_rounded() {
    let w = PLAIN;
    let mut logical = w.numbers(2, &[1.0; 5]);
    // MATLAB gives these bytes the tag of doubles.
    logical[0] = 9;
    let file = w.file(&[
        w.dense("whole", &[1, 1], &[3.0]),
        w.dense("double", &[1, 1], &[0.1]),
        w.array(7, "single", &[1, 1], &[w.numbers(7, &[0.1])]),
        w.array(15, "huge", &[1, 1], &[w.numbers(13, &[2f64.powi(63)])]),
        w.array(
            5 | 0x200,
            "logical",
            &[1, 6],
            &[w.pattern([1, 6], &[true, true, false, true, true, true]), logical],
        ),
        w.dense("gap", &[2, 2], &[0.0, f64::NAN, 0.0, 0.0]),
    ]);
    for (name, text, digits) in [
        ("whole", "3", 0),
        ("double", "0.1", 16),
        ("single", "0.1", 8),
        ("huge", "2^63", 0),
        ("logical", "1, 1, 0, 1, 1, 1", 0),
    ] {
        assert_reads(&file, name, &format!("[[{text}]]"));
        assert_eq!(read(&file, name).unwrap().digits().significant, digits, "{name}");
    }
    assert!(read(&file, "gap").unwrap_err().to_string().contains("(2, 1) is NaN"));
}

#[test]
fn conventions_choose_the_variables_or_refuse() {
    // A name in brackets is a row, and any other is square.
    let choose = |names: &str| {
        let variable = |name: &str| match name.strip_prefix('(') {
            Some(row) => PLAIN.dense(&row[..1], &[1, 2], &[1.0; 2]),
            None => PLAIN.dense(name, &[2, 2], &[1.0; 4]),
        };
        let bytes = PLAIN.file(&Vec::from_iter(names.split(' ').map(variable)));
        let file = MatFile::parse(&bytes).unwrap();
        file.choose().map(|choice| {
            (
                choice.names.join(" "),
                choice.unused.join(" "),
                file.problem().unwrap().matrix().degree().unwrap(),
            )
        })
    };
    for (names, chosen, unused, degree) in [
        ("A B E (C) N", "E A", "N", 1),
        ("M K D (C)", "K D M", "", 2),
        ("M K C", "K C M", "", 2),
        ("M K (C)", "K M", "", 2),
        ("A2 A0 A1 A3", "A0 A1 A2 A3", "", 3),
        ("X", "X", "", 0),
    ] {
        assert_eq!(choose(names).unwrap(), (chosen.into(), unused.into(), degree), "{names}");
    }
    for names in ["A (B) (C)", "M K C D", "M K E", "A0 A2", "A1 A2", "K D"] {
        assert!(choose(names).unwrap_err().to_string().contains("(2 × 2)"), "{names}");
    }
    let one = |x| PLAIN.dense("", &[1, 1], &[x]);
    let inside = PLAIN.file(&[PLAIN.structure("sys", 1, &["A", "E"], &[one(2.0), one(3.0)])]);
    assert!(MatFile::parse(&inside).unwrap().problem().unwrap().to_string().contains("3*s - 2"));
}

#[test]
fn a_damaged_file_is_refused_or_read_and_never_panics() {
    for_all(
        3000,
        (writers(), vec((any::<prop::sample::Index>(), any::<u8>()), 1..4), any::<bool>()),
        |(w, changes, is_cut)| {
            let mut bytes = nested(w);
            changes.iter().for_each(|(at, byte)| *at.get_mut(&mut bytes[120..]) = *byte);
            bytes.truncate(if is_cut { changes[0].0.index(bytes.len()) } else { bytes.len() });
            // A checksum guards each compressed variable.
            if let Ok(problem) =
                read(&bytes, "T(2).x").inspect_err(|error| assert!(!error.to_string().is_empty()))
            {
                assert!(!w.is_compressed || problem.to_string().contains("[[7]]"));
            }
            _ = MatFile::parse(&bytes).and_then(|file| file.problem());
        },
    );
}

#[test]
fn a_sparse_matrix_with_no_column_has_no_entry() {
    let body = [PLAIN.numbers(5, &[0.0]), PLAIN.numbers(5, &[1.0]), PLAIN.numbers(9, &[f64::NAN])];
    let message = read(&PLAIN.file(&[PLAIN.array(5, "A", &[1, 0], &body)]), "A").unwrap_err().to_string();
    assert!(message.contains("damaged"), "{message}");
}

#[test]
fn inflating_stops_at_the_limit_and_spares_other_variables() {
    let w = Writer { is_big: false, is_compressed: true };
    let large = w.dense("large", &[100, 100], &[0.0; 10_000]);
    let file = w.file(&[large.clone(), w.dense("small", &[1, 1], &[1.0])]);
    memory::with_limit(Some(100_000), || {
        assert_eq!(read(&file, "large").unwrap_err().kind(), ErrorKind::Limit);
        assert_reads(&file, "small", "[[1]]");
    });
    let understated = w.file(&[[&w.words(&[14, 2000]), &large[8..]].concat()]);
    assert!(read(&understated, "large").unwrap_err().to_string().contains("inflates past"));
    let empty = w.file(&[w.array(5, "tall", &[90_000_000, 1], &[w.pattern([0, 1], &[]), w.numbers(9, &[])])]);
    assert_eq!(read(&empty, "tall").unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn version_7_3_is_refused_with_the_line_that_converts_it() {
    let mut file = PLAIN.file(&[]);
    file[125] = 2;
    let message = MatFile::parse(&file).unwrap_err().to_string();
    assert!(message.contains("7.3") && message.contains("'-v7'"), "{message}");
}
