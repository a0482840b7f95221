//! Expressions as one graph, in which equal parts are stored once and nothing is multiplied out.
//!
//! A node comes after its operands. No pass is recursive, since a chain of abbreviations may be very deep.

mod calculus;
mod show;

use std::collections::BinaryHeap;

use dvsf_field::Rational;
use dvsf_linalg::memory;
use foldhash::HashMap;

use crate::{Error, Refusal};
pub use show::Printer;

/// The place of a node in its graph.
pub type Id = u32;

/// Numbers are combined only while they have at most this many bits.
const MOST_FOLDED_BITS: u64 = 2048;

/// A derivative of an unknown or of an unspecified function. Order 0 is the function itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Jet {
    /// Which unknown or function.
    pub index: u32,
    /// How often it is differentiated.
    pub order: u32,
}

/// A function of one real argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Function {
    Exp,
    Log,
    Sin,
    Cos,
    Tan,
    Sinh,
    Cosh,
    Tanh,
    Asin,
    Acos,
    Atan,
    Asinh,
    Acosh,
    Atanh,
    Abs,
    Sign,
}

impl Function {
    /// Each function, with its name and its value on doubles.
    #[allow(clippy::type_complexity)]
    const ALL: [(Self, &str, fn(f64) -> f64); 16] = [
        (Self::Exp, "exp", f64::exp),
        (Self::Log, "log", f64::ln),
        (Self::Sin, "sin", f64::sin),
        (Self::Cos, "cos", f64::cos),
        (Self::Tan, "tan", f64::tan),
        (Self::Sinh, "sinh", f64::sinh),
        (Self::Cosh, "cosh", f64::cosh),
        (Self::Tanh, "tanh", f64::tanh),
        (Self::Asin, "asin", f64::asin),
        (Self::Acos, "acos", f64::acos),
        (Self::Atan, "atan", f64::atan),
        (Self::Asinh, "asinh", f64::asinh),
        (Self::Acosh, "acosh", f64::acosh),
        (Self::Atanh, "atanh", f64::atanh),
        (Self::Abs, "abs", f64::abs),
        (Self::Sign, "sign", f64::signum),
    ];

    /// The function with this name, in lower case.
    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().find(|(_, own, _)| *own == name).map(|&(function, ..)| function)
    }

    /// Its name in a problem file.
    pub fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }

    /// Its value in floating point.
    pub fn apply(self, x: f64) -> f64 {
        Self::ALL[self as usize].2(x)
    }
}

/// One operation, or a leaf.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Node {
    /// Its value is [`Graph::number_of`] the node.
    Number(u32),
    Pi,
    Parameter(u32),
    /// The independent variable.
    Time,
    /// An unspecified function.
    Input(Jet),
    Unknown(Jet),
    Neg(Id),
    Add(Id, Id),
    Sub(Id, Id),
    Mul(Id, Id),
    Div(Id, Id),
    Power(Id, Id),
    Min(Id, Id),
    Max(Id, Id),
    Call(Function, Id),
}

impl Node {
    /// The nodes that it is computed from.
    #[inline]
    pub fn operands(self) -> impl Iterator<Item = Id> + Clone {
        use Node::*;
        match self {
            Number(_) | Pi | Parameter(_) | Time | Input(_) | Unknown(_) => [None, None],
            Neg(a) | Call(_, a) => [Some(a), None],
            Add(a, b) | Sub(a, b) | Mul(a, b) | Div(a, b) | Power(a, b) | Min(a, b) | Max(a, b) => {
                [Some(a), Some(b)]
            }
        }
        .into_iter()
        .flatten()
    }

    /// Whether it chooses between two branches.
    pub fn is_switch(self) -> bool {
        matches!(self, Self::Min(..) | Self::Max(..) | Self::Call(Function::Abs | Function::Sign, _))
    }
}

/// What occurs in an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// An unknown.
    Unknown = 1,
    /// An unknown, an unspecified function or the independent variable.
    Varying = 2,
    /// Any leaf other than a number.
    Symbol = 4,
    /// `abs`, `sign`, `min` or `max`.
    Switch = 8,
    /// An unspecified function or a parameter.
    Unspecified = 16,
}

/// Each node has a short list of its *users*, the nodes whose last-made operand it is. Most nodes are made soon after that
/// operand, so searching the list stays in the cache, where one table of all nodes would not.
#[derive(Clone, Copy, Debug, Default)]
struct Links {
    /// The start of its own list. A list ends with [`Graph::ZERO`], which has no operand.
    last_user: Id,
    /// What follows it in the list that it is in.
    earlier_user: Id,
}

