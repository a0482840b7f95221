//! Proofs that can be stored, and checked without a solver. `docs/certificates.md` gives the format.

pub(crate) mod assign;

use serde::{Deserialize, Serialize};

const FORMAT: &str = "dvsf-certificate";
const VERSION: u64 = 1;

/// A claim about an input, with its proof.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Certificate {
    format: String,
    version: u64,
    #[serde(flatten)]
    pub(crate) body: Body,
}

/// Each kind has a `claim` and a `proof`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub(crate) enum Body {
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

/// Rejects the certificate, for the reason given, unless `holds`.
pub(crate) fn require(holds: bool, reason: &str) -> Result<(), Rejection> {
    if holds { Ok(()) } else { Err(Rejection(reason.to_owned())) }
}

impl Certificate {
    pub(crate) fn new(body: Body) -> Self {
        Self { format: FORMAT.to_owned(), version: VERSION, body }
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
        require(format == FORMAT, "this is not a dvsf certificate")?;
        require(
            version == VERSION,
            &format!("the certificate has version {version}, and this program reads {VERSION}"),
        )?;
        serde_json::from_str(text).map_err(malformed)
    }

    /// The certificate as it is stored.
    pub fn to_json(&self) -> String {
        serde_json::to_string(self).expect("every key is a string") + "\n"
    }

    /// The command whose answer it proves.
    pub fn kind(&self) -> Kind {
        match self.body {
            Body::Assign(_) => Kind::Assign,
        }
    }
}
