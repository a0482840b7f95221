//! The words of an element's card: first those that have a place, and then `name=value`.

use crate::error::{Fault, Result};
use crate::read::Word;

#[derive(Clone, Copy)]
pub(super) struct Arguments<'w, 'a> {
    pub(super) element: u32,
    pub(super) name: Word<'a>,
    /// The words before the first option that have not been taken.
    pub(super) placed: &'w [Word<'a>],
    options: &'w [Word<'a>],
}

impl<'w, 'a> Arguments<'w, 'a> {
    #[inline]
    pub(super) fn new(element: u32, name: Word<'a>, words: &'w [Word<'a>]) -> Self {
        let first_option =
            words.iter().position(|word| word.text == "=").map_or(words.len(), |at| at.saturating_sub(1));
        let (placed, options) = words.split_at(first_option);
        Self { element, name, placed, options }
    }

    #[inline]
    pub(super) fn take(&mut self, what: &str) -> Result<Word<'a>> {
        self.placed.split_off_first().copied().ok_or_else(|| Fault::new(format!("{what} is missing")))
    }

    /// All the words that have not been taken, but for the signs `=`.
    pub(super) fn rest(&self) -> impl Iterator<Item = Word<'a>> + Clone {
        self.placed.iter().chain(self.options).copied().filter(|word| word.text != "=")
    }

    /// The same without the values of options.
    pub(super) fn keywords(&self) -> impl Iterator<Item = Word<'a>> {
        let follows_sign = |at: usize| at > 0 && self.options[at - 1].text == "=";
        let others = (0..self.options.len()).filter(move |&at| !follows_sign(at)).map(|at| self.options[at]);
        self.placed.iter().copied().chain(others).filter(|word| word.text != "=")
    }

    /// The last value of the option with one of these names.
    #[inline]
    pub(super) fn option(&self, names: &[&str]) -> Option<Word<'a>> {
        self.options
            .windows(3)
            .rfind(|words| words[1].text == "=" && words[0].is_any(names))
            .map(|words| words[2])
    }

    /// Refuses the words that are left, unless they are options whose names are `known`.
    #[inline]
    pub(super) fn allow(&self, known: &[&str]) -> Result<()> {
        if let Some(word) = self.placed.first() {
            return Err(unexpected(*word));
        }
        let mut rest = self.options;
        while let Some(&name) = rest.first() {
            rest = match rest {
                [_, sign, _, after @ ..] if sign.text == "=" && name.is_any(known) => {
                    // `tc=a,b` has several values.
                    let is_value =
                        |at: &usize| name.is("tc") && after.get(at + 1).is_none_or(|next| next.text != "=");
                    &after[(0..after.len()).take_while(is_value).count()..]
                }
                [_, sign, _, ..] if sign.text == "=" => {
                    return Err(Fault::new(format!("the option {name} is not supported")).at(name));
                }
                [_, after @ ..] if name.is("noiseless") => after,
                _ => return Err(unexpected(name)),
            };
        }
        Ok(())
    }
}

pub(super) fn unexpected(word: Word<'_>) -> Fault {
    Fault::new(format!("{word} is not understood here"))
        .hint("put an expression in braces, and a comment after `;`")
        .at(word)
}
