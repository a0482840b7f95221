//! Bytes to text, however an editor saved them.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub(crate) use dvsf_model::parts::is_line_end;

use crate::error::{Error, Result};

/// How some files that are given by mistake begin, what they are, and what to do.
const SIGNATURES: [(&[u8], &str, &str); 7] = [
    (b"\x1f\x8b", "compressed with gzip", "unpack it first"),
    (b"BZh9", "compressed with bzip2", "unpack it first"),
    (b"PK\x03\x04", "a zip archive or a workbook", "unpack it, or save the sheet as CSV"),
    (b"\xd0\xcf\x11\xe0", "a workbook or a document", "save it as CSV or as plain text"),
    (b"MATLAB 5.0 MAT", "a MAT-file", "read it with the program, or with `dvsf_mat`"),
    (b"MATLAB 7.3 MAT", "a MAT-file", "read it with the program, or with `dvsf_mat`"),
    (b"{\\rtf", "rich text", "save it as plain text"),
];

/// Whether a character shows as a gap within a line, or not at all.
pub fn is_blank(c: char) -> bool {
    let is_invisible = matches!(c, '\u{1a}' | '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}');
    is_invisible || (c.is_whitespace() && !is_line_end(c))
}

/// The text in a file, without a byte-order mark, and with `\n` or `\r\n` at the end of each line.
///
/// It reads UTF-8, and UTF-16 or UTF-32 in either byte order, with or without a mark. A line that is none of
/// these is read as Windows-1252. A binary file is refused.
pub fn decode(bytes: &[u8]) -> std::result::Result<Cow<'_, str>, Error> {
    if let Some((_, kind, hint)) = SIGNATURES.iter().find(|(signature, ..)| bytes.starts_with(signature)) {
        return Err(Error::new(format!("the file is {kind}, not plain text")).with_hint(*hint));
    }
    let mut text = match bytes {
        [0xff, 0xfe, 0, 0, ..] | [1..=255, _, 0, 0, _, _, 0, 0, ..] => utf32(bytes, u32::from_le_bytes)?,
        [0, 0, 0xfe, 0xff, ..] | [0, 0, _, _, 0, 0, _, _, ..] => utf32(bytes, u32::from_be_bytes)?,
        [0xff, 0xfe, ..] => utf16(bytes, UTF_16LE)?,
        [0xfe, 0xff, ..] => utf16(bytes, UTF_16BE)?,
        _ => match unmarked_utf16(bytes) {
            Some(encoding) => utf16(bytes, encoding)?,
            None => single_bytes(bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes)),
        },
    };

    text = match text {
        Cow::Borrowed(text) => trimmed(text).into(),
        Cow::Owned(text) => trimmed(&text).to_owned().into(),
    };
    if text.contains('\0') {
        return Err(
            Error::new("the file is binary, not text: it holds a zero byte").with_hint("save it as UTF-8")
        );
    }
    let has_bare_return = text.split('\r').skip(1).any(|rest| !rest.starts_with('\n'));
    if has_bare_return || (!text.is_ascii() && text.contains(|c| c > '\r' && is_line_end(c))) {
        text = text.replace("\r\n", "\n").replace(is_line_end, "\n").into();
    }
    Ok(text)
}

/// Most characters of our formats are ASCII, so UTF-16 has a zero in every other byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let pairs = || bytes.chunks_exact(2).take(512);
    let zeros = |side: usize| pairs().filter(|pair| pair[side] == 0 && pair[1 - side] != 0).count();
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|&(side, _)| 3 * zeros(side) > pairs().count())
        .map(|(_, e)| e)
}

fn damaged(encoding: &str) -> Error {
    Error::new(format!("the file begins as {encoding} but is damaged or cut short"))
        .with_hint("save it as UTF-8")
}

fn utf16<'a>(bytes: &'a [u8], encoding: &'static Encoding) -> Result<Cow<'a, str>> {
    // A shell's `echo >>` leaves one odd line end.
    let whole = if bytes.len() % 2 == 1 { bytes.strip_suffix(b"\n").unwrap_or(bytes) } else { bytes };
    encoding.decode_without_bom_handling_and_without_replacement(whole).ok_or_else(|| damaged("UTF-16"))
}

fn utf32(bytes: &[u8], read: fn([u8; 4]) -> u32) -> Result<Cow<'_, str>> {
    let characters = bytes.chunks(4).map(|unit| char::from_u32(read(unit.try_into().ok()?)));
    characters.collect::<Option<Cow<'_, str>>>().ok_or_else(|| damaged("UTF-32"))
}

/// Deciding line by line keeps a comment in a legacy code page from spoiling UTF-8 elsewhere.
fn single_bytes(bytes: &[u8]) -> Cow<'_, str> {
    let line = |line| {
        str::from_utf8(line).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(line).0, Cow::from)
    };
    str::from_utf8(bytes).map_or_else(
        |_| bytes.split_inclusive(|&b| b == b'\n').map(line).collect::<String>().into(),
        Cow::from,
    )
}

/// Drops byte-order marks, and the padding that old programs leave at the end.
fn trimmed(text: &str) -> &str {
    text.trim_start_matches('\u{feff}').trim_end_matches(['\0', '\u{1a}'])
}
