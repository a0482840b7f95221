//! `assign` beside other solvers of the assignment problem.

use std::path::Path;
use std::time::Instant;

use anyhow::Result;
use pathfinding::prelude::{Matrix, kuhn_munkres_min};
use serde_json::json;

use crate::bench::{Bench, Job, Target};
use crate::families::Instance;

fn ours(instance: &Instance) -> Job {
    Job::dvsf("assign", instance, &["cost"])
}

fn peer(solver: &str, instance: &Instance) -> Job {
    Job::python(solver, "assign.py", instance, &["cost"]).arguments([solver])
}

pub(super) fn dense(bench: &mut Bench) -> Result<()> {
    for (family, size) in [("uniform", 4000), ("geometric", 4000), ("machol-wien", 1000)] {
        let instance = bench.instance(family, &[bench.choose(size, size / 5)])?;
        let peers = ["scipy", "lap", "OR-Tools"].map(|solver| peer(solver, &instance));
        bench.compare(&ours(&instance), &peers, Target::Faster(1.0))?;
    }
    Ok(())
}

pub(super) fn sparse(bench: &mut Bench) -> Result<()> {
    let size = bench.choose(100_000, 10_000);
    let instance = bench.instance("sparse-costs", &[size])?;
    bench.compare(&ours(&instance), &[peer("OR-Tools", &instance)], Target::Faster(1.0))?;
    bench.growth("`assign` on sparse-costs(n)", &[size / 100, size / 10, size], |bench, n| {
        Ok(ours(&bench.instance("sparse-costs", &[n])?))
    })
}

/// Each of our algorithms alone, and the `pathfinding` crate, which takes tables only.
pub(super) fn methods(bench: &mut Bench) -> Result<()> {
    for (family, size) in
        [("uniform", 1000), ("geometric", 1000), ("machol-wien", 1000), ("sparse-costs", 20_000)]
    {
        let instance = bench.instance(family, &[bench.choose(size, size / 4)])?;
        let mut cells = vec![instance.name.clone()];
        for method in ["auto", "paths", "scaling"] {
            cells.push(bench.measure(&ours(&instance).with(&["--method", method]))?.cell());
        }
        let rival = Job::peer("pathfinding", std::env::current_exe()?, &instance, &["cost"]);
        let rival = rival.arguments(["pathfinding"]).arguments(&instance.files);
        cells.push(if family == "sparse-costs" {
            "tables only".into()
        } else {
            bench.measure(&rival)?.cell()
        });
        bench.report.row(
            "assignment",
            &["costs", "`auto`", "`paths`", "`scaling`", "`pathfinding` crate"],
            cells,
        );
    }
    Ok(())
}

/// Solves a table with the `pathfinding` crate, and prints the cost as the program would.
pub(crate) fn pathfinding(table: &Path) -> Result<()> {
    let row = |line: &str| line.split(',').map(str::parse).collect::<Result<Vec<i64>, _>>();
    let rows: Vec<_> = std::fs::read_to_string(table)?.lines().map(row).collect::<Result<_, _>>()?;
    let costs = Matrix::from_rows(rows)?;
    let start = Instant::now();
    let (cost, _) = kuhn_munkres_min(&costs);
    println!("{}", json!({ "cost": cost, "seconds": { "solve": start.elapsed().as_secs_f64() } }));
    Ok(())
}
