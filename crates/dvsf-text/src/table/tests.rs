use num_rational::BigRational;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use super::{Table, TableOptions};

/// The table's rows, separated by `|`.
fn read(text: &str) -> String {
    read_with(text, TableOptions::default())
}

fn given(header: bool, labels: bool) -> TableOptions {
    TableOptions { header: Some(header), labels: Some(labels), edges: false }
}

const EDGES: TableOptions = TableOptions { header: None, labels: None, edges: true };

fn read_with(text: &str, options: TableOptions) -> String {
    let table = Table::with_options(text, &options).unwrap_or_else(|error| panic!("{text:?}: {error}"));
    let mut cells = vec![vec!["-".to_owned(); table.columns()]; table.rows()];
    table
        .entries()
        .map(Result::unwrap)
        .for_each(|entry| cells[entry.row][entry.column] = entry.real.to_string());
    cells.iter().map(|row| row.join(" ")).collect::<Vec<_>>().join("|")
}

#[test]
fn every_spelling_gives_the_clean_table() {
    for text in [
        "4.5,1200,-3\n6,-,9\n",
        "4.5, 1200, −3 \r\n\r\n  \r\n6,,9",
        "4.5,\t1200,\t-3\n6,\tinf,\t9\n",
        "4.5\t1200\t-3\n6\t\t9\n",
        "  4.5  1200\t-3\n  6    -     9\n",
        "4,5 1200 -3\n6 - 9\n",
        "4,5;1200;-3\n6;;9\n",
        "4.5;1200;-3\n6;Inf;9\n",
        "4,5;1.200;-3\n6;–;9\n",
        "4,5;1\u{a0}200;-3\n6;∞;9\n",
        "\"4,5\",1200,-3\n6,-,9\n",
        "\"4.5\",\"1,200\",\"-3\"\n\"6\",\"\",\"9\"\n",
        "４．５,1.2E+03,-3.0\n6,-,18/2\n",
        "4.5,1200,-3,\n6,-,9,\n,,,\n",
        "sep=;\n4.5;1200;-3\n6;-;9\n",
        "# Exported: 2020-05-17, 10:00\n4.5,1200,-3\n# 1,2,3\n6,-,9\n",
        "```csv\n4.5,1200,-3\n6,-,9\n```\n",
        "Costs, March\n4.5,1200,-3\n6,-,9\n",
        "Report for 2020,,\n,,\n4.5,1200,-3\n6,-,9\n",
        "a,b,c\n4.5,1200,-3\n6,-,9\n",
        "Ana,4.5,1200,-3\nNan,6,-,9\n",
        "Report,,,\nAna,4.5,1200,-3\nBen,6,-,9\n",
        "Report,,,\n,,,\nDetails,Values,,\nworker,a,b,c\nAna,4.5,1200,-3\n,,,\nBen,6,,9\n",
        ",,,,\n,,a,b,c\n,Ana,4.5,1200,-3\n,Ben,6,,9\n",
        "-,a,b,c\n\"Ana\nB; C\",4.5,1200,-3\nWorker 2,6,-,9\n",
        "a,b,c,who\n4.5,1200,-3,Ana\n6,-,9,Ben\n",
        "who,a,b,c,remark\nAna,4.5,1200,-3,checked\nBen,6,-,9,\n",
        "first,last,a,b,c\nAna,Li,4.5,1200,-3\nBen,Ng,6,-,9\n",
        "\"a\" \"b\" \"c\"\n\"1\" 4.5 1200 -3\n\"2\" 6 - 9\n",
        ",a,b,c\n17,4.5,1200,-3\n4,6,-,9\n",
        "ID,a,b,c\n17,4.5,1200,-3\n4,6,-,9\n",
        ",2021,2022,2023\nAna,4.5,1200,-3\nBen,6,-,9\n",
        "worker,1,2,3\nAna,4.5,1200,-3\nBen,6,-,9\n",
        "i/j,1,2,3\n1,4.5,1200,-3\n2,6,-,9\n",
        "4.5,1200,-3\n6,nan,9\n",
        "\"\",\"EU\",\"NA\",\"AS\"\n\"NA\",4.5,1200,-3\n\"Ben\",6,NA,9\n",
        ",0,1,2\n0,4.5,1200,-3\n1,6,,9\n",
        ",15,11,12\n205,4.5,1200,-3\n101,6,inf,9\n",
        "Employee ID,a,b,c\n7,4.5,1200,-3\n8,6,-,9\n",
        "name,a,b,c\n# 1,4.5,1200,-3\n# 2,6,-,9\n",
        "# 1,2\nAna,4.5,1200,-3\n# 2,6,-,9\n",
        "# a b c\n# 2020 5\n4.5 1200 -3\n6 - 9\n",
        ",15.0,11.0,12.0\n2.05e2,4.5,1200,-3\n101.0,6,inf,9\n",
        "# 2 3\n4.5 1200 -3\n6 - 9\n",
        ",,a,b,c\nAna,1,4.5,1200,-3\nAna,2,6,-,9\n",
        "name,id,a,b,c\nAna,1,4.5,1200,-3\nBen,2,6,-,9\n",
        "| # | a | b | c |\n|---|---|---|---|\n| 1 | 4.5 | 1200 | -3 |\n| 2 | 6 | | 9 |\n",
        "A = array([[4.5, 1200, -3], [6, nan, 9]], dtype=float32)",
        "[[4.5, 1200, -3], [6, inf, 9]]",
        "[[ 4.5e+00  1.2e+03\n  -3.0e+00]\n [ 6.0e+00      nan  9.0e+00]]\n",
        "array([[4.5, 1200, -3],\n       [6,, 9]])\n",
        "[4.5 1200 -3; 6 Inf 9];",
        "[4.5, 1200, -3\n 6, NaN, 9]",
        "{{4.5, 1200, -3}, {6, Infinity, 9}}",
        "| | a | b | c |\n|---|--:|---|---|\n| Ana | 4.5 | 1200 | -3 |\n| Ben | 6 | | 9 |\n",
    ] {
        assert_eq!(read(text), "9/2 1200 -3|6 - 9", "{text:?}");
    }
}

