//! Gives any bytes to the reader that `READER` names. An error is fine; a panic or a hang is not.
#![no_main]

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use queueloc::experiment::{Report, Results};
use queueloc::import::{Candidates, ImportOptions, import};
use queueloc::{Claim, CsvOptions, Problem};

static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());
static EXAMPLE: LazyLock<Problem> = LazyLock::new(|| Problem::read(in_project("instances/example.json")).unwrap());

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let path = FOLDER.path().join("input");
    std::fs::write(&path, bytes).unwrap();
    let mut options = ImportOptions::default();
    (options.facilities, options.total_demand, options.candidates) = (Some(1), Some(5.0), Some(Candidates::Spread(2)));
    options.snap = (bytes.len() % 3 == 0).then_some(2.0);
    match std::env::var("READER").as_deref().unwrap_or("network") {
        "network" => drop((import(&path, &options), import(&path, &ImportOptions::default()))),
        "places" => {
            (options.candidates, options.demand_points) = (Some(Candidates::File(path.clone())), Some(path));
            drop(import(in_project("tests/maps/village.geojson"), &options));
        }
        "claim" => drop((Claim::read(&EXAMPLE, &path), Problem::read(&path))),
        "results" => drop(Results::read(&[path], &CsvOptions::default()).and_then(|results| Report::new(&results))),
        other => panic!("there is no reader {other}"),
    }
});
