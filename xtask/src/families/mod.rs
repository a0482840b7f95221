//! The benchmark families: random instances with planted answers.

mod costs;
mod dense;
mod floats;
mod meshes;
mod nonlinear;
mod operator_matrix;
mod rounded;
mod sparse;
mod symbolic;

use std::fmt::{Debug, Display, Write as _};
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use dvsf_linalg::Matrix;
use rand::SeedableRng;
use rand::rngs::StdRng;
use serde_json::Value;

pub(crate) use dense::{PRIME, random_residues};
pub(crate) use floats::nine_digits;

struct Family {
    name: &'static str,
    /// A name for each size, and the least that it may be.
    sizes: &'static [(&'static str, u64)],
    /// Writes the files, and fills in the rest of the instance.
    generate: fn(&mut Instance, &[usize], &mut StdRng) -> Result<()>,
}

const FAMILIES: &[Family] = &[
    Family { name: "random", sizes: &[("n", 1)], generate: dense::random },
    Family { name: "layered", sizes: &[("n", 1), ("l", 2)], generate: dense::layered },
    Family { name: "ore-layered", sizes: &[("n", 1), ("l", 2)], generate: dense::ore_layered },
    Family { name: "shift-layered", sizes: &[("n", 1), ("l", 2)], generate: dense::shift_layered },
    Family { name: "ore-unimodular", sizes: &[("n", 1)], generate: dense::ore_unimodular },
    Family { name: "pencil", sizes: &[("n", 8)], generate: dense::pencil },
    Family { name: "stokes", sizes: &[("m", 2)], generate: sparse::stokes },
    Family { name: "coupled", sizes: &[("k", 1)], generate: sparse::coupled },
    Family { name: "power-grid", sizes: &[("m", 2)], generate: meshes::power_grid },
    Family { name: "power-grid-netlist", sizes: &[("m", 2)], generate: meshes::power_grid_netlist },
    Family { name: "curl-curl", sizes: &[("m", 2)], generate: meshes::curl_curl },
    Family { name: "observed", sizes: &[("k", 1)], generate: sparse::observed },
    Family { name: "symbolic-ladder", sizes: &[("k", 1)], generate: sparse::symbolic_ladder },
    Family { name: "pendulum-chain", sizes: &[("n", 2)], generate: nonlinear::pendulum_chain },
    Family { name: "amplifier-cascade", sizes: &[("k", 1)], generate: nonlinear::amplifier_cascade },
    Family { name: "rounded-chip", sizes: &[("n", 1)], generate: rounded::chip },
    Family { name: "rounded-board", sizes: &[("n", 1)], generate: rounded::board },
    Family { name: "rounded-mesh", sizes: &[("m", 1)], generate: rounded::mesh },
    Family { name: "rounded-dense", sizes: &[("n", 6), ("d", 0)], generate: rounded::dense },
    Family { name: "hidden-blocks", sizes: &[("k", 1)], generate: symbolic::hidden_blocks },
    Family { name: "hidden-assignment", sizes: &[("n", 3), ("W", 0)], generate: symbolic::hidden_assignment },
    Family { name: "uniform", sizes: &[("n", 2)], generate: costs::uniform },
    Family { name: "geometric", sizes: &[("n", 2)], generate: costs::geometric },
    Family { name: "machol-wien", sizes: &[("n", 2)], generate: costs::machol_wien },
    Family { name: "sparse-costs", sizes: &[("n", 10)], generate: costs::sparse },
    Family { name: "float-uniform", sizes: &[("m", 1), ("n", 1)], generate: floats::uniform },
    Family { name: "float-distances", sizes: &[("m", 1), ("n", 1)], generate: floats::distances },
    Family { name: "float-boxes", sizes: &[("m", 1), ("n", 1)], generate: floats::boxes },
    Family { name: "float-affinities", sizes: &[("m", 1), ("n", 1)], generate: floats::affinities },
    Family { name: "float-gated", sizes: &[("m", 1), ("n", 1)], generate: floats::gated },
    Family { name: "savetxt", sizes: &[("n", 1)], generate: floats::saved },
];