#[test]
fn rows_and_columns_without_an_edge_stay() {
    for (text, table) in [
        (",,4\n,,\n,4,\n", "- - 4|- - -|- 4 -"),
        (",,\n1,2,3\n", "- - -|1 2 3"),
        (",4,\n5,,\n,,\n", "- 4 -|5 - -|- - -"),
        (",1\n,2\n", "- 1|- 2"),
        (",\n,\n", "- -|- -"),
        ("-,-\n-,-\n", "- -|- -"),
        (",a,b\nAna,,\nBen,1,\nCy,,\n", "- -|1 -|- -"),
        ("7", "7"),
        ("NaN,NaN\n2,3\n", "- -|2 3"),
        ("nan,1\nnan,3\n", "- 1|- 3"),
        ("who,a,b\nAna,NA,NA\nBen,1,2\n", "- -|1 2"),
        ("Ana,nan,nan\nBen,1,2\n", "- -|1 2"),
        ("EU,NA\n1,2\n", "1 2"),
        ("cost\n7\n8\n", "7|8"),
        ("1.250,2.500\n", "5/4 5/2"),
        ("Ana,1,2\nBen,3,4\nCy,5,6\n", "1 2|3 4|5 6"),
        (",0,1,2\n0,5,6,7\n1,8,9,1\n2,2,3,4\n", "5 6 7|8 9 1|2 3 4"),
    ] {
        assert_eq!(read(text), table, "{text:?}");
    }
}

