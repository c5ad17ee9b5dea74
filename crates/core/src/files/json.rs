//! JSON parsing whose errors name the place and the mend.

use std::fmt;
use std::marker::PhantomData;

use serde::Deserialize;
use serde::de::value::MapAccessDeserializer;
use serde::de::{self, DeserializeOwned, Deserializer, MapAccess, Unexpected, Visitor};

use crate::error::{Error, Result};
use crate::words::{printable, quoted, suggestion};

/// Parses a JSON object of one of our formats, of which `newest` is the latest version known.
pub fn parse_versioned<T: DeserializeOwned>(text: &str, newest: u32) -> Result<T> {
    // The version comes first: whatever else looks wrong in a newer file may be right.
    check_version(text, newest)?;
    parse(text)
}

/// Refuses a JSON object of a version after `newest`. Any other fault is left for the parser.
pub fn check_version(text: &str, newest: u32) -> Result<()> {
    #[derive(Deserialize)]
    struct Header {
        format: f64,
    }
    if let Ok(Header { format }) = serde_json::from_str(text)
        && format > f64::from(newest)
    {
        let fault = format!("the file has format {format}, and this queueloc reads formats up to {newest}");
        return Err(Error::input("format", fault, "upgrade queueloc"));
    }
    Ok(())
}

/// Parses a JSON object.
pub fn parse<T: DeserializeOwned>(text: &str) -> Result<T> {
    if text.trim().is_empty() {
        return Err(Error::input("", "the file is empty", "give a JSON file as docs/formats.md describes"));
    }
    // Tracking the path is slow, so it is done only to describe a failure.
    let plain = match serde_json::from_str::<Object<T>>(text) {
        Ok(Object(value)) => return Ok(value),
        Err(error) => error,
    };
    let tracked = serde_path_to_error::deserialize::<_, Object<T>>(&mut serde_json::Deserializer::from_str(text));
    let path = tracked.err().map(|error| error.path().to_string()).unwrap_or_default();
    Err(explain(&plain, path.trim_matches(['.', '?']), text))
}

fn explain(error: &serde_json::Error, path: &str, text: &str) -> Error {
    let (line, column) = (error.line(), error.column());
    let position = format!("line {line}, column {column}");
    let place = if path.is_empty() { position } else { format!("{} ({position})", printable(path)) };
    let message = error.to_string();
    let message = message.rsplit_once(" at line ").map_or(message.as_str(), |(head, _)| head);
    let rest = text.lines().nth(line.saturating_sub(1)).and_then(|row| row.get(column.saturating_sub(1)..));
    let (fault, mend) = if let Some(advice) = explain_key(message) {
        advice
    } else if error.is_eof() {
        ("the JSON stops short".into(), "check that the whole file was saved or copied".into())
    } else if message == "number out of range"
        || rest.is_some_and(|rest| ["NaN", "Inf"].iter().any(|word| rest.starts_with(word)))
    {
        ("the number is not finite".into(), "give a finite number".into())
    } else if error.is_syntax() {
        (
            format!("this is not valid JSON ({message})"),
            "mend the syntax there: JSON has double quotes, and no comments or trailing commas".into(),
        )
    } else if let Some((found, wanted)) = message.rsplit_once(", expected ") {
        let found = found.split_once(": ").map_or(found, |(_, found)| found);
        let wanted = if wanted == "f64" { "a number, without quotes" } else { wanted };
        (format!("found {}", found.chars().take(80).collect::<String>()), format!("give {wanted}"))
    } else {
        (message.to_owned(), "see docs/formats.md".into())
    };
    Error::input(place, fault, mend)
}

