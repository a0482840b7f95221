//! The grammar of an expression.

use super::tree::Index;
use super::{Builtin, Form, Gap, Kind, Lexer, Meaning, Scope, Tree};
use crate::decode::is_blank;
use crate::error::{Error, Result, quote};
use crate::limits;

/// What spaces and line breaks mean outside round brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    /// Spaces and line breaks are ignored, as in Python.
    Free,
    /// A space multiplies, as in Mathematica.
    Juxtaposed,
    /// A line break ends the expression, and a space multiplies.
    Equation,
    /// A line break ends the expression, as in a PARI matrix.
    Lines,
    /// A line break or a space ends the expression, as in MATLAB: `a -b` is two entries, and `a - b` is one.
    Spaces,
}

#[derive(Debug)]
pub(crate) struct Parser<'a> {
    pub(crate) lexer: Lexer<'a>,
    pub(crate) tree: Tree,
    pub(crate) layout: Layout,
    scope: &'a Scope<'a>,
    brackets: usize,
    depth: usize,
}

impl<'a> Parser<'a> {
    pub(crate) fn new(lexer: Lexer<'a>, scope: &'a Scope<'a>, layout: Layout) -> Self {
        Self { lexer, tree: Tree::default(), layout, scope, brackets: 0, depth: 0 }
    }

    /// Parses one expression. Its tree replaces that of the previous expression.
    pub(crate) fn expression(&mut self) -> Result<Index> {
        self.tree.clear();
        (self.brackets, self.depth) = (0, 0);
        self.sum()
    }

    /// Whether the space or line break before the current token ends the expression.
    #[inline]
    fn is_cut(&self) -> bool {
        match (self.lexer.gap, self.layout) {
            (Gap::None, _) | (_, Layout::Free | Layout::Juxtaposed) => false,
            _ if self.brackets > 0 => false,
            (Gap::Line, _) => true,
            (Gap::Space, Layout::Spaces) => match self.lexer.kind {
                Kind::Mark(b'+' | b'-') => {
                    !self.lexer.text[self.lexer.end..].starts_with(char::is_whitespace)
                }
                Kind::Mark(b'*' | b'/' | b'^') => false,
                _ => true,
            },
            (Gap::Space, _) => false,
        }
    }

    /// Reads any signs, and says whether they negate.
    #[inline]
    fn signs(&mut self) -> bool {
        let mut is_negative = false;
        while let Kind::Mark(sign @ (b'+' | b'-')) = self.lexer.kind {
            is_negative ^= sign == b'-';
            self.lexer.advance();
        }
        is_negative
    }

    fn sum(&mut self) -> Result<Index> {
        let start = self.lexer.start;
        let is_negative = self.signs();
        let mut last = self.product()?;
        let goes_on =
            |parser: &Self| matches!(parser.lexer.kind, Kind::Mark(b'+' | b'-')) && !parser.is_cut();
        if !is_negative && !goes_on(self) {
            return Ok(last);
        }
        let sum = self.tree.branch(Form::Sum, start..start, last, is_negative);
        while goes_on(self) {
            let is_negative = self.signs();
            let term = self.product()?;
            self.tree.append(sum, last, term, is_negative);
            last = term;
        }
        Ok(sum)
    }

    fn product(&mut self) -> Result<Index> {
        let start = self.lexer.start;
        let first = self.power()?;
        let (mut product, mut last) = (first, first);
        loop {
            let divides = self.lexer.is(b'/');
            let factor = match self.lexer.kind {
                Kind::Mark(b'*' | b'/') if !self.is_cut() => {
                    self.lexer.advance();
                    self.signed_power()?
                }
                Kind::Name | Kind::Number | Kind::Mark(b'(') if !self.is_cut() => {
                    self.check_juxtaposition(last)?;
                    self.power()?
                }
                _ => return Ok(product),
            };
            if product == first {
                product = self.tree.branch(Form::Product, start..start, first, false);
            }
            self.tree.append(product, last, factor, divides);
            last = factor;
        }
    }