#[test]
fn what_is_doubtful_is_refused_at_its_place() {
    for (text, expected) in [
        ("n,A,B\np,$41.00,$72.00\n", "2:3: `$41.00`"),
        ("1,x\n2,x\n", "1:3: `x` is not a number"),
        ("#DIV/0!,1\n2,3\n", "1:1: `#DIV/0!`"),
        ("about 4,1\n2,3\n", "1:1: `about 4`"),
        ("$1,$2\n$3,$4\n", "1:1: `$1`"),
        ("[[1,2,3],\n[4,5]]\n", "2:2: this row has 2 cells"),
        ("[[1 ... 3]\n [4 ... 6]]\n", "1:5: `...`"),
        ("[[1,2,3],\n[4,5,6]\n", "1:1: `[[1`"),
        ("1,2;\n3,4;\n", "1:3: `2;`"),
        ("1,2,3\n4,5\n", "2:1: this row has 2 cells, but an earlier row has 3"),
        ("1,2\n4,5,6\n", "2:1: this row has 3 cells"),
        ("1;1,200\n3;4\n", "1:3: `1,200` is ambiguous"),
        ("1;1.200\n3;4\n", "1:3: `1.200` is ambiguous"),
        ("1,5;2\n3;4.5\n", "1:1: `1,5` has a decimal comma"),
        ("1,\"2\n3,4\n", "1:3: this quotation mark"),
        (",1,2\n1,,1\n2,1,\n", "1:1: this row is ambiguous"),
        ("who,1,2,3\nA,1,1,1\nB,2,2,2\nC,3,3,3\n", "1:1: this row is ambiguous"),
        ("a\\b,36,\n,,\n,,\n", "1:1: the table has no costs"),
        ("Machine,a,b\n1,5,6\n2,7,3\n", "1:1: this column is ambiguous"),
        ("Truck,a,b\n1,5,6\n2,7,3\n3,1,1\n4,2,2\n", "1:1: this column is ambiguous"),
        ("who,a,b,c\n1,1,1,1\n2,2,2,2\n3,3,3,3\n", "1:1: this column is ambiguous"),
        ("Ana,,\nBen,1,\nCy,2,3\n", "1:1: this row is ambiguous"),
        ("Ana,1,2\nBen,3,4\nTotal,4,6\n", "3:1: `Total`"),
        ("Ana,1,2\n,3,4\n", "2:1: this row has no label"),
        ("Ana,paint,4\nAna,wire,1\n", "list of edges"),
        ("from,to,cost\n5,2,3\n", "list of edges"),
        ("a,b\n", "no costs"),
        ("\n \n", "empty"),
    ] {
        let error = Table::new(text).expect_err(text).to_string();
        assert!(error.contains(expected), "{text:?}: {error}");
    }
    let table = Table::new("1,-inf").unwrap();
    assert_eq!((table.entries().count(), table.minus_infinity().unwrap().column), (1, 3));
}

