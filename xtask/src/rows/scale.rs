//! `dof` on the kinds of large model that users have: meshes with many cancellations, and systems with outputs.

use anyhow::{Context, Result};

use crate::bench::{Bench, Job, Target, comparison, memory, ratio, time};

/// How many times as fast a second thread is meant to make one large sparse block.
const SECOND_THREAD: f64 = 1.4;

/// `dof`, which must name the planted values of `keys`, and one floating-point LU of the same pencil.
fn with_splu(bench: &mut Bench, family: &str, size: u64, keys: &[&'static str]) -> Result<[Job; 2]> {
    let instance = bench.instance(family, &[size])?;
    Ok([Job::dvsf("dof", &instance, keys), Job::python("one scipy `splu`", "splu.py", &instance, &[])])
}

/// Compares a family with the LU at one `size`, and its growth between two `sizes` with a tenfold number of unknowns.
fn mesh(bench: &mut Bench, family: &str, keys: &[&'static str], size: u64, sizes: [u64; 2]) -> Result<Job> {
    let [ours, splu] = with_splu(bench, family, size, keys)?;
    bench.compare(&ours, &[splu], Target::Within(2.0))?;
    // Our time and peak memory, and the time and the entries of the LU.
    let mut figures = |size| {
        let [ours, splu] = with_splu(bench, family, size, keys)?.map(|job| bench.measure(&job));
        let (ours, splu) = (ours?, splu?);
        let all = ours.measurement().zip(splu.measurement()).and_then(|(ours, splu)| {
            Some([ours.seconds, ours.peak_bytes? as f64, splu.seconds, splu.output["entries"].as_f64()?])
        });
        anyhow::Ok(all)
    };
    if let (Some(small), Some(large)) = (figures(sizes[0])?, figures(sizes[1])?) {
        let growth: [f64; 4] = std::array::from_fn(|k| large[k] / small[k]);
        let mut cells = vec![format!("{family}({}) to ({})", sizes[0], sizes[1]), memory(large[1] as u64)];
        cells.extend(growth.map(ratio));
        cells.push(bench.verdict(Some(growth[0] <= growth[2] && growth[1] <= growth[3])));
        let header = ["`dof` from", "peak memory", "our time", "our memory", "LU's time", "LU's entries", ""];
        bench.report.row("tenfold", &header, cells);
    }
    Ok(ours)
}

pub(super) fn power_grid(bench: &mut Bench) -> Result<()> {
    let (size, sizes) = bench.choose((200, [100, 316]), (60, [20, 63]));
    let ours = mesh(bench, "power-grid", &["dof", "index", "cancelling"], size, sizes)?;
    let (one, two) = (bench.measure(&ours)?, bench.measure(&ours.threads(2))?);
    let gain = one.seconds().zip(two.seconds()).map(|(one, two)| one / two);
    let verdict = bench.verdict(gain.map(|gain| gain >= SECOND_THREAD));
    let cells = vec![ours.label, gain.map(ratio).unwrap_or_default(), format!("{SECOND_THREAD}×"), verdict];
    bench.report.row("threads", &["work", "gain from a second thread", "target", ""], cells);
    Ok(())
}

pub(super) fn curl_curl(bench: &mut Bench) -> Result<()> {
    let (size, sizes) = bench.choose((16, [10, 21]), (8, [4, 8]));
    mesh(bench, "curl-curl", &["dof", "index"], size, sizes).map(drop)
}

pub(super) fn observed(bench: &mut Bench) -> Result<()> {
    let dof =
        |bench: &mut Bench, k| Ok(Job::dvsf("dof", &bench.instance("observed", &[k])?, &["dof", "rank"]));
    let size = bench.choose(200, 50);
    let slicot = Job::python("SLICOT AG08BD", "slicot.py", &bench.instance("observed", &[size])?, &["dof"]);
    let ours = dof(bench, size)?;
    bench.compare(&ours, &[slicot], Target::Faster(2.0))?;
    let (small, large) = (ours, dof(bench, 10 * size)?);
    bench.memory(&large, &small, 10)?;
    bench.growth("`dof` on observed(n)", &[size / 2, size, 10 * size], dof)
}

/// The time to read one circuit as a netlist and as Matrix Market files.
pub(super) fn netlist(bench: &mut Bench) -> Result<()> {
    const RUNS: usize = 5;
    let size = bench.choose(500, 100);
    let instances = [bench.instance("power-grid-netlist", &[size])?, bench.instance("power-grid", &[size])?];
    let mut times = [Vec::new(), Vec::new()];
    // The two take turns, since the speed of the machine drifts.
    for _ in 0..RUNS {
        for (instance, times) in instances.iter().zip(&mut times) {
            let outcome = bench.run_once(&Job::dvsf("det", instance, &["degree"]))?;
            anyhow::ensure!(!outcome.is_wrong(), "the degree of {} is wrong", instance.name);
            let seconds = outcome.measurement().and_then(|run| run.output["seconds"]["read"].as_f64());
            times.push(seconds.context("the program gave no time for reading")?);
        }
    }
    let [netlist, market] = times.map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[RUNS / 2]
    });
    let (speedup, target) = (market / netlist, Target::Within(2.0));
    let verdict = bench.verdict(Some(target.is_met(speedup)));
    let cells = vec![
        instances[1].name.clone(),
        time(netlist),
        time(market),
        comparison(speedup),
        target.cell(),
        verdict,
    ];
    bench.report.row(
        "netlist",
        &["circuit", "netlist", "Matrix Market", "the netlist takes", "target", ""],
        cells,
    );
    Ok(())
}
