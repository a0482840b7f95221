//! What every certificate has: its header, how the input was read, a claim and a proof.

use dvsf_model::{Error, Model};
use dvsf_text::TableOptions;
use serde::{Deserialize, Serialize};

use crate::assign;
use crate::symbols::{DegreeClaim, DegreeProof, RankClaim, RankProof};
use crate::valuation::{DetClaim, DetProof, DofClaim, DofProof, SmithClaim, SmithProof};

const FORMAT: &str = "dvsf-certificate";
const VERSION: u64 = 1;

/// A claim about an input, with its proof.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Certificate {
    format: String,
    version: u64,
    #[serde(default, skip_serializing_if = "Reading::is_plain")]
    reading: Reading,
    #[serde(flatten)]
    pub(crate) body: Body,
}

/// The options with which the input was read. They are part of the claim.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Reading {
    field: Option<String>,
    set: Vec<String>,
    /// Of a table of costs.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    layout: Option<Layout>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Layout {
    header: Option<bool>,
    labels: Option<bool>,
    edges: bool,
}

impl Reading {
    fn is_plain(&self) -> bool {
        *self == Self::default()
    }
}

/// Each kind has a `claim` and a `proof`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(crate) enum Body {
    Det { claim: DetClaim, proof: DetProof },
    Smith { claim: SmithClaim, proof: SmithProof },
    Dof { claim: DofClaim, proof: DofProof },
    NcRank { claim: RankClaim, proof: RankProof },
    Edmonds { claim: DegreeClaim, proof: DegreeProof },
    Assign(assign::Assign),
}

/// The command whose answer a certificate proves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// `det`.
    Det,
    /// `smith`.
    Smith,
    /// `dof`.
    Dof,
    /// `ncrank`.
    NcRank,
    /// `edmonds`.
    Edmonds,
    /// `assign`, whose input is a table of costs and not a problem.
    Assign,
}

/// Why a certificate does not prove its claim about an input.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Rejection(pub(crate) String);

impl From<Error> for Rejection {
    fn from(error: Error) -> Self {
        let cause =
            if let Error::Refused(refusal) = &error { refusal.cause().to_owned() } else { error.to_string() };
        Self(format!("the claim does not fit the input: {cause}"))
    }
}

/// Rejects the certificate, for the reason given, unless `holds`.
pub(crate) fn require(holds: bool, reason: &str) -> Result<(), Rejection> {
    if holds { Ok(()) } else { Err(Rejection(reason.to_owned())) }
}

fn check_header(format: &str, version: u64) -> Result<(), Rejection> {
    require(format == FORMAT, "this is not a dvsf certificate")?;
    require(
        version == VERSION,
        &format!("the certificate has version {version}, and this program reads {VERSION}"),
    )
}

impl Certificate {
    /// Checks the format and the version, which serde alone does not.
    pub(crate) fn check_header(&self) -> Result<(), Rejection> {
        check_header(&self.format, self.version)
    }

    #[cfg(feature = "find")]
    pub(crate) fn new(body: Body) -> Self {
        Self { format: FORMAT.to_owned(), version: VERSION, reading: Reading::default(), body }
    }

    /// Reads a stored certificate. Nothing is checked yet but its form.
    pub fn from_json(text: &str) -> Result<Self, Rejection> {
        #[derive(Deserialize)]
        struct Header {
            format: String,
            version: u64,
        }
        let malformed = |error| Rejection(format!("the certificate is malformed: {error}"));
        let Header { format, version } = serde_json::from_str(text).map_err(malformed)?;
        check_header(&format, version)?;
        serde_json::from_str(text).map_err(malformed)
    }

    /// The certificate as it is stored.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("every key is a string") + "\n"
    }

    /// The command whose answer it proves.
    pub fn kind(&self) -> Kind {
        match self.body {
            Body::Det { .. } => Kind::Det,
            Body::Smith { .. } => Kind::Smith,
            Body::Dof { .. } => Kind::Dof,
            Body::NcRank { .. } => Kind::NcRank,
            Body::Edmonds { .. } => Kind::Edmonds,
            Body::Assign(_) => Kind::Assign,
        }
    }

    /// Records the field and the values of parameters with which the problem was read.
    #[must_use]
    pub fn with_reading(self, options: &dvsf_text::Options) -> Self {
        Self {
            reading: Reading { field: options.field.clone(), set: options.values.clone(), ..self.reading },
            ..self
        }
    }

    /// Records the options with which a table of costs was read.
    #[must_use]
    pub fn with_layout(mut self, options: &TableOptions) -> Self {
        let TableOptions { header, labels, edges, .. } = *options;
        self.reading.layout =
            (*options != TableOptions::default()).then_some(Layout { header, labels, edges });
        self
    }

    /// The options with which to read the table for [`verify_assignment`](crate::verify_assignment).
    pub fn layout(&self) -> TableOptions {
        let mut options = TableOptions::default();
        if let Some(Layout { header, labels, edges }) = self.reading.layout {
            (options.header, options.labels, options.edges) = (header, labels, edges);
        }
        options
    }

    /// Whether the claim is about the input with another field, with values for its parameters, or in a given layout.
    ///
    /// [`reading`](Self::reading) and [`layout`](Self::layout) then say which. The claim need not hold for the input as it stands.
    pub fn alters_input(&self) -> bool {
        !self.reading.is_plain()
    }

    /// The options with which to read the problem for [`verify`].
    pub fn reading(&self) -> dvsf_text::Options {
        let bound = match &self.body {
            Body::Det { claim, .. } => claim.bound,
            Body::Smith { claim, .. } => claim.bound,
            _ => None,
        };
        let mut options = dvsf_text::Options::default();
        options.field.clone_from(&self.reading.field);
        options.values.clone_from(&self.reading.set);
        options.bound = bound.map(|bound| bound.max(0).unsigned_abs());
        options
    }
}

/// Checks that a certificate proves its claim about `model`, and returns that claim as a sentence.
///
/// The model must have been read with the certificate's [`reading`](Certificate::reading), and is rejected
/// otherwise. The check is deterministic, and its exact arithmetic is limited in proportion to the sizes of the two.
pub fn verify(certificate: &Certificate, model: &Model) -> Result<String, Rejection> {
    certificate.check_header()?;
    require(
        !certificate.alters_input() || dvsf_text::was_read_with(model, &certificate.reading()),
        "the input was not read with the field and the values that the certificate records",
    )?;
    let is_table = certificate.kind() == Kind::Assign;
    require(is_table || certificate.reading.layout.is_none(), "only a table of costs has a layout")?;
    let claim = match &certificate.body {
        Body::Det { claim, proof } => claim.check(proof, model),
        Body::Smith { claim, proof } => claim.check(proof, model),
        Body::Dof { claim, proof } => claim.check(proof, model),
        Body::NcRank { claim, proof } => claim.check(proof, model),
        Body::Edmonds { claim, proof } => claim.check(proof, model),
        Body::Assign(_) => Err(Rejection("the certificate is about a table of costs".to_owned())),
    }?;
    let Reading { field, set, .. } = &certificate.reading;
    let field = field.iter().map(|field| format!("over {}, ", field.escape_debug()));
    Ok(field
        .chain(set.iter().map(|value| format!("with {}, ", value.escape_debug())))
        .chain([claim])
        .collect())
}
