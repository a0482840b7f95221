//! Elements that name others: F, H and K. The others may come later, so they are looked up at the end.

use foldhash::{HashMap, HashSet};

use super::Expander;
use super::arguments::Arguments;
use super::passive::small_resistance;
use crate::error::{Fault, Result};
use crate::network::{Coupling, GROUND, Pair};
use crate::read::{Key, Map, Word};
use crate::values::Real;
use crate::{Dialect, limits};

#[derive(Default)]
pub(super) struct References<'a> {
    controls: Vec<Control<'a>>,
    couplings: Vec<Windings<'a>>,
    /// The pairs of inductors among those.
    pairs: usize,
    /// The nodes whose names look like a way into an instance, each under the name that the node there would have.
    paths: HashMap<String, Word<'a>>,
}

/// `gain` times the current through `source`, in the `rows`.
struct Control<'a> {
    element: u32,
    rows: Pair,
    source: Word<'a>,
    gain: Real,
}

struct Windings<'a> {
    element: u32,
    inductors: Vec<Word<'a>>,
    coefficient: Real,
}

impl<'a> References<'a> {
    pub(super) fn add_path(&mut self, instance: &str, node: Word<'a>) {
        self.paths.entry(dotted(&format!("{instance}{}", node.text))).or_insert(node);
    }

    pub(super) fn add_control(&mut self, element: u32, rows: Pair, source: Word<'a>, gain: Real) {
        self.controls.push(Control { element, rows, source, gain });
    }
}

fn dotted(name: &str) -> String {
    name.to_ascii_lowercase().replace(':', ".")
}

/// What `name` means to the element `user`: one of its own instance, or else of the nearest around it.
fn look_up<T: Copy>(table: &Map<'_, T>, user: &str, name: Word<'_>, what: &str) -> Result<T> {
    let paths = user.rmatch_indices('.').map(|(at, _)| &user[..=at]).chain([""]);
    let mut found = paths.filter_map(|path| table.get(&Key(&format!("{path}{}", name.text))).copied());
    found.next().ok_or_else(|| {
        Fault::new(format!("there is no {what} {name}")).at(name).of_element(&dvsf_text::quote(user))
    })
}

impl<'a> Expander<'a> {
    /// `K inductors... coefficient`
    pub(super) fn coupling(&mut self, mut arguments: Arguments<'_, 'a>) -> Result<()> {
        let mut inductors = std::mem::take(&mut arguments.placed).to_vec();
        arguments.allow(&["k", "coefficient"])?;
        let text = arguments.option(&["k", "coefficient"]).or_else(|| inductors.pop());
        if let Some(&word) =
            inductors.iter().find(|word| !word.text.starts_with(['L', 'l']) && !word.text.contains('.'))
        {
            let fault = Fault::new(format!("{word} is no inductor, and a model of a core is not supported"));
            return Err(fault.at(word));
        }
        let text = text
            .filter(|_| inductors.len() > 1)
            .ok_or_else(|| Fault::new("two inductors and a coefficient are needed"))?;
        self.references.pairs += inductors.len() * (inductors.len() - 1) / 2;
        if self.references.pairs > self.files.written + limits::EXPANDED_LINES / 4 {
            return Err(Fault::past_limit(format!(
                "the pairs of inductors pass the limit of {}",
                limits::EXPANDED_LINES / 4
            )));
        }
        let coefficient = self.scopes.value(text)?;
        if coefficient.abs().compare(&1.into()).is_gt() {
            self.scopes.reading.note(
                "a coefficient of coupling is above 1, which no real coils have".to_owned(),
                text.span(),
            );
        }
        self.references.couplings.push(Windings { element: arguments.element, inductors, coefficient });
        Ok(())
    }

    pub(super) fn resolve(&mut self) -> Result<()> {
        let (References { controls, couplings, paths, .. }, network) =
            (std::mem::take(&mut self.references), &mut self.network);
        let (labels, names) = (&network.labels, &network.elements.names);
        let mut seen = HashSet::default();
        for at in (0..labels.len()).filter(|&at| !paths.is_empty() && !labels.is_current(at)) {
            if let Some((name, word)) = paths.get_key_value(&dotted(labels.name(at)))
                && !seen.insert(name)
            {
                let fault = Fault::new(format!(
                    "{word} names a node inside a subcircuit, which simulators read differently"
                ));
                return Err(fault.hint("make it a port, or declare it with `.global`").at(*word));
            }
        }
        let currents = (0..labels.len()).filter(|&at| !controls.is_empty() && labels.is_current(at));
        let currents: Map<'_, u32> = currents.map(|at| (Key(labels.name(at)), at as u32 + 1)).collect();
        let source = |control: &Control<'_>| {
            look_up(&currents, names.get(control.element as usize), control.source, "source of voltage")
        };
        let sources: Vec<u32> = controls.iter().map(source).collect::<Result<_>>()?;

        let all = network.inductors.iter().enumerate().filter(|_| !couplings.is_empty());
        let inductors: Map<'_, usize> =
            all.map(|(at, inductor)| (Key(names.get(inductor.element as usize)), at)).collect();
        let mut coupled = HashSet::default();
        for Windings { element, inductors: words, coefficient } in couplings {
            let mut earlier = Vec::new();
            for word in words {
                let inductor = look_up(&inductors, names.get(element as usize), word, "inductor")?;
                if earlier.contains(&inductor) {
                    return Err(Fault::new(format!("{word} is coupled with itself")).at(word));
                }
                let expected = coupled.len() + earlier.len();
                coupled.extend(earlier.iter().map(|&other| [inductor.min(other), inductor.max(other)]));
                if coupled.len() < expected {
                    self.scopes.reading.note(
                        format!("{word} is coupled twice to one inductor, and the coefficients were added"),
                        word.span(),
                    );
                }
                network.inductors[inductor].is_coupled = true;
                let pair = |&other| Coupling {
                    element,
                    inductors: [other, inductor],
                    coefficient: coefficient.clone(),
                };
                network.couplings.extend(earlier.iter().map(pair));
                earlier.push(inductor);
            }
        }
        for (Control { element, rows, gain, .. }, current) in controls.into_iter().zip(sources) {
            network.stamp(element, rows, [current, GROUND], 0, gain);
        }
        if self.scopes.reading.dialect == Dialect::Ltspice {
            let ideal =
                network.inductors.iter().filter(|inductor| !inductor.has_resistance && !inductor.is_coupled);
            for (element, own) in
                Vec::from_iter(ideal.map(|inductor| (inductor.element, [inductor.current, GROUND])))
            {
                network.stamp(element, own, own, 0, small_resistance().neg());
            }
        }
        Ok(())
    }
}
