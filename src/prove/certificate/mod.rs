//! Certificates: invariants as files, tied to the sources that they are about.

mod names;
mod read;
mod schema;
mod write;

use sha2::{Digest, Sha256};

use super::invariant::Invariant;
use super::model::scope::Scope;
use crate::Source;
use crate::firmware::stock::SOURCES;
pub(super) use names::Names;

const FORMAT: &str = "mka certificate";
const VERSION: u64 = 2;

/// Why a certificate was not read.
#[derive(Debug)]
pub(crate) enum Unreadable {
    /// It is no certificate that this release knows.
    Malformed(String),
    /// It is about something else.
    Foreign(String),
}

/// One proof for each scope.
pub(crate) fn write(proofs: &[(&Scope, &Invariant)]) -> String {
    let proofs = proofs
        .iter()
        .map(|(scope, invariant)| write::proof(scope, invariant))
        .collect();
    let file = schema::File {
        format: FORMAT.to_owned(),
        version: VERSION,
        proofs,
    };
    serde_json::to_string(&file).expect("all keys are strings") + "\n"
}

/// The invariants are well formed, but have yet to be checked.
pub(crate) fn read(text: &str, scopes: &[Scope]) -> Result<Vec<Invariant>, Unreadable> {
    let malformed = |error: serde_json::Error| {
        Unreadable::Malformed(format!("it is damaged, or no certificate: {error}"))
    };
    let schema::Heading { format, version } = serde_json::from_str(text).map_err(malformed)?;
    if format != FORMAT {
        return Err(Unreadable::Malformed("it is no certificate".to_owned()));
    }
    if !(1..=VERSION).contains(&version) {
        return Err(Unreadable::Malformed(format!(
            "it has version {version}, and this release reads only versions 1 to {VERSION}"
        )));
    }
    let file: schema::File = serde_json::from_str(text).map_err(malformed)?;
    if file.proofs.len() != scopes.len() {
        let (proofs, wanted) = (file.proofs.len(), scopes.len());
        return Err(Unreadable::Foreign(format!(
            "its count of proofs is {proofs}, and should be {wanted}"
        )));
    }
    let invariant = |(proof, scope): (schema::Proof, &Scope)| {
        compare_sources(&proof.sources, &sources(scope)).map_err(Unreadable::Foreign)?;
        read::proof(scope, proof, version)
            .map_err(|why| Unreadable::Malformed(format!("it is damaged: {why}")))
    };
    file.proofs.into_iter().zip(scopes).map(invariant).collect()
}

/// An unchanged copy counts too.
fn is_stock(source: &Source) -> bool {
    SOURCES.iter().any(|it| it.text() == source.text())
}

/// A driver's certificate is not tied to the stock files, so that it outlives a change to their
/// comments. The checker runs on them as they are.
fn sources(scope: &Scope) -> Vec<schema::Source> {
    let all = scope
        .program
        .sources()
        .iter()
        .skip(scope.is_interpreter().into());
    let own = all.filter(|it| scope.is_interpreter() || !is_stock(it));
    own.map(|source| schema::Source {
        name: source.name().to_owned(),
        sha256: Sha256::digest(source.text())
            .iter()
            .map(|byte| format!("{byte:02x}"))
            .collect(),
    })
    .collect()
}

/// By their texts, so that files may be moved.
fn compare_sources(then: &[schema::Source], now: &[schema::Source]) -> Result<(), String> {
    let lacking = |from: &[schema::Source], source: &schema::Source| {
        from.iter().all(|it| it.sha256 != source.sha256)
    };
    match (
        now.iter().find(|it| lacking(then, it)),
        then.iter().find(|it| lacking(now, it)),
    ) {
        (Some(source), _) => Err(format!("it was not made for this text of {}", source.name)),
        (None, Some(source)) => Err(format!(
            "it was made with {}, which is not given",
            source.name.escape_debug()
        )),
        (None, None) => Ok(()),
    }
}
