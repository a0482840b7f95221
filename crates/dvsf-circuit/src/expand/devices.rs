//! Diodes and transistors, as small-signal models with generic values. The `.model` card says which parts exist.

use super::Expander;
use super::arguments::Arguments;
use crate::error::{Fault, Result};
use crate::network::{GROUND, Kind, Pair, Unknown};
use crate::read::Word;

/// A model may be "a kind of" another, through this many cards.
const MOST_ANCESTORS: usize = 20;

/// The words of a `.model` card, and then those of the cards that it inherits from.
struct Model<'a> {
    kind: Word<'a>,
    cards: Vec<Vec<Word<'a>>>,
}

impl<'a> Model<'a> {
    fn text(&self, name: &str) -> Option<Word<'a>> {
        self.cards
            .iter()
            .find_map(|words| words.windows(2).rfind(|pair| pair[0].is(name)).map(|pair| pair[1]))
    }
}

impl<'a> Expander<'a> {
    pub(super) fn device(&mut self, arguments: Arguments<'_, 'a>, letter: u8) -> Result<()> {
        let (least, kinds): (usize, &[&str]) = match letter {
            b'D' => (2, &["d"]),
            b'Q' => (3, &["npn", "pnp", "lpnp"]),
            _ => (3, &["nmos", "pmos", "vdmos"]),
        };
        // A transistor may have a fourth node. That may have the name of a model, so the later word is tried first.
        let places = if letter == b'D' { 2..3 } else { 3..5 };
        let mut found = None;
        for at in places.clone().rev().filter(|&at| at < arguments.placed.len()) {
            found = found.or(self.scopes.model(arguments.placed[at])?.map(|card| (at, card)));
        }
        let Some((count, card)) = found else {
            let named = arguments
                .placed
                .iter()
                .skip(least)
                .rfind(|word| !word.is("off") && word.text.parse::<f64>().is_err());
            return Err(match named.or(arguments.placed.get(least)) {
                Some(&name) if self.scopes.model(name)?.is_some() => {
                    Fault::new("it has more nodes than are supported")
                }
                Some(&name) => self.undefined("model", name),
                None => Fault::new("a node or the model is missing"),
            });
        };
        let (name, model) = (arguments.placed[count], self.model(card)?);
        if !model.kind.is_any(kinds) {
            return Err(Fault::new(format!(
                "the model {name} is of the type {}, which does not fit",
                model.kind
            ))
            .at(name));
        }
        let is_advanced = model.kind.is("vdmos") || self.has(&model, &["rsh"])? || {
            let level = model.text("level").map(|text| self.scopes.value(text)).transpose()?;
            level.is_some_and(|level| level.to_integer().is_none_or(|level| level > 3))
        };
        if is_advanced {
            let note = format!(
                "a simulator may give the model {name} inner nodes that the small-signal model lacks"
            );
            self.scopes.reading.note(note, name.span());
        }
        let nodes: Vec<Unknown> = arguments.placed[..count]
            .iter()
            .map(|&word| self.node(unbracketed(word)))
            .collect::<Result<_>>()?;
        let mut device = Device { expander: self, name: arguments.name, model: &model };
        match letter {
            b'D' => device.diode(nodes[0], nodes[1]),
            b'Q' => device.bipolar(&nodes),
            _ => device.field_effect(&nodes),
        }
    }

