//! A file as logical lines, which SPICE calls cards: comments removed, and continuations joined.

use std::borrow::Cow;
use std::ops::Range;

use super::Word;
use crate::Dialect;
use crate::dialect::{Reading, Topic};
use crate::error::Span;

/// A file, split into cards.
#[derive(Debug)]
pub(crate) struct Source<'a> {
    pub(crate) name: String,
    pub(crate) text: Cow<'a, str>,
    /// The text with blanks in place of the comments and the signs of continuation within cards, if it has any. Each
    /// byte keeps its place.
    cleaned: Option<String>,
    pub(crate) cards: Vec<Span>,
    /// The start of a block that runs to the end of the file, and the command that it lacks.
    pub(super) unclosed: Option<(Span, &'static str)>,
}

/// A list of cards, kept as stretches of those that follow each other in a file.
#[derive(Debug, Default)]
pub(crate) struct Cards(Vec<(usize, Range<usize>)>);

impl Cards {
    /// Adds the card with this place in this file.
    #[inline]
    pub(crate) fn push(&mut self, [file, place]: [usize; 2]) {
        match self.0.last_mut() {
            Some((last, stretch)) if *last == file && stretch.end == place => stretch.end += 1,
            _ => self.0.push((file, place..place + 1)),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.0.iter().map(|(_, stretch)| stretch.len()).sum()
    }

    /// The file and the place of each.
    #[inline]
    pub(crate) fn iter(&self) -> impl Iterator<Item = [usize; 2]> {
        self.0.iter().flat_map(|(file, stretch)| stretch.clone().map(move |place| [*file, place]))
    }
}

impl<'a> Source<'a> {
    /// File 0 is the netlist itself, whose first line is a title.
    pub(crate) fn new(file: u32, name: String, text: Cow<'a, str>, reading: &mut Reading) -> Self {
        let has_comments = memchr::memchr3(b';', b'$', b'/', text.as_bytes()).is_some();
        let mut splitter = Splitter {
            file,
            reading,
            cards: Vec::new(),
            blanks: Vec::new(),
            state: State::Between,
            has_comments,
        };
        let spaced = with_plain_spaces(&text);
        let mut start = 0;
        for end in memchr::memchr_iter(b'\n', spaced.as_bytes()).chain([spaced.len()]) {
            let line = Word { text: &spaced[start..end], file, start: start as u32 };
            if file == 0 && start == 0 {
                splitter.title(line)
            } else {
                splitter.line(line)
            }
            start = end + 1;
        }
        let Splitter { cards, blanks, state, .. } = splitter;
        let unclosed = if let State::Skipping(span, end) = state { Some((span, end)) } else { None };
        let cleaned = (!blanks.is_empty() || matches!(spaced, Cow::Owned(_))).then(|| {
            let mut bytes = spaced.into_owned().into_bytes();
            blanks.into_iter().flat_map(|range| range.into_iter()).for_each(|at| {
                bytes[at] = if bytes[at] == b'\n' { b'\n' } else { b' ' };
            });
            String::from_utf8(bytes).expect("whole characters were replaced")
        });
        Self { name, text, cleaned, cards, unclosed }
    }

    #[inline]
    pub(crate) fn word(&self, span: Span) -> Word<'_> {
        let text = self.cleaned.as_deref().unwrap_or(&self.text);
        Word { text: &text[span.start as usize..span.end as usize], file: span.file, start: span.start }
    }
}

/// The text with as many plain spaces as each other space or invisible character has bytes.
fn with_plain_spaces(text: &str) -> Cow<'_, str> {
    let is_odd_space = |c: char| !c.is_ascii() && dvsf_text::is_blank(c);
    if text.is_ascii() || !text.contains(is_odd_space) {
        return text.into();
    }
    let plain = |c: char| {
        if is_odd_space(c) { std::iter::repeat_n(' ', c.len_utf8()) } else { std::iter::repeat_n(c, 1) }
    };
    text.chars().flat_map(plain).collect()
}

/// The commands around the blocks that are skipped: a script, a table, and PSpice's other names for nodes.
const SKIPPED_BLOCKS: [[&str; 2]; 3] =
    [[".control", ".endc"], [".data", ".enddata"], [".aliases", ".endaliases"]];

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// No card can be continued.
    Between,
    /// A line that starts with `+` continues the last card.
    Card,
    /// The last card ended in `\\`, so the next line continues it.
    Continued,
    /// In a block that is skipped, which starts at this place and ends with this command.
    Skipping(Span, &'static str),
}

struct Splitter<'r> {
    file: u32,
    reading: &'r mut Reading,
    cards: Vec<Span>,
    blanks: Vec<Range<usize>>,
    state: State,
    /// Whether any line may have a comment after its start.
    has_comments: bool,
}

