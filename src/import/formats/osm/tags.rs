//! Which ways a profile may use, and in which direction.

use crate::import::Profile;

/// Each also has a `_link` form.
const ROADS: [&str; 9] =
    ["motorway", "trunk", "primary", "secondary", "tertiary", "unclassified", "residential", "living_street", "road"];
const PATHS: [&str; 7] = ["service", "pedestrian", "footway", "path", "steps", "track", "corridor"];
/// Open to pedestrians only where a tag says so.
const OTHERS: [&str; 4] = ["motorway", "cycleway", "bridleway", "busway"];
const PRIVATE_SERVICES: [&str; 4] = ["parking_aisle", "driveway", "drive-through", "emergency_access"];
const FORBIDDEN: [&str; 8] =
    ["no", "private", "agricultural", "forestry", "delivery", "emergency", "military", "use_sidepath"];

pub(super) fn value<'a>(tags: &[(&str, &'a str)], key: &str) -> Option<&'a str> {
    tags.iter().find(|tag| tag.0 == key).map(|tag| tag.1)
}

/// 1 for one-way along the way, -1 against it, 0 for two-way; none if the profile may not use it.
pub(super) fn direction(tags: &[(&str, &str)], profile: Profile) -> Option<i8> {
    let tag = |key: &str| value(tags, key);
    let highway = tag("highway")?;
    let kind = highway.trim_end_matches("_link");
    // The most specific tag on access decides.
    let (keys, is_suited, oneway): (&[&str], _, _) = match profile {
        Profile::Drive => {
            let is_road = ROADS.contains(&kind)
                || kind == "service" && tag("service").is_none_or(|service| !PRIVATE_SERVICES.contains(&service));
            let is_implied = highway == "motorway" || matches!(tag("junction"), Some("roundabout" | "circular"));
            (
                &["motorcar", "motor_vehicle", "vehicle", "access"],
                is_road && tag("area") != Some("yes"),
                tag("oneway").or(is_implied.then_some("yes")),
            )
        }
        Profile::Walk => {
            let is_welcome = matches!(tag("foot"), Some("yes" | "designated" | "permissive"));
            let is_path = if OTHERS.contains(&kind) || tag("motorroad") == Some("yes") {
                is_welcome
            } else {
                ROADS.contains(&kind) || PATHS.contains(&kind)
            };
            (&["foot", "access"], is_path, tag("oneway:foot"))
        }
    };
    let is_allowed = keys
        .iter()
        .find_map(|key| tag(key))
        .is_none_or(|access| !access.split(';').all(|one| FORBIDDEN.contains(&one.trim())));
    match oneway.filter(|_| is_suited && is_allowed) {
        Some("yes" | "true" | "1") => Some(1),
        Some("-1" | "reverse") => Some(-1),
        // Its direction changes with the time of day.
        Some("reversible") => None,
        _ => (is_suited && is_allowed).then_some(0),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tags_decide_who_may_go_which_way() {
        let ways = [
            ("highway=residential", Some(0), Some(0)),
            ("highway=primary_link oneway=-1", Some(-1), Some(0)),
            ("highway=tertiary junction=roundabout", Some(1), Some(0)),
            ("highway=motorway", Some(1), None),
            ("highway=motorway oneway=no", Some(0), None),
            ("highway=residential access=private foot=yes", None, Some(0)),
            ("highway=residential access=no motorcar=destination", Some(0), None),
            ("highway=service service=parking_aisle", None, Some(0)),
            ("highway=steps oneway:foot=yes", None, Some(1)),
            ("highway=cycleway", None, None),
            ("highway=cycleway foot=designated", None, Some(0)),
            ("highway=construction", None, None),
            ("building=yes", None, None),
        ];
        for (text, drive, walk) in ways {
            let tags: Vec<_> = text.split(' ').map(|tag| tag.split_once('=').unwrap()).collect();
            assert_eq!(
                [Profile::Drive, Profile::Walk].map(|profile| direction(&tags, profile)),
                [drive, walk],
                "{text}"
            );
        }
    }
}