#[test]
fn numbers_that_may_be_labels_are_doubted_until_a_flag_decides() {
    let header_only = TableOptions { header: Some(true), ..TableOptions::default() };
    for (text, flag, options) in [
        ("0,1,2\n41,72,33\n25,18,96\n", "--header", given(true, false)),
        ("2023,2021,2022\n41,72,33\n25,18,96\n", "--header", given(true, false)),
        ("Report\nCrew,1,2,3\nA,41,72,33\nB,25,18,96\n", "--header", header_only),
        ("crew,1/5,1/6,1/7\np,41,72,33\nq,25,18,96\n", "--header", header_only),
        ("0,41,72,33\n1,25,18,96\n", "--labels", given(false, true)),
        ("Truck,a,b,c\n905,41,72,33\n310,25,18,96\n", "--labels", given(true, true)),
        ("0,1,2,3\n1,41,72,33\n2,25,18,96\n", "--header", given(true, true)),
        ("from,to,min\n9,5,41\n9,6,72\n9,7,33\n4,5,25\n4,6,18\n4,7,96\n", "--edges", EDGES),
        ("\"a\" \"b\" \"c\"\n\"14\" 41 72 33\n\"3\" 25 18 96\n", "--", given(true, true)),
        (",0.1,0.2,0.4\n0.5,41,72,33\n1.5,25,18,96\n", "--header", given(true, true)),
        (",u,v,weight\n0,A,x,41\n1,A,y,72\n2,A,z,33\n3,B,x,25\n4,B,y,18\n5,B,z,96\n", "--edges", EDGES),
        ("0.1,0.2,0.3\n41,72,33\n25,18,96\n", "--header", given(true, false)),
        ("A 5 41\nB 6 18\nA 6 72\nA 7 33\nB 5 25\nB 7 96\n", "--edges", EDGES),
    ] {
        let table = Table::new(text).unwrap();
        assert!(
            table.doubts().first().is_some_and(|doubt| doubt.contains(flag)),
            "{text:?}: {:?}",
            table.notes()
        );
        assert_eq!(read_with(text, options), "41 72 33|25 18 96", "{text:?}");
        assert_eq!(Table::with_options(text, &options).unwrap().doubts(), [""; 0], "{text:?}");
        // The layout that is reported reads the same table, with no doubt.
        assert_eq!(read_with(text, table.layout()), read(text));
        assert!(Table::with_options(text, &table.layout()).unwrap().doubts().is_empty());
    }
    for (text, is_doubted) in [
        ("0,1,2\na,p,4\n", true),
        ("u,v,2024\na,p,4\na,q,5\n", true),
        ("a,p,4\nb,q,5\n", false),
        ("Ana,p,4\nana.,q,5\nBen,p,1\n", true),
        ("7,1,4\n7.0,1,5\n", true),
    ] {
        assert_eq!(
            Table::with_options(text, &EDGES).unwrap().doubts().len(),
            usize::from(is_doubted),
            "{text:?}"
        );
    }
    for text in ["a,1,41,72\na,2,22,29\n", "a,a,b\n1,2,1\n41,72,39\n"] {
        assert!(Table::new(text).unwrap().doubts().iter().any(|doubt| doubt.contains("repeat")), "{text:?}");
    }
    for text in ["41,72,33\n25,18,96\n57,64,29\n", "0.5,0.25\n0.75,0.125\n", "[[0,1,2],[1,5,3]]"] {
        assert_eq!(Table::new(text).unwrap().notes(), [""; 0], "{text:?}");
    }
}

#[test]
fn flags_settle_what_is_refused_and_must_fit_the_table() {
    for (text, options, table) in [
        (",1,2\n1,,1\n2,1,\n", given(true, true), "- 1|1 -"),
        (",1,2\n1,,1\n2,1,\n", given(false, false), "- 1 2|1 - 1|2 1 -"),
        ("Machine,a,b\n1,5,6\n2,7,3\n", given(true, true), "5 6|7 3"),
        ("Machine,a,b\n1,5,6\n2,7,3\n", given(true, false), "1 5 6|2 7 3"),
        ("# a,b\n41,72\n22,29\n", given(true, false), "41 72|22 29"),
        ("# made today\n# 1 2\n41 72\n22 29\n", given(true, false), "41 72|22 29"),
        ("# 2 2\n% 2 2\n0 0 4\n1 1 5\n", EDGES, "4 -|- 5"),
        ("Zo\u{e9},p,4\nZoe\u{301},q,5\n", EDGES, "4 5"),
        (",,0\na,p,4\nb,q,5\n", EDGES, "4 -|- 5"),
        ("u,v,x\na,p,4\nb,q,5\n", EDGES, "4 -|- 5"),
        ("#a,b\n41,72\n", given(false, false), "41 72"),
        ("id,a\n1,5\n", given(true, false), "1 5"),
        ("1 2\n7 5 6\n9 7 3\n", given(true, true), "5 6|7 3"),
        ("Ana,paint,4\nAna,wire,-\nBen,paint,NA\n", EDGES, "4 -|- -"),
        ("Trips\n,from,to,cost\n0,1,1,4\n1,2,7,5\n", EDGES, "4 -|- 5"),
    ] {
        assert_eq!(read_with(text, options), table, "{text:?}");
    }
    for (text, options, expected) in [
        ("a,b\n1,2\n", given(false, false), "1:1: this row holds no costs"),
        ("Ana,1\nBen,2\n", given(false, false), "1:1: `Ana` is not a number"),
        ("1\n2\n", given(false, true), "its only column"),
        ("1,2\n", given(true, false), "no costs"),
        ("1,2,3\n4,5\n", given(true, false), "1:1: this header does not fit"),
        ("1,2,3,4\n", EDGES, "1:1: a list of edges has three columns"),
        ("1,2\n", EDGES, "1:1: a list of edges has three columns"),
        ("u,v,cost\n", EDGES, "no edges"),
        ("a,x,4h\nb,y,2\n", EDGES, "1:5: `4h` is not a number"),
        ("a,x,1\n,y,2\n", EDGES, "2:1: this edge lacks"),
        ("a,x,1\nb,y,z\n", EDGES, "2:5: `z` is not a number"),
    ] {
        let error = Table::with_options(text, &options).expect_err(text).to_string();
        assert!(error.contains(expected), "{text:?}: {error}");
    }
}

