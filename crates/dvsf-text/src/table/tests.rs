use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use super::Table;

/// The table's rows, separated by `|`.
fn read(text: &str) -> String {
    let table = Table::new(text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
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
        ("nan,1\n2,3\n", "1:1: `nan` is not a finite number"),
        ("NaN,NaN\n2,3\n", "1:1: `NaN`"),
        ("nan,1\nnan,3\n", "1:1: `nan`"),
        ("1,x\n2,x\n", "1:3: `x` is not a number"),
        ("#DIV/0!,1\n2,3\n", "1:1: `#DIV/0!`"),
        ("about 4,1\n2,3\n", "1:1: `about 4`"),
        ("$1,$2\n$3,$4\n", "1:1: `$1`"),
        ("[[1,2,3],\n[4,5,6]]\n", "1:1: `[[1`"),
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
fn any_jumble_is_refused_or_read_within_its_shape() {
    let cells =
        ["", "", "0", "1", "2", "3", "-", "a", "id", "é", "nan", "1,5", "\"", "# ", "\u{a0}", "1e99999"];
    let (mut rng, mut accepted) = (StdRng::seed_from_u64(0), 0);
    for _ in 0..30_000 {
        let (delimiter, width) = ([",", ";", "\t", " ", "|"][rng.random_range(0..5)], rng.random_range(1..5));
        let (mut text, variety) = (String::new(), rng.random_range(3..=cells.len()));
        for _ in 0..rng.random_range(0..5) {
            let length = if rng.random_bool(0.8) { width } else { rng.random_range(0..6) };
            let row: Vec<_> = (0..length).map(|_| cells[rng.random_range(0..variety)]).collect();
            text += &(row.join(delimiter) + "\n");
        }
        let Ok(table) = Table::new(&text) else { continue };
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
