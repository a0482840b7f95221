//! Dynare's model files: the declarations, the values of the parameters and the `model` block.

use std::collections::HashMap;

use dvsf_model::Interpretation;

use super::items::{self, Item};
use crate::decode::is_line_end;
use crate::error::{Error, Result, quote};
use crate::source::Source;
use crate::syntax::{Gap, Kind, Lexer};

/// Whether a statement starts a `model` block.
pub(super) fn is_model_file(text: &str) -> bool {
    text.split(|c| c == ';' || is_line_end(c)).any(|statement| {
        statement
            .trim()
            .strip_prefix("model")
            .is_some_and(|rest| rest.is_empty() || rest.trim_start().starts_with('('))
    }) && text.contains("end")
}

/// The blocks that may hold a `var` or an assignment, and do not bear on the equations.
const OTHER_BLOCKS: &str = "initval endval histval shocks mshocks steady_state_model estimated_params verbatim \
                            optim_weights conditional_forecast_paths epilogue";

#[derive(Clone, Copy)]
enum Block {
    None,
    Model,
    Other,
}

/// The parts of a file that bear on its equations.
#[derive(Default)]
struct ModelFile<'a> {
    unknowns: Vec<Item<'a>>,
    functions: Vec<Item<'a>>,
    parameters: Vec<Item<'a>>,
    values: HashMap<String, Vec<Item<'a>>>,
    locals: Vec<Vec<Item<'a>>>,
    equations: Vec<Vec<Item<'a>>>,
}

/// The same model as a problem file, with its leads and lags as they were.
pub(super) fn problem_file(text: &str) -> Result<Source<'_>> {
    // In Dynare `#` defines a local name, where the lexer would take it for a comment.
    let marked = text.replace('#', "`");
    let mut lexer = Lexer::new(&marked, 0);
    lexer.has_percent_comments = true;
    let mut file = ModelFile::default();
    let mut block = Block::None;
    for mut statement in items::split(items::read(lexer)?, |item| item.is(b';')) {
        if let Some(marker) = statement.iter().find(|item| item.text == "@") {
            let error = Error::new("this is Dynare's macro language, which dvsf does not read");
            return Err(error
                .with_hint("expand it with Dynare's `savemacro` option")
                .blame(marker.span.clone()));
        }
        statement.iter_mut().for_each(|item| item.gap = item.gap.min(Gap::Space));
        match (&*statement[0].text, block) {
            ("model", Block::None) => block = Block::Model,
            (name, Block::None) if OTHER_BLOCKS.split(' ').any(|known| known == name) => block = Block::Other,
            ("end", _) => block = Block::None,
            (_, Block::Other) => {}
            ("`", Block::Model) => file.locals.push(statement.split_off(1)),
            // A tag such as `[name='Euler']` comes before its equation.
            ("[", Block::Model) => {
                let has_tag = |tag: &str| statement[0].inner.iter().any(|item| item.text == tag);
                if statement[0].inner.windows(2).any(|pair| pair[0].text == "bind" && pair[1].is(b'=')) {
                    let error = Error::new(
                        "this is an equation of one of Dynare's regimes, which dvsf does not read",
                    );
                    return Err(error
                        .with_hint("keep the equations of one regime, without their tags")
                        .blame(statement[0].span.clone()));
                }
                // A static equation serves the steady state only.
                if !(has_tag("static")
                    && statement[0].inner.split(|item| item.is(b',')).any(|tag| tag.len() == 1))
                {
                    file.equations.push(statement.split_off(1));
                }
            }
            (_, Block::Model) => file.equations.push(statement),
            ("var", _) => file.unknowns.extend(declared(statement)),
            ("varexo" | "varexo_det", _) => file.functions.extend(declared(statement)),
            ("parameters", _) => file.parameters.extend(declared(statement)),
            (name, _) if statement.get(1).is_some_and(|next| next.is(b'=')) => {
                let name = name.to_owned();
                let (value, name_item) = (statement.split_off(1), statement.remove(0));
                if file.values.insert(name.clone(), value).is_some()
                    && file.parameters.iter().any(|own| own.text == name)
                {
                    let error = Error::new(format!(
                        "{} is given a second value, so the file holds several models",
                        quote(&name)
                    ));
                    return Err(error.with_hint("keep one value for each parameter").blame(name_item.span));
                }
            }
            _ => {}
        }
    }
    let mut terms = file.locals.iter().chain(&file.equations).flatten();
    if let Some(Item { span, .. }) = terms.find_map(|item| item.find(&|item| item.text == "diff")).cloned() {
        let error = Error::new("this is Dynare's backward difference, which dvsf does not read").blame(span);
        return Err(error.with_hint("write it out, as in `y - y(-1)`"));
    }
    let original = Source::verbatim(text);
    let mut problem = original.rewriting(Interpretation::default());
    file.into_items().iter().for_each(|item| item.write(&original, &mut problem));
    Ok(problem)
}

/// The names in a declaration, without their spellings in `$...$` and their attributes.
fn declared(statement: Vec<Item<'_>>) -> impl Iterator<Item = Item<'_>> {
    let mut is_in_tex = false;
    statement.into_iter().skip(1).filter(move |item| {
        is_in_tex ^= item.text == "$";
        item.kind == Kind::Name && !is_in_tex
    })
}

impl<'a> ModelFile<'a> {
    fn into_items(mut self) -> Vec<Item<'a>> {
        let mut items = Vec::new();
        for (key, names) in
            [("unknowns:", self.unknowns), ("functions:", self.functions), ("parameters:", self.parameters)]
        {
            for (place, name) in names.into_iter().enumerate() {
                items.push(if place == 0 {
                    Item::new(key, &name.span).after(Gap::Line)
                } else {
                    Item::new(",", &name.span)
                });
                let value = self.values.remove(&*name.text).filter(|_| key == "parameters:");
                items.push(name.after(Gap::Space));
                items.extend(value.into_iter().flatten());
            }
        }
        for local in self.locals.into_iter().filter(|local| !local.is_empty()) {
            items.push(Item::new("let ", &local[0].span).after(Gap::Line));
            items.extend(local);
        }
        let start = self.equations.iter().flatten().next().map_or(0..0, |first| first.span.clone());
        items.push(Item::new("equations:", &start).after(Gap::Line));
        for equation in self.equations.into_iter().filter(|equation| !equation.is_empty()) {
            let end = items::span_of(&equation).end;
            items.extend(equation);
            items.push(Item::new(";", &(end..end)));
        }
        items
    }
}
