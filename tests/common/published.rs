//! Published test vectors. They are other people's data, so they lie outside the project.
//!
//! A test that reads them is `#[ignore]`d, and `.ci/run` runs it where the folder is present.

use serde_json::Value;

/// The cases of `../shared/vectors/NAME.jsonl`. Fails unless there are `count` of them.
pub(crate) fn cases(name: &str, count: usize) -> Vec<Value> {
    let root = env!("CARGO_MANIFEST_DIR");
    let path = format!("{root}/../shared/vectors/{name}.jsonl");
    let text = std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{path}: {error}"));
    let cases = Vec::from_iter(text.lines().map(|line| serde_json::from_str(line).unwrap()));
    assert_eq!(cases.len(), count, "{path}");
    cases
}
