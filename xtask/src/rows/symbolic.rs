//! `ncrank` and `edmonds`.

use anyhow::Result;

use crate::bench::{Bench, Job, Target};
use crate::families::{Instance, PRIME};

/// The instance, to be read over GF(p) if `finite` and otherwise over Q.
fn instance(bench: &mut Bench, family: &str, sizes: &[u64], finite: bool) -> Result<Instance> {
    let mut instance = bench.instance(family, sizes)?;
    instance.name += if finite { " over GF(p)" } else { " over Q" };
    if finite {
        instance.options = vec!["--field".into(), format!("GF({PRIME})")];
    }
    Ok(instance)
}

fn ncrank(bench: &mut Bench, blocks: u64, finite: bool) -> Result<Job> {
    Ok(Job::dvsf(
        "ncrank",
        &instance(bench, "hidden-blocks", &[blocks], finite)?,
        &["nc_rank", "rank", "proven"],
    ))
}

fn edmonds(bench: &mut Bench, size: u64, most: u64, finite: bool) -> Result<Job> {
    Ok(Job::dvsf(
        "edmonds",
        &instance(bench, "hidden-assignment", &[size, most], finite)?,
        &["degree", "proven"],
    ))
}

pub(super) fn blocks(bench: &mut Bench) -> Result<()> {
    let (small, large) = (bench.choose(6, 3), bench.choose(50, 16));
    for (blocks, finite, size, label, target) in [
        (small, false, 8 * small - 1, "FLINT, rank of the blow-up of size n - 1", Target::Faster(20.0)),
        (large, true, 2, "FLINT, rank of one blow-up of size 2", Target::Within(5.0)),
    ] {
        let flint = Job::python(
            label,
            "flint_blow_up.py",
            &bench.instance("hidden-blocks", &[blocks])?,
            &["nc_rank"],
        );
        let ours = ncrank(bench, blocks, finite)?;
        bench.compare(&ours, &[flint.arguments([size, PRIME].map(|number| number.to_string()))], target)?;
    }
    let ours = ncrank(bench, large, true)?;
    bench.kernels(&ours)?;
    let sizes = [large / 8, large / 4, large / 2, large];
    bench.growth("`ncrank` on hidden-blocks(n) over GF(p)", &sizes, |bench, k| ncrank(bench, k, true))
}

/// Each method over Q, where the shrunk subspace has long entries. Scaling may end in bounds that do not meet.
pub(super) fn methods(bench: &mut Bench) -> Result<()> {
    for &blocks in bench.choose(&[4, 8, 12, 25, 50][..], &[2, 4]) {
        let (job, instance) =
            (ncrank(bench, blocks, false)?, instance(bench, "hidden-blocks", &[blocks], false)?);
        let scaling = bench
            .measure(&Job::dvsf("ncrank", &instance, &[]).with(&["--method", "scaling"]).may_give_up())?;
        let bounds: Option<[u64; 2]> = scaling
            .measurement()
            .and_then(|run| serde_json::from_value(run.output["nc_rank_bounds"].clone()).ok());
        let proves = match bounds {
            Some([lower, upper]) if !(lower..=upper).contains(&(7 * blocks)) => {
                anyhow::bail!("scaling is wrong on {}", instance.name)
            }
            Some([lower, upper]) if lower == upper => format!("{lower}"),
            Some([lower, upper]) => format!("{lower} to {upper}"),
            None => String::new(),
        };
        let deterministic = bench.measure(&job.with(&["--method", "deterministic"]).may_give_up())?;
        let cells = [
            instance.name,
            (8 * blocks).to_string(),
            bench.measure(&job)?.cell(),
            deterministic.cell(),
            scaling.cell(),
            proves,
        ];
        bench.report.row(
            "ncrank-methods",
            &["work", "size", "blowup", "deterministic", "scaling", "scaling proves"],
            cells.into(),
        );
    }
    Ok(())
}

pub(super) fn assignment(bench: &mut Bench) -> Result<()> {
    let (size, most) = (bench.choose(30, 12), 1_000_000_000);
    let sizes = bench.choose(&[10, 20, 30, 50, 100][..], &[5, 10, 20]);
    for (finite, name) in [(false, "Q"), (true, "GF(p)")] {
        let (heavy, light) = (edmonds(bench, size, most, finite)?, edmonds(bench, size, 10, finite)?);
        bench.compare(&heavy, &[light], Target::Within(15.0))?;
        let curve = format!("`edmonds` on hidden-assignment(n, 10^9) over {name}");
        bench.growth(&curve, sizes, |bench, n| edmonds(bench, n, most, finite))?;
    }
    Ok(())
}
