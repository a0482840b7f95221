//! An answer in both its forms: lines for a person, and the keys of a JSON object.

use std::fmt::Display;

use crate::Certainty;
use serde::Serialize;

/// A list for a person is cut after this many items.
const MOST_ITEMS: usize = 12;

/// The keys that hold whether or not the numbers were rounded.
const KEYS_OF_BOTH_ANSWERS: [&str; 8] =
    ["structural", "discrete", "rounded", "notes", "read_as", "seconds", "seed", "steps"];

/// The result first, then how sure it is, then why.
#[derive(Debug, Default)]
pub struct Report {
    /// Why the input may not have been read as it was meant. These lines come before all others.
    doubts: Vec<String>,
    /// The answer for rounded data, where that comes first. The result is then the one for the numbers as written.
    lead: Vec<String>,
    /// The keys of that answer.
    lead_keys: Vec<(&'static str, String)>,
    result: Vec<String>,
    reasons: Vec<String>,
    /// Lines that follow both answers.
    closing: Vec<String>,
    /// For standard error, if the lines are not shown.
    warnings: Vec<String>,
    /// Remarks for the end, and for the key `notes`.
    notes: Vec<String>,
    /// A problem file, which takes the place of all lines.
    file: Option<String>,
    /// Each key with its value in JSON, in the order of writing.
    keys: Vec<(&'static str, String)>,
}

impl Report {
    /// A report whose first line is `headline`.
    pub(crate) fn new(headline: impl Into<String>) -> Self {
        Self { result: vec![headline.into()], ..Self::default() }
    }

    pub(crate) fn headline(&self) -> &str {
        &self.result[0]
    }

    /// Returns the old one.
    pub(crate) fn replace_headline(&mut self, headline: String) -> String {
        std::mem::replace(&mut self.result[0], headline)
    }

    /// A remark that a person must see, whichever form the report takes.
    pub(crate) fn note(&mut self, note: impl Into<String>) -> &mut Self {
        let note = note.into();
        self.closing.push(note.clone());
        self.warn_in_json(vec![note.clone()]).list_notes([note])
    }

    /// Adds remarks to the key `notes` alone. The key takes its place among the others with the first call.
    pub(crate) fn list_notes(&mut self, notes: impl IntoIterator<Item = String>) -> &mut Self {
        self.notes.extend(notes);
        let json = serde_json::to_string(&self.notes).expect("strings can be written");
        match self.keys.iter_mut().find(|(name, _)| *name == "notes") {
            Some((_, value)) => *value = json,
            None => self.keys.push(("notes", json)),
        }
        self
    }

    /// Says before the answer, and on standard error under `--json`, why the input may have been misread.
    pub(crate) fn doubt(&mut self, doubts: &[String]) -> &mut Self {
        self.doubts.extend(doubts.iter().map(|doubt| format!("Note: {doubt}.")));
        self.warn_in_json(doubts.to_vec())
    }

    /// Puts the answer for rounded data first, with its lines and the keys of `answer`.
    pub(crate) fn lead_with(&mut self, lines: Vec<String>, answer: Self) -> &mut Self {
        self.lead = lines;
        self.lead_keys = answer.keys;
        self
    }

    /// Lines for the end.
    pub(crate) fn closing(&mut self, lines: impl IntoIterator<Item = String>) -> &mut Self {
        self.closing.extend(lines);
        self
    }

    /// What a person must still be told if the report is written as JSON.
    pub(crate) fn warn_in_json(&mut self, warnings: Vec<String>) -> &mut Self {
        self.warnings.extend(warnings);
        self
    }

    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// A further line of the result.
    pub(crate) fn result(&mut self, line: impl Into<String>) -> &mut Self {
        self.result.push(line.into());
        self
    }

    /// A line that follows the certainty.
    pub(crate) fn reason(&mut self, line: impl Into<String>) -> &mut Self {
        self.reasons.push(line.into());
        self
    }

    pub(crate) fn reasons(&mut self, lines: impl IntoIterator<Item = String>) -> &mut Self {
        self.reasons.extend(lines);
        self
    }

    pub(crate) fn key(&mut self, name: &'static str, value: impl Serialize) -> &mut Self {
        self.raw_key(name, serde_json::to_string(&value).expect("every key is a string"))
    }

    /// A key whose value is JSON already, such as a number that no machine type holds.
    pub(crate) fn raw_key(&mut self, name: &'static str, json: String) -> &mut Self {
        self.keys.push((name, json));
        self
    }

    /// Says how sure the result is, and what found it.
    pub(crate) fn certainty(&mut self, certainty: Certainty, method: &str) -> &mut Self {
        let line = match certainty {
            Certainty::Proven if !self.doubts.is_empty() => "Proven for that reading only.".to_owned(),
            Certainty::Proven if self.lead.is_empty() => "Proven.".to_owned(),
            Certainty::Proven => "Proven for those numbers only.".to_owned(),
            _ => format!("The chance that this is wrong is at most {}.", chance(certainty.error_bound())),
        };
        self.result(line).certainty_keys(certainty, method)
    }

    /// As [`Self::certainty`], with no line for a person.
    pub(crate) fn certainty_keys(&mut self, certainty: Certainty, method: &str) -> &mut Self {
        self.key("proven", certainty.is_proven());
        self.key("error_bound", certainty.error_bound()).key("method", method)
    }

    pub fn to_object(&self) -> String {
        object(self.keys.iter().map(|(name, value)| (*name, value.as_str())))
    }

    /// The same keys for the answer for rounded data, if that comes first. It is never proven, and what was found only
    /// for the numbers as written is null.
    pub fn to_rounded_object(&self) -> Option<String> {
        let members = self.keys.iter().map(|(name, written)| {
            let value = match self.lead_keys.iter().find(|(other, _)| other == name) {
                Some((_, rounded)) => rounded,
                None if *name == "proven" => "false",
                None if KEYS_OF_BOTH_ANSWERS.contains(name) => written,
                None => "null",
            };
            (*name, value)
        });
        (!self.lead.is_empty()).then(|| object(members))
    }

    /// Makes a problem file the whole text. The warnings are then not in it.
    pub(crate) fn show_only(&mut self, file: String) {
        self.file = Some(file);
    }

    /// Whether the text is a problem file, which does not show the warnings.
    pub fn is_file(&self) -> bool {
        self.file.is_some()
    }

    pub fn to_text(&self) -> String {
        if let Some(file) = &self.file {
            return file.clone();
        }
        let own = self.result.iter().chain(&self.reasons).enumerate().map(|(place, line)| match place {
            _ if self.lead.is_empty() => line.clone(),
            0 => format!("For the numbers exactly as written: {line}"),
            _ => format!("  {line}"),
        });
        let lines =
            self.doubts.iter().chain(&self.lead).cloned().chain(own).chain(self.closing.iter().cloned());
        lines.map(|line| printable(&line) + "\n").collect()
    }
}

fn object<'a>(members: impl Iterator<Item = (&'a str, &'a str)>) -> String {
    let members: Vec<String> = members.map(|(name, value)| format!("\"{name}\":{value}")).collect();
    format!("{{{}}}", members.join(","))
}

/// The least power of ten that is not below `bound`.
pub(crate) fn chance(bound: f64) -> String {
    let powers = (-300..=0).map(|exponent| format!("1e{exponent}"));
    powers
        .into_iter()
        .find(|power| power.parse().is_ok_and(|power: f64| power >= bound))
        .unwrap_or("1".into())
}

/// The text with nothing that a terminal would obey.
pub fn printable(text: &str) -> String {
    let is_command =
        |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.chars().fold(String::new(), |mut shown, c| {
        if is_command(c) {
            shown.extend(c.escape_default())
        } else {
            shown.push(c)
        }
        shown
    })
}

/// `1 row`, `2 rows`.
pub(crate) fn count<N: Display>(number: N, noun: &str) -> String {
    let number = number.to_string();
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

/// The first few items, separated by commas, and how many more there are.
pub(crate) fn list(items: impl IntoIterator<Item: Display, IntoIter: ExactSizeIterator>) -> String {
    let mut items = items.into_iter();
    let shown: Vec<String> = items.by_ref().take(MOST_ITEMS).map(|item| item.to_string()).collect();
    match items.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

#[cfg(test)]
mod tests {
    use super::chance;

    #[test]
    fn a_chance_is_rounded_up() {
        assert_eq!([1e-9, 1.0001e-9, 9e-13, 0.0].map(chance), ["1e-9", "1e-8", "1e-12", "1e-300"]);
    }
}
