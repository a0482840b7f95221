//! The tables to which the rows add.

use anyhow::Result;
use dvsf_field::Kernel;

use super::report::{memory, ratio};
use super::{Bench, Job, Outcome};

/// What a row is meant to reach.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Target {
    /// The rival takes at least so many times as long.
    Faster(f64),
    /// We take at most so many times as long.
    Within(f64),
}

impl Target {
    /// Whether it is met when the rival takes `speedup` times as long as we do.
    pub(crate) fn is_met(self, speedup: f64) -> bool {
        match self {
            Self::Faster(least) => speedup >= least,
            Self::Within(most) => speedup * most >= 1.0,
        }
    }

    pub(crate) fn cell(self) -> String {
        match self {
            Self::Faster(1.0) => "as fast".into(),
            Self::Faster(least) => format!("{least}× faster"),
            Self::Within(most) => format!("within {most}×"),
        }
    }
}

pub(crate) fn comparison(speedup: f64) -> String {
    if speedup >= 1.0 {
        format!("{} faster", ratio(speedup))
    } else {
        format!("{} as long", ratio(1.0 / speedup))
    }
}

impl Bench {
    /// The last cell of a row that has a target. The targets are about the full sizes.
    pub(crate) fn verdict(&self, met: Option<bool>) -> String {
        let verdict = met.map_or("skipped", |met| if met { "met" } else { "**missed**" });
        self.choose(verdict, "not judged").to_owned()
    }

    /// A row of the main table: `ours` against the fastest of `rivals`, which may be jobs of our own.
    pub(crate) fn compare(&mut self, ours: &Job, rivals: &[Job], target: Target) -> Result<()> {
        let (one, two) = (self.measure(ours)?, self.measure(&ours.threads(2))?);
        let mut all = Vec::new();
        for rival in rivals {
            all.push((rival, self.measure(rival)?));
        }
        if all.len() > 1 {
            for (rival, outcome) in &all {
                self.report.row(
                    "rivals",
                    &["work", "peer", "its time"],
                    vec![ours.work(), rival.work(), outcome.cell()],
                );
            }
        }
        // A rival that was stopped takes at least as long as it was given.
        let seconds = |outcome: &Outcome| match outcome {
            Outcome::TimedOut => Some(super::watch::TIME_LIMIT as f64),
            _ => outcome.seconds(),
        };
        let order = |outcome| seconds(outcome).unwrap_or(f64::INFINITY);
        let (rival, best) =
            all.iter().min_by(|a, b| order(&a.1).total_cmp(&order(&b.1))).expect("a row has a rival");
        let speedup = seconds(best).zip(one.seconds()).map(|(theirs, ours)| theirs / ours);
        let bound = if matches!(best, Outcome::TimedOut) { "over " } else { "" };
        let cells = vec![
            ours.work(),
            one.cell(),
            two.cell(),
            one.measurement().and_then(|run| run.peak_bytes).map(memory).unwrap_or_default(),
            rival.label.clone(),
            best.cell(),
            speedup.map(|speedup| format!("{bound}{}", comparison(speedup))).unwrap_or_default(),
            target.cell(),
            self.verdict(speedup.map(|speedup| target.is_met(speedup))),
        ];
        let header =
            ["work", "1 thread", "2 threads", "peak memory", "against", "its time", "we are", "target", ""];
        self.report.row("ratios", &header, cells);
        Ok(())
    }

    /// A row of `table` with the time of `job` under each value of `option`. The first value is its default.
    pub(crate) fn vary(&mut self, table: &str, job: &Job, option: &str, values: &[&str]) -> Result<()> {
        let mut cells = vec![job.work(), self.measure(job)?.cell()];
        for value in &values[1..] {
            cells.push(self.measure(&job.with(&[option, value]).may_give_up())?.cell());
        }
        self.report.row(table, &[&["work"], values].concat(), cells);
        Ok(())
    }

    /// The time of `job` with each kernel that the processor has.
    pub(crate) fn kernels(&mut self, job: &Job) -> Result<()> {
        let supported = Kernel::ALL.iter().filter(|kernel| kernel.is_supported());
        self.vary("kernels", job, "--kernel", &Vec::from_iter(supported.map(|kernel| kernel.name())))
    }

    /// The peak memory of a `large` job, which may be at `most` so many times that of one a tenth of its size.
    pub(crate) fn memory(&mut self, large: &Job, small: &Job, most: u64) -> Result<()> {
        let mut peak = |job| anyhow::Ok(self.measure(job)?.measurement().and_then(|run| run.peak_bytes));
        if let (Some(high), Some(low)) = (peak(large)?, peak(small)?) {
            let cells = vec![
                large.work(),
                memory(high),
                memory(low),
                ratio(high as f64 / low as f64),
                format!("within {most}×, and under 2 GiB"),
                self.verdict(Some(high <= most * low && high < 2 << 30)),
            ];
            self.report.row(
                "memory",
                &["work", "peak memory", "at a tenth of the size", "ratio", "target", ""],
                cells,
            );
        }
        Ok(())
    }

    /// The cost of `--exact`.
    pub(crate) fn exact(&mut self, job: &Job) -> Result<()> {
        let (plain, exact) = (self.measure(job)?, self.measure(&job.with(&["--exact"]).may_give_up())?);
        let proven = plain.measurement().map(|run| if run.output["proven"] == true { "yes" } else { "no" });
        let cost = exact.seconds().zip(plain.seconds()).map(|(exact, plain)| ratio(exact / plain));
        let cells = vec![
            job.work(),
            plain.cell(),
            proven.unwrap_or_default().into(),
            exact.cell(),
            cost.unwrap_or_default(),
        ];
        self.report.row("exact", &["work", "default", "already proven", "`--exact`", "cost"], cells);
        Ok(())
    }

    /// A curve of the growth plot, and its row in the growth table. `job` makes the job of each size.
    pub(crate) fn growth(
        &mut self,
        name: &str,
        sizes: &[u64],
        job: impl Fn(&mut Self, u64) -> Result<Job>,
    ) -> Result<()> {
        let mut points = Vec::new();
        for &size in sizes {
            let job = job(self, size)?;
            points.extend(self.measure(&job)?.seconds().map(|seconds| [size as f64, seconds]));
        }
        if let [.., [n0, t0], [n1, t1]] = points[..] {
            let each: Vec<String> =
                points.iter().map(|&[size, seconds]| format!("{size}: {}", super::time(seconds))).collect();
            let cells =
                vec![name.to_owned(), each.join("; "), format!("{:.1}", (t1 / t0).ln() / (n1 / n0).ln())];
            self.report.row("growth", &["work", "n: time", "last slope"], cells);
            self.report.curves.push(super::plot::Curve { name: name.replace('`', ""), points });
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::Target;

    #[test]
    fn targets_can_be_missed() {
        assert_eq!([3.9, 4.0].map(|speedup| Target::Faster(4.0).is_met(speedup)), [false, true]);
        assert_eq!([0.49, 0.5].map(|speedup| Target::Within(2.0).is_met(speedup)), [false, true]);
    }
}