/// The fault and the mend behind one of serde's messages about a key.
pub fn explain_key(message: &str) -> Option<(String, String)> {
    if let Some(key) = message.strip_prefix("missing field ") {
        return Some((format!("the key {} is missing", quoted(key.trim_matches('`'))), "add it".into()));
    }
    if let Some(key) = message.strip_prefix("duplicate field ") {
        return Some((format!("the key {} appears twice", quoted(key.trim_matches('`'))), "keep one".into()));
    }
    let (key, expected) = message.strip_prefix("unknown field `")?.rsplit_once("`, expected ")?;
    let known: Vec<&str> = expected.split('`').skip(1).step_by(2).collect();
    let mend = suggestion(key, known.iter().copied())
        .unwrap_or_else(|| format!("remove it, or use one of: {}", known.join(", ")));
    Some((format!("unknown key {}", quoted(key)), mend))
}

/// A `T` written as an object. Serde alone would also fill a struct from an array, by position.
struct Object<T>(T);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Object<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Keys<T>(PhantomData<T>);
        impl<'de, T: Deserialize<'de>> Visitor<'de> for Keys<T> {
            type Value = T;
            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("an object, in braces")
            }
            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<T, A::Error> {
                T::deserialize(MapAccessDeserializer::new(map))
            }
        }
        deserializer.deserialize_map(Keys(PhantomData)).map(Object)
    }
}

/// For `deserialize_with`: an object.
pub(crate) fn object<'de, D: Deserializer<'de>, T: Deserialize<'de>>(deserializer: D) -> Result<T, D::Error> {
    Object::deserialize(deserializer).map(|Object(item)| item)
}

/// For `deserialize_with`: a list of objects.
pub(crate) fn objects<'de, D: Deserializer<'de>, T: Deserialize<'de>>(deserializer: D) -> Result<Vec<T>, D::Error> {
    Ok(Vec::<Object<T>>::deserialize(deserializer)?.into_iter().map(|Object(item)| item).collect())
}

/// For `deserialize_with`: an object or null.
pub(crate) fn optional_object<'de, D: Deserializer<'de>, T: Deserialize<'de>>(
    deserializer: D,
) -> Result<Option<T>, D::Error> {
    Ok(Option::<Object<T>>::deserialize(deserializer)?.map(|Object(item)| item))
}

/// A count, which data-frame libraries write as `3.0`.
struct Whole(u32);

impl<'de> Deserialize<'de> for Whole {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Number;
        impl Visitor<'_> for Number {
            type Value = Whole;
            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a whole number from 0 to 4 billion, without quotes")
            }
            fn visit_u64<E: de::Error>(self, n: u64) -> Result<Whole, E> {
                u32::try_from(n).map(Whole).map_err(|_| E::invalid_value(Unexpected::Unsigned(n), &self))
            }
            fn visit_f64<E: de::Error>(self, x: f64) -> Result<Whole, E> {
                if f64::from(x as u32) == x {
                    Ok(Whole(x as u32))
                } else {
                    Err(E::invalid_value(Unexpected::Float(x), &self))
                }
            }
        }
        deserializer.deserialize_any(Number)
    }
}

/// For `deserialize_with`: a count.
pub fn whole<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u32, D::Error> {
    Whole::deserialize(deserializer).map(|Whole(n)| n)
}

/// For `deserialize_with`: a count or null.
pub(crate) fn optional_whole<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<u32>, D::Error> {
    Ok(Option::<Whole>::deserialize(deserializer)?.map(|Whole(n)| n))
}

/// JSON with one line for each key of `value`, and one for each item of a list under a key.
pub fn to_lines(value: &impl serde::Serialize) -> String {
    let mut bytes = Vec::new();
    let mut serializer = serde_json::Serializer::with_formatter(&mut bytes, super::layout::TwoLevels::default());
    // Writing to memory cannot fail, and every key of our types is a string.
    let _ = value.serialize(&mut serializer);
    bytes.push(b'\n');
    String::from_utf8_lossy(&bytes).into_owned()
}

/// [`to_lines`] for a value with no version of its own, after `"format": 1`.
pub fn with_format<T: serde::Serialize>(value: &T) -> String {
    #[derive(serde::Serialize)]
    struct Versioned<'a, T> {
        format: u32,
        #[serde(flatten)]
        value: &'a T,
    }
    to_lines(&Versioned { format: 1, value })
}
