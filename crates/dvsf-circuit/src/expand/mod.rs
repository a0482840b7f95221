//! From the definitions of a netlist to its network: each instance of a subcircuit is written out.
//!
//! An instance with `m=` stands for that many in parallel. Its currents are those of one copy, and count m times at
//! the nodes. True copies would add states.

mod arguments;
mod controlled;
mod devices;
mod passive;
mod references;
mod sources;

use std::hash::BuildHasher;

use dvsf_linalg::memory;

use crate::dialect::{Reading, Topic};
use crate::error::{Fault, Result, Span};
use crate::network::{GROUND, Kind, Network, Pair, Stamp, Unknown, Value};
use crate::read::{Assignment, Definitions, Files, Key, MARKERS, Map, Nodes, Word};
use crate::values::{Real, Scopes};
use crate::{Dialect, limits};
use arguments::Arguments;
use references::References;

/// What the other letters stand for, in most simulators.
const UNSUPPORTED: [(&str, &str); 8] = [
    ("A", "a code model or a special function"),
    ("B", "a behavioural source"),
    ("J", "a junction field-effect transistor"),
    ("N", "a device in Verilog-A"),
    ("OPT", "a transmission line"),
    ("SW", "a switch"),
    ("UY", "a line, or a device of one simulator"),
    ("Z", "a MESFET or an IGBT"),
];

/// The memory is checked after each so many elements.
const CHECK_EVERY: usize = 1 << 16;

struct Expander<'a> {
    files: &'a Files<'a>,
    definitions: &'a Definitions<'a>,
    scopes: Scopes<'a>,
    network: Network,
    references: References<'a>,
    /// The nodes of the circuit itself, and then those of each instance inside the one before.
    nodes: Vec<Nodes<'a>>,
    /// The names of those instances, each with a dot after it.
    path: String,
    /// The product of their `m`.
    multiplier: Real,
    /// The file of the card of each element, and where it starts.
    cards: Vec<[u32; 2]>,
    /// The bytes of the cards that have been expanded.
    bytes: usize,
    /// Where the ground is first called `gnd`, and whether it is also called 0.
    gnd: Option<Span>,
    has_zero: bool,
}

/// `settings` are the user's values for parameters.
pub(crate) fn expand<'a>(
    files: &'a Files<'a>,
    definitions: &'a Definitions<'a>,
    settings: &[Assignment<'a>],
    reading: &'a mut Reading,
) -> Result<Network> {
    let count = definitions.blocks[0].elements.len();
    memory::check::<Stamp<Value>>(&[count, 4])?;
    let mut expander = Expander {
        files,
        definitions,
        scopes: Scopes::new(definitions, reading, files.bytes),
        network: Network { stamps: Vec::with_capacity(count + count / 8), ..Network::default() },
        references: References::default(),
        // A large circuit has about two elements for each node.
        nodes: vec![Nodes::with_capacity(count / 2)],
        path: String::new(),
        multiplier: 1.into(),
        cards: Vec::with_capacity(count),
        bytes: 0,
        gnd: None,
        has_zero: false,
    };
    expander.instance(0, settings)?;
    expander.check_names()?;
    expander.resolve()?;
    if let Some(span) = expander.gnd.filter(|_| expander.has_zero && !definitions.replaces_ground) {
        expander.scopes.reading.follows(Dialect::Xyce, Topic::Ground, span);
    }
    if expander.network.labels.is_empty() {
        let fault = Fault::new("the netlist has no element with a node other than the ground");
        return Err(
            fault.hint("its first line is the title, and a subcircuit counts only where an X line calls it")
        );
    }
    Ok(expander.network)
}

impl<'a> Expander<'a> {
    fn instance(&mut self, subcircuit: usize, given: &[Assignment<'a>]) -> Result<()> {
        let mut words = Vec::new();
        for block in self.scopes.push(subcircuit, given)? {
            for place in self.definitions.blocks[block].elements.iter() {
                let card = self.files.card(place);
                words.clear();
                for word in card.words() {
                    words.push(word);
                }
                self.element(card, &words).map_err(|fault| fault.at(card.first()))?;
                // A literal such as 1e-300 is cheap to read, and its inverse is not.
                if let Some(Stamp { value: Value::Rational(x), .. }) = self.network.stamps.last() {
                    self.scopes.spend(x.heap_bits() as usize / 4).map_err(|fault| fault.at(card.first()))?;
                }
            }
        }
        self.scopes.pop();
        Ok(())
    }

    fn element(&mut self, card: Word<'a>, words: &[Word<'a>]) -> Result<()> {
        let name = words.first().copied().unwrap_or(card);
        self.bytes += card.text.len();
        if name.text.len() > limits::NAME_BYTES {
            return Err(Fault::past_limit(format!(
                "the name passes the limit of {} bytes",
                limits::NAME_BYTES
            )));
        }
        let letter = card.text.as_bytes()[0].to_ascii_uppercase();
        let kind = match letter {
            b'R' => Kind::Resistor,
            b'C' => Kind::Capacitor,
            b'L' => Kind::Inductor,
            b'K' => Kind::Coupling,
            b'V' | b'I' => Kind::Source,
            b'E' | b'F' | b'G' | b'H' => Kind::Controlled,
            b'D' | b'Q' | b'M' => Kind::Device,
            b'X' => Kind::Instance,
            _ => return Err(unsupported(name, letter)),
        };
        let element = self.add_element(&[name.text], kind, name.span())?;
        if self.plain(element, kind, words)? {
            return Ok(());
        }
        let arguments = Arguments::new(element, name, &words[1..]);
        let result = match kind {
            Kind::Resistor => self.resistor(arguments),
            Kind::Capacitor => self.capacitor(arguments),
            Kind::Inductor => self.inductor(arguments),
            Kind::Coupling => self.coupling(arguments),
            Kind::Source => self.source(arguments, letter == b'V'),
            Kind::Controlled => self.controlled(arguments, letter),
            Kind::Device => self.device(arguments, letter),
            Kind::Instance => return self.call(name, card.after(name)),
        };
        result.map_err(|fault| fault.of_element(&dvsf_text::quote(&format!("{}{}", self.path, name.text))))
    }

