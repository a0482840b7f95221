//! The answer for rounded data, set beside the answer for the numbers as written.

use dvsf_field::Ring;
use dvsf_systems::rounded::Options;

use super::groups;
use super::report::Report;
use crate::Digits;
use crate::rounded::{Check, Failure, Judged, Obstacle};
use crate::text::Problem;

/// An answer that can be given both for rounded data and for the numbers as written.
pub(crate) trait Comparable: PartialEq {
    /// Its headline and its keys.
    fn describe(&self) -> Report;

    /// What several answers have between them, such as `from 7 to 9 degrees of freedom`, if one number tells.
    fn range(answers: &[&Self]) -> Option<String>;
}

/// `from 7 to 9`, if every answer has a number and they are not all the same.
pub(crate) fn span<N: Ord + std::fmt::Display>(numbers: impl Iterator<Item = Option<N>>) -> Option<String> {
    let numbers: Vec<N> = numbers.collect::<Option<_>>()?;
    let (least, greatest) = (numbers.iter().min()?, numbers.iter().max()?);
    (least != greatest).then(|| format!("from {least} to {greatest}"))
}

/// The two answers to one question.
pub(crate) struct Comparison<'a, T> {
    problem: &'a Problem,
    written: T,
    rounded: Option<Judged<T>>,
    obstacle: Option<Obstacle>,
    is_automatic: bool,
    digits: Digits,
}

impl<'a, T: Comparable> Comparison<'a, T> {
    /// Sets `check` beside the answer as `written`, once `convert` has brought its answers to the same form.
    /// `tolerance` is the one that the user gave.
    pub(crate) fn new<R>(
        problem: &'a Problem,
        tolerance: Option<f64>,
        written: T,
        check: Check<R>,
        convert: impl Fn(R) -> T,
    ) -> Self {
        let (rounded, obstacle) = match check {
            Check::Done(answer) => (Some(answer.map(convert)), None),
            Check::Prevented(obstacle) => (None, Some(obstacle)),
            _ => (None, None),
        };
        Self {
            problem,
            written,
            rounded,
            obstacle,
            is_automatic: tolerance.is_none(),
            digits: problem.digits(),
        }
    }

    /// Takes note of the digits of the point where the answers were sought.
    pub(crate) fn at(self, point: Option<&str>) -> Self {
        Self { digits: crate::rounded::digits(self.problem, point), ..self }
    }

    /// The rounded answer, if it comes before the other: where it differs, or casts doubt on both.
    pub(crate) fn leading(&self) -> Option<&Judged<T>> {
        self.rounded.as_ref().filter(|answer| answer.value != self.written || !answer.is_clear)
    }

    /// What someone who sees only the answer as written should know.
    pub(crate) fn warnings(&self) -> Vec<String> {
        let other = self.leading().map(|answer| {
            let (written, rounded) = (self.written.describe(), self.headline(answer));
            let written =
                format!("For the numbers exactly as written, the answer is \"{}\".", written.headline());
            match answer.is_clear {
                true => format!("{written} If they were rounded, it is \"{rounded}\"."),
                false => format!("{written} If they were rounded, it may differ. {rounded}."),
            }
        });
        other.into_iter().chain(self.caveat()).collect()
    }

    /// What neither answer takes into account.
    fn caveat(&self) -> Option<String> {
        self.obstacle.map(unchecked).or_else(|| {
            let other = self.rounded.as_ref()?.without_tiny.as_ref()?.describe();
            Some(format!(
                "Some coefficients are below 1e-13 of the largest, and were taken to be real. If they are noise in \
                 place of 0, the answer is \"{}\".",
                other.headline()
            ))
        })
    }

    /// The line under the title of a plot.
    pub(crate) fn caption(&self) -> String {
        match self.leading() {
            Some(answer) if answer.is_clear => format!("As rounded data: {}", self.headline(answer)),
            Some(answer) => self.headline(answer),
            None => self.written.describe().headline().to_owned(),
        }
    }

    /// Adds the key `rounded` and its lines to the report of the answer as written.
    ///
    /// `heading` introduces the groups of rows that nearly cancel. Those that are `exact` too explain no difference.
    pub(crate) fn add_to(&self, report: &mut Report, heading: &str, exact: &[Vec<usize>]) {
        report.raw_key("rounded", self.rounded.as_ref().map_or("null".into(), |answer| self.keys(answer)));
        let (warnings, hint) = (self.warnings(), self.hint());
        report.list_notes([warnings.as_slice(), hint.as_slice()].concat());
        report.warn_in_json(warnings);
        if let Some(answer) = &self.rounded {
            self.add_lines(report, answer, heading, exact);
        }
        report.closing(self.caveat()).closing(hint);
    }

