//! Matrix Market.

use dvsf_text::{MatrixMarket, Options, Problem, parse_number};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::support::{body, check_bodies, options, parse, parse_with, refusal};

#[test]
fn every_format_field_and_symmetry_is_read() {
    check_bodies(
        &"
        @ array integer general | 2 3 | 1 | 2 | 3 | 4 | 0 | -6 => [[1, 3, 0], [2, 4, -6]]
        @ array real symmetric | 2 2 | 1 | 2 | 3 => [[1, 2], [2, 3]]
        @ array real skew-symmetric | 3 3 | 1 | 2 | 3 => [[0, -1, -2], [1, 0, -3], [2, 3, 0]]
        @ array complex hermitian | 2 2 | 1 0 | 2 3 | 4 0 => [[1, -3*i + 2], [3*i + 2, 4]]
        @ coordinate complex symmetric | 2 2 1 | 2 1 0 1 => [[0, i], [i, 0]]
        @ coordinate pattern symmetric | 2 2 2 | 2 1 | 2 2 => [[0, 1], [1, 1]]
        @ coordinate real general | 1 2 4 | 1 1 0.1 | 1 2 1 | 1 1 0.2 | 1 2 -1 => [[3/10, 0]]
        @ Coordinate REAL General | % c |  | 1 3 3 |  1  1\t1.5D+01 | % c | 1 2 2.5d-1 | 1 3 +1E2 => [[15, 1/4, 100]]
        %MatrixMarket vector coordinate real general | 2 1 | 2 7 => [[0], [7]]
        "
        .replace('@', "%%MatrixMarket matrix"),
    );
    assert_eq!(parse_number("1.0-100"), parse_number("1e-100"));
}

#[test]
fn plain_and_padded_lines_read_alike() {
    let mut rng = StdRng::seed_from_u64(1);
    for is_array in [false, true] {
        let (rows, columns) = (3, 40);
        let mut dense = vec![vec![0i64; columns]; rows];
        let mut lines = vec![format!("{rows} {columns}{}", if is_array { "" } else { " 120" })];
        for k in 0..rows * columns {
            let (i, j) = if is_array {
                (k % rows, k / rows)
            } else {
                (rng.random_range(0..rows), rng.random_range(0..columns))
            };
            let value = rng.random_range(-20..20);
            dense[i][j] += value;
            let place = if is_array { String::new() } else { format!("{} {} ", i + 1, j + 1) };
            lines.push(format!("{place}{value}{}", if rng.random_ratio(1, 30) { ".0" } else { "" }));
        }
        let banner =
            format!("%%MatrixMarket matrix {} real general\n", if is_array { "array" } else { "coordinate" });
        for line_end in ["\n", "\r\n", " \n "] {
            assert_eq!(body(&parse(&(banner.clone() + &lines.join(line_end)))), format!("{dense:?}"));
        }
    }
}

#[test]
fn files_are_coefficients_or_a_pencil() {
    let [a, b, wide] = ["1 1\n2\n", "1 1\n3\n", "1 2\n1\n1\n"]
        .map(|rest| format!("%%MatrixMarket matrix array real general\n{rest}"));
    let plain = Options::default();
    assert_eq!(body(&Problem::from_matrix_market(&[&a, &b, &a], &plain).unwrap()), "[[2*s^2 + 3*s + 2]]");
    assert_eq!(body(&Problem::from_pencil(&a, &b, &plain).unwrap()), "[[2*s - 3]]");
    assert_eq!(body(&Problem::from_pencil(&a, &b, &options(Some("GF(2)"), &[], None)).unwrap()), "[[1]]");
    let error = Problem::from_pencil(&a, &wide, &plain).unwrap_err();
    assert!(error.file() == 1 && error.to_string().starts_with("2:1: the sizes differ"));
}

#[test]
fn the_iterator_keeps_zeros_and_repeats() {
    let file =
        MatrixMarket::new("%%MatrixMarket matrix coordinate integer general\n1 1 2\n1 1 0\n1 1 5").unwrap();
    assert_eq!(file.map(|entry| entry.unwrap().real.to_i64()).collect::<Vec<_>>(), [Some(0), Some(5)]);
}

#[test]
fn a_large_sparse_matrix_prints_as_equations() {
    let problem = parse("%%MatrixMarket matrix coordinate real general | 200 200 2 | 1 200 3 | 200 1 4");
    assert!(body(&problem).starts_with("3*x200 = 0 | 0 = 0"));
    assert_eq!(parse(&problem.to_string()).matrix(), problem.matrix());
}

