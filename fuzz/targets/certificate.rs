//! A certificate, on the first line, is rejected for the input on the others, or the solvers agree with its claim.
#![no_main]

use dvsf::text::Problem;
use dvsf::{Certificate, CostTable, DetQuery, Kind, Options, Silent, SmithQuery, SystemQuery};
use rand::SeedableRng;
use serde_json::{Value, json};

/// The keys of the claim that a solver can speak for, unless it refuses the problem.
fn solved(kind: Kind, claim: &Value, problem: &Problem) -> Option<Value> {
    let (options, rng) = (Options::default(), &mut rand::rngs::StdRng::seed_from_u64(0));
    let (at, bound) = (claim["at"].as_str().map(str::to_owned), claim["bound"].as_i64());
    Some(match kind {
        Kind::Det => {
            let mut query = DetQuery::default();
            (query.at, query.bound) = (at, bound);
            let zeta = dvsf::det(problem, &query, &options, rng, &Silent).ok()?.value.valuation.finite();
            if query.at.is_some() {
                json!({ "order": zeta })
            } else {
                json!({ "degree": zeta.map(|zeta| -zeta) })
            }
        }
        Kind::Smith => {
            let mut query = SmithQuery::default();
            (query.at, query.bound) = (at, bound);
            json!({ "exponents": dvsf::smith(problem, &query, &options, rng, &Silent).ok()?.value.exponents.values() })
        }
        Kind::Dof => {
            let mut query = SystemQuery::default();
            query.discrete = claim["discrete"] == true;
            let found = dvsf::dof(problem, &query, &options, rng, &Silent).ok()?.value;
            json!({ "dof": found.dof, "index": found.index, "rank": found.rank })
        }
        Kind::NcRank => {
            json!({ "nc_rank": dvsf::ncrank(problem, &Default::default(), &options, rng, &Silent).ok()?.value.nc_rank() })
        }
        _ => {
            json!({ "degree": dvsf::edmonds(problem, &Default::default(), &options, rng, &Silent).ok()?.value.degree })
        }
    })
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Some((stored, input)) = text.split_once('\n') else { return };
    let Ok(certificate) = Certificate::from_json(stored) else { return };
    if certificate.kind() == Kind::Assign {
        return drop(CostTable::parse(input).map(|table| dvsf::verify_assignment(&certificate, &table)));
    }
    let Ok(problem) = Problem::parse(input, &certificate.reading()) else { return };
    if dvsf::verify(&certificate, &problem).is_ok() {
        let claim = &serde_json::from_str::<Value>(&certificate.to_json()).unwrap()["claim"];
        for (key, value) in
            solved(certificate.kind(), claim, &problem).iter().flat_map(Value::as_object).flatten()
        {
            assert_eq!(&claim[key], value, "{key}");
        }
    }
});