    fn add_lines(&self, report: &mut Report, answer: &Judged<T>, heading: &str, exact: &[Vec<usize>]) {
        let tolerance = answer.tolerance;
        if self.leading().is_none() {
            let same = format!(
                "Taking the numbers to be rounded, with a tolerance of {tolerance:e}, gives the same."
            );
            report.closing([same, gap(answer)]);
            return;
        }
        let mut lines = vec![self.headline(answer)];
        if answer.is_clear {
            lines.push(format!("This takes the numbers to be rounded, with a tolerance of {tolerance:e}."));
        } else {
            lines.push("Taking the numbers to be rounded gives, at a tolerance of".to_owned());
            let found = by_tolerance(answer)
                .into_iter()
                .map(|(at, value)| (at, value.describe().headline().to_owned()));
            let mut all: Vec<_> = found
                .chain(answer.unanswered.iter().map(|&at| (at, "no consistent answer".into())))
                .collect();
            all.sort_by(|a, b| a.0.total_cmp(&b.0));
            lines.extend(all.iter().map(|(at, outcome)| format!("  {at:e}: {outcome}")));
        }
        lines.push(gap(answer));
        let all = &answer.cancelling.groups;
        let (mut shown, others): (Vec<_>, Vec<_>) =
            all.iter().partition(|group| exact.binary_search(group).is_err());
        shown.sort_by_key(|group| group.len());
        shown.extend(others);
        lines.extend(groups::describe(heading, &shown, !answer.cancelling.is_cut_short, self.problem));
        let mut keys = answer.value.describe();
        keys.key("cancelling", all).key("cancelling_is_complete", !answer.cancelling.is_cut_short);
        report.lead_with(lines, keys);
    }

    fn headline(&self, answer: &Judged<T>) -> String {
        if answer.is_clear {
            return answer.value.describe().headline().to_owned();
        }
        let mut all: Vec<&T> = by_tolerance(answer).into_iter().map(|(_, value)| value).collect();
        all.push(&self.written);
        // Where a run had no answer, the model's may lie outside the others.
        T::range(&all)
            .filter(|_| answer.unanswered.is_empty())
            .map_or("The data does not decide".into(), |range| format!("The data does not decide: {range}"))
    }

    fn keys(&self, answer: &Judged<T>) -> String {
        let mut keys = answer.value.describe();
        keys.key("differs", answer.value != self.written).key("tolerance", answer.tolerance);
        keys.key("dropped", answer.dropped).key("kept", answer.kept).key("clear", answer.is_clear);
        keys.key("cancelling", &answer.cancelling.groups);
        keys.key("cancelling_is_complete", !answer.cancelling.is_cut_short);
        let cleaned = answer.without_tiny.as_ref().map(|value| value.describe().to_object());
        keys.raw_key("without_tiny", cleaned.unwrap_or("null".into()));
        let one = |(tolerance, value): (f64, &T)| value.describe().key("tolerance", tolerance).to_object();
        let range =
            || format!("[{}]", by_tolerance(answer).into_iter().map(one).collect::<Vec<_>>().join(","));
        keys.raw_key("range", if answer.is_clear { "null".into() } else { range() }).to_object()
    }

    /// Points out `--tolerance` where decimals that are too short to count as rounded may have decided the answer.
    fn hint(&self) -> Option<String> {
        let digits = self.digits.medium.filter(|_| self.is_automatic && self.obstacle.is_none())?;
        let tolerance = Options::for_digits(digits).tolerance;
        let may_matter = self.rounded.as_ref().map_or_else(
            || {
                self.problem.operator().field().constants().prime_field().is_none()
                    && self.problem.matrix().terms().all(|term| term.coefficient.is_constant())
            },
            |answer| answer.kept.max(answer.tolerance) < tolerance,
        );
        may_matter.then(|| {
            format!("Decimals of {digits} digits were taken as exact. If they were rounded, give --tolerance {tolerance:e}.")
        })
    }
}

/// Every answer that was found, from the lowest tolerance up.
fn by_tolerance<T>(answer: &Judged<T>) -> Vec<(f64, &T)> {
    let mut all: Vec<_> = answer.alternatives.iter().map(|other| (other.tolerance, &other.value)).collect();
    all.push((answer.tolerance, &answer.value));
    all.sort_by(|a, b| a.0.total_cmp(&b.0));
    all
}

fn gap<T>(answer: &Judged<T>) -> String {
    let Judged { dropped, kept, is_clear, .. } = answer;
    let verdict = if *is_clear { "The gap is clear" } else { "There is no clear gap" };
    let kept = if *kept >= 0.95 { "1".to_owned() } else { format!("{kept:.0e}") };
    // A residue below this may have vanished when the data was turned into doubles.
    let dropped = dropped.max(1e-16);
    format!(
        "{verdict}: relative quantities up to {dropped:.0e} were taken for zero, and the smallest kept is {kept}."
    )
}

/// Says that the check could not run, and why.
pub(crate) fn unchecked(obstacle: Obstacle) -> String {
    let fix = match obstacle {
        Obstacle::Parameters => " Give them values with --set.",
        Obstacle::Method(Failure::TooMuchWork) => " An explicit --tolerance lifts that limit.",
        Obstacle::Method(Failure::Inconsistent) => " Try another --tolerance.",
        _ => "",
    };
    format!(
        "The check for rounding could not run: {obstacle}.{fix} This answer is for the numbers exactly as written, and \
         may not be the model's if they were rounded."
    )
}
