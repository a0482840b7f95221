//! The cards sorted into subcircuits and `.if` blocks, with the parameters and the models of each.

use foldhash::HashSet;

use super::{Assignment, Cards, Files, Key, Map, Word};
use crate::dialect::Reading;
use crate::error::{Fault, Result};
use crate::{Dialect, limits};

/// Analyses, output and settings, none of which changes the circuit.
const SKIPPED: &str = "ac backanno csparam dc disto embeddedsampling end fft four hb ic lin loadbias \
    meas measure net nodeset noise op plot print probe prot protect pss pz result sampling save savebias sens sp \
    temp tf title tran unprot unprotect watch wave width";

/// Commands that change the circuit in ways that are not followed.
const REFUSED: [&str; 8] = [".alias", ".alter", ".connect", ".del", ".hdl", ".load", ".machine", ".malias"];

/// Words that may stand between the nodes of a subcircuit and its parameters.
pub(crate) const MARKERS: [&str; 4] = ["params:", "param:", "optional:", "text:"];

/// Options that add elements to the circuit.
const PARASITICS: [&str; 4] = ["cshunt", "gshunt", "rseries", "rshunt"];

/// The definition of a parameter or a function.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Formula<'a> {
    pub(crate) assignment: Assignment<'a>,
    /// The place of its card among all. Of two definitions, the later counts.
    pub(crate) order: usize,
}

/// The body of a subcircuit, or one branch of an `.if`.
#[derive(Debug, Default)]
pub(crate) struct Block<'a> {
    pub(crate) elements: Cards,
    pub(crate) parameters: Map<'a, Formula<'a>>,
    pub(crate) functions: Map<'a, Formula<'a>>,
    /// What follows the name on each `.model` card.
    pub(crate) models: Map<'a, Word<'a>>,
    /// The same for the first of the cards `NAME.1`, `NAME.2`, ..., under that name.
    pub(crate) bins: Map<'a, Word<'a>>,
    pub(crate) subcircuits: Map<'a, usize>,
    /// The branches of each `.if`.
    pub(crate) choices: Vec<Vec<Branch<'a>>>,
}

#[derive(Debug)]
pub(crate) struct Branch<'a> {
    /// `.else` has none.
    pub(crate) condition: Option<Word<'a>>,
    pub(crate) block: usize,
}

#[derive(Debug, Default)]
pub(crate) struct Subcircuit<'a> {
    pub(crate) name: Word<'a>,
    pub(crate) ports: Vec<Word<'a>>,
    pub(crate) block: usize,
    /// The subcircuit in whose body it is defined.
    pub(crate) outer: usize,
}

/// Subcircuit 0 is the circuit itself, and block 0 its body.
#[derive(Debug)]
pub(crate) struct Definitions<'a> {
    pub(crate) blocks: Vec<Block<'a>>,
    pub(crate) subcircuits: Vec<Subcircuit<'a>>,
    pub(crate) globals: HashSet<Key<'a>>,
    /// The words of the `.step` lines, among which are parameters that may have no `.param`.
    pub(crate) stepped: HashSet<Key<'a>>,
    /// Whether Xyce was told to take `gnd` for the ground.
    pub(crate) replaces_ground: bool,
}

/// A `.subckt` or an `.if` that has not ended.
#[derive(Clone, Copy)]
struct Open<'a> {
    command: Word<'a>,
    block: usize,
    subcircuit: usize,
}

