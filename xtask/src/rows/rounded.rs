//! Data that was assembled in doubles: how often the count is right, and what the check costs.

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::bench::{Bench, Job, Target, ratio};
use crate::families::Instance;

const ROUNDED: [&str; 2] = ["rounded.dof", "rounded.index"];

const FAMILIES: [(&str, &[u64]); 4] = [
    ("rounded-chip", &[150]),
    ("rounded-board", &[150]),
    ("rounded-dense", &[60, 0]),
    ("rounded-dense", &[60, 9]),
];

/// The table of right answers, beside SLICOT's.
pub(super) fn right_answers(bench: &mut Bench) -> Result<()> {
    let count = bench.choose(100, 5);
    for (family, sizes) in FAMILIES {
        let instances = bench.instances(family, sizes, count)?;
        let (mut as_written, mut right, mut unclear, mut wrongly_clear) = (0, 0, 0, 0);
        for instance in &instances {
            let outcome = bench.run_once(&Job::dvsf("dof", instance, &[]))?;
            let output =
                &outcome.measurement().with_context(|| format!("no answer on {}", instance.name))?.output;
            let is_right =
                |answer: &Value| ["dof", "index"].iter().all(|key| answer[key] == instance.answer[key]);
            let is_clear = output["rounded"]["clear"] == true;
            as_written += u64::from(is_right(output));
            right += u64::from(is_right(&output["rounded"]));
            unclear += u64::from(!is_clear);
            wrongly_clear += u64::from(is_clear && !is_right(&output["rounded"]));
        }
        let name = &instances[0].name;
        let mut cells = vec![name.clone()];
        cells.extend([count, right, unclear, wrongly_clear, as_written].map(|number| number.to_string()));
        cells.push(slicot(bench, &instances)?.map_or("skipped".into(), |right| right.to_string()));
        cells.extend(["99% right".into(), bench.verdict(Some(100 * right >= 99 * count))]);
        let header = [
            "family",
            "instances",
            "right",
            "not clear",
            "wrong and clear",
            "as written",
            "SLICOT",
            "target",
            "",
        ];
        bench.report.row("rounded", &header, cells);
        ensure!(wrongly_clear == 0, "a wrong answer on {name} was called clear");
    }
    Ok(())
}

/// How many counts SLICOT gets right, at the better of its two options for scaling.
fn slicot(bench: &mut Bench, instances: &[Instance]) -> Result<Option<usize>> {
    let job = Job::python("SLICOT AG08BD", "slicot.py", &instances[0], &[]);
    let outcome =
        bench.run_once(&job.arguments(instances[1..].iter().flat_map(|instance| &instance.files)))?;
    let right =
        |counts: &Value| (0..instances.len()).filter(|&k| counts[k] == instances[k].answer["dof"]).count();
    Ok(outcome.measurement().and_then(|run| run.output["counts"].as_object()?.values().map(right).max()))
}

/// The time for both answers, against that for the numbers as written alone.
pub(super) fn cost(bench: &mut Bench) -> Result<()> {
    let jobs = |instance: &Instance| {
        let mut plain = Job::dvsf("dof", instance, &[]).with(&["--tolerance", "0"]);
        plain.label = "our own `--tolerance 0`".into();
        (Job::dvsf("dof", instance, &ROUNDED), plain)
    };
    let size = bench.choose(300, 60);
    let (both, plain) = jobs(&bench.instance("rounded-mesh", &[size])?);
    bench.compare(&both, &[plain], Target::Within(3.0))?;

    let dense = bench.choose(1000, 120);
    for sizes in [[dense / 4, 0], [dense, 0]] {
        let (both, plain) = jobs(&bench.instance("rounded-dense", &sizes)?);
        let (with, without) = (bench.measure(&both)?, bench.measure(&plain)?);
        let cost = with.seconds().zip(without.seconds()).map(|(with, without)| ratio(with / without));
        let cells = vec![both.label, with.cell(), without.cell(), cost.unwrap_or_default()];
        bench.report.row("rounded-cost", &["work", "both answers", "`--tolerance 0`", "cost"], cells);
    }
    Ok(())
}