    fn model(&mut self, mut card: Word<'a>) -> Result<Model<'a>> {
        let mut cards = Vec::new();
        for _ in 0..MOST_ANCESTORS {
            self.scopes.spend(card.text.len() / 16)?;
            let words: Vec<_> = card.words().filter(|word| word.text != "=").collect();
            let kind = *words.first().ok_or_else(|| Fault::new("the model has no type"))?;
            let is_heir = kind.text.get(..4).is_some_and(|start| start.eq_ignore_ascii_case("ako:"));
            let parent = is_heir
                .then(|| if kind.text.len() > 4 { kind.from(4) } else { *words.get(1).unwrap_or(&kind) });
            cards.push(words);
            let Some(parent) = parent else { return Ok(Model { kind, cards }) };
            card = self.scopes.model(parent)?.ok_or_else(|| self.undefined("model", parent))?;
        }
        Err(Fault::new("the model inherits from itself"))
    }

    /// Whether one of these parameters of the model is not zero.
    fn has(&mut self, model: &Model<'a>, names: &[&str]) -> Result<bool> {
        for text in names.iter().filter_map(|name| model.text(name)) {
            if !self.scopes.value(text)?.is_zero() {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Xyce and PSpice write a substrate node that has a name as `[sub]`.
fn unbracketed(word: Word<'_>) -> Word<'_> {
    let is_bracketed = word.text.len() > 2 && word.text.starts_with('[') && word.text.ends_with(']');
    if is_bracketed { word.part(1, word.text.len() - 1) } else { word }
}

struct Device<'d, 'a> {
    expander: &'d mut Expander<'a>,
    name: Word<'a>,
    model: &'d Model<'a>,
}

impl Device<'_, '_> {
    /// A current between the `ends` in proportion to the voltage `control`, or to its derivative for a capacitor.
    fn part(&mut self, role: &str, kind: Kind, ends: Pair, control: Pair) -> Result<()> {
        if ends[0] != ends[1] && control[0] != control[1] {
            let element = self.expander.add_part(self.name, role, kind)?;
            self.expander.network.stamp_generic(element, ends, control, u8::from(kind == Kind::Capacitor));
        }
        Ok(())
    }

    fn conductance(&mut self, role: &str, ends: Pair) -> Result<()> {
        self.part(role, Kind::Resistor, ends, ends)
    }

    /// A capacitor, if one of the `parameters` is not zero.
    fn capacitance_if(&mut self, parameters: &[&str], role: &str, ends: Pair) -> Result<()> {
        if self.expander.has(self.model, parameters)? {
            self.part(role, Kind::Capacitor, ends, ends)
        } else {
            Ok(())
        }
    }

    /// The node behind the series resistor with this name, such as `rb`, or the terminal itself if there is none.
    fn behind(&mut self, resistor: &str, terminal: Unknown) -> Result<Unknown> {
        if !self.expander.has(self.model, &[resistor])? {
            return Ok(terminal);
        }
        let inner = self.expander.add_inner_node(self.name, &resistor[1..]);
        self.conductance(resistor, [terminal, inner]).map(|()| inner)
    }

    fn diode(&mut self, anode: Unknown, cathode: Unknown) -> Result<()> {
        let junction = [self.behind("rs", anode)?, cathode];
        self.conductance("gd", junction)?;
        self.capacitance_if(&["cjo", "cj0", "cj", "tt"], "cd", junction)
    }

    fn bipolar(&mut self, nodes: &[Unknown]) -> Result<()> {
        let (c, b, e) =
            (self.behind("rc", nodes[0])?, self.behind("rb", nodes[1])?, self.behind("re", nodes[2])?);
        for (role, ends) in [("gbe", [b, e]), ("gbc", [b, c]), ("gce", [c, e])] {
            self.conductance(role, ends)?;
        }
        self.part("gm", Kind::Controlled, [c, e], [b, e])?;
        self.capacitance_if(&["cje", "tf"], "cbe", [b, e])?;
        self.capacitance_if(&["cjc", "tr"], "cbc", [b, c])?;
        self.capacitance_if(&["cjs", "ccs"], "ccs", [c, nodes.get(3).copied().unwrap_or(GROUND)])
    }

    /// With three nodes, the bulk is joined to the source.
    fn field_effect(&mut self, nodes: &[Unknown]) -> Result<()> {
        let (d, g, s) =
            (self.behind("rd", nodes[0])?, self.behind("rg", nodes[1])?, self.behind("rs", nodes[2])?);
        let b = *nodes.get(3).unwrap_or(&nodes[2]);
        for (role, ends) in [("gds", [d, s]), ("gbd", [b, d]), ("gbs", [b, s])] {
            self.conductance(role, ends)?;
        }
        self.part("gm", Kind::Controlled, [d, s], [g, s])?;
        self.part("gmb", Kind::Controlled, [d, s], [b, s])?;
        let capacitors =
            [("cgd", [g, d]), ("cgs", [g, s]), ("cgb", [g, b]), ("cbd", [b, d]), ("cbs", [b, s])];
        capacitors.into_iter().try_for_each(|(role, ends)| self.part(role, Kind::Capacitor, ends, ends))
    }
}
