//! A table is refused, or its entries and labels fit its shape.
#![no_main]

use dvsf_text::{Table, decode};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = decode(bytes) else { return };
    let Ok(table) = Table::new(&text) else { return };
    assert!(table.row_labels().is_none_or(|labels| labels.len() == table.rows()));
    assert!(table.column_labels().is_none_or(|labels| labels.len() == table.columns()));
    assert!(
        table.entries().flatten().all(|entry| entry.row < table.rows() && entry.column < table.columns())
    );
});