    /// Refuses a factor with no `*` before it, unless that can mean only one thing.
    fn check_juxtaposition(&self, last: Index) -> Result<()> {
        let (lexer, last) = (&self.lexer, self.tree.node(last));
        let is_allowed = match lexer.kind {
            // `der(x)(t)` and `(x + y)(n + 1)` look like arguments.
            Kind::Mark(b'(') if last.has_column && self.layout == Layout::Equation => false,
            Kind::Mark(b'(')
                if matches!(
                    last.form,
                    Form::Call(Meaning::Builtin(Builtin::Derivative)) | Form::Primes(_)
                ) =>
            {
                false
            }
            _ if self.layout == Layout::Juxtaposed => return Ok(()),
            Kind::Number => false,
            _ if lexer.gap == Gap::Line => false,
            _ => lexer.gap == Gap::None || self.layout == Layout::Equation || self.brackets > 0,
        };
        let span = last.span().start..lexer.end;
        if !is_allowed {
            let (left, right) = (quote(&lexer.text[last.span()]), quote(lexer.word()));
            let error = Error::new(format!("nothing joins {left} to {right}"));
            let is_listed = self.layout != Layout::Equation && self.brackets == 0;
            let hint = if is_listed {
                "write `*` for a product, or `,` between entries"
            } else {
                "write `*` for a product"
            };
            return Err(error.with_hint(hint).blame(span));
        }
        if last.is_inverted {
            let cause = format!("it is ambiguous whether {} is in the denominator", quote(lexer.word()));
            return Err(Error::new(cause).with_hint("write `(1/2)*t` or `1/(2*t)`").blame(span));
        }
        Ok(())
    }

    #[inline]
    fn signed_power(&mut self) -> Result<Index> {
        let start = self.lexer.start;
        let is_negative = self.signs();
        let power = self.power()?;
        Ok(if is_negative { self.tree.branch(Form::Sum, start..start, power, true) } else { power })
    }

    fn descend(&mut self) -> Result<()> {
        self.depth += 1;
        if self.depth <= limits::NESTING {
            return Ok(());
        }
        let cause = format!("the nesting of brackets and powers passes the limit of {}", limits::NESTING);
        Err(Error::past_limit(cause).blame(self.lexer.span()))
    }

    fn power(&mut self) -> Result<Index> {
        let start = self.lexer.start;
        let mut base = self.primary()?;
        if let Kind::Primes(_) = self.lexer.kind {
            let order = self.primes();
            base = self.tree.branch(Form::Primes(order), start..self.lexer.previous_end, base, false);
        }
        let exponent = match self.lexer.kind {
            Kind::Mark(b'^') if !self.is_cut() => {
                self.descend()?;
                self.lexer.advance();
                let exponent = self.signed_power()?;
                self.depth -= 1;
                exponent
            }
            Kind::Superscript if !self.is_cut() => self.number()?,
            _ => return Ok(base),
        };
        let power = self.tree.branch(Form::Power, start..start, base, false);
        self.tree.append(power, base, exponent, false);
        Ok(power)
    }

    fn primes(&mut self) -> u32 {
        let mut order = 0u32;
        while let Kind::Primes(count) = self.lexer.kind {
            order = order.saturating_add(count.into());
            self.lexer.advance();
        }
        order
    }

    #[inline]
    fn number(&mut self) -> Result<Index> {
        let number = self.tree.leaf(Form::Number(self.lexer.take_number()?), self.lexer.span());
        self.lexer.advance();
        Ok(number)
    }

    #[inline]
    fn primary(&mut self) -> Result<Index> {
        if self.tree.len() > limits::ENTRY_PARTS {
            let cause = format!("the expression passes the limit of {} parts", limits::ENTRY_PARTS);
            return Err(Error::past_limit(cause).blame(self.lexer.span()));
        }
        match self.lexer.kind {
            Kind::Number => {
                if self.lexer.end - self.lexer.start > 2 {
                    self.check_exponent()?;
                }
                self.number()
            }
            Kind::Name => self.name(),
            Kind::Mark(b'(') => {
                let start = self.open()?;
                let inner = self.sum()?;
                self.close(start, b')')?;
                self.tree.widen(inner, start..self.lexer.previous_end);
                Ok(inner)
            }
            _ => Err(self.lexer.unexpected("a number, a name or `(`")),
        }
    }

