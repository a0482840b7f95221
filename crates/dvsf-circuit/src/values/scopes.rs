//! What a name means within the subcircuit instances that are being expanded.

use super::expression::Parser;
use super::{Real, literal};
use crate::dialect::{Reading, Topic};
use crate::error::{Fault, Result};
use crate::read::{Assignment, Block, Definitions, Formula, Map, Word};
use crate::{Dialect, limits};

/// The temperature that simulators assume, in °C.
const TEMPERATURE: i64 = 27;

/// The operations that looking at one branch of an `.if` counts as.
const BRANCH_WORK: usize = 4;

/// An instance of a subcircuit, or the circuit itself.
struct Frame<'a> {
    subcircuit: usize,
    /// Its body, and the branches of its `.if` blocks that are taken.
    blocks: Vec<usize>,
    /// The values on the line that calls it, which the caller evaluates.
    given: Map<'a, Word<'a>>,
    /// The values so far. `None` marks one that is being computed.
    values: Map<'a, Option<Real>>,
}

pub(crate) struct Scopes<'a> {
    definitions: &'a Definitions<'a>,
    pub(crate) reading: &'a mut Reading,
    /// The circuit, and then each instance inside the one before.
    frames: Vec<Frame<'a>>,
    depth: usize,
    work_left: usize,
}

impl<'a> Scopes<'a> {
    pub(crate) fn new(definitions: &'a Definitions<'a>, reading: &'a mut Reading, bytes: usize) -> Self {
        let work_left = limits::WORK + limits::WORK_PER_BYTE * bytes;
        Self { definitions, reading, frames: Vec::new(), depth: 0, work_left }
    }