    /// Its name is that of the instance and then the `pieces`.
    fn add_element(&mut self, pieces: &[&str], kind: Kind, card: Span) -> Result<u32> {
        let Network { elements, labels, stamps, .. } = &mut self.network;
        let count = elements.kinds.len();
        let (lines, bytes) = (limits::EXPANDED_LINES, limits::EXPANDED_BYTES);
        if count.max(stamps.len() / 4) > self.files.written + lines
            || self.bytes + elements.names.bytes() + labels.bytes() > 2 * self.files.bytes + bytes
        {
            let cause = format!("the subcircuits expand past the limit of {lines} lines or {bytes} bytes");
            return Err(Fault::past_limit(cause).hint("write the circuit out flat"));
        } else if count % CHECK_EVERY == 0 {
            memory::check::<Stamp<Value>>(&[count.max(stamps.len()), 4])?;
        }
        elements.names.push([self.path.as_str()].into_iter().chain(pieces.iter().copied()));
        elements.kinds.push(kind);
        self.cards.push([card.file, card.start]);
        Ok(count as u32)
    }

    /// A part that the element `name` hides.
    fn add_part(&mut self, name: Word<'a>, role: &str, kind: Kind) -> Result<u32> {
        self.add_element(&[name.text, ":", role], kind, name.span())
    }

    /// A node inside the element `name`.
    fn add_inner_node(&mut self, name: Word<'a>, role: &str) -> Unknown {
        self.network.labels.push([self.path.as_str(), name.text, ":", role], false)
    }

    fn add_branch(&mut self, element: u32, ends: Pair) -> Unknown {
        self.network.add_branch(element, ends, &self.multiplier)
    }

    /// A current from one of the `ends` to the other, in each copy of the instance.
    #[inline]
    fn add_flow(&mut self, element: u32, ends: Pair, control: Pair, power: u8, value: Real) {
        let value = if self.multiplier.is_one() { value } else { value.mul(&self.multiplier) };
        self.network.stamp(element, ends, control, power, value);
    }

    #[inline(always)]
    fn node(&mut self, word: Word<'a>) -> Result<Unknown> {
        let first = word.text.as_bytes()[0];
        if word.text == "0" {
            self.has_zero = true;
            return Ok(GROUND);
        } else if matches!(first, b'{' | b'\'' | b'"' | b'=') {
            return Err(Fault::new(format!("a node was expected, and {word} was found")).at(word));
        }
        let (depth, key) = (self.nodes.len() - 1, word.key());
        let is_global = self.definitions.globals.contains(&key)
            || (first == b'$' && word.text[1..].starts_with(['G', 'g']));
        if word.is("gnd")
            && (self.scopes.reading.dialect != Dialect::Xyce || self.definitions.replaces_ground)
        {
            self.gnd.get_or_insert(word.span());
            return Ok(GROUND);
        }
        if first | 0x20 == b'x' && word.text.contains(['.', ':']) {
            self.references.add_path(&self.path, word);
        }
        let (nodes, path) = match is_global && !self.nodes[depth].contains(key) {
            true => (&mut self.nodes[0], ""),
            false => (&mut self.nodes[depth], self.path.as_str()),
        };
        Ok(nodes.get_or_insert(key, || self.network.labels.push([path, word.text], false)))
    }

    #[inline]
    fn ends(&mut self, arguments: &mut Arguments<'_, 'a>) -> Result<Pair> {
        Ok([self.node(arguments.take("a node")?)?, self.node(arguments.take("a node")?)?])
    }

    /// The value of `m=`.
    fn copies(&mut self, text: Word<'a>) -> Result<Real> {
        let count = self.scopes.value(text)?.to_rational()?;
        if count.is_zero() || count.factor.is_negative() {
            return Err(Fault::new("the number of copies must be positive").at(text));
        }
        Ok(count)
    }

