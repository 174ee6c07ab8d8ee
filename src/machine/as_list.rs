//! Serde's `with` for anything that is a slice and can be made from a `Vec`.

use std::ops::Deref;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

pub(super) fn serialize<T: Serialize, S: Serializer>(list: &[T], to: S) -> Result<S::Ok, S::Error> {
    list.serialize(to)
}

pub(super) fn deserialize<'de, T, L, D>(from: D) -> Result<L, D::Error>
where
    T: Deserialize<'de>,
    L: From<Vec<T>> + Deref<Target = [T]>,
    D: Deserializer<'de>,
{
    Vec::deserialize(from).map(L::from)
}
