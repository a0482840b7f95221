//! The words of a line.

use std::fmt;

use super::Key;
use crate::error::{Fault, Result, Span};

/// Whether the name of a parameter or of a function may hold this character.
pub(crate) fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '.' | '#' | '$')
}

/// A piece of a file, with its place. `Display` quotes it for a message.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Word<'a> {
    pub(crate) text: &'a str,
    pub(crate) file: u32,
    pub(crate) start: u32,
}

/// `name=value`, or `name(arguments)=value`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Assignment<'a> {
    pub(crate) name: Word<'a>,
    pub(crate) arguments: Option<Word<'a>>,
    pub(crate) value: Word<'a>,
}

/// What a byte does to the words of a line.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Letter,
    Separator,
    /// `=` or `{`, which ends a word and starts another.
    Opener,
}

const ROLES: [Role; 256] = {
    let (mut roles, mut byte) = ([Role::Letter; 256], 0);
    while byte < 128 {
        roles[byte as usize] = match byte {
            ..=b' ' | b',' | b'(' | b')' => Role::Separator,
            b'=' | b'{' => Role::Opener,
            _ => Role::Letter,
        };
        byte += 1;
    }
    roles
};

/// The words of a text.
#[derive(Clone, Debug)]
pub(crate) struct Words<'a> {
    text: Word<'a>,
    at: usize,
    /// Whether the last word was `=`.
    is_value: bool,
}

impl<'a> Iterator for Words<'a> {
    type Item = Word<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Word<'a>> {
        let (bytes, mut start) = (self.text.text.as_bytes(), self.at);
        while ROLES[usize::from(*bytes.get(start)?)] == Role::Separator
            && !(self.is_value && bytes[start] == b'(')
        {
            start += 1;
        }
        let mut end = start + 1;
        match bytes[start] {
            b'=' => {}
            b'{' | b'\'' | b'"' => end = group_end(bytes, start),
            _ if self.is_value => end = value_end(bytes, start),
            _ => {
                while bytes.get(end).is_some_and(|&byte| ROLES[usize::from(byte)] == Role::Letter) {
                    end += 1;
                }
                // KiCad names a node `Net-(R1-Pad2)`.
                if bytes[end - 1] == b'-' && bytes.get(end) == Some(&b'(') {
                    end = value_end(bytes, end);
                }
            }
        }
        (self.at, self.is_value) = (end, bytes[start] == b'=');
        Some(self.text.part(start, end))
    }
}

impl<'a> Word<'a> {
    pub(crate) fn span(self) -> Span {
        Span { file: self.file, start: self.start, end: self.start + self.text.len() as u32 }
    }

    #[inline]
    pub(crate) fn part(self, start: usize, end: usize) -> Self {
        Self { text: &self.text[start..end], file: self.file, start: self.start + start as u32 }
    }

    pub(crate) fn from(self, start: usize) -> Self {
        self.part(start, self.text.len())
    }

    /// What follows `word`, which is a part of this.
    pub(crate) fn after(self, word: Self) -> Self {
        self.from((word.start - self.start) as usize + word.text.len())
    }

    /// What precedes `word`, which is a part of this.
    pub(crate) fn before(self, word: Self) -> Self {
        self.part(0, (word.start - self.start) as usize)
    }

    pub(crate) fn trimmed(self) -> Self {
        let is_gap = |c: char| c <= ' ' || c == ',';
        let rest = self.from(self.text.len() - self.text.trim_start_matches(is_gap).len());
        rest.part(0, rest.text.trim_end_matches(is_gap).len())
    }

    #[inline]
    pub(crate) fn is(self, other: &str) -> bool {
        self.text.eq_ignore_ascii_case(other)
    }

    pub(crate) fn is_any(self, others: &[&str]) -> bool {
        others.iter().any(|other| self.is(other))
    }

    pub(crate) fn key(self) -> Key<'a> {
        Key(self.text)
    }

    /// The words, which blanks, commas and round brackets separate. `=` is a word, and so is anything in braces or
    /// quotes, and the value after `=` with its brackets.
    #[inline]
    pub(crate) fn words(self) -> Words<'a> {
        Words { text: self, at: 0, is_value: false }
    }

    pub(crate) fn first(self) -> Self {
        self.words().next().unwrap_or(self)
    }

    /// What precedes the first assignment, and the assignments. A value runs up to the next name before a `=`.
    pub(crate) fn assignments(self) -> Result<(Self, Vec<Assignment<'a>>)> {
        let (bytes, mut at) = (self.text.as_bytes(), 0);
        let (mut head, mut found) = (self, Vec::<Assignment<'a>>::new());
        let (mut depth, mut done) = (0usize, 0);
        while let Some(&byte) = bytes.get(at) {
            match byte {
                b'{' | b'\'' | b'"' => at = group_end(bytes, at) - 1,
                b'(' => depth += 1,
                b')' => depth = depth.saturating_sub(1),
                b'<' | b'>' | b'!' | b'=' if bytes.get(at + 1) == Some(&b'=') => at += 1,
                b'=' if depth == 0 => {
                    let left = self.part(done, at).trimmed();
                    let opener = left.text.rfind('(').filter(|_| left.text.ends_with(')'));
                    let arguments = opener.map(|opener| left.from(opener));
                    let left = left.part(0, opener.unwrap_or(left.text.len())).trimmed();
                    let name = left.from(left.text.trim_end_matches(is_in_name).len());
                    if name.text.is_empty() {
                        return Err(Fault::new("a name must stand before `=`").at(self.part(at, at + 1)));
                    }
                    match found.last_mut() {
                        Some(last) => last.value = last.value.before(name),
                        None => head = self.before(name),
                    }
                    done = at + 1;
                    found.push(Assignment { name, arguments, value: self.from(done) });
                }
                _ => {}
            }
            at += 1;
        }
        found.iter_mut().for_each(|assignment| assignment.value = assignment.value.trimmed());
        Ok((head, found))
    }
}

/// Where the word at `start` ends, if round brackets are a part of it.
fn value_end(bytes: &[u8], start: usize) -> usize {
    let mut depth = 0;
    let ends = |&byte: &u8| {
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
        depth < 0 || (depth == 0 && (byte <= b' ' || byte == b','))
    };
    bytes[start..].iter().position(ends).map_or(bytes.len(), |length| start + length)
}

/// Where the braces or the quotes that open at `start` have closed, or else the end of `bytes`.
fn group_end(bytes: &[u8], start: usize) -> usize {
    let (opener, mut depth) = (bytes[start], 1);
    let closer = if opener == b'{' { b'}' } else { opener };
    let closes = |&byte: &u8| {
        depth += if byte == closer { -1 } else { i32::from(byte == opener) };
        depth == 0
    };
    bytes[start + 1..].iter().position(closes).map_or(bytes.len(), |length| start + length + 2)
}

impl fmt::Display for Word<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // A line that continues is quoted no further than its first line.
        f.write_str(&dvsf_text::quote(self.text.lines().next().unwrap_or_default()))
    }
}
