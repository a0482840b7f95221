//! `dof` on pencils, the reading of their files, and the cost of a proof.

use anyhow::{Context, Result};

use super::determinants::det;
use crate::bench::{Bench, Job, Target, time};

fn dof(bench: &mut Bench, family: &str, size: u64) -> Result<Job> {
    Ok(Job::dvsf("dof", &bench.instance(family, &[size])?, &["dof", "index"]))
}

fn against_slicot(bench: &mut Bench, family: &str, size: u64, target: Target) -> Result<Job> {
    let (ours, instance) = (dof(bench, family, size)?, bench.instance(family, &[size])?);
    bench.compare(
        &ours,
        &[Job::python("SLICOT AG08BD", "slicot.py", &instance, &["dof", "index"])],
        target,
    )?;
    Ok(ours)
}

pub(super) fn pencil(bench: &mut Bench) -> Result<()> {
    let size = bench.choose(1000, 240);
    let ours = against_slicot(bench, "pencil", size, Target::Faster(3.0))?;
    bench.kernels(&ours)?;
    bench.growth("`dof` on pencil(n)", &[size / 8, size / 4, size / 2, size], |bench, n| {
        dof(bench, "pencil", n)
    })
}

pub(super) fn stokes(bench: &mut Bench) -> Result<()> {
    against_slicot(bench, "stokes", bench.choose(24, 12), Target::Faster(100.0))?;
    let size = bench.choose(128, 48);
    let (ours, instance) = (dof(bench, "stokes", size)?, bench.instance("stokes", &[size])?);
    let splu = Job::python("one scipy `splu`", "splu.py", &instance, &[]);
    bench.compare(&ours, &[splu], Target::Within(2.0))?;
    bench.kernels(&ours)?;
    bench.growth("`dof` on stokes(n)", &[size / 8, size / 4, size / 2, size], |bench, n| {
        dof(bench, "stokes", n)
    })
}

pub(super) fn coupled(bench: &mut Bench) -> Result<()> {
    let size = bench.choose(500_000, 50_000);
    let (large, small) = (dof(bench, "coupled", size)?, dof(bench, "coupled", size / 10)?);
    bench.compare(&large, std::slice::from_ref(&small), Target::Within(15.0))?;
    bench.memory(&large, &small, 15)?;
    bench.growth("`dof` on coupled(n)", &[size / 100, size / 10, size], |bench, n| dof(bench, "coupled", n))
}

/// The cost of the special values of 50 000 parameters, in solves of the system.
pub(super) fn special(bench: &mut Bench) -> Result<()> {
    let plain = dof(bench, "symbolic-ladder", bench.choose(10_000, 1000))?;
    bench.compare(&plain.with(&["--special"]), &[plain], Target::Within(10.0))
}

/// The speed of reading Matrix Market, from the program's `seconds.read`.
pub(super) fn reading(bench: &mut Bench) -> Result<()> {
    for (family, size, layout) in [
        ("pencil", bench.choose(1000, 240), "array"),
        ("coupled", bench.choose(500_000, 50_000), "coordinate"),
    ] {
        let (job, instance) = (dof(bench, family, size)?, bench.instance(family, &[size])?);
        let outcome = bench.measure(&job)?;
        let seconds = outcome.measurement().and_then(|run| run.output["seconds"]["read"].as_f64());
        let seconds = seconds.context("the program gave no time for reading")?;
        let mut megabytes = 0.0;
        for file in &instance.files {
            megabytes += file.metadata()?.len() as f64 / 1e6;
        }
        let cells = vec![
            format!("{}, {layout}", instance.name),
            format!("{megabytes:.1} MB"),
            time(seconds),
            format!("{:.0} MB/s", megabytes / seconds),
            "100 MB/s".into(),
            bench.verdict(Some(megabytes / seconds >= 100.0)),
        ];
        bench.report.row("reading", &["files", "size", "time", "speed", "target", ""], cells);
    }
    Ok(())
}

pub(super) fn exact(bench: &mut Bench) -> Result<()> {
    let jobs = [
        det(bench, "layered", &[bench.choose(200, 64), 8])?,
        det(bench, "ore-layered", &[bench.choose(10, 5), 3])?,
        det(bench, "ore-unimodular", &[bench.choose(6, 4)])?,
        dof(bench, "pencil", bench.choose(125, 30))?,
        dof(bench, "stokes", bench.choose(16, 6))?,
        dof(bench, "coupled", bench.choose(5000, 500))?,
        det(bench, "power-grid", &[bench.choose(100, 20)])?,
    ];
    jobs.iter().try_for_each(|job| bench.exact(job))
}
