//! Why an input or a question is refused: the place, the cause and a hint.

use std::fmt;
use std::ops::Range;

use crate::ErrorKind;
use crate::place::{Locator, Place};

/// Something that a caller chooses beside the input. A refusal lists those whose change may help.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Setting {
    /// The field in which a text is read.
    Field,
    /// The values that are given to parameters.
    Values,
    /// The point at which a valuation is taken.
    Point,
    /// The bound at which a search stops.
    Bound,
    /// Whether a commuting operator is the shift.
    Discrete,
    /// The algorithm.
    Method,
    /// Whether minors are asked for.
    Minors,
    /// Whether symbols commute.
    Commutative,
    /// Whether the least or the greatest cost is wanted.
    Objective,
    /// Whether only a proven answer will do.
    Exact,
}

impl Setting {
    /// The flag of the `dvsf` program.
    fn flag(self) -> &'static str {
        match self {
            Self::Field => "--field",
            Self::Values => "--set",
            Self::Point => "--at",
            Self::Bound => "--bound",
            Self::Discrete => "--discrete",
            Self::Method => "--method",
            Self::Minors => "--minors",
            Self::Commutative => "--commutative",
            Self::Objective => "--max",
            Self::Exact => "--exact",
        }
    }

    /// What a message calls a value that was given for it.
    fn noun(self) -> &'static str {
        match self {
            Self::Field => "the field",
            Self::Point => "the point",
            _ => "the value",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    cause: String,
    hint: Option<String>,
    settings: Vec<Setting>,
    /// The setting whose value is at fault. The cause then starts with its noun.
    faulty: Option<Setting>,
    /// Set inside a parser, which leaves the counting of lines until the refusal gets out.
    span: Option<Range<usize>>,
    place: Option<Place>,
    file: usize,
}

/// Why an input or a question was refused.
///
/// `Display` writes `LINE:COLUMN: cause; hint` as the `dvsf` program words it, with a flag for each setting. The
/// [`cause`](Self::cause), the [`hint`](Self::hint) and the [`Error`](crate::Error) that wraps a refusal name no flags.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal(Box<Details>);

impl Refusal {
    /// A refusal of [invalid input](ErrorKind::InvalidInput), with no place.
    pub fn new(cause: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind: ErrorKind::InvalidInput,
            cause: cause.into(),
            hint: None,
            settings: Vec::new(),
            faulty: None,
            span: None,
            place: None,
            file: 0,
        }))
    }

    /// The same refusal, as one of this kind.
    #[must_use]
    pub fn of_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    /// The same refusal, at these bytes of `text`.
    pub fn at(self, text: &str, span: Range<usize>) -> Self {
        self.with_place(Locator::new(text).locate(span))
    }

    /// The same refusal, at this place.
    pub fn with_place(self, place: Place) -> Self {
        self.placed(Some(place))
    }

    /// The same refusal, with what would probably fix it.
    pub fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    /// The same refusal, whose hint asks for a change of this setting.
    #[must_use]
    pub fn changing(mut self, setting: Setting) -> Self {
        self.0.settings.push(setting);
        self
    }

    /// What kind of fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// What would probably fix it.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// The settings that the hint asks to change.
    pub fn settings(&self) -> &[Setting] {
        &self.0.settings
    }

    /// Where it is wrong, unless the fault lies in a setting or in no one place.
    pub fn place(&self) -> Option<&Place> {
        self.0.place.as_ref()
    }

    /// Which of several texts is at fault, counted from 0.
    pub fn file(&self) -> usize {
        self.0.file
    }

    #[doc(hidden)]
    pub fn with_mend(self, hint: impl Into<String>) -> Self {
        self.with_hint(hint)
    }

    #[doc(hidden)]
    pub fn mend(&self) -> Option<&str> {
        self.hint()
    }

    /// The place, the cause and the hint, as they stand.
    pub(crate) fn message(&self) -> String {
        let place =
            self.place().map(|place| format!("{}:{}: ", place.line, place.column)).unwrap_or_default();
        let hint = self.hint().map(|hint| format!("; {hint}")).unwrap_or_default();
        format!("{place}{}{hint}", self.cause())
    }
}

/// For the readers and the program of dvsf. These are not part of the stable API.
#[doc(hidden)]
impl Refusal {
    /// A refusal of input that passes a stated limit.
    pub fn past_limit(cause: impl Into<String>) -> Self {
        Self::new(cause).of_kind(ErrorKind::Limit)
    }

    pub fn placed(mut self, place: Option<Place>) -> Self {
        self.0.span = None;
        self.0.place = place;
        self
    }

    pub fn in_file(mut self, file: usize) -> Self {
        self.0.file = file;
        self
    }

    /// Blames these bytes, unless something narrower has been blamed.
    pub fn blame(mut self, span: impl Into<Range<usize>>) -> Self {
        self.0.span.get_or_insert_with(|| span.into());
        self
    }

    /// Turns the blame into a place.
    pub fn located(self, text: &str) -> Self {
        match self.0.span.clone() {
            Some(span) => self.at(text, span),
            None => self,
        }
    }

    /// The same refusal, as a fault in the value that was given for a setting.
    pub fn in_setting(mut self, setting: Setting, quoted_value: &str) -> Self {
        self.0.cause = format!("{} {quoted_value}: {}", setting.noun(), self.0.cause);
        self.0.faulty = Some(setting);
        self.of_kind(ErrorKind::InvalidSetting).placed(None)
    }

    /// The same refusal, with the flags of the program in its cause and its hint.
    pub fn with_flags(mut self) -> Self {
        if let Some(setting) = self.0.faulty.take() {
            self.0.cause.replace_range(..setting.noun().len(), setting.flag());
        }
        let flags: Vec<_> = self.0.settings.drain(..).map(Setting::flag).collect();
        if let Some(hint) = self.0.hint.as_mut().filter(|_| !flags.is_empty()) {
            *hint += &format!(" (see {})", flags.join(" and "));
        }
        self
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.clone().with_flags().message())
    }
}

impl std::error::Error for Refusal {}
