//! The assignment problem on tables of doubles, through the library, the Python package and the program.

use std::hint::black_box;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use assignment::FloatTable;
use serde_json::json;

use crate::bench::{Bench, Job, Target, comparison, memory};
use crate::families::nine_digits;

const FAMILIES: [&str; 5] =
    ["float-uniform", "float-distances", "float-boxes", "float-affinities", "float-gated"];
/// How many times as fast as SciPy we mean to be in the geometric mean.
const MEAN_SPEEDUP: f64 = 1.5;
/// How many times as long as SciPy we may take on any one family.
const WORST_SLOWDOWN: f64 = 2.0;

#[derive(clap::Args)]
pub(crate) struct Options {
    tables: PathBuf,
    rows: usize,
    columns: usize,
    #[arg(long = "seed")]
    _seed: u64,
    #[arg(long = "threads")]
    _threads: usize,
}

/// Solves each table of a file, and prints the mean time for one.
pub(crate) fn solve(&Options { ref tables, rows, columns, .. }: &Options) -> Result<()> {
    let mut file = std::io::BufReader::new(std::fs::File::open(tables)?);
    let mut cells = vec![0.0; file.get_ref().metadata()?.len() as usize / size_of::<f64>()];
    for cell in &mut cells {
        let mut bytes = [0; size_of::<f64>()];
        std::io::Read::read_exact(&mut file, &mut bytes)?;
        *cell = f64::from_le_bytes(bytes);
    }
    let (start, mut total) = (Instant::now(), 0.0);
    for table in cells.chunks(rows * columns) {
        total += black_box(FloatTable::new(rows, columns, table).minimize()?).total;
    }
    let seconds = start.elapsed().as_secs_f64() / (cells.len() / (rows * columns)) as f64;
    println!("{}", json!({ "total": nine_digits(total), "seconds": { "solve": seconds } }));
    Ok(())
}

pub(super) fn tables(bench: &mut Bench) -> Result<()> {
    let large = bench.choose(1000, 200);
    let squares = FAMILIES.into_iter().flat_map(|family| [10, 100, large].map(|n| (family, [n, n])));
    let mut speedups = Vec::new();
    for (family, sizes) in squares.chain([(FAMILIES[0], [large / 2, 5 * large])]) {
        let instance = bench.instance(family, &sizes)?;
        let shape = sizes.map(|size| size.to_string());
        let ours = Job::library("floats", &instance, &["total"]).arguments(&instance.files).arguments(&shape);
        let ours = bench.measure(&ours)?;
        let [package, scipy, lap] = ["dvsf", "scipy", "lap"].map(|solver| {
            bench.measure(
                &Job::python(solver, "floats.py", &instance, &["total"])
                    .arguments(&shape)
                    .arguments([solver]),
            )
        });
        let (package, scipy, lap) = (package?, scipy?, lap?);
        let is_wrong = package.measurement().is_some_and(|run| run.mistake.is_some());
        anyhow::ensure!(!is_wrong, "from Python, {} took {}", instance.name, package.cell());
        let speedup = scipy.seconds().zip(package.seconds()).map(|(theirs, ours)| theirs / ours);
        speedups.push(speedup);
        let cells = vec![
            instance.name,
            ours.cell(),
            ours.measurement().and_then(|run| run.peak_bytes).map(memory).unwrap_or_default(),
            package.cell(),
            scipy.cell(),
            lap.cell(),
            speedup.map(comparison).unwrap_or_default(),
        ];
        bench.report.row(
            "floats",
            &["table", "`FloatTable`", "peak memory", "from Python", "scipy", "lap", "Python against scipy"],
            cells,
        );
    }
    let speedups: Option<Vec<f64>> = speedups.into_iter().collect();
    let mean =
        speedups.as_ref().map(|all| (all.iter().map(|x| x.ln()).sum::<f64>() / all.len() as f64).exp());
    let worst = speedups.and_then(|all| all.into_iter().reduce(f64::min));
    for (name, speedup, target) in [
        ("geometric mean", mean, Target::Faster(MEAN_SPEEDUP)),
        ("worst", worst, Target::Within(WORST_SLOWDOWN)),
    ] {
        let verdict = bench.verdict(speedup.map(|speedup| target.is_met(speedup)));
        let cells = vec![name.into(), speedup.map(comparison).unwrap_or_default(), target.cell(), verdict];
        bench.report.row("floats-summary", &["against scipy", "we are", "target", ""], cells);
    }
    Ok(())
}

/// The whole process against the time that Python takes to load the file and solve it, without its own start.
pub(super) fn saved(bench: &mut Bench) -> Result<()> {
    let instance = bench.instance("savetxt", &[bench.choose(2000, 400)])?;
    let peer = Job::python("`numpy.loadtxt` and scipy", "loadtxt.py", &instance, &["pairs"]);
    bench.compare(&Job::dvsf("assign", &instance, &["pairs"]).whole_process(), &[peer], Target::Faster(1.0))
}
