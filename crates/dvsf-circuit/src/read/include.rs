//! The cards of a netlist in order, with those of `.include` and `.lib` in their places.

use std::borrow::Cow;
use std::io;

use super::{Cards, Source, Word};
use crate::dialect::Reading;
use crate::error::{Fault, Result, Span};
use crate::{Dialect, limits};

/// A file that a netlist includes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct File {
    /// What messages call it. Files with one name are taken to be the same.
    pub name: String,
    /// Its content, in any encoding that `dvsf_text::decode` reads.
    pub bytes: Vec<u8>,
}

impl File {
    /// The file with this name and content.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), bytes: bytes.into() }
    }
}

/// Fetches a file, given the name of the file that includes it and the path as it is written there.
pub type Include<'a> = &'a mut dyn FnMut(&str, &str) -> io::Result<File>;

/// What is taken from a file.
#[derive(Clone, Debug, PartialEq)]
enum Part {
    /// All that lies outside the sections of a library.
    Whole,
    /// The same, but for elements outside subcircuits. This is LTspice's `.lib FILE`.
    Definitions,
    /// What lies between `.lib NAME` and `.endl`.
    Section(String),
}

#[derive(Debug)]
pub(crate) struct Files<'a> {
    pub(crate) sources: Vec<Source<'a>>,
    pub(crate) cards: Cards,
    /// The libraries that were not found, quoted. They matter only if something is undefined.
    pub(crate) missing: Vec<String>,
    /// The bytes of the files.
    pub(crate) bytes: usize,
    /// The cards of the files, each counted once.
    pub(crate) written: usize,
    /// The cards that have been looked at, and their bytes.
    passed: [usize; 2],
    inclusions: usize,
    /// The files and parts that are being read.
    open: Vec<(usize, Part)>,
    /// The source for each file that includes, and each path in it.
    fetched: foldhash::HashMap<(usize, String), usize>,
}

impl<'a> Files<'a> {
    pub(crate) fn new(name: &str, text: &'a str, reading: &mut Reading) -> Self {
        let within_limit = if text.len() > limits::BYTES { "" } else { text };
        let source = Source::new(0, name.to_owned(), within_limit.into(), reading);
        Self {
            cards: Cards::default(),
            missing: Vec::new(),
            bytes: text.len(),
            written: source.cards.len(),
            passed: [0, 0],
            inclusions: 0,
            open: Vec::new(),
            fetched: Default::default(),
            sources: vec![source],
        }
    }