/// A problem on disk.
#[derive(Clone, Debug)]
pub(crate) struct Instance {
    /// Such as `layered(200, 8)`.
    pub(crate) name: String,
    directory: PathBuf,
    /// What the program is told before the files, such as `--pencil`.
    pub(crate) options: Vec<String>,
    pub(crate) files: Vec<PathBuf>,
    /// The planted values, under the keys of the program's JSON.
    pub(crate) answer: Value,
}

impl Instance {
    /// The program's INPUT.
    pub(crate) fn arguments(&self) -> Vec<String> {
        self.options.iter().cloned().chain(self.files.iter().map(|file| file.display().to_string())).collect()
    }

    /// The path of a file beside the others.
    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.directory.join(name)
    }

    /// Writes the next file of the input.
    fn write(&mut self, name: &str, content: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let path = self.path(name);
        let written = File::create(&path).map(BufWriter::new).and_then(|mut file| {
            content(&mut file)?;
            file.flush()
        });
        written.with_context(|| format!("cannot write {}", path.display()))?;
        self.files.push(path);
        Ok(())
    }

    /// Writes the next file as a Matrix Market array of integers.
    fn write_array(&mut self, name: &str, matrix: &Matrix<impl Display + Clone>) -> Result<()> {
        self.write(name, |file| {
            writeln!(file, "%%MatrixMarket matrix array integer general")?;
            writeln!(file, "{} {}", matrix.rows(), matrix.columns())?;
            matrix.transpose().entries().iter().try_for_each(|entry| writeln!(file, "{entry}"))
        })
    }

    /// Writes the next file as a square Matrix Market list of integers. The indices given start at 0.
    fn write_entries(&mut self, name: &str, size: usize, entries: &[(usize, usize, i64)]) -> Result<()> {
        self.write_list(name, "integer", [size; 2], entries)
    }

    /// The same for doubles, each as the shortest decimal that reads back as it.
    fn write_doubles(&mut self, name: &str, size: usize, entries: &[(usize, usize, f64)]) -> Result<()> {
        self.write_list(name, "real", [size; 2], entries)
    }

    fn write_list(
        &mut self,
        name: &str,
        field: &str,
        [rows, columns]: [usize; 2],
        entries: &[(usize, usize, impl Debug)],
    ) -> Result<()> {
        self.write(name, |file| {
            writeln!(file, "%%MatrixMarket matrix coordinate {field} general")?;
            writeln!(file, "{rows} {columns} {}", entries.len())?;
            entries.iter().try_for_each(|(i, j, value)| writeln!(file, "{} {} {value:?}", i + 1, j + 1))
        })
    }
}

/// The list of families.
pub(crate) fn help() -> String {
    FAMILIES.iter().fold("Families:".to_owned(), |mut text, family| {
        let _ = write!(text, "\n  {}", family.name);
        family.sizes.iter().for_each(|(size, _)| text.extend([" ", size]));
        text
    })
}

/// Writes an instance to a folder of its own within `parent`.
pub(crate) fn generate(name: &str, sizes: &[u64], seed: u64, parent: &Path) -> Result<Instance> {
    let family = FAMILIES.iter().find(|family| family.name == name && family.sizes.len() == sizes.len());
    let family =
        family.with_context(|| format!("no family `{name}` takes {} sizes\n{}", sizes.len(), help()))?;
    for (size, (letter, least)) in sizes.iter().zip(family.sizes) {
        ensure!(size >= least, "{name} needs {letter} to be at least {least}");
    }
    let words: Vec<String> = sizes.iter().map(u64::to_string).collect();
    let mut instance = Instance {
        name: format!("{name}({})", words.join(", ")),
        directory: parent.join(format!("{name}-{}", words.join("-"))),
        options: Vec::new(),
        files: Vec::new(),
        answer: Value::Null,
    };
    fs::create_dir_all(&instance.directory)
        .with_context(|| format!("cannot write to {}", parent.display()))?;
    let sizes: Vec<usize> = sizes.iter().map(|&size| size.try_into()).collect::<Result<_, _>>()?;
    (family.generate)(&mut instance, &sizes, &mut StdRng::seed_from_u64(seed))?;
    Ok(instance)
}
