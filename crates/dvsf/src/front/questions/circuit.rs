//! The answer of `dof` for a netlist, in the terms of the circuit.

use dvsf_circuit::{Circuit, Finding, FindingKind, FindingList, Findings};
use serde::Serialize;

use crate::front::report::{Report, count, list};
use crate::front::{diagnosis, groups};
use crate::{Certainty, Freedom};

/// A person is shown this many findings of each list.
const MOST_SHOWN: usize = 8;

/// The key `circuit`.
#[derive(Serialize)]
struct Keys<'a> {
    dialect: dvsf_circuit::Dialect,
    unknowns: Vec<String>,
    devices: usize,
    rounded_elements: Vec<&'a str>,
    #[serde(flatten)]
    findings: &'a Findings,
    #[serde(flatten)]
    certainty: Certainty,
}

/// What was found about a circuit, beside the count of its equations.
pub(super) struct Found<'a> {
    pub(super) circuit: &'a Circuit,
    pub(super) findings: &'a Findings,
    pub(super) certainty: Certainty,
}

impl Found<'_> {
    pub(super) fn add_keys(&self, report: &mut Report) {
        let Self { circuit, findings, certainty } = *self;
        let keys = Keys {
            dialect: circuit.dialect(),
            unknowns: circuit.unknowns().collect(),
            devices: circuit.device_count(),
            rounded_elements: circuit.rounded_elements(),
            findings,
            certainty,
        };
        report.key("circuit", keys);
    }

    pub(super) fn explain(&self, report: &mut Report, freedom: &Freedom) {
        let findings = self.findings;
        report.key("dc_defect", findings.dc.count);
        match freedom.dof {
            Some(order) => self.explain_order(report, order),
            None => {
                report.replace_headline(
                    "The circuit is singular: it has no solution, or infinitely many".to_owned(),
                );
                report.reason(format!(
                    "Its equations are dependent at every frequency, with defect {}:",
                    findings.singular.count
                ));
                report.reasons(lines(&findings.singular, &[]));
                let open = freedom.diagnosis.undetermined.iter().flatten();
                report.reasons(self.undetermined(
                    "Undetermined",
                    Vec::from_iter(open.map(|&column| groups::unknown(column, self.circuit.problem()))),
                ));
            }
        }
        report.reasons(diagnosis::differentiated(freedom, self.circuit.problem()));
        let is_wrong = |counted: &i64| freedom.dof.is_some_and(|dof| i64::try_from(dof) != Ok(*counted));
        report.reasons(freedom.structural.filter(is_wrong).map(|counted| {
            format!("Structural analysis of the nodal equations counts {counted}, which is wrong.")
        }));
        self.explain_dc(report);
        report.reasons(freedom.diagnosis.special.iter().flat_map(diagnosis::special));
        report.reasons(diagnosis::certainty(self.certainty));
    }

    fn explain_order(&self, report: &mut Report, order: u64) {
        let Findings { storage_elements, constraints, hidden_constraints: hidden, .. } = self.findings;
        let storage = count(storage_elements, "storage element");
        report.reason(match constraints.count + hidden.count {
            0 if order == 0 => "The circuit has order 0: it stores no energy.".to_owned(),
            0 => format!("The circuit has order {order}: {storage}, and no constraint."),
            lost => format!("The circuit has order {order}: {storage}, less {}:", count(lost, "constraint")),
        });
        report.reasons(lines(constraints, &[]));
        if hidden.count > 0 {
            let more = if constraints.count > 0 { "more " } else { "" };
            let end = if hidden.listed.is_empty() { "" } else { ", among them:" };
            report.reason(format!("  {} {more}that only the gains or the values cause{end}", hidden.count));
            report.reasons(hidden.listed.iter().take(MOST_SHOWN).map(|finding| format!("    {finding}")));
        }
    }

    fn explain_dc(&self, report: &mut Report) {
        let Findings { dc, singular, dc_undetermined, .. } = self.findings;
        if dc.count == 0 {
            report.reason("The equations of the DC operating point are not singular.");
        } else if dc.count > singular.count {
            let cause = if singular.count > 0 { ", for those reasons and these" } else { "" };
            report.reason(format!("The DC operating point is singular, with defect {}{cause}:", dc.count));
            report.reasons(lines(dc, &singular.listed));
            report.reasons(self.undetermined("Undetermined at DC", dc_undetermined.clone()));
        }
    }

    fn undetermined(&self, heading: &str, unknowns: Vec<String>) -> Option<String> {
        (!unknowns.is_empty()).then(|| format!("{heading}: {}", list(unknowns)))
    }
}

/// The first few findings that are not `known`, with some of each kind, and how many more there are of each.
fn lines(all: &FindingList, known: &[Finding]) -> Vec<String> {
    // Many known findings are shown again, rather than compared with each of the others.
    let known = if known.len() > MOST_SHOWN { &[] } else { known };
    let new: Vec<&Finding> = all.listed.iter().filter(|finding| !known.contains(finding)).collect();
    let kinds = Vec::from_iter(new.chunk_by(|a, b| a.kind == b.kind));
    let share = if new.len() <= MOST_SHOWN { MOST_SHOWN } else { MOST_SHOWN / kinds.len() };
    let mut shown = Vec::new();
    for alike in kinds {
        shown.extend(alike.iter().take(share).map(|finding| format!("  {finding}")));
        let noun = match alike[0].kind {
            FindingKind::Floating => "more floating part",
            FindingKind::Cutset => "more cutset",
            FindingKind::Loop => "more loop",
            FindingKind::Coupling => "more perfect coupling",
            _ => "more dependent group",
        };
        shown.extend(
            (alike.len() > share)
                .then(|| format!("  and {}, which --json lists", count(alike.len() - share, noun))),
        );
    }
    let unlisted = all.count.saturating_sub(all.listed.len());
    shown.extend((unlisted > 0).then(|| format!("  and {unlisted} that are too large to list")));
    shown
}
