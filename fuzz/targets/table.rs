//! A table is refused, or its entries and labels fit its shape.
#![no_main]

use dvsf_text::{Table, TableOptions, decode};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = decode(bytes) else { return };
    let mut options = TableOptions::default();
    let choice = |divisor: usize| [None, Some(true), None, Some(false)][text.len() / divisor % 4];
    (options.header, options.labels, options.edges) = (choice(1), choice(4), text.len() % 5 == 0);
    let Ok(table) = Table::with_options(&text, &options) else { return };
    assert!(table.row_labels().is_none_or(|labels| labels.len() == table.rows()));
    assert!(table.column_labels().is_none_or(|labels| labels.len() == table.columns()));
    assert!(
        table.entries().flatten().all(|entry| entry.row < table.rows() && entry.column < table.columns())
    );
});
