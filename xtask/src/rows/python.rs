//! What it costs to hand matrices to the Python package.

use anyhow::Result;

use crate::bench::{Bench, Job, Target, comparison};

/// Both pencils have about a million entries, one of integers and one of doubles.
pub(super) fn conversion(bench: &mut Bench) -> Result<()> {
    for (family, size) in
        [("coupled", bench.choose(100_000, 10_000)), ("rounded-mesh", bench.choose(400, 60))]
    {
        let instance = bench.instance(family, &[size])?;
        // As written, a rounded pencil has another degree than the planted one, so the two runs check each other.
        let [arrays, files] = ["arrays", "files"].map(|source| {
            bench.measure(&Job::python(source, "conversion.py", &instance, &[]).arguments([source]))
        });
        let (arrays, files) = (arrays?, files?);
        let key =
            |key: &str| [&arrays, &files].map(|run| run.measurement().map(|run| run.output[key].to_string()));
        let ([degree, other], [entries, _]) = (key("degree"), key("entries"));
        anyhow::ensure!(
            degree == other,
            "the arrays and the files of {} have different degrees",
            instance.name
        );
        let speedup = files.seconds().zip(arrays.seconds()).map(|(files, arrays)| files / arrays);
        let target = Target::Faster(1.0);
        let cells = vec![
            instance.name,
            entries.unwrap_or_default(),
            arrays.cell(),
            files.cell(),
            speedup.map(comparison).unwrap_or_default(),
            target.cell(),
            bench.verdict(speedup.map(|speedup| target.is_met(speedup))),
        ];
        bench.report.row(
            "conversion",
            &["pencil", "entries", "from CSR", "from files", "arrays are", "target", ""],
            cells,
        );
    }
    Ok(())
}
