//! The values that options may have, and their names.

use assignment::Algorithm;
use dvsf_systems::rounded::Options;

use crate::{DetMethod, EdmondsMethod, NcRankMethod, SmithMethod};

pub const DET_METHODS: [(&str, DetMethod); 4] = [
    ("auto", DetMethod::Auto),
    ("relax", DetMethod::Relax),
    ("faithful", DetMethod::Faithful),
    ("expand", DetMethod::Expand),
];

pub const SMITH_METHODS: [(&str, SmithMethod); 3] =
    [("auto", SmithMethod::Auto), ("expand", SmithMethod::Expand), ("eliminate", SmithMethod::Eliminate)];

pub const NCRANK_METHODS: [(&str, NcRankMethod); 4] = [
    ("auto", NcRankMethod::BlowUp),
    ("blowup", NcRankMethod::BlowUp),
    ("scaling", NcRankMethod::Scaling),
    ("deterministic", NcRankMethod::Deterministic),
];

pub const EDMONDS_METHODS: [(&str, EdmondsMethod); 3] =
    [("auto", EdmondsMethod::Auto), ("relax", EdmondsMethod::Relax), ("expand", EdmondsMethod::Expand)];

pub const ASSIGN_METHODS: [(&str, Algorithm); 3] =
    [("auto", Algorithm::Auto), ("paths", Algorithm::ShortestPaths), ("scaling", Algorithm::CostScaling)];

pub fn size(text: &str) -> Result<u64, &'static str> {
    // A bare number would be bytes, which is rarely what was meant.
    let has_unit = text.ends_with(|c: char| c.is_ascii_alphabetic());
    let bytes = parse_size::parse_size(text).ok().filter(|&bytes| has_unit && bytes > 0);
    bytes.ok_or("give a size with its unit, such as 500MiB or 4GB")
}

pub fn probability(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|p| (0.0..=1.0).contains(p))
        .ok_or("give a probability from 0 to 1, such as 1e-9")
}

pub fn tolerance(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|t| *t == 0.0 || Options::TOLERANCES.contains(t))
        .ok_or("give 0, or a number from 1e-16 to below 1, such as 1e-12")
}
