//! Nonlinear systems of any length.

use anyhow::Result;
use rand::rngs::StdRng;
use serde_json::json;

use super::Instance;

/// n pendulums in Cartesian coordinates, each hanging from the last.
pub(super) fn pendulum_chain(instance: &mut Instance, sizes: &[usize], _: &mut StdRng) -> Result<()> {
    let n = sizes[0];
    instance.answer = json!({ "dof": 2 * n, "index": 3 });
    instance.write("chain.dvsf", |file| {
        let names = Vec::from_iter((1..=n).map(|k| format!("x{k}, y{k}, f{k}")));
        writeln!(file, "unknowns: {}\nequations:", names.join(", "))?;
        let rod = |axis: char, k: usize| {
            if k == 1 { format!("{axis}1") } else { format!("({axis}{k} - {axis}{})", k - 1) }
        };
        for k in 1..=n {
            for (axis, gravity) in [('x', ""), ('y', " - 9.81")] {
                let next = if k < n { format!(" + f{}*{}", k + 1, rod(axis, k + 1)) } else { String::new() };
                writeln!(file, "{axis}{k}'' = -f{k}*{}{next}{gravity}", rod(axis, k))?;
            }
            writeln!(file, "{}^2 + {}^2 = 1", rod('x', k), rod('y', k))?;
        }
        Ok(())
    })
}

/// k stages of the transistor amplifier, each with a base, an emitter and a collector, joined by floating capacitors.
pub(super) fn amplifier_cascade(instance: &mut Instance, sizes: &[usize], _: &mut StdRng) -> Result<()> {
    let k = sizes[0];
    instance.answer = json!({ "dof": 2 * k + 1, "index": 1, "structural": 3 * k + 2 });
    instance.write("cascade.dvsf", |file| {
        let names = Vec::from_iter((1..=k).map(|j| format!("b{j}, e{j}, c{j}")));
        writeln!(file, "unknowns: c0, {}, b{}", names.join(", "), k + 1)?;
        writeln!(file, "parameters: C = 1e-6, R = 9000, al = 0.99, be = 1e-6, Ub = 6, UF = 0.026")?;
        (1..=k).try_for_each(|j| writeln!(file, "let g{j} = be*(exp((b{j} - e{j})/UF) - 1)"))?;
        writeln!(file, "equations:\nC*(c0' - b1') + (c0 - 0.1*sin(200*pi*t))/1000 = 0")?;
        for j in 1..=k {
            writeln!(file, "-C*(c{}' - b{j}') - Ub/R + 2*b{j}/R - (al - 1)*g{j} = 0", j - 1)?;
            writeln!(file, "2*C*e{j}' - g{j} + e{j}/R = 0")?;
            writeln!(file, "C*(c{j}' - b{}') + (c{j} - Ub)/R + al*g{j} = 0", j + 1)?;
        }
        writeln!(file, "-C*(c{k}' - b{0}') + b{0}/R = 0", k + 1)
    })
}
