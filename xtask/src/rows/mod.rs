//! What `cargo xtask bench` measures.

mod determinants;
pub(crate) mod floats;
pub(crate) mod matching;
mod nonlinear;
mod python;
pub(crate) mod rank;
mod rounded;
mod scale;
mod symbolic;
mod systems;

use anyhow::Result;

use crate::bench::Bench;

pub(crate) struct Row {
    /// What the filter looks at.
    pub(crate) name: &'static str,
    pub(crate) run: fn(&mut Bench) -> Result<()>,
}

pub(crate) const ROWS: &[Row] = &[
    Row { name: "rank", run: rank::random },
    Row { name: "det-layered", run: determinants::layered },
    Row { name: "det-ore-layered", run: determinants::ore_layered },
    Row { name: "det-ore-unimodular", run: determinants::ore_unimodular },
    Row { name: "det-methods", run: determinants::methods },
    Row { name: "dof-pencil", run: systems::pencil },
    Row { name: "dof-stokes", run: systems::stokes },
    Row { name: "dof-coupled", run: systems::coupled },
    Row { name: "dof-power-grid", run: scale::power_grid },
    Row { name: "dof-curl-curl", run: scale::curl_curl },
    Row { name: "dof-observed", run: scale::observed },
    Row { name: "dof-special", run: systems::special },
    Row { name: "nonlinear-pendulums", run: nonlinear::pendulum_chain },
    Row { name: "nonlinear-amplifiers", run: nonlinear::amplifier_cascade },
    Row { name: "rounded-answers", run: rounded::right_answers },
    Row { name: "rounded-cost", run: rounded::cost },
    Row { name: "assign-dense", run: matching::dense },
    Row { name: "assign-sparse", run: matching::sparse },
    Row { name: "assign-floats", run: floats::tables },
    Row { name: "assign-savetxt", run: floats::saved },
    Row { name: "assign-methods", run: matching::methods },
    Row { name: "ncrank", run: symbolic::blocks },
    Row { name: "ncrank-methods", run: symbolic::methods },
    Row { name: "edmonds", run: symbolic::assignment },
    Row { name: "read", run: systems::reading },
    Row { name: "netlist", run: scale::netlist },
    Row { name: "python-conversion", run: python::conversion },
    Row { name: "exact", run: systems::exact },
];
