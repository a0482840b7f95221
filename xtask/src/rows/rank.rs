//! The dense kernel, alone and through the program.

use std::time::Instant;

use anyhow::Result;
use dvsf_field::{Kernel, PrimeField};
use rand::SeedableRng;
use rand::rngs::StdRng;
use serde_json::json;

use crate::bench::{Bench, Job, Target};
use crate::families::{PRIME, random_residues};

#[derive(clap::Args)]
pub(crate) struct Options {
    size: usize,
    #[arg(long)]
    seed: u64,
    #[arg(long)]
    threads: usize,
    #[arg(long)]
    kernel: Option<Kernel>,
}

/// Draws the matrix of `random(size)` again, and prints its rank as the program would.
pub(crate) fn solve(options: &Options) -> Result<()> {
    rayon::ThreadPoolBuilder::new().num_threads(options.threads).build_global()?;
    let (field, matrix) =
        (PrimeField::new(PRIME)?, random_residues(options.size, &mut StdRng::seed_from_u64(options.seed)));
    options.kernel.map(Kernel::force).transpose()?;
    let start = Instant::now();
    let rank = dvsf_linalg::rank(&field, matrix);
    println!("{}", json!({ "rank": rank, "seconds": { "solve": start.elapsed().as_secs_f64() } }));
    Ok(())
}

pub(super) fn random(bench: &mut Bench) -> Result<()> {
    let job = |bench: &mut Bench, size| {
        Ok(Job::library("rank", &bench.instance("random", &[size])?, &["rank"]).arguments([size.to_string()]))
    };
    let size = bench.choose(2000, 500);
    let (ours, instance) = (job(bench, size)?, bench.instance("random", &[size])?);
    let flint = Job::python("FLINT `nmod_mat.rank`", "flint_rank.py", &instance, &["rank"]);
    let flint = [flint.arguments([PRIME.to_string()])];
    bench.compare(&ours, &flint, Target::Faster(4.0))?;
    bench.compare(&Job::dvsf("smith", &instance, &["rank"]), &flint, Target::Faster(6.0))?;
    bench.kernels(&ours)?;
    bench.growth("rank of random(n)", &[size / 8, size / 4, size / 2, size], job)
}