    /// Enters an instance, and returns the blocks that make it up. For the circuit itself, `given` is the user's.
    pub(crate) fn push(&mut self, subcircuit: usize, given: &[Assignment<'a>]) -> Result<Vec<usize>> {
        let definition = &self.definitions.subcircuits[subcircuit];
        if self.frames.len() > limits::NESTING {
            return Err(match self.frames.iter().any(|frame| frame.subcircuit == subcircuit) {
                true => Fault::new(format!("the subcircuit {} calls itself without end", definition.name)),
                false => Fault::past_limit(format!(
                    "nested subcircuits pass the limit of {} levels",
                    limits::NESTING
                )),
            });
        }
        let given = given.iter().map(|given| (given.name.key(), given.value)).collect();
        self.frames.push(Frame { subcircuit, blocks: vec![definition.block], given, values: Map::default() });
        let (top, mut done) = (self.frames.len() - 1, 0);
        while let Some(&block) = self.frames[top].blocks.get(done) {
            for branches in &self.definitions.blocks[block].choices {
                for branch in branches {
                    self.spend(BRANCH_WORK)?;
                    if branch
                        .condition
                        .map_or(Ok(true), |condition| self.value(condition).map(|value| !value.is_zero()))?
                    {
                        self.frames[top].blocks.push(branch.block);
                        if !self.definitions.blocks[branch.block].parameters.is_empty() {
                            self.frames[top].values = Map::default();
                        }
                        break;
                    }
                }
            }
            done += 1;
        }
        Ok(self.frames[top].blocks.clone())
    }

    pub(crate) fn pop(&mut self) {
        self.frames.pop();
    }

    /// The value of a number or an expression, in the innermost instance.
    #[inline]
    pub(crate) fn value(&mut self, text: Word<'a>) -> Result<Real> {
        match literal(text, self.reading)? {
            Some(number) => Ok(number.into()),
            None => Parser::evaluate(self, self.frames.len() - 1, &[], text),
        }
    }

    #[inline]
    pub(crate) fn spend(&mut self, work: usize) -> Result<()> {
        self.work_left = self.work_left.checked_sub(work).ok_or_else(|| {
            Fault::past_limit(format!(
                "evaluating the parameters passes the limit of {} operations",
                limits::WORK
            ))
        })?;
        Ok(())
    }

    /// Charges the operation that gave `value`. With fractions, its time grows with the bits, and then their square.
    pub(crate) fn spend_on(&mut self, value: &Real) -> Result<()> {
        let bits = value.bits() as usize;
        self.spend(1 + bits / 2 + bits * bits / 4096 + if value.radicand.is_some() { 100 } else { 0 })
    }

    pub(super) fn enter(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth > limits::EXPRESSION_DEPTH {
            let limit = limits::EXPRESSION_DEPTH;
            return Err(Fault::past_limit(format!(
                "brackets, parameters and functions are nested past the limit of {limit}"
            )));
        }
        Ok(())
    }

    pub(super) fn leave(&mut self) {
        self.depth -= 1;
    }

    pub(super) fn varies(what: &str) -> Fault {
        Fault::new(format!("the value depends on {what}, and only constant values are supported"))
            .hint("put its value at the operating point in its place")
    }

    fn blocks(&self, frame: usize) -> impl Iterator<Item = &'a Block<'a>> {
        let definitions = self.definitions;
        self.frames[frame].blocks.iter().map(move |&block| &definitions.blocks[block])
    }

    /// Whether the subcircuit of `inner` is defined within that of `outer`, or is the same.
    fn encloses(&self, outer: usize, inner: usize) -> bool {
        let outwards =
            |&subcircuit: &usize| (subcircuit > 0).then(|| self.definitions.subcircuits[subcircuit].outer);
        std::iter::successors(Some(self.frames[inner].subcircuit), outwards)
            .any(|other| other == self.frames[outer].subcircuit)
    }

    /// The first thing that `find` gives in the instance `frame` or in one around it, with that instance. Those in which
    /// the subcircuit is defined come before other callers.
    fn search<T>(
        &mut self,
        frame: usize,
        find: impl Fn(&'a Block<'a>) -> Option<T>,
    ) -> Result<Option<(T, usize)>> {
        let mut in_caller = None;
        for other in (0..=frame).rev() {
            self.spend(self.frames[other].blocks.len() / 4)?;
            let Some(found) = self.blocks(other).find_map(&find) else { continue };
            if self.encloses(other, frame) {
                return Ok(Some((found, other)));
            }
            in_caller.get_or_insert((found, other));
        }
        Ok(in_caller)
    }

    pub(crate) fn subcircuit(&mut self, name: Word<'a>) -> Result<Option<usize>> {
        let found =
            self.search(self.frames.len() - 1, |block| block.subcircuits.get(&name.key()).copied())?;
        Ok(found.map(|(subcircuit, _)| subcircuit))
    }

    /// What follows the name on the model's card.
    pub(crate) fn model(&mut self, name: Word<'a>) -> Result<Option<Word<'a>>> {
        let found = self.search(self.frames.len() - 1, |block| {
            block.models.get(&name.key()).or(block.bins.get(&name.key())).copied()
        })?;
        Ok(found.map(|(card, _)| card))
    }

    pub(super) fn function(&mut self, name: Word<'a>, frame: usize) -> Result<Option<Assignment<'a>>> {
        Ok(self
            .search(frame, |block| block.functions.get(&name.key()))?
            .map(|(formula, _)| formula.assignment))
    }

    /// The text of a parameter in one instance, and the instance that evaluates it.
    fn formula(&self, name: Word<'a>, frame: usize) -> Option<(Word<'a>, usize)> {
        let given = self.frames[frame].given.get(&name.key()).map(|&text| (text, frame.saturating_sub(1)));
        given.or_else(|| {
            let own = self.blocks(frame).filter_map(|block| block.parameters.get(&name.key()));
            own.max_by_key(|formula| formula.order)
                .map(|Formula { assignment, .. }| (assignment.value, frame))
        })
    }

    pub(crate) fn is_parameter(&self, name: Word<'a>) -> bool {
        (0..self.frames.len()).any(|frame| self.formula(name, frame).is_some())
    }

    /// The value of a parameter or a constant, as the instance `frame` sees it.
    pub(super) fn value_of(&mut self, name: Word<'a>, frame: usize) -> Result<Real> {
        self.spend((0..=frame).map(|other| self.frames[other].blocks.len()).sum())?;
        // In `r={2*r}` the second name is that of a parameter further out.
        let is_ready = |other: usize| !matches!(self.frames[other].values.get(&name.key()), Some(None));
        let mut owners =
            (0..=frame).rev().filter(|&other| self.formula(name, other).is_some() && is_ready(other));
        let Some(mut owner) = owners.next() else { return self.constant(name) };
        if !self.encloses(owner, frame)
            && let Some(enclosing) = owners.find(|&other| self.encloses(other, frame))
            && self.reading.follows(Dialect::Xyce, Topic::CallersParameter, name.span())
        {
            owner = enclosing;
        }
        if let Some(Some(value)) = self.frames[owner].values.get(&name.key()) {
            return Ok(value.clone());
        }
        let (text, evaluator) = self.formula(name, owner).expect("the owner defines it");
        self.frames[owner].values.insert(name.key(), None);
        let value = Parser::evaluate(self, evaluator, &[], text)?;
        self.frames[owner].values.insert(name.key(), Some(value.clone()));
        Ok(value)
    }

    fn constant(&self, name: Word<'a>) -> Result<Real> {
        match name.text.to_ascii_lowercase().as_str() {
            _ if self.frames.iter().any(|frame| matches!(frame.values.get(&name.key()), Some(None))) => {
                Err(Fault::new(format!("the parameter {name} is defined in terms of itself")))
            }
            "pi" => Real::rounded(std::f64::consts::PI),
            "temp" | "temper" => Ok(TEMPERATURE.into()),
            "time" => Err(Self::varies("the time")),
            "hertz" | "freq" => Err(Self::varies("the frequency")),
            _ if self.definitions.stepped.contains(&name.key()) => {
                Err(Fault::new(format!("only `.step` gives {name} a value")).hint("choose one with --set"))
            }
            _ => Err(Fault::new(format!("{name} is not defined")).hint("define it with `.param`")),
        }
    }
}
