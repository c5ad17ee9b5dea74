//! A short value that changes when an instance does, so that a log cannot mix two under one name.
//!
//! It is taken from the instance's JSON, so a key that is added to [`Instance`] counts without being
//! listed here. Such a key must be left out of the JSON while it has its default, as the file format
//! also requires; an instance that does not use it then keeps its fingerprint.
//!
//! An instance with only the keys of format 1 has the value that logs already hold, which ignores
//! coordinates. In any other instance everything but the labels counts, since a new key may give
//! coordinates a meaning.

mod digest;
mod format_1;

use digest::Digest;
use format_1::Format1;
use queueloc_core::error::{Error, Result};
use queueloc_core::problem::Instance;

pub(super) fn of(instance: &Instance) -> Result<String> {
    let fingerprint = serde_json::to_string(&without_labels(instance)).and_then(|json| of_json(&json));
    fingerprint.map_err(|error| Error::Internal(format!("an instance has no fingerprint ({error})")))
}

/// What only describes an instance may be edited while its study runs.
fn without_labels(instance: &Instance) -> Instance {
    let mut bare = instance.clone();
    (bare.format, bare.name, bare.description, bare.attribution, bare.units) = (1, None, None, None, None);
    bare.candidates.iter_mut().for_each(|candidate| (candidate.name, candidate.aliases) = Default::default());
    (bare.words, bare.open_hours, bare.zone_columns, bare.zones, bare.basemap) = Default::default();
    bare.nodes.iter_mut().for_each(|node| (node.zones, node.outline) = Default::default());
    bare.edges.iter_mut().for_each(|edge| (edge.name, edge.zones) = Default::default());
    bare
}

fn of_json(json: &str) -> serde_json::Result<String> {
    let hash = match serde_json::from_str::<Format1>(json) {
        Ok(instance) => instance.hash(),
        Err(_) => serde_json::from_str::<Digest>(json)?.0,
    };
    Ok(format!("{hash:016x}"))
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;
    use std::path::Path;

    use serde_json::{Value, json};

    use super::*;
    use crate::experiment::{RunOptions, Study};
    use crate::testing::example;

    /// The fingerprint that `instance` would have if it had these keys too, each in the object at a JSON pointer.
    fn with_keys(instance: &Instance, keys: &[(&str, &str, Value)]) -> String {
        let mut json = serde_json::to_value(without_labels(instance)).unwrap();
        for (object, key, value) in keys {
            json.pointer_mut(object).unwrap()[key] = value.clone();
        }
        of_json(&json.to_string()).unwrap()
    }

    #[test]
    fn every_value_of_a_new_key_at_any_depth_gives_another_fingerprint() {
        let problem = example();
        let values = json!([0, 1, 2.5, "1", "", true, false, null, [], {}, [1, 2], [2, 1], [[1], [2]], [[1, 2]],
            [[null, 1]], [[1, null]], {"a": 1, "b": 2}, {"a": 2, "b": 1}]);
        let mut seen = HashSet::from([of(problem.instance()).unwrap()]);
        for object in ["", "/nodes/0", "/edges/0", "/edges/1", "/candidates/4"] {
            for (key, value) in values.as_array().unwrap().iter().flat_map(|value| [("one", value), ("two", value)]) {
                let fingerprint = with_keys(problem.instance(), &[(object, key, value.clone())]);
                assert!(seen.insert(fingerprint), "{object}/{key} = {value}");
            }
        }
    }

    #[test]
    fn coordinates_count_only_beside_a_new_key() {
        let (problem, straight) = (example(), [("", "straight", json!({"step": 1}))]);
        let mut moved = problem.instance().clone();
        moved.nodes[0].x = Some(9.0);
        assert_eq!(of(&moved).unwrap(), of(problem.instance()).unwrap());
        assert_ne!(with_keys(&moved, &straight), with_keys(problem.instance(), &straight));
    }

    #[test]
    fn labels_never_count() {
        let problem = example();
        let mut renamed = problem.instance().clone();
        (renamed.name, renamed.description, renamed.attribution) = (None, Some("edited".into()), Some("us".into()));
        (renamed.units, renamed.candidates[0].name) = (None, Some("St Mary's".into()));
        for keys in [vec![], vec![("", "site_cost", json!(3))]] {
            assert_eq!(with_keys(&renamed, &keys), with_keys(problem.instance(), &keys));
        }
    }

    #[test]
    fn the_layout_of_the_json_does_not_count_and_the_value_is_fixed() {
        // Logs hold such values, so this one may never change.
        for json in [
            r#"{"a": [100, 0, null], "b": {"c": "x", "d": true}}"#,
            r#"{"b":{"d":true,"c":"\u0078"},"a":[1e+2,-0.0,null]}"#,
        ] {
            assert_eq!(of_json(json).unwrap(), "afae4c3cf08aef7e");
        }
    }

    #[test]
    fn a_stored_log_refuses_an_instance_that_differs_only_by_a_new_key() {
        let stored = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored");
        let log = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&log, std::fs::read(stored.join("log-1.jsonl")).unwrap()).unwrap();
        let resume = |keys: &[(&str, &str, Value)]| {
            let mut study = Study::read(stored.join("study.toml")).unwrap();
            study.instances[0].fingerprint = with_keys(study.instances[0].problem.instance(), keys);
            study.run(log.path(), &RunOptions::default(), |_| {})
        };
        assert_eq!(resume(&[]).unwrap().resumed, 2);
        for key in [("", "site_cost", json!(3)), ("/edges/2", "time", json!(0.1))] {
            assert!(resume(&[key]).unwrap_err().to_string().contains("instance \"instance-1\" has changed"));
        }
    }
}
