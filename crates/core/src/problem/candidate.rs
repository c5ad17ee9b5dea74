//! A place where a facility may open.

use std::fmt;

use serde::de::value::MapAccessDeserializer;
use serde::de::{self, Deserializer, MapAccess, Visitor};
use serde::{Deserialize, Serialize, Serializer};

use super::NodeId;
use crate::files::json::optional_whole;

/// A node where a facility may open. In a file it is a bare id, or an object with these keys.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(remote = "Self", deny_unknown_fields)]
#[non_exhaustive]
pub struct Candidate {
    /// Where it is.
    pub node: NodeId,
    /// What people call it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// The other names that it has in a file of sites that lists it several times.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub aliases: Vec<String>,
    /// Whether every plan must open it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub required: bool,
    /// What it costs per unit of time when open, in place of the instance's `site_cost`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cost: Option<f64>,
    /// The fewest servers it may have when open; 1 if not given.
    #[serde(default, deserialize_with = "optional_whole", skip_serializing_if = "Option::is_none")]
    pub min_servers: Option<u32>,
    /// The most servers it may have; no limit if not given.
    #[serde(default, deserialize_with = "optional_whole", skip_serializing_if = "Option::is_none")]
    pub max_servers: Option<u32>,
    /// The highest arrival rate that it may have in any period; no limit if not given.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub capacity: Option<f64>,
    /// The rate of its servers, in place of the instance's `service_rate`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub service_rate: Option<f64>,
}

impl Candidate {
    /// An optional site at `node`, with no limits on its servers.
    pub fn new(node: impl Into<NodeId>) -> Self {
        Self {
            node: node.into(),
            name: None,
            aliases: Vec::new(),
            required: false,
            cost: None,
            min_servers: None,
            max_servers: None,
            capacity: None,
            service_rate: None,
        }
    }
}

impl Serialize for Candidate {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if *self == Self::new(self.node.clone()) {
            self.node.serialize(serializer)
        } else {
            Self::serialize(self, serializer)
        }
    }
}

impl<'de> Deserialize<'de> for Candidate {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct IdOrObject;
        impl<'de> Visitor<'de> for IdOrObject {
            type Value = Candidate;
            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a node id (a string or an integer), or an object with the key \"node\"")
            }
            fn visit_str<E: de::Error>(self, id: &str) -> Result<Candidate, E> {
                Ok(Candidate::new(id))
            }
            fn visit_u64<E: de::Error>(self, id: u64) -> Result<Candidate, E> {
                Ok(Candidate::new(id.to_string()))
            }
            fn visit_i64<E: de::Error>(self, id: i64) -> Result<Candidate, E> {
                Ok(Candidate::new(id.to_string()))
            }
            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Candidate, A::Error> {
                Candidate::deserialize(MapAccessDeserializer::new(map))
            }
        }
        deserializer.deserialize_any(IdOrObject)
    }
}
