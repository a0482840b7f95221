//! Names that a problem file can hold, for the unknowns, the sources and the generic values of a circuit.

use dvsf_model::parts::Labels;
use foldhash::{HashMap, HashSet};

use super::roots::GENERATOR;

pub(super) struct Identifiers {
    /// `v_` before a node, and `i_` before an element.
    pub(super) unknowns: Vec<String>,
    taken: Taken,
}

#[derive(Default)]
struct Taken {
    names: HashSet<String>,
    /// The last number that was put after each name, to tell it from another.
    numbers: HashMap<String, usize>,
}

fn is_plain(name: &str) -> bool {
    name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

impl Taken {
    /// The name with `_` for each other sign, and with a number after it if that is taken. `+` and `-` become letters.
    fn fresh(&mut self, name: &str) -> String {
        let plain = |c: char| match c {
            '+' => 'p',
            '-' => 'm',
            c if c.is_ascii_alphanumeric() => c,
            _ => '_',
        };
        let stem: String = name.chars().map(plain).collect();
        let mut name = stem.clone();
        while !self.names.insert(name.clone()) {
            let number = self.numbers.entry(stem.clone()).or_insert(1);
            *number += 1;
            name = format!("{stem}_{number}");
        }
        name
    }
}

impl Identifiers {
    pub(super) fn new(labels: &Labels) -> Self {
        let written = |at: usize| {
            let mut name = String::with_capacity(2 + labels.name(at).len());
            name.push_str(if labels.is_current(at) { "i_" } else { "v_" });
            name + labels.name(at)
        };
        let mut unknowns: Vec<String> = (0..labels.len()).map(written).collect();
        let mut taken = Taken::default();
        // Plain names differ from each other already.
        if !unknowns.iter().all(|name| is_plain(name)) {
            taken.names.extend(unknowns.iter().filter(|name| is_plain(name)).cloned());
            unknowns.iter_mut().filter(|name| !is_plain(name)).for_each(|name| *name = taken.fresh(name));
        }
        taken.names.insert(GENERATOR.to_owned());
        Self { unknowns, taken }
    }

    /// A name for an element. It starts with a capital, and so differs from those of the unknowns and of `sin`.
    pub(super) fn fresh(&mut self, element: &str) -> String {
        let name = element[..1].to_ascii_uppercase() + &element[1..];
        // Some notations give a lone capital a meaning, as I is the imaginary unit.
        self.taken.fresh(&if name.len() == 1 { name + "_" } else { name })
    }
}
