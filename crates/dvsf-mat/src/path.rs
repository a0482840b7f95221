//! A name with the way into structs and cells, as MATLAB writes it.

use dvsf_model::{Error, Refusal};

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Step<'a> {
    /// `.name`
    Field(&'a str),
    /// `{2}` or `{2,1}`
    Cell(Vec<usize>),
    /// `(2)` or `(2,1)`, in an array of structs
    Element(Vec<usize>),
    /// `(:,:,2)`
    Page(usize),
}

/// The variable's own name, and the steps into it. Subscripts start at 1.
pub(crate) fn parse(path: &str) -> Result<(&str, Vec<Step<'_>>), Error> {
    steps(path.trim()).ok_or_else(|| {
        Refusal::new("this is not the name of a variable")
            .with_hint("write it as A, S.field, C{2} or A(:,:,2)")
            .into()
    })
}

fn steps(path: &str) -> Option<(&str, Vec<Step<'_>>)> {
    let word = |text: &str| Some(text.find(['.', '{', '(']).unwrap_or(text.len())).filter(|&end| end > 0);
    let subscripts =
        |list: &str| -> Option<Vec<usize>> { list.split(',').map(|k| k.trim().parse().ok()).collect() };
    let (name, mut rest) = path.split_at(word(path)?);
    let mut steps = Vec::new();
    while let Some((opener, inner)) = rest.split_at_checked(1) {
        let (list, after) = match opener {
            "." => inner.split_at(word(inner)?),
            "{" => inner.split_once('}')?,
            "(" => inner.split_once(')')?,
            _ => return None,
        };
        steps.push(match (opener, list.replace(' ', "").strip_prefix(":,:,")) {
            (".", _) => Step::Field(list),
            ("{", _) => Step::Cell(subscripts(list)?),
            (_, Some(page)) => Step::Page(page.parse().ok()?),
            (_, None) => Step::Element(subscripts(list)?),
        });
        rest = after;
    }
    rest.is_empty().then_some((name, steps))
}

/// The place of an element in an array of this `size`, counted from 0 and column by column.
pub(crate) fn offset(subscripts: &[usize], size: &[usize]) -> Option<usize> {
    let count = size.iter().try_fold(1usize, |count, &length| count.checked_mul(length))?;
    if let &[subscript] = subscripts {
        return (1..=count).contains(&subscript).then(|| subscript - 1);
    }
    let mut pairs = subscripts.iter().zip(size);
    let is_inside =
        subscripts.len() == size.len() && pairs.clone().all(|(k, &length)| (1..=length).contains(k));
    is_inside.then(|| pairs.by_ref().rfold(0, |offset, (k, length)| offset * length + k - 1))
}
