//! Help in wording refusals.

pub(crate) use dvsf_model::parts::Locator;
pub(crate) use dvsf_model::{ErrorKind, Place, Refusal as Error, Setting};

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// The user's text for a message: in backticks, cut short, and with nothing that a terminal would obey.
pub fn quote(text: &str) -> String {
    const SHOWN: usize = 40;
    let visible = |c: char| if c.is_control() { c.escape_debug().collect() } else { c.to_string() };
    let shown: String = text.chars().take(SHOWN).map(visible).collect();
    format!("`{shown}{}`", if text.chars().nth(SHOWN).is_some() { "..." } else { "" })
}

/// The candidate that `word` is most likely a slip for.
pub(crate) fn nearest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let length = word.chars().count();
    let lower = (length <= 64).then(|| word.to_lowercase())?;
    let allowed = if length == 1 { 0 } else { 1 + length / 6 };
    let similar =
        candidates.into_iter().filter(|c| c.len() <= 256 && c.chars().count().abs_diff(length) <= allowed);
    let scored = similar.take(200_000).map(|c| (strsim::osa_distance(&lower, &c.to_lowercase()), c));
    scored.filter(|&(distance, _)| distance <= allowed).min_by_key(|&(distance, _)| distance).map(|(_, c)| c)
}
