//! A node's name in files.

use std::fmt;

use serde::de::{self, Deserializer, Visitor};
use serde::{Deserialize, Serialize};

/// The id of a node. In a file it is a string or an integer, and `7` is the same as `"7"`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize)]
#[serde(transparent)]
pub struct NodeId(String);

impl NodeId {
    /// The id as it was written.
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The number of the row that an import made this id for, if it is one such as `site-3` or `point-12`.
    #[doc(hidden)]
    pub fn row_of_a_file(&self) -> Option<usize> {
        let number = self.0.strip_prefix("site-").or_else(|| self.0.strip_prefix("point-"))?;
        number.trim_end_matches('+').parse().ok()
    }
}

impl From<&str> for NodeId {
    fn from(id: &str) -> Self {
        Self(id.to_owned())
    }
}

impl From<String> for NodeId {
    fn from(id: String) -> Self {
        Self(id)
    }
}

impl fmt::Display for NodeId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}

impl<'de> Deserialize<'de> for NodeId {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Id;
        impl Visitor<'_> for Id {
            type Value = NodeId;
            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a node id: a string in quotes, or an integer of up to 18 digits")
            }
            fn visit_str<E: de::Error>(self, id: &str) -> Result<NodeId, E> {
                Ok(id.into())
            }
            fn visit_u64<E: de::Error>(self, id: u64) -> Result<NodeId, E> {
                Ok(id.to_string().into())
            }
            fn visit_i64<E: de::Error>(self, id: i64) -> Result<NodeId, E> {
                Ok(id.to_string().into())
            }
        }
        deserializer.deserialize_any(Id)
    }
}