impl<'a> Definitions<'a> {
    pub(crate) fn new(files: &'a Files<'_>, reading: &mut Reading) -> Result<Self> {
        let mut all = Self {
            blocks: vec![Block::default()],
            subcircuits: vec![Subcircuit::default()],
            globals: HashSet::default(),
            stepped: HashSet::default(),
            replaces_ground: false,
        };
        let mut open = vec![Open { command: Word::default(), block: 0, subcircuit: 0 }];
        for (order, place) in files.cards.iter().enumerate() {
            let (card, block) = (files.card(place), open[open.len() - 1].block);
            if !card.text.starts_with('.') {
                all.blocks[block].elements.push(place);
                continue;
            }
            let command = card.first();
            let rest = card.after(command).trimmed();
            let result = match all.nest(command, rest, order, &mut open, reading) {
                Ok(false) => all.define(command, rest, order, block, reading),
                other => other.map(drop),
            };
            result.map_err(|fault| fault.at(command))?;
        }
        match open[1..].last() {
            Some(Open { command, .. }) => {
                let end = if command.is(".if") { ".endif" } else { ".ends" };
                Err(Fault::new(format!("{command} has no `{end}`")).at(*command))
            }
            None => Ok(all),
        }
    }

    fn new_block(&mut self) -> Result<usize> {
        dvsf_linalg::memory::check::<Block<'_>>(&[self.blocks.len(), 4])?;
        self.blocks.push(Block::default());
        Ok(self.blocks.len() - 1)
    }

    /// Obeys a command that opens or closes a block. It returns false for any other.
    fn nest(
        &mut self,
        command: Word<'a>,
        rest: Word<'a>,
        order: usize,
        open: &mut Vec<Open<'a>>,
        reading: &mut Reading,
    ) -> Result<bool> {
        let inner = open[open.len() - 1];
        let is_in_if = inner.command.is(".if");
        match command.text.to_ascii_lowercase().as_str() {
            ".subckt" | ".macro" => {
                let (head, defaults) = rest.assignments()?;
                let mut words = head.words().filter(|word| !word.is_any(&MARKERS));
                let name = words.next().ok_or_else(|| Fault::new("the subcircuit has no name"))?;
                let (block, subcircuit) = (self.new_block()?, self.subcircuits.len());
                self.subcircuits.push(Subcircuit {
                    name,
                    ports: words.collect(),
                    block,
                    outer: inner.subcircuit,
                });
                if *self.blocks[inner.block].subcircuits.entry(name.key()).or_insert(subcircuit) != subcircuit
                {
                    reading.note(
                        format!("the second definition of the subcircuit {name} was skipped"),
                        name.span(),
                    );
                }
                self.blocks[block].assign(defaults, order);
                open.push(Open { command, block, subcircuit });
            }
            ".if" => {
                let block = self.new_block()?;
                self.blocks[inner.block].choices.push(vec![Branch { condition: Some(rest), block }]);
                open.push(Open { command, block, ..inner });
            }
            ".elseif" | ".elif" | ".else" if is_in_if => {
                let (block, last) = (self.new_block()?, open.len() - 1);
                let branches =
                    self.blocks[open[last - 1].block].choices.last_mut().expect("an `.if` is open");
                let condition = Some(rest).filter(|_| !command.is(".else"));
                if branches.last().is_some_and(|branch| branch.condition.is_none()) {
                    return Err(Fault::new(format!("{command} follows `.else`")));
                } else if condition.is_none() && !rest.text.is_empty() {
                    return Err(Fault::new("`.else` takes no condition").hint("write `.elseif`"));
                }
                branches.push(Branch { condition, block });
                open[last].block = block;
            }
            ".endif" if is_in_if => drop(open.pop()),
            ".ends" | ".eom" if is_in_if => return Err(Fault::new("`.if` has no `.endif`").at(inner.command)),
            ".ends" | ".eom" if open.len() > 1 => drop(open.pop()),
            ".ends" | ".eom" => return Err(Fault::new(format!("{command} has no `.subckt`"))),
            ".elseif" | ".elif" | ".else" | ".endif" => {
                return Err(Fault::new(format!("{command} has no `.if`")));
            }
            _ => return Ok(false),
        }
        if open.len() > limits::NESTING {
            return Err(Fault::past_limit(format!(
                "nested blocks pass the limit of {} levels",
                limits::NESTING
            )));
        }
        Ok(true)
    }

