//! Zones: the rows of the user's file of demand, with their own ids and columns. No proof depends on them.

use std::fmt;

use serde::de::{self, Deserializer, MapAccess, Visitor};
use serde::{Deserialize, Serialize, Serializer};

use super::NodeId;

/// What one zone has in one of the `zone_columns`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum ZoneValue {
    /// The cell is empty, which a file writes as `null`.
    Empty,
    /// A figure, such as an income.
    Number(f64),
    /// A name or a code.
    Text(String),
}

/// The zones that the customers of a node or a street live in, each with a weight. A zone has the part of those customers
/// that its weight is of all the weights.
///
/// In a file it is one zone's id, or an object such as `{"north": 30, "south": 10}`.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ZoneShares(pub Vec<(String, f64)>);

impl ZoneShares {
    /// All the customers live in the zone with this id.
    pub fn whole(zone: impl Into<String>) -> Self {
        Self(vec![(zone.into(), 1.0)])
    }

    /// Whether the customers are in no zone.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each zone's id, with its share of the customers. The shares add up to 1.
    pub fn shares(&self) -> impl Iterator<Item = (&str, f64)> {
        let total: f64 = self.0.iter().map(|zone| zone.1).sum();
        self.0.iter().map(move |(zone, weight)| (zone.as_str(), weight / total))
    }
}

impl fmt::Display for ZoneValue {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => Ok(()),
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => f.write_str(text),
        }
    }
}

impl Serialize for ZoneValue {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Empty => serializer.serialize_none(),
            Self::Number(number) if number.fract() == 0.0 && number.abs() < 1e15 => {
                serializer.serialize_i64(number as i64)
            }
            Self::Number(number) => serializer.serialize_f64(number),
            Self::Text(ref text) => serializer.serialize_str(text),
        }
    }
}

impl<'de> Deserialize<'de> for ZoneValue {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        use serde_json::Value;
        match Value::deserialize(deserializer)? {
            Value::Null => Ok(Self::Empty),
            Value::String(text) => Ok(Self::Text(text)),
            // A whole number with more digits than a double keeps is a code.
            Value::Number(number) => Ok(match number.as_f64().filter(|value| number.is_f64() || value.abs() < 1e15) {
                Some(value) => Self::Number(value),
                None => Self::Text(number.to_string()),
            }),
            _ => Err(de::Error::custom("a zone's value must be text, a number or null")),
        }
    }
}

impl Serialize for ZoneShares {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.0[..] {
            [(zone, _)] => serializer.serialize_str(zone),
            zones => serializer.collect_map(zones.iter().map(|(zone, weight)| (zone, weight))),
        }
    }
}

impl<'de> Deserialize<'de> for ZoneShares {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct IdOrWeights;
        impl<'de> Visitor<'de> for IdOrWeights {
            type Value = ZoneShares;
            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a zone's id, or an object with a weight for each zone")
            }
            fn visit_str<E: de::Error>(self, id: &str) -> Result<ZoneShares, E> {
                Ok(ZoneShares::whole(id))
            }
            fn visit_u64<E: de::Error>(self, id: u64) -> Result<ZoneShares, E> {
                Ok(ZoneShares::whole(id.to_string()))
            }
            fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<ZoneShares, A::Error> {
                let mut zones = Vec::new();
                while let Some((id, weight)) = map.next_entry::<NodeId, f64>()? {
                    zones.push((id.to_string(), weight));
                }
                Ok(ZoneShares(zones))
            }
        }
        deserializer.deserialize_any(IdOrWeights)
    }
}