/// The greatest length of a list of users.
const MOST_LISTED: usize = 6;

/// A store of expressions. Its operations simplify only where an operand is a number, a negative or the other operand.
#[derive(Clone, Debug)]
pub struct Graph {
    nodes: Vec<Node>,
    contents: Vec<u8>,
    /// For each node, the lists through which it and its users are found again.
    links: Vec<Links>,
    /// The leaves, and the nodes that a full list had no room for.
    ids: HashMap<Node, Id>,
    numbers: Vec<Rational>,
    number_ids: HashMap<Rational, Id>,
    derivatives: HashMap<Id, Id>,
    /// The most nodes that differentiating and substituting may lead to.
    pub limit: usize,
}

impl Graph {
    /// The number 0.
    pub const ZERO: Id = 0;
    /// The number 1.
    pub const ONE: Id = 1;
    /// The number -1.
    pub const MINUS_ONE: Id = 2;

    /// A graph of only those three.
    pub fn new(limit: usize) -> Self {
        let (ids, number_ids, derivatives) = Default::default();
        let mut graph = Self {
            nodes: Vec::new(),
            contents: Vec::new(),
            links: Vec::new(),
            ids,
            numbers: Vec::new(),
            number_ids,
            derivatives,
            limit,
        };
        [0, 1, -1].into_iter().for_each(|n| _ = graph.integer(n));
        graph
    }

    /// The number of nodes.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// Refuses a graph that has outgrown its limit or the memory.
    pub fn check(&self) -> Result<(), Error> {
        /// What a node takes here and in the tables of its values.
        const BYTES_PER_NODE: usize = 128;
        if self.size() > self.limit {
            let cause =
                format!("the expressions and their derivatives pass the limit of {} operations", self.limit);
            return Err(Refusal::past_limit(cause).into());
        }
        Ok(memory::check::<u8>(&[self.size(), BYTES_PER_NODE])?)
    }

    /// The node at this place.
    #[inline]
    pub fn node(&self, id: Id) -> Node {
        self.nodes[id as usize]
    }

    /// Whether this occurs in the expression.
    #[inline]
    pub fn has(&self, id: Id, content: Content) -> bool {
        self.contents[id as usize] & content as u8 != 0
    }

    /// The value of a node that is a number.
    #[inline]
    pub fn number_of(&self, id: Id) -> Option<&Rational> {
        if let Node::Number(place) = self.node(id) { Some(&self.numbers[place as usize]) } else { None }
    }

    /// The value of a node that is an integer of up to 64 bits.
    #[inline]
    pub fn integer_of(&self, id: Id) -> Option<i64> {
        self.number_of(id)?.to_i64()
    }

    /// The parts of the `roots` in order, operands first. It leaves out, and does not enter, those that are `skipped`.
    pub fn parts(&self, roots: impl IntoIterator<Item = Id>, skipped: impl Fn(Id) -> bool) -> Vec<Id> {
        let mut pending = BinaryHeap::from_iter(roots.into_iter().filter(|&root| !skipped(root)));
        let mut found = Vec::new();
        while let Some(id) = pending.pop() {
            if found.last() != Some(&id) {
                found.push(id);
                self.node(id)
                    .operands()
                    .filter(|&operand| !skipped(operand))
                    .for_each(|operand| pending.push(operand));
            }
        }
        found.reverse();
        found
    }

    fn push(&mut self, node: Node) -> Id {
        use Content::*;
        let own = match node {
            Node::Unknown(_) => Unknown as u8 | Varying as u8 | Symbol as u8,
            Node::Input(_) => Varying as u8 | Symbol as u8 | Unspecified as u8,
            Node::Time => Varying as u8 | Symbol as u8,
            Node::Parameter(_) => Symbol as u8 | Unspecified as u8,
            Node::Pi => Symbol as u8,
            _ if node.is_switch() => Switch as u8,
            _ => 0,
        };
        self.contents.push(node.operands().fold(own, |all, operand| all | self.contents[operand as usize]));
        self.links.push(Links::default());
        self.nodes.push(node);
        self.nodes.len() as Id - 1
    }

