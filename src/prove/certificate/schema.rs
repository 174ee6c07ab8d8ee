//! A certificate, as JSON. What a version means must never change: a new form is a new version.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// What every version has.
#[derive(Deserialize)]
pub(super) struct Heading {
    pub(super) format: String,
    pub(super) version: u64,
}

#[derive(Serialize, Deserialize)]
pub(super) struct File {
    pub(super) format: String,
    pub(super) version: u64,
    pub(super) proofs: Vec<Proof>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Proof {
    pub(super) sources: Vec<Source>,
    /// The indices of two grids.
    pub(super) grids: (i8, i8),
    pub(super) views: Vec<View>,
    pub(super) cuts: Vec<String>,
    pub(super) live: BTreeMap<String, Vec<String>>,
    /// By label.
    pub(super) keep: BTreeMap<String, Vec<String>>,
    pub(super) loose: Vec<String>,
    /// Version 1 has none.
    #[serde(default)]
    pub(super) remembered: Vec<String>,
    pub(super) cells: Vec<Cell>,
    /// For each state: a cell, the next state, a cell, the next state, and so on.
    #[serde(default)]
    pub(super) states: Vec<Vec<u32>>,
    /// Version 1 has these instead of `states`. Each numbers its own states, and starts in the first.
    #[serde(default, skip_serializing)]
    pub(super) automata: Vec<Vec<Vec<u32>>>,
    /// With a state for each ray, or in version 1 an automaton.
    pub(super) controls: Vec<(String, Vec<u32>)>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Source {
    pub(super) name: String,
    pub(super) sha256: String,
}

#[derive(Serialize, Deserialize)]
pub(super) struct View {
    pub(super) rays: Vec<String>,
    pub(super) classes: Vec<(Place, Vec<String>)>,
    pub(super) fleeting: BTreeMap<String, Vec<String>>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Place {
    Register(String),
    Field(String, u8),
    Local(u8),
}

#[derive(Serialize, Deserialize)]
pub(super) struct Cell {
    pub(super) view: usize,
    pub(super) first: bool,
    pub(super) marked: bool,
    /// Without those that may hold anything.
    pub(super) registers: BTreeMap<String, String>,
    pub(super) inbox: Vec<Message>,
    /// Both by channel.
    pub(super) waiting: [Option<Waiting>; 2],
    pub(super) departs: [Option<u8>; 2],
}

#[derive(Serialize, Deserialize)]
pub(super) struct Message {
    pub(super) due: u8,
    pub(super) shadow: bool,
    #[serde(rename = "type")]
    pub(super) kind: String,
    pub(super) fields: Vec<String>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Waiting {
    pub(super) due: u8,
    pub(super) at: String,
    pub(super) fields: Vec<String>,
    pub(super) locals: Vec<String>,
}