    /// `2e1` is 20, but it may have been meant as twice a declared `e1`, and `2e-1` as twice `e`, less 1.
    fn check_exponent(&self) -> Result<()> {
        let word = self.lexer.word();
        match word.bytes().position(|b| b | 0x20 == b'e').map(|at| word.split_at(at)) {
            Some((digits, name)) if self.scope.declared(name).is_some() => {
                let cause = format!("{} is ambiguous, since {} is declared", quote(word), quote(name));
                let hint = format!("write `{digits}*{name}` or `{digits}e+{}`", &name[1..]);
                Err(Error::new(cause).with_hint(hint).blame(self.lexer.span()))
            }
            // `1e-3` and `2.0e-3` are always numbers: nobody writes `1e` for `e`, and a decimal point signals
            // a number.
            Some((digits, rest))
                if digits != "1"
                    && !digits.contains('.')
                    && rest[1..].starts_with(['+', '-'])
                    && self.scope.declared(&rest[..1]).is_some() =>
            {
                let cause = format!("{} is ambiguous, since {} is declared", quote(word), quote(&rest[..1]));
                let hint = format!("write `{digits}*{rest}` or `{digits}.0{rest}`");
                Err(Error::new(cause).with_hint(hint).blame(self.lexer.span()))
            }
            _ => Ok(()),
        }
    }

    #[inline]
    fn name(&mut self) -> Result<Index> {
        let meaning = self.scope.resolve(&mut self.lexer)?;
        let span = self.lexer.span();
        self.lexer.advance();
        let takes_arguments =
            !matches!(meaning, Meaning::Variable | Meaning::Value(_) | Meaning::Builtin(Builtin::Opaque));
        let order = if takes_arguments { self.primes() } else { 0 };
        let is_call = matches!(self.lexer.kind, Kind::Mark(b'(' | b'['))
            && match self.lexer.gap {
                _ if meaning == Meaning::Operator && self.scope.operator_commutes => false,
                _ if matches!(meaning, Meaning::Column(_)) && self.layout != Layout::Equation => false,
                Gap::None => true,
                _ if matches!(meaning, Meaning::Abbreviation { .. }) => false,
                Gap::Space if self.layout == Layout::Juxtaposed => matches!(meaning, Meaning::Builtin(_)),
                _ => takes_arguments && !self.is_cut(),
            };
        let start = span.start;
        let node =
            if is_call { self.call(meaning, start)? } else { self.tree.leaf(Form::Name(meaning), span) };
        if order == 0 {
            return Ok(node);
        }
        let order = order.saturating_add(self.primes());
        Ok(self.tree.branch(Form::Primes(order), start..self.lexer.previous_end, node, false))
    }

    fn call(&mut self, meaning: Meaning, start: usize) -> Result<Index> {
        let closer = if self.lexer.is(b'(') { b')' } else { b']' };
        if matches!(meaning, Meaning::Variable | Meaning::Value(_) | Meaning::Builtin(Builtin::Opaque)) {
            let name = self.lexer.text[start..self.lexer.start].trim_end_matches(is_blank);
            let error = Error::new(format!("{} is not a function", quote(name))).blame(start..self.lexer.end);
            return Err(error.with_hint(match meaning {
                Meaning::Value(_) => "write `*` for a product, or list it under `functions:` if it varies",
                _ => "write `*` for a product",
            }));
        }
        let opener = self.open()?;
        let mut last = self.sum()?;
        let call = self.tree.branch(Form::Call(meaning), start..start, last, false);
        while self.lexer.eat(b',') {
            let argument = self.sum()?;
            self.tree.append(call, last, argument, false);
            last = argument;
        }
        self.close(opener, closer)?;
        self.tree.widen(call, start..self.lexer.previous_end);
        Ok(call)
    }

    fn open(&mut self) -> Result<usize> {
        let start = self.lexer.start;
        self.descend()?;
        self.brackets += 1;
        self.lexer.advance();
        Ok(start)
    }

    fn close(&mut self, start: usize, closer: u8) -> Result<()> {
        (self.brackets, self.depth) = (self.brackets - 1, self.depth - 1);
        if self.lexer.eat(closer) {
            return Ok(());
        }
        let wanted = format!("`{}`", closer as char);
        if self.lexer.kind == Kind::Stray {
            return Err(self.lexer.unexpected(&wanted));
        }
        let cause = format!("this bracket is not closed: {}", self.lexer.unexpected(&wanted).cause());
        Err(Error::new(cause).blame(start..start + 1))
    }
}