    /// The node as it stands, which must not be a number.
    pub fn intern(&mut self, node: Node) -> Id {
        let next = self.nodes.len() as Id;
        if let Some(operand) = node.operands().max() {
            let last_user = self.links[operand as usize].last_user;
            let mut user = last_user;
            for _ in 0..MOST_LISTED {
                if user == Self::ZERO {
                    self.push(node);
                    self.links[next as usize].earlier_user = last_user;
                    self.links[operand as usize].last_user = next;
                    return next;
                } else if self.node(user) == node {
                    return user;
                }
                user = self.links[user as usize].earlier_user;
            }
        }
        match *self.ids.entry(node).or_insert(next) {
            id if id == next => self.push(node),
            id => id,
        }
    }

    /// The node of a number.
    pub fn number(&mut self, value: Rational) -> Id {
        if let Some(&id) = self.number_ids.get(&value) {
            return id;
        }
        let id = self.push(Node::Number(self.numbers.len() as u32));
        self.numbers.push(value.clone());
        self.number_ids.insert(value, id);
        id
    }

    /// The node of an integer.
    pub fn integer(&mut self, value: i64) -> Id {
        self.number(value.into())
    }

    /// The node of a fraction whose denominator is not 0.
    pub fn fraction(&mut self, numerator: i64, denominator: i64) -> Id {
        self.number(Rational::new(numerator, denominator).expect("the denominator is not 0"))
    }

    fn fold(&mut self, a: Id, b: Id, operation: fn(&Rational, &Rational) -> Option<Rational>) -> Option<Id> {
        let (a, b) = (self.number_of(a)?, self.number_of(b)?);
        let value = (a.heap_bits() + b.heap_bits() <= MOST_FOLDED_BITS).then(|| operation(a, b))??;
        Some(self.number(value))
    }

    /// -a.
    pub fn neg(&mut self, a: Id) -> Id {
        match (self.node(a), self.number_of(a)) {
            (_, Some(value)) => self.number(-value),
            (Node::Neg(inner), _) => inner,
            _ => self.intern(Node::Neg(a)),
        }
    }

    /// a + b.
    pub fn add(&mut self, a: Id, b: Id) -> Id {
        match (self.node(a), self.node(b)) {
            _ if a == Self::ZERO || b == Self::ZERO => a + b,
            (_, Node::Neg(b)) => self.sub(a, b),
            (Node::Neg(a), _) if a == b => Self::ZERO,
            _ => self.fold(a, b, |a, b| Some(a + b)).unwrap_or_else(|| self.intern(Node::Add(a, b))),
        }
    }

    /// a - b.
    pub fn sub(&mut self, a: Id, b: Id) -> Id {
        match self.node(b) {
            _ if b == Self::ZERO => a,
            _ if a == b => Self::ZERO,
            _ if a == Self::ZERO => self.neg(b),
            Node::Neg(b) => self.add(a, b),
            _ => self.fold(a, b, |a, b| Some(a - b)).unwrap_or_else(|| self.intern(Node::Sub(a, b))),
        }
    }

    /// a b.
    pub fn mul(&mut self, a: Id, b: Id) -> Id {
        if let Some(product) = self.fold(a, b, |a, b| Some(a * b)) {
            return product;
        }
        // A number comes first.
        let (a, b) = if self.number_of(b).is_some() { (b, a) } else { (a, b) };
        match (a, self.node(a), self.node(b)) {
            (Self::ZERO, ..) => Self::ZERO,
            (Self::ONE, ..) => b,
            (Self::MINUS_ONE, ..) => self.neg(b),
            (_, Node::Neg(inner), _) => self.negated(Self::mul, inner, b),
            (_, _, Node::Neg(inner)) => self.negated(Self::mul, a, inner),
            _ => self.intern(Node::Mul(a, b)),
        }
    }

    fn negated(&mut self, operation: fn(&mut Self, Id, Id) -> Id, a: Id, b: Id) -> Id {
        let positive = operation(self, a, b);
        self.neg(positive)
    }

    /// a / b. A quotient by 0 stays, and has no value.
    pub fn div(&mut self, a: Id, b: Id) -> Id {
        match b {
            Self::ONE => a,
            Self::MINUS_ONE => self.neg(a),
            _ if a == Self::ZERO && b != Self::ZERO => Self::ZERO,
            _ => self
                .fold(a, b, |a, b| Some(a * &b.inverse()?))
                .unwrap_or_else(|| self.intern(Node::Div(a, b))),
        }
    }