    #[inline]
    pub(crate) fn word(&self, span: Span) -> Word<'_> {
        self.sources[span.file as usize].word(span)
    }

    /// The card with this place in this file.
    #[inline]
    pub(crate) fn card(&self, [file, place]: [usize; 2]) -> Word<'_> {
        self.sources[file].word(self.sources[file].cards[place])
    }

    pub(crate) fn load(&mut self, include: Include<'_>, reading: &mut Reading) -> Result<()> {
        self.check_size()?;
        self.append(0, Part::Whole, include, reading)
    }

    fn check_size(&self) -> Result<()> {
        if self.bytes > limits::BYTES {
            return Err(Fault::past_limit(format!(
                "the netlist passes the limit of {} bytes",
                limits::BYTES
            )));
        }
        Ok(())
    }

    fn append(&mut self, file: usize, part: Part, include: Include<'_>, reading: &mut Reading) -> Result<()> {
        if self.open.contains(&(file, part.clone())) {
            return Err(Fault::new("this file includes itself").hint("remove this line"));
        } else if self.open.len() > limits::NESTING {
            return Err(Fault::past_limit(format!(
                "included files pass the limit of {} levels",
                limits::NESTING
            )));
        }
        if let Some((span, end)) = self.sources[file].unclosed {
            return Err(Fault::new(format!("this block has no `{end}`")).at_span(span));
        }
        self.open.push((file, part.clone()));
        let count = self.sources[file].cards.len();
        self.passed = [self.passed[0] + count, self.passed[1] + self.sources[file].text.len()];
        if self.passed[0] > self.written + limits::EXPANDED_LINES
            || self.passed[1] > self.bytes + limits::EXPANDED_BYTES
        {
            let (lines, bytes) = (limits::EXPANDED_LINES, limits::EXPANDED_BYTES);
            return Err(Fault::past_limit(format!(
                "files that are included again pass the limit of {lines} lines or {bytes} bytes"
            )));
        }
        let (mut is_taken, mut is_found, mut depth) = (!matches!(part, Part::Section(_)), false, 0);
        for at in 0..count {
            let span = self.sources[file].cards[at];
            let card = self.word(span);
            if !card.text.starts_with('.') {
                if is_taken && (depth > 0 || part != Part::Definitions) {
                    self.cards.push([file, at]);
                }
                continue;
            }
            let command = card.first();
            let is_library = command.is_any(&[".lib", ".library"]);
            if is_library && self.starts_section(file, at) {
                is_taken = matches!(&part, Part::Section(name) if card.after(command).trimmed().is(name));
                is_found |= is_taken;
            } else if command.is(".endl") {
                is_taken = !matches!(part, Part::Section(_));
            } else if command.is(".end") && file == 0 && part == Part::Whole {
                if let Some(&next) = self.sources[0].cards.get(at + 1) {
                    reading.note("what follows `.end` is not part of the circuit".to_owned(), next);
                }
                break;
            } else if is_taken && (is_library || command.is_any(&[".include", ".inc", ".incl"])) {
                self.follow(span, is_library, include, reading).map_err(|fault| fault.at_span(span))?;
            } else if is_taken {
                depth += i32::from(command.is(".subckt")) - i32::from(command.is(".ends"));
                self.cards.push([file, at]);
            }
        }
        self.open.pop();
        match part {
            Part::Section(name) if !is_found => {
                Err(Fault::new(format!("the library has no section {}", dvsf_text::quote(&name))))
            }
            _ => Ok(()),
        }
    }

    /// Whether the `.lib` card at this place has one argument, and an `.endl` follows before the next such card.
    fn starts_section(&self, file: usize, at: usize) -> bool {
        let cards = self.sources[file].cards[at..].iter().map(|&span| self.word(span));
        let is_head =
            |card: &Word<'_>| card.first().is_any(&[".lib", ".library"]) && card.words().count() == 2;
        let mut commands = cards.filter(|card| card.text.starts_with('.'));
        commands.next().is_some_and(|card| is_head(&card))
            && commands
                .find(|card| is_head(card) || card.first().is(".endl"))
                .is_some_and(|card| !is_head(&card))
    }

    fn follow(
        &mut self,
        span: Span,
        is_library: bool,
        include: Include<'_>,
        reading: &mut Reading,
    ) -> Result<()> {
        self.inclusions += 1;
        if self.inclusions > limits::INCLUSIONS {
            return Err(Fault::past_limit(format!(
                "the netlist passes the limit of {} included files",
                limits::INCLUSIONS
            )));
        }
        let card = self.word(span);
        let (path, section) = path_and_section(card.after(card.first()).trimmed().text, is_library);
        let (path, quoted) = (path.to_owned(), dvsf_text::quote(path));
        let part = match section {
            _ if path.is_empty() => return Err(Fault::new("the name of the included file is missing")),
            Some(section) => Part::Section(section.to_owned()),
            None if is_library => Part::Definitions,
            None => Part::Whole,
        };
        let key = (span.file as usize, path);
        let file = match self.fetched.get(&key) {
            Some(&file) => file,
            None => match include(&self.sources[key.0].name, &key.1) {
                Ok(file) => self.add(file, reading)?,
                // LTspice names its own libraries in every netlist.
                Err(error) if part == Part::Definitions && error.kind() == io::ErrorKind::NotFound => {
                    self.missing.push(dvsf_text::quote(key.1.rsplit(['/', '\\']).next().unwrap_or_default()));
                    return Ok(());
                }
                Err(error) => {
                    return Err(Fault::new(format!("cannot read the included file {quoted}: {error}")));
                }
            },
        };
        self.fetched.insert(key, file);
        // ngspice reads `.lib FILE` as `.include FILE`, if it reads it at all.
        let is_whole = part == Part::Definitions && reading.dialect != Dialect::Ltspice;
        self.append(file, if is_whole { Part::Whole } else { part }, include, reading)
    }

    fn add(&mut self, File { name, bytes }: File, reading: &mut Reading) -> Result<usize> {
        // A file that is fetched again counts again, so that fetching it takes limited time.
        self.bytes += bytes.len();
        self.check_size()?;
        if let Some(known) = self.sources.iter().position(|source| source.name == name) {
            return Ok(known);
        }
        let text = dvsf_text::decode(&bytes).map(Cow::into_owned)?;
        let source = Source::new(self.sources.len() as u32, name, text.into(), reading);
        self.written += source.cards.len();
        self.sources.push(source);
        Ok(self.sources.len() - 1)
    }
}

/// A path may hold blanks, even without quotes. After that of a library, a word with no dot or slash is a section.
fn path_and_section(text: &str, is_library: bool) -> (&str, Option<&str>) {
    let quoted = ['"', '\''].into_iter().find_map(|quote| text.strip_prefix(quote)?.split_once(quote));
    let is_section = |(_, last): &(&str, &str)| is_library && !last.contains(['.', '/', '\\']);
    let (path, section) = quoted.or(text.rsplit_once([' ', '\t']).filter(is_section)).unwrap_or((text, ""));
    (path.trim(), Some(section.trim()).filter(|section| is_library && !section.is_empty()))
}
