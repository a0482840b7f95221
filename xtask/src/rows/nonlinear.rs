//! `dof` on nonlinear systems, from the start of the process to its end.

use anyhow::Result;

use crate::bench::{Bench, Job, Target};

pub(super) fn pendulum_chain(bench: &mut Bench) -> Result<()> {
    let instance = bench.instance("pendulum-chain", &[bench.choose(300, 30)])?;
    let ours = Job::dvsf("dof", &instance, &["dof", "index"]).whole_process();
    let casadi = Job::python("CasADi `dae_reduce_index`", "reduce_index.py", &instance, &["index"]);
    bench.compare(&ours, &[casadi], Target::Faster(100.0))
}

pub(super) fn amplifier_cascade(bench: &mut Bench) -> Result<()> {
    let job = |bench: &mut Bench, k| {
        Ok(Job::dvsf("dof", &bench.instance("amplifier-cascade", &[k])?, &["dof", "index", "structural"])
            .whole_process())
    };
    let size = bench.choose(30_000, 3000);
    let (large, small): (Job, Job) = (job(bench, size)?, job(bench, size / 10)?);
    bench.compare(&large, &[small], Target::Within(15.0))?;
    bench.growth("`dof` on amplifier-cascade(n)", &[size / 100, size / 10, size], job)
}