impl Splitter<'_> {
    fn title(&mut self, line: Word<'_>) {
        let title = line.trimmed();
        if title.text.starts_with('*') && title.text.to_ascii_lowercase().ends_with(".asc") {
            self.reading.shows(Dialect::Ltspice, "its title names a schematic");
        } else if reads_as_card(title) {
            let note =
                format!("the first line is the title, so {} is not part of the circuit", title.first());
            self.reading.note(note, title.span());
        }
    }

    fn line(&mut self, line: Word<'_>) {
        let bytes = line.text.as_bytes();
        let Some(indent) = bytes.iter().position(|&byte| byte > b' ') else { return };
        let (first, content) = (bytes[indent], line.from(indent));
        if let State::Skipping(_, end) = self.state {
            if content.first().is_any(&[end, ".endcontrol"]) {
                self.state = State::Between;
            }
            return;
        }
        let may_start_card = first != b'+' && self.state != State::Continued;
        if matches!(first, b'*' | b'#')
            || (indent > 0
                && may_start_card
                && self.reading.follows(Dialect::Xyce, Topic::Indentation, content.span()))
        {
            return;
        }
        let mut content = self.without_comment(content);
        if content.text.is_empty() {
            return;
        }
        let is_continued = content.text.len() > 2 && content.text.ends_with("\\\\");
        content = content.part(0, content.text.len() - 2 * usize::from(is_continued));
        let span = content.span();
        if may_start_card
            && first == b'.'
            && let Some([start, end]) = SKIPPED_BLOCKS.iter().find(|[start, _]| content.first().is(start))
        {
            if *start == ".control" {
                self.reading.evidence = Some((Dialect::Ngspice, "it has a control block"));
            }
            self.state = State::Skipping(span, end);
            return;
        }
        match self.cards.last_mut() {
            _ if may_start_card => self.cards.push(span),
            Some(card) if self.state != State::Between => {
                self.blanks.push(card.end as usize..span.start as usize + usize::from(first == b'+'));
                card.end = span.end;
            }
            // It continues the title.
            None if self.file == 0 => return,
            _ => self.cards.push(span),
        }
        self.state = if is_continued { State::Continued } else { State::Card };
    }

    #[inline]
    fn without_comment<'a>(&mut self, line: Word<'a>) -> Word<'a> {
        let bytes = line.text.as_bytes();
        let searched = if self.has_comments { bytes } else { &[] };
        let mut is_comment = |at: usize| {
            let follows_blank = at == 0 || bytes[at - 1] <= b' ';
            match (bytes[at], bytes.get(at + 1)) {
                (b';', _) => true,
                (b'/', next) => follows_blank && next == Some(&b'/'),
                _ if !follows_blank => false,
                (_, Some(b'G' | b'g')) => {
                    self.reading.follows(Dialect::Ngspice, Topic::GlobalNode, line.from(at).span())
                }
                _ => !self.reading.follows(Dialect::Xyce, Topic::DollarComment, line.from(at).span()),
            }
        };
        let end = (0..searched.len())
            .find(|&at| matches!(bytes[at], b';' | b'$' | b'/') && is_comment(at))
            .unwrap_or(bytes.len());
        line.part(0, bytes[..end].iter().rposition(|&byte| byte > b' ').map_or(0, |last| last + 1))
    }
}

/// Whether a title looks like an element or a command, so that its author may have forgotten the title.
fn reads_as_card(title: Word<'_>) -> bool {
    let words: Vec<Word<'_>> = title.words().take(8).collect();
    let is_value = |word: &Word<'_>| {
        word.text
            .trim_start_matches(['-', '+', '.'])
            .starts_with(|c: char| c.is_ascii_digit() || matches!(c, '{' | '\''))
            || word.is_any(&["dc", "ac", "sin", "sine", "pulse", "pwl", "="])
    };
    let is_numbered = words.first().is_some_and(|name| name.text.ends_with(|c: char| c.is_ascii_digit()));
    match title.text.bytes().next().map(|letter| letter.to_ascii_uppercase()) {
        Some(b'.') => !words[0].is(".title"),
        Some(b'R' | b'L' | b'C' | b'K' | b'V' | b'I') => {
            words.get(3).is_some_and(is_value) || (is_numbered && words.len() >= 3)
        }
        Some(b'F' | b'H') => words.get(4).is_some_and(is_value),
        Some(b'E' | b'G') => words.get(5).is_some_and(is_value),
        Some(b'D' | b'Q' | b'M' | b'X') => {
            words.len() >= 3 && (is_numbered || words[1..3].iter().any(|word| word.is("0")))
        }
        _ => false,
    }
}
