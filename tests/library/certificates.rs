//! The stored certificates of format version 1, whole and damaged. They must never be regenerated.

use std::fs;
use std::path::Path;

use dvsf::text::Problem;
use dvsf::{Certificate, CostTable, Kind};
use serde_json::{Value, json};

use crate::damage::damaged;

struct Sample {
    name: String,
    certificate: Value,
    input: String,
}

fn samples() -> Vec<Sample> {
    let paths = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("samples")).unwrap();
    let paths = paths.map(|entry| entry.unwrap().path()).filter(|path| path.extension().unwrap() != "json");
    let sample = |path: std::path::PathBuf| Sample {
        name: path.file_stem().unwrap().to_str().unwrap().to_owned(),
        certificate: serde_json::from_str(&fs::read_to_string(path.with_extension("json")).unwrap()).unwrap(),
        input: fs::read_to_string(path).unwrap(),
    };
    paths.map(sample).collect()
}

fn verify(certificate: &Value, input: &str) -> Option<String> {
    let certificate = Certificate::from_json(&certificate.to_string()).ok()?;
    if certificate.kind() == Kind::Assign {
        return dvsf::verify_assignment(&certificate, &CostTable::parse(input).ok()?).ok();
    }
    dvsf::verify(&certificate, &Problem::parse(input, &certificate.reading()).ok()?).ok()
}

/// Each change of what is claimed, as opposed to what was asked.
fn false_claims(certificate: &Value) -> Vec<Value> {
    let keys = certificate["claim"].as_object().unwrap().keys();
    let claimed =
        keys.filter(|key| !["at", "bound", "discrete", "commutative", "maximize"].contains(&key.as_str()));
    claimed.flat_map(|key| damaged(certificate, &format!("/claim/{key}"))).collect()
}

#[test]
fn every_stored_certificate_opens_whole_and_holds() {
    let mut kinds = Vec::new();
    for Sample { name, certificate, input } in samples() {
        assert!(verify(&certificate, &input).is_some(), "{name}");
        let read = Certificate::from_json(&certificate.to_string()).unwrap();
        assert_eq!(serde_json::from_str::<Value>(&read.to_json()).unwrap(), certificate, "{name}");
        kinds.push(read.kind());
    }
    for kind in [Kind::Det, Kind::Smith, Kind::Dof, Kind::NcRank, Kind::Edmonds, Kind::Assign] {
        assert!(kinds.contains(&kind), "{kind:?}");
    }
}

#[test]
fn no_other_value_is_accepted() {
    for Sample { name, certificate, input } in samples() {
        for claim in false_claims(&certificate) {
            assert_eq!(verify(&claim, &input), None, "{name}: {claim}");
        }
    }
}

#[test]
fn a_claim_with_a_key_that_the_proof_does_not_cover_is_rejected() {
    for Sample { name, certificate, input } in samples() {
        for key in ["structural", "cancelling", "minors", "commutative_rank"] {
            let mut padded = certificate.clone();
            padded["claim"][key] = json!(1);
            assert_eq!(verify(&padded, &input), None, "{name}: {key}");
        }
        let mut padded = certificate.clone();
        padded["reading"]["tolerance"] = json!(1e-9);
        padded["reading"]["set"] = certificate.pointer("/reading/set").cloned().unwrap_or(json!([]));
        assert_eq!(verify(&padded, &input), None, "{name}");
        if certificate["kind"] == "assign" {
            padded["reading"] = json!({ "field": "GF(7)", "set": [] });
            assert_eq!(verify(&padded, &input), None, "{name}");
        }
    }
}

/// Some damage leaves a proof of the true claim, such as another random point. None may prove a false one.
#[test]
fn no_damage_proves_a_false_claim() {
    for Sample { name, certificate, input } in samples() {
        let (all, claims) = (damaged(&certificate, "/proof"), false_claims(&certificate));
        let mut rejected = 0;
        for mut damaged in all.iter().cloned() {
            rejected += usize::from(verify(&damaged, &input).is_none());
            for claim in claims.iter().filter(|claim| {
                claim["claim"].to_string().len() <= certificate["claim"].to_string().len() + 1
            }) {
                damaged["claim"] = claim["claim"].clone();
                assert_eq!(verify(&damaged, &input), None, "{name}: {damaged}");
            }
        }
        assert!(2 * rejected > all.len(), "{name}: only {rejected} of {} were rejected", all.len());
    }
}

#[test]
fn a_damaged_envelope_or_question_changes_the_claim_or_fails() {
    for Sample { name, certificate, input } in samples() {
        let claim = verify(&certificate, &input);
        for pointer in [
            "/format",
            "/version",
            "/kind",
            "/reading",
            "/claim/at",
            "/claim/discrete",
            "/claim/commutative",
            "/claim/maximize",
        ] {
            for damaged in
                certificate.pointer(pointer).map(|_| damaged(&certificate, pointer)).unwrap_or_default()
            {
                let is_same_question = pointer == "/claim/discrete" && input.contains("(n");
                assert!(verify(&damaged, &input) != claim || is_same_question, "{name}: {damaged}");
            }
        }
    }
}

/// No two samples have the same answer to one question.
#[test]
fn no_certificate_fits_another_input() {
    let samples = samples();
    for (first, second) in samples.iter().flat_map(|a| samples.iter().map(move |b| (a, b))) {
        assert!(
            first.name == second.name || verify(&first.certificate, &second.input).is_none(),
            "{} fits {}",
            first.name,
            second.name
        );
    }
}
