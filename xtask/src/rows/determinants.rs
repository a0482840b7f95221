//! `det` and `smith` on dense polynomial and Ore matrices.

use std::fs;
use std::process::Command;

use anyhow::{Context, Result};

use crate::bench::{Bench, Job, Target};
use crate::families::{Instance, PRIME};

pub(super) fn det(bench: &mut Bench, family: &str, sizes: &[u64]) -> Result<Job> {
    Ok(Job::dvsf("det", &bench.instance(family, sizes)?, &["degree"]))
}

/// Python's FLINT has no polynomial matrices, so this peer is in C. If it cannot be built, it is not installed.
fn flint_determinant(instance: &Instance) -> Job {
    let program = instance.path("flint_det");
    let _ = fs::remove_file(&program);
    let mut build = Command::new("cc");
    build.arg(crate::root().join("xtask/peers/flint_det.c")).args(["-O2", "-lflint", "-lgmp", "-o"]);
    if let Err(error) = crate::output(build.arg(&program)) {
        eprintln!("  {error:#}");
    }
    let job = Job::peer("FLINT `nmod_poly_mat_det`", program, instance, &["degree"]);
    job.arguments([PRIME.to_string()]).arguments(&instance.files)
}

/// Singular in the given characteristic. The rows of the problem file are already its vectors.
fn singular(label: &str, instance: &Instance, characteristic: u64) -> Result<Job> {
    let problem = fs::read_to_string(&instance.files[0])?;
    let rows = problem.split_once("matrix:\n[").and_then(|(_, rest)| rest.trim_end().strip_suffix(']'));
    let script = include_str!("../../peers/degree.sing")
        .replace("CHARACTERISTIC", &characteristic.to_string())
        .replace("ROWS", rows.context("the problem file has no matrix")?);
    let path = instance.path("degree.sing");
    fs::write(&path, script)?;
    let job = Job::peer(label, "Singular", instance, &["degree"]).arguments(["-q", "--no-rc", "--cpus=1"]);
    Ok(job.arguments([path]).whole_process())
}

pub(super) fn layered(bench: &mut Bench) -> Result<()> {
    let size = bench.choose(200, 64);
    let (ours, instance) = (det(bench, "layered", &[size, 8])?, bench.instance("layered", &[size, 8])?);
    bench.compare(&ours, &[flint_determinant(&instance)], Target::Faster(100.0))?;
    bench.kernels(&ours)?;
    bench.compare(&Job::dvsf("smith", &instance, &["exponents"]), &[ours], Target::Within(2.0))?;
    let sizes = [size / 4, size / 2, size, 2 * size];
    bench.growth("`det` on layered(n, 8)", &sizes, |bench, size| det(bench, "layered", &[size, 8]))
}

pub(super) fn ore_layered(bench: &mut Bench) -> Result<()> {
    let size = bench.choose(80, 20);
    let peer = singular("Singular `slimgb`", &bench.instance("ore-layered", &[size, 3])?, 0)?;
    let job = |bench: &mut Bench, size| Ok(det(bench, "ore-layered", &[size, 3])?.whole_process());
    let ours = job(bench, size)?;
    bench.compare(&ours, &[peer], Target::Faster(50.0))?;
    bench.growth("`det` on ore-layered(n, 3)", &[size / 4, size / 2, size, 2 * size], job)
}

pub(super) fn ore_unimodular(bench: &mut Bench) -> Result<()> {
    let size = bench.choose(40, 16);
    let instance = bench.instance("ore-unimodular", &[size])?;
    let peer = singular("Singular `slimgb` modulo 2^31 - 1", &instance, (1 << 31) - 1)?;
    let job = |bench: &mut Bench, size| Ok(det(bench, "ore-unimodular", &[size])?.whole_process());
    let ours = job(bench, size)?;
    bench.compare(&ours, &[peer], Target::Faster(1.0))?;
    bench.kernels(&ours)?;
    bench.growth("`det` on ore-unimodular(n)", &[size / 4, size / 2, size], job)
}

/// Each method by itself, on sizes that the slowest can finish.
pub(super) fn methods(bench: &mut Bench) -> Result<()> {
    let size = bench.choose(24, 8);
    let families: [(&str, &[u64]); 5] = [
        ("layered", &[2 * size, 8]),
        ("ore-layered", &[size / 2, 3]),
        ("shift-layered", &[size / 2, 3]),
        ("ore-unimodular", &[size / 4]),
        ("stokes", &[size / 4]),
    ];
    for (family, sizes) in families {
        let job = det(bench, family, sizes)?;
        bench.vary("det-methods", &job, "--method", &["auto", "relax", "faithful", "expand"])?;
    }
    for (family, sizes) in &families[..2] {
        let job = Job::dvsf("smith", &bench.instance(family, sizes)?, &["exponents"]);
        bench.vary("smith-methods", &job, "--method", &["auto", "expand", "eliminate"])?;
    }
    Ok(())
}
