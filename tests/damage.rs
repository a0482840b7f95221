//! Damage to a certificate, for the tests of the library and of the program.

use serde_json::{Value, json};

/// Copies of `whole`, each with one value at or under `pointer` changed.
pub(crate) fn damaged(whole: &Value, pointer: &str) -> Vec<Value> {
    let part = whole.pointer(pointer).unwrap();
    let (mut wrong, inner): (Vec<Value>, Vec<String>) = match part {
        Value::Null => (vec![json!(0), json!(true)], vec![]),
        Value::Bool(flag) => (vec![json!(!flag)], vec![]),
        Value::Number(n) => {
            let n = n.as_i64().unwrap();
            (
                vec![
                    json!(n + 1),
                    json!(n - 1),
                    json!(1u64 << 35),
                    json!(i64::MAX),
                    json!(i64::MIN),
                    json!(u64::MAX),
                ],
                vec![],
            )
        }
        Value::String(text) => (
            ["0", "-1001/2", "1/0", "", &format!("1{text}"), &"9".repeat(40)].map(Value::from).to_vec(),
            vec![],
        ),
        Value::Array(items) if items.is_empty() => (vec![json!([0]), json!([[]])], vec![]),
        Value::Array(items) => {
            let longer = [&items[..], &items[..1]].concat();
            (vec![json!(items[1..]), json!(longer)], (0..items.len().min(4)).map(|i| i.to_string()).collect())
        }
        Value::Object(members) => (vec![json!({})], members.keys().cloned().collect()),
    };
    wrong.retain(|value| value != part);
    let replaced = wrong.into_iter().map(|value| {
        let mut copy = whole.clone();
        *copy.pointer_mut(pointer).unwrap() = value;
        copy
    });
    replaced.chain(inner.iter().flat_map(|key| damaged(whole, &format!("{pointer}/{key}")))).collect()
}
