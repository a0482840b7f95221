use dvsf_testing::for_all;
use proptest::collection::vec;
use proptest::prelude::*;
use relax::{Offsets, Structure};

/// A row, a column and a degree.
type Entry = (usize, usize, i64);

/// The greatest sum of degrees that matches the first `columns` to rows outside the set `used`.
fn heaviest(entries: &[Entry], columns: usize, used: u32) -> Option<i64> {
    let Some(last) = columns.checked_sub(1) else { return Some(0) };
    let choices = entries.iter().filter(|&&(row, column, _)| column == last && used >> row & 1 == 0);
    choices.filter_map(|&(row, _, degree)| Some(degree + heaviest(entries, last, used | 1 << row)?)).max()
}

#[test]
fn the_matching_bound_agrees_with_brute_force_and_the_offsets_prove_it() {
    let patterns = (1..=5usize, 0..2usize).prop_flat_map(|(columns, extra)| {
        let rows = columns + extra;
        (Just([rows, columns]), vec((0..rows, 0..columns, -4..=4i64), 0..=4 * rows), vec(-3..=3i64, rows))
    });
    for_all(500, patterns, |([rows, columns], entries, caps)| {
        let structure = Structure::new(rows, columns, entries.iter().copied(), None);
        assert_eq!(structure.as_ref().map(Structure::degree), heaviest(&entries, columns, 0));
        let Some(structure) = structure.filter(|_| rows == columns) else { return };

        let (least, capped) = (structure.canonical_offsets(), structure.offsets_at_most(&caps));
        for Offsets { rows, columns } in [&least, &capped] {
            assert!(entries.iter().all(|&(i, j, degree)| degree <= columns[j] - rows[i]));
            assert_eq!(columns.iter().sum::<i64>() - rows.iter().sum::<i64>(), structure.degree());
        }
        // Any optimal offsets, moved up or down to meet a limit, bound the extreme ones.
        let lowest = capped.rows.iter().min().unwrap();
        assert!(least.rows.iter().zip(&capped.rows).all(|(c, other)| (0..=other - lowest).contains(c)));
        let room = caps.iter().zip(&least.rows).map(|(cap, c)| cap - c).min().unwrap();
        assert!((0..rows).all(|i| (least.rows[i] + room..=caps[i]).contains(&capped.rows[i])));
    });
}