    /// `X nodes... subcircuit parameters...`
    fn call(&mut self, name: Word<'a>, rest: Word<'a>) -> Result<()> {
        let (head, given) = rest.assignments()?;
        let mut words: Vec<_> = head.words().filter(|word| !word.is_any(&MARKERS)).collect();
        let called = words.pop().ok_or_else(|| Fault::new(format!("{name} names no subcircuit")))?;
        let subcircuit =
            self.scopes.subcircuit(called)?.ok_or_else(|| self.undefined("subcircuit", called))?;
        let definition = &self.definitions.subcircuits[subcircuit];
        if words.len() != definition.ports.len() {
            let (count, ports) = (words.len(), definition.ports.len());
            return Err(Fault::new(format!(
                "{name} has {count} nodes, and the subcircuit {called} has {ports}"
            )));
        }
        let mut ports = Nodes::default();
        for (&port, word) in definition.ports.iter().zip(words) {
            let node = self.node(word)?;
            let is_ground = port.is("0") || (port.is("gnd") && self.scopes.reading.dialect != Dialect::Xyce);
            if is_ground && node != GROUND {
                let cause =
                    format!("the port {port} of {called} is the ground, and {name} joins it to {word}");
                return Err(Fault::new(cause)
                    .hint("give the port another name or, if this is for Xyce, give --dialect xyce")
                    .at(word));
            } else if ports.get_or_insert(port.key(), || node) != node {
                return Err(Fault::new(format!("the subcircuit {called} has the port {port} twice")).at(port));
            }
        }
        let defined = &self.definitions.blocks[definition.block].parameters;
        for Assignment { name, .. } in
            given.iter().filter(|given| !given.name.is("m") && !defined.contains_key(&given.name.key()))
        {
            self.scopes
                .reading
                .note(format!("the subcircuit {called} declares no parameter {name}"), name.span());
        }
        let is_own = defined.contains_key(&Key("m"));
        let multiplier = match given.iter().rfind(|given| given.name.is("m") && !is_own) {
            Some(copies) => self.copies(copies.value)?.mul(&self.multiplier).checked()?,
            None => self.multiplier.clone(),
        };
        self.scopes.spend(
            multiplier.bits() as usize * self.definitions.blocks[definition.block].elements.len() / 2,
        )?;
        let (outer, length) = (std::mem::replace(&mut self.multiplier, multiplier), self.path.len());
        self.path.extend([name.text, "."]);
        self.nodes.push(ports);
        self.instance(subcircuit, &given)?;
        self.nodes.pop();
        self.path.truncate(length);
        self.multiplier = outer;
        Ok(())
    }

    fn undefined(&self, what: &str, name: Word<'a>) -> Fault {
        let fault = Fault::new(format!("the {what} {name} is not defined")).at(name);
        match &self.files.missing[..] {
            [] => fault,
            missing => {
                let libraries = missing[..missing.len().min(3)].join(", ");
                fault.hint(format!("copy its library beside the netlist; not found: {libraries}"))
            }
        }
    }

    fn card(&self, element: usize) -> Span {
        let [file, start] = self.cards[element];
        Span { file, start, end: start + 1 }
    }

    /// Refuses two elements of one name.
    fn check_names(&self) -> Result<()> {
        let names = &self.network.elements.names;
        // A program that writes a netlist counts its elements up, so that under each letter the names rise.
        let mut last = [""; 32];
        let rises = |name: &str, last: &str| {
            let [own, other] = [name, last].map(|name| name.bytes().map(|byte| byte.to_ascii_lowercase()));
            name.len().cmp(&last.len()).then_with(|| own.cmp(other)).is_gt()
        };
        if (0..names.len())
            .map(|element| names.get(element))
            .all(|name| rises(name, std::mem::replace(&mut last[usize::from(name.as_bytes()[0] & 31)], name)))
        {
            return Ok(());
        }
        // Sorting the hashes is faster than a set of the names.
        let state = foldhash::quality::RandomState::default();
        let hash = |element| state.hash_one(Key(names.get(element)));
        let mut hashes: Vec<u64> = (0..names.len()).map(hash).collect();
        hashes.sort_unstable();
        let repeated: Vec<u64> =
            hashes.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]).collect();
        let mut seen = Map::default();
        for element in (0..names.len())
            .filter(|&element| !repeated.is_empty() && repeated.binary_search(&hash(element)).is_ok())
        {
            if let Some(first) = seen.insert(Key(names.get(element)), element) {
                let (name, place) =
                    (dvsf_text::quote(names.get(element)), self.card(first).cite(&self.files.sources));
                let fault = Fault::new(format!("the element {name} is already on {place}"));
                return Err(fault.hint("give each element its own name").at_span(self.card(element)));
            }
        }
        Ok(())
    }
}

fn unsupported(name: Word<'_>, letter: u8) -> Fault {
    match UNSUPPORTED.iter().find(|(letters, _)| letters.as_bytes().contains(&letter)) {
        Some((_, what)) => Fault::new(format!("{name} is {what}, which is not supported"))
            .hint("replace it with its linear model, in R, L, C, K, V, I, E, F, G and H"),
        None if letter == b'+' => Fault::new("this line continues nothing"),
        None => Fault::new(format!("{name} is neither an element nor a command"))
            .hint("a comment starts with `*`"),
    }
}
