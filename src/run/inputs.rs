//! The strings that lie on the rays when a run starts.

use std::collections::BTreeMap;
use std::sync::Arc;

/// What the program's rays hold at the start. The rest are empty.
#[derive(Debug, Clone, Default)]
pub struct Inputs(pub(crate) Vec<Input>, BTreeMap<String, usize>);

#[derive(Debug, Clone, Default)]
pub(crate) struct Input {
    pub(crate) ray: String,
    /// In cell order.
    pub(crate) text: Arc<String>,
    /// Repeated for ever after `text`. Empty on a finite ray.
    pub(crate) cycle: Arc<[char]>,
}

impl Inputs {
    /// No inputs.
    pub fn new() -> Self {
        Self::default()
    }

    /// Puts `text` on `ray`, from cell 1.
    #[must_use]
    pub fn text(mut self, ray: &str, text: impl Into<String>) -> Self {
        self.entry(ray).text = Arc::new(text.into());
        self
    }

    /// Puts a number on `ray`. It is written in ordinary digit order, and lies units first.
    #[must_use]
    pub fn number(self, ray: &str, number: impl ToString) -> Self {
        self.text(ray, number.to_string().chars().rev().collect::<String>())
    }

    /// Makes `ray` endless: `text` repeats for ever after the ray's own. An empty `text` adds nothing.
    #[must_use]
    pub fn cycle(mut self, ray: &str, text: &str) -> Self {
        self.entry(ray).cycle = text.chars().collect();
        self
    }

    /// Fails on the first input that is not among `rays`.
    pub(crate) fn check_names(&self, rays: &[String]) -> Result<(), SetupError> {
        let known: std::collections::HashSet<&String> = rays.iter().collect();
        match self.0.iter().find(|input| !known.contains(&input.ray)) {
            Some(input) => Err(SetupError::UnknownRay(input.ray.clone())),
            None => Ok(()),
        }
    }

    fn entry(&mut self, ray: &str) -> &mut Input {
        let index = *self.1.entry(ray.to_owned()).or_insert_with(|| {
            self.0.push(Input {
                ray: ray.to_owned(),
                ..Input::default()
            });
            self.0.len() - 1
        });
        &mut self.0[index]
    }
}

/// Why a run cannot start.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SetupError {
    /// An input names a ray that the program does not have.
    #[error("the program has no ray `{0}`")]
    UnknownRay(String),
    /// A setting is out of range, or does not go with the program or the engine.
    #[error("{0}")]
    Setting(String),
}