#[test]
fn a_damaged_file_is_refused() {
    let banner = "%%MatrixMarket matrix coordinate real general | ";
    for (rest, expected) in [
        ("2 2 3 | 1 1 1 | 2 2 1 | ", "2:1: the header promises 3 entries"),
        ("2 2 1 | 1 1 1 | 2 2 1 | ", "4:1: the header promises 1 entries"),
        ("2 2 1 | 0 1 1 | ", "3:1: the row index"),
        ("2 2 1 | 1 3 1 | ", "3:3: the column index"),
        ("2 2 1 | 1 1 | ", "3:4: the line lacks its value"),
        ("2 2 1 | 1 1 1 1 | ", "3:7: `1` is one word too many"),
        ("2 2 1 | 1 1 NaN | ", "3:5: `NaN` is not a finite number"),
        ("2 2 1 | 1 1 1,5 | ", "3:5: `1,5` is not a number"),
        ("0 0 0", "2:1: the matrix is empty"),
    ] {
        let message = refusal(&format!("{banner}{rest}")).to_string();
        assert!(message.starts_with(expected), "{message}");
    }
    for (field, rest, words) in
        [("GF(5)", "real general | 1 1 | 0.1", "zero"), ("Q", "complex general | 1 1 | 0 1", "complex")]
    {
        let error =
            parse_with(&format!("%%MatrixMarket matrix array {rest}"), &options(Some(field), &[], None));
        assert!(error.unwrap_err().cause().contains(words));
    }
}

#[test]
fn a_file_may_use_both_triangles_but_not_for_one_entry() {
    let read = |kind: &str, entries: &str| {
        let text = format!("%%MatrixMarket matrix coordinate {kind}\n3 3 2\n{entries}");
        text.parse::<dvsf_text::Problem>()
            .map(|problem| problem.matrix().term_count())
            .map_err(|error| error.to_string())
    };
    assert_eq!(read("real symmetric", "2 1 5\n1 3 7\n"), Ok(4));
    for kind in ["real symmetric", "real skew-symmetric"] {
        let error = read(kind, "2 1 5\n1 2 5\n").unwrap_err();
        assert!(error.starts_with("4:1: this entry's mirror image"), "{error}");
    }
}

#[test]
fn arrays_of_short_integers_read_as_any_other() {
    let array = |values: &str| {
        format!("%%MatrixMarket matrix array real general\n2 3\n{}\n", values.replace(' ', "\n"))
    };
    let read = |e: &str, a: &str| dvsf_text::Problem::from_pencil(&array(e), &array(a), &Default::default());
    let expected =
        "[[s - 7, -3*s, 5*s + 2147483648], [-8, 4*s - 9, 0]]".parse::<dvsf_text::Problem>().unwrap();
    for e in ["1 0 -3 4 5 0", "1 0 -3 4.0 5 0"] {
        assert_eq!(read(e, "7 8 0 9 -2147483648 0").unwrap().matrix(), expected.matrix());
        assert_eq!(read(e, "7 8 0 9 1 0").unwrap().matrix().rows()[1], expected.matrix().rows()[1]);
    }
    let mut options = dvsf_text::Options::default();
    options.field = Some("GF(5)".into());
    let residues = dvsf_text::Problem::from_matrix_market(&[&array("1 0 -3 4 5 0")], &options).unwrap();
    assert_eq!(residues.matrix(), "[[1, 2, 0], [0, 4, 0]]".parse::<dvsf_text::Problem>().unwrap().matrix());
    assert!(read("1 0 -3 4 5", "1 1 1 1 1 1").is_err() && read("1 0 -3 4 5 6 7", "1 1 1 1 1 1").is_err());
}

#[test]
fn arrays_of_words_read_as_their_lists_of_entries_do() {
    let mut rng = StdRng::seed_from_u64(2);
    let (rows, columns) = (5, 37);
    for field in [None, Some("GF(7)"), Some("GF(1125899906842597)"), Some("Q(i)")] {
        let mut reading = Options::default();
        reading.field = field.map(str::to_owned);
        let [e, a] = [(); 2].map(|()| {
            let mut draw = || rng.random_range(-9..=9) * (10i64.pow(rng.random_range(1..18)) - 3);
            let values: Vec<i64> = (0..rows * columns).map(|_| draw()).collect();
            let array: String = values.iter().map(|value| format!("{value}\n")).collect();
            let entry = |(k, value): (usize, &i64)| format!("{} {} {value}\n", k % rows + 1, k / rows + 1);
            let list: String = values.iter().enumerate().map(entry).collect();
            [
                format!("%%MatrixMarket matrix array integer general\n{rows} {columns}\n{array}"),
                format!(
                    "%%MatrixMarket matrix coordinate integer general\n{rows} {columns} {}\n{list}",
                    values.len()
                ),
            ]
        });
        let [words, terms] =
            [0, 1].map(|layout| Problem::from_pencil(&e[layout], &a[layout], &reading).unwrap());
        assert!(words.matrix.words().is_some() && terms.matrix.words().is_none());
        assert_eq!(words.matrix.term_count(), terms.matrix.term_count());
        assert!((0..rows).all(|row| words.matrix.signature(row) == terms.matrix.signature(row)));
        assert_eq!(words.matrix(), terms.matrix());
    }
}
