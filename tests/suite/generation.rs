//! The generator.

use std::collections::BTreeSet;

use queueloc::{Generator, Instance, Method, Problem, Status};

use crate::support::{Folder, in_project, options, solved};

#[test]
fn instances_follow_the_papers_recipe() {
    let instance = Generator::new(4000, 200, 20).generate().unwrap();
    let lengths: Vec<f64> = instance.edges.iter().map(|edge| edge.length).collect();
    for tenth in 0..=10 {
        let share = lengths.iter().filter(|&&length| length < 1.0 + 0.9 * f64::from(tenth)).count() as f64
            / lengths.len() as f64;
        assert!((share - f64::from(tenth) / 10.0).abs() < 0.03, "lengths are not uniform on [1, 10]");
    }
    let level = |edge: &queueloc::Edge| (100.0 * edge.demand / edge.length).round() as u32;
    assert_eq!(instance.edges.iter().map(level).collect::<BTreeSet<_>>(), BTreeSet::from([40, 80, 120]));
    let crowded: BTreeSet<_> =
        instance.edges.iter().filter(|edge| level(edge) == 120).flat_map(|edge| [&edge.from, &edge.to]).collect();
    assert!(crowded.len() < 4000 / 3);
    assert!(instance.candidates.iter().filter(|candidate| crowded.contains(&candidate.node)).count() > 100);
    assert!(instance.nodes.iter().all(|node| node.x.is_some()));
    Problem::new(instance).unwrap();
}

#[test]
fn presets_have_their_sizes_and_are_feasible() {
    let last = Generator::preset("paper-24").unwrap().generate().unwrap();
    assert_eq!((last.nodes.len(), last.servers, last.candidates.len(), last.facilities), (650, Some(200), 115, 30));
    for name in (1..=24).step_by(3).flat_map(|row| [format!("paper-{row:02}"), format!("congested-{row:02}")]) {
        let instance = Generator::preset(&name).unwrap().generate().unwrap();
        assert_eq!(solved(&instance, &options(Method::Memetic)).status, Status::Feasible, "{name}");
    }
}

#[test]
fn the_smallest_networks_are_valid_and_seeds_differ() {
    for nodes in 2..8 {
        Problem::new(Generator::new(nodes, nodes, 1).generate().unwrap()).unwrap();
    }
    let mut other = Generator::new(30, 5, 2);
    other.seed = 1;
    assert_ne!(other.generate().unwrap().edges, Generator::new(30, 5, 2).generate().unwrap().edges);
}

#[test]
fn shipped_instances_are_what_their_commands_make() {
    let folder = Folder::new();
    for name in ["paper-07", "paper-24", "congested-10"] {
        let shipped = std::fs::read_to_string(in_project(&format!("instances/{name}.json"))).unwrap();
        assert_eq!(folder.ok(&format!("generate --preset {name}")), shipped);
        let shipped = Instance::from_json(&shipped).unwrap();
        let described =
            Instance::from_json(&folder.ok(shipped.description.as_ref().unwrap().trim_start_matches("queueloc")))
                .unwrap();
        assert_eq!(
            (described.edges, described.candidates, described.servers),
            (shipped.edges, shipped.candidates, shipped.servers)
        );
    }
}

#[test]
fn impossible_sizes_are_refused() {
    let folder = Folder::new();
    for flags in [
        "--nodes 99999999999",
        "--nodes 1",
        "--nodes 10 --candidates 11",
        "--nodes 10 --facilities 0",
        "--preset paper-25",
        "--nodes 9 --utilization 0",
    ] {
        folder.refused(&format!("generate {flags}"));
    }
}