    /// a to the power b.
    pub fn power(&mut self, a: Id, b: Id) -> Id {
        /// A number is raised to a power only up to this one.
        const HIGHEST_FOLDED: u64 = 16;
        match (self.node(a), self.integer_of(b)) {
            (_, Some(0)) => Self::ONE,
            (_, Some(1)) => a,
            (Node::Number(_), _) if a == Self::ONE => a,
            (Node::Number(_), _)
                if a == Self::ZERO && self.number_of(b).is_some_and(|b| !b.is_negative()) =>
            {
                a
            }
            (Node::Number(_), Some(n)) if n.unsigned_abs() <= HIGHEST_FOLDED => {
                let power = (0..n.unsigned_abs()).fold(Self::ONE, |power, _| self.mul(power, a));
                if n < 0 { self.div(Self::ONE, power) } else { power }
            }
            _ => self.intern(Node::Power(a, b)),
        }
    }

    /// The square root of a.
    pub fn sqrt(&mut self, a: Id) -> Id {
        let half = self.fraction(1, 2);
        self.power(a, half)
    }

    /// A function of a.
    pub fn call(&mut self, function: Function, a: Id) -> Id {
        use Function::*;
        match (function, self.number_of(a).map(|x| x.cmp(&Rational::ZERO) as i64)) {
            (Abs, Some(sign)) => {
                if sign < 0 {
                    self.neg(a)
                } else {
                    a
                }
            }
            (Sign, Some(sign)) => self.integer(sign),
            (Exp | Cos | Cosh, Some(0)) => Self::ONE,
            (Sin | Tan | Sinh | Tanh | Asin | Atan | Asinh | Atanh, Some(0)) => Self::ZERO,
            _ => self.intern(Node::Call(function, a)),
        }
    }

    /// The node `id`, with the `image` of each operand in its place.
    pub fn rebuilt(&mut self, id: Id, image: impl Fn(Id) -> Id) -> Id {
        match self.node(id) {
            node if node.operands().all(|operand| image(operand) == operand) => id,
            Node::Neg(a) => self.neg(image(a)),
            Node::Add(a, b) => self.add(image(a), image(b)),
            Node::Sub(a, b) => self.sub(image(a), image(b)),
            Node::Mul(a, b) => self.mul(image(a), image(b)),
            Node::Div(a, b) => self.div(image(a), image(b)),
            Node::Power(a, b) => self.power(image(a), image(b)),
            Node::Min(a, b) => self.extreme(image(a), image(b), false),
            Node::Max(a, b) => self.extreme(image(a), image(b), true),
            Node::Call(function, a) => self.call(function, image(a)),
            _ => id,
        }
    }

    /// The greater or the lesser of a and b.
    pub fn extreme(&mut self, a: Id, b: Id, is_greater: bool) -> Id {
        match self.number_of(a).zip(self.number_of(b)) {
            Some((x, y)) if (x > y) != is_greater => b,
            None if a != b => self.intern(if is_greater { Node::Max(a, b) } else { Node::Min(a, b) }),
            _ => a,
        }
    }

    /// The values of the `roots` in floating point, given that of each `leaf` but numbers and π.
    pub fn approximate(&self, roots: &[Id], leaf: impl Fn(Id) -> f64) -> Vec<f64> {
        let mut values = HashMap::<Id, f64>::default();
        for id in self.parts(roots.iter().copied(), |_| false) {
            let of = |operand: Id| values[&operand];
            let value = match self.node(id) {
                Node::Number(place) => self.numbers[place as usize].to_f64(),
                Node::Pi => std::f64::consts::PI,
                Node::Parameter(_) | Node::Time | Node::Input(_) | Node::Unknown(_) => leaf(id),
                Node::Neg(a) => -of(a),
                Node::Add(a, b) => of(a) + of(b),
                Node::Sub(a, b) => of(a) - of(b),
                Node::Mul(a, b) => of(a) * of(b),
                Node::Div(a, b) => of(a) / of(b),
                Node::Power(a, b) => of(a).powf(of(b)),
                Node::Min(a, b) => of(a).min(of(b)),
                Node::Max(a, b) => of(a).max(of(b)),
                Node::Call(function, a) => function.apply(of(a)),
            };
            values.insert(id, value);
        }
        roots.iter().map(|root| values[root]).collect()
    }

    /// The expression with some parts replaced, each of which holds an unknown.
    pub fn substituted(&mut self, root: Id, replacements: &[(Id, Id)]) -> Id {
        let mut images: HashMap<Id, Id> = replacements.iter().copied().collect();
        for id in self.parts([root], |id| !self.has(id, Content::Unknown)) {
            let image = self.rebuilt(id, |operand| images.get(&operand).copied().unwrap_or(operand));
            images.entry(id).or_insert(image);
        }
        images.get(&root).copied().unwrap_or(root)
    }
}