    fn define(
        &mut self,
        command: Word<'a>,
        rest: Word<'a>,
        order: usize,
        block: usize,
        reading: &mut Reading,
    ) -> Result<()> {
        let (block, lower) = (&mut self.blocks[block], command.text.to_ascii_lowercase());
        match lower.as_str() {
            ".backanno" => reading.shows(Dialect::Ltspice, "it has `.backanno`"),
            ".param" | ".params" | ".parameter" | ".global_param" => block.assign(parameters(rest)?, order),
            ".func" | ".function" => block.assign(vec![function(rest)?], order),
            ".model" => {
                let name = rest.words().next().ok_or_else(|| Fault::new("the model has no name"))?;
                if block.models.entry(name.key()).or_insert(rest.after(name)).text != rest.after(name).text {
                    reading
                        .note(format!("the second definition of the model {name} was skipped"), name.span());
                }
                // The cards `nch.1` and `nch.2` are one model, for different sizes.
                if let Some((stem, _)) =
                    name.text.rsplit_once('.').filter(|(_, bin)| bin.parse::<u32>().is_ok())
                {
                    block.bins.entry(Key(stem)).or_insert(rest.after(name));
                }
            }
            ".global" => self.globals.extend(rest.words().map(Word::key)),
            ".preprocess" => {
                reading.shows(Dialect::Xyce, "it has `.preprocess`");
                if rest.first().is("replaceground") {
                    self.replaces_ground = rest.words().any(|word| word.is("true"));
                } else {
                    reading.note("`.preprocess` was not applied".to_owned(), command.span());
                }
            }
            ".option" | ".options" | ".opt" | ".opts" => {
                for option in rest.words().filter(|word| word.is_any(&PARASITICS)) {
                    reading.note(
                        format!("the elements that the option {option} adds were left out"),
                        option.span(),
                    );
                }
            }
            ".step" => {
                self.stepped.extend(rest.words().map(Word::key));
                reading
                    .note("`.step` was skipped, so the answer is for one value".to_owned(), command.span());
            }
            _ if REFUSED.contains(&lower.as_str()) => {
                return Err(Fault::new(format!("{command} changes the circuit, and is not supported")));
            }
            _ if SKIPPED.split(' ').any(|known| known == &lower[1..]) => {}
            _ => reading.note(format!("the command {command} is not known, and was skipped"), command.span()),
        }
        Ok(())
    }
}

impl<'a> Block<'a> {
    fn assign(&mut self, assignments: Vec<Assignment<'a>>, order: usize) {
        for assignment in assignments {
            let table =
                if assignment.arguments.is_some() { &mut self.functions } else { &mut self.parameters };
            table.insert(assignment.name.key(), Formula { assignment, order });
        }
    }
}

/// `a=1 b=2`, or LTspice's `a 1`.
fn parameters(text: Word<'_>) -> Result<Vec<Assignment<'_>>> {
    let (head, mut assignments) = text.assignments()?;
    let mut words = head.words();
    while let Some(name) = words.next() {
        let value =
            words.next().ok_or_else(|| Fault::new(format!("the parameter {name} has no value")).at(name))?;
        assignments.push(Assignment { name, arguments: None, value });
    }
    Ok(assignments)
}

/// `name(arguments) body`, with or without `=`.
fn function(text: Word<'_>) -> Result<Assignment<'_>> {
    let brackets = text.text.find('(').zip(text.text.find(')')).filter(|(opener, closer)| opener < closer);
    let (opener, closer) = brackets.ok_or_else(|| Fault::new("the function has no list of arguments"))?;
    let body = text.from(closer + 1).trimmed();
    let value = body.from(usize::from(body.text.starts_with('='))).trimmed();
    Ok(Assignment { name: text.part(0, opener).trimmed(), arguments: Some(text.part(opener, closer)), value })
}
