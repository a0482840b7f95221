//! What one cell of a table holds, under either convention for the decimal mark.

use std::borrow::Cow;

use crate::number::{parse_number, scan_decimal};

/// The decimal mark, which separates a number's integer part from its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    Point,
    Comma,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Empty,
    /// A dash or an infinity, written to say that there is no edge.
    Gap,
    MinusInfinity,
    /// `nan` or `NA`. Among costs it is no edge, and among words it is one of them, such as a region.
    NotAvailable,
    /// A number that both conventions read alike.
    Plain,
    /// A number in one convention only.
    Marked(Mark),
    /// A number in both conventions, but not the same one: `1,200`.
    Ambiguous(Mark),
    /// Text that looks like a failed number, such as `#DIV/0!` or `$4`. It counts as a label only among other
    /// words.
    Malformed,
    Word,
}

impl Kind {
    pub(super) fn of(cell: &str) -> Self {
        if cell.bytes().all(|byte| byte.is_ascii_digit()) {
            return if cell.is_empty() { Self::Empty } else { Self::Plain };
        }
        if is_plain_decimal(cell.as_bytes()) {
            return Self::Marked(Mark::Point);
        }
        let has_comma = cell.contains(',');
        let reads = |mark| is_number(&normalized(cell, mark));
        if !has_comma && !cell.contains('.') {
            return if reads(Mark::Point) { Self::Plain } else { Self::of_text(cell) };
        }
        match (reads(Mark::Point), reads(Mark::Comma)) {
            (true, true) => Self::Ambiguous(if has_comma { Mark::Comma } else { Mark::Point }),
            (true, false) => Self::Marked(Mark::Point),
            (false, true) => Self::Marked(Mark::Comma),
            (false, false) => Self::of_text(cell),
        }
    }

    fn of_text(cell: &str) -> Self {
        const DASHES: [char; 4] = ['-', '−', '–', '—'];
        let is_among = |text: &str, words: &[&str]| words.iter().any(|word| text.eq_ignore_ascii_case(word));
        let is_infinity = |text| is_among(text, &["inf", "infinity", "∞"]);
        let bare = cell.trim_matches(|c: char| "[](){}$€£¥%;,~<>= ".contains(c) || DASHES.contains(&c));
        if cell.chars().all(|c| DASHES.contains(&c)) || is_infinity(cell.trim_start_matches('+')) {
            Self::Gap
        } else if cell.strip_prefix(DASHES).is_some_and(is_infinity) {
            Self::MinusInfinity
        } else if is_among(cell, &["nan", "-nan", "na", "<na>"]) {
            Self::NotAvailable
        } else if is_among(bare, &["", "nan", "n/a", "na", "null", "none", "x", "?", "#n/a"])
            || (cell.starts_with('#') && cell.ends_with(['!', '?', '#']) && cell.len() > 1)
            || [Mark::Point, Mark::Comma].into_iter().any(|mark| is_number(&normalized(bare, mark)))
        {
            Self::Malformed
        } else {
            Self::Word
        }
    }

    pub(super) fn is_number(self) -> bool {
        matches!(self, Self::Plain | Self::Marked(_) | Self::Ambiguous(_))
    }

    pub(super) fn is_text(self) -> bool {
        matches!(self, Self::Word | Self::Malformed | Self::NotAvailable)
    }

    /// Whether it may stand among the costs.
    pub(super) fn suits_costs(self) -> bool {
        !matches!(self, Self::Word | Self::Malformed)
    }

    /// Whether it can only be a cost, or say that there is none.
    pub(super) fn is_value(self) -> bool {
        self != Self::Empty && !self.is_text()
    }
}

/// Whether the cell is a decimal as programs write it, with a point that cannot separate thousands.
fn is_plain_decimal(cell: &[u8]) -> bool {
    let is_digits =
        |bytes: &[u8]| !bytes.is_empty() && bytes.iter().fold(true, |all, b| all & b.is_ascii_digit());
    let unsigned = cell.strip_prefix(b"-").unwrap_or(cell);
    let Some(point) = unsigned.iter().position(|&byte| byte == b'.') else { return false };
    let decimals = match &unsigned[point + 1..] {
        [decimals @ .., b'e' | b'E', b'+' | b'-', b'0'..=b'9', b'0'..=b'9'] => decimals,
        decimals => decimals,
    };
    is_digits(&unsigned[..point]) && is_digits(decimals) && decimals.len() != 3
}

fn is_number(text: &str) -> bool {
    scan_decimal(text.as_bytes()).is_some_and(|(_, length)| length == text.len())
        || (text.contains('/') && parse_number(text).is_ok())
}

/// The cell with ASCII digits, a decimal point and no grouping. It is empty if the cell is not a valid number
/// with the decimal mark `mark`.
pub(super) fn normalized(cell: &str, mark: Mark) -> Cow<'_, str> {
    let (decimal, group) = if mark == Mark::Point { ('.', ',') } else { (',', '.') };
    let is_group = |c: char| c == group || matches!(c, ' ' | '\'' | '’' | '\u{a0}' | '\u{2009}' | '\u{202f}');
    if cell.is_ascii() && !cell.contains(|c| c == ',' || is_group(c)) {
        return cell.into();
    }
    let narrow = |c: char| match c {
        '！'..='～' => char::from((c as u32 - 0xfee0) as u8),
        _ => c,
    };
    let cell: String = cell.chars().map(narrow).collect();
    let unsigned = cell.trim_start_matches(['+', '-', '−', '–']);
    let (whole, rest) = unsigned
        .split_at(unsigned.find(|c: char| !c.is_ascii_digit() && !is_group(c)).unwrap_or(unsigned.len()));
    let mut groups = whole.split(is_group);
    let first = groups.next().unwrap_or_default();
    let is_grouped =
        (1..=3).contains(&first.len()) && !first.starts_with('0') && groups.all(|g| g.len() == 3);
    if rest.contains(group) || (first != whole && !is_grouped) {
        return "".into();
    }
    let sign = &cell[..cell.len() - unsigned.len()];
    format!("{sign}{}{}", whole.replace(is_group, ""), rest.replace(decimal, ".")).into()
}

/// Whether the cell is a number with a currency sign.
pub(super) fn is_amount(cell: &str) -> bool {
    cell.contains(['$', '€', '£', '¥'])
        && cell.contains(|c: char| c.is_ascii_digit())
        && Kind::of(cell) == Kind::Malformed
}