#[test]
fn any_jumble_is_refused_or_read_within_its_shape() {
    let cells = [
        "", "", "0", "1", "2", "3", "-", "a", "id", "é", "nan", "1,5", "\"", "# ", "\u{a0}", "1e99999",
        "# 1", "[", "]",
    ];
    let (mut rng, mut accepted) = (StdRng::seed_from_u64(0), 0);
    for _ in 0..30_000 {
        let (delimiter, width) = ([",", ";", "\t", " ", "|"][rng.random_range(0..5)], rng.random_range(1..5));
        let (mut text, variety) = (String::new(), rng.random_range(3..=cells.len()));
        for _ in 0..rng.random_range(0..5) {
            let length = if rng.random_bool(0.8) { width } else { rng.random_range(0..6) };
            let row: Vec<_> = (0..length).map(|_| cells[rng.random_range(0..variety)]).collect();
            text += &(row.join(delimiter) + "\n");
        }
        let mut flag = || rng.random_bool(0.3).then(|| rng.random());
        let options = TableOptions { header: flag(), labels: flag(), edges: flag() == Some(true) };
        let Ok(table) = Table::with_options(&text, &options) else { continue };
        accepted += 1;
        assert!(
            table.entries().flatten().all(|e| e.row < table.rows() && e.column < table.columns()),
            "{text:?}"
        );
        assert!(table.row_labels().is_none_or(|labels| labels.len() == table.rows()));
        assert!(table.column_labels().is_none_or(|labels| labels.len() == table.columns()));
    }
    assert!(accepted > 5000, "{accepted}");
}

#[test]
fn nineteen_digits_are_read_exactly_and_approximated_closely() {
    let mut rng = StdRng::seed_from_u64(0);
    for _ in 0..2000 {
        let step = [1, 2, 5, 1000, 3125][rng.random_range(0..5)];
        let (digits, exponent) =
            (rng.random_range(10u64.pow(18)..10u64.pow(19)) / step * step, rng.random_range(-300..280));
        let text = format!("-{}.{:018}e{exponent:+03}", digits / 10u64.pow(18), digits % 10u64.pow(18));
        let number = Table::new(&text).unwrap().entries().next().unwrap().unwrap().real;
        let expected = -BigRational::from_integer(digits.into())
            * BigRational::from_integer(10.into()).pow(exponent - 18);
        assert_eq!(number.to_string(), expected.to_string());
        assert!(
            (number.approximate() / text.parse::<f64>().unwrap() - 1.0).abs() < 3.0 * f64::EPSILON,
            "{text}"
        );
    }
}
