//! Truncated and corrupted files.

use queueloc::import::{Candidates, ImportOptions, import};
use rand::{RngExt, SeedableRng};

use super::maps;

const FILES: [&str; 7] = [
    "village.osm",
    "village.osm.pbf",
    "village.geojson",
    "village.graphml",
    "village_net.tntp",
    "pmed.txt",
    "village.csv",
];

fn options(file: &str) -> ImportOptions {
    let mut options = ImportOptions::default();
    if file != "pmed.txt" {
        (options.facilities, options.total_demand, options.candidates) =
            (Some(1), Some(5.0), Some(Candidates::Spread(2)));
        options.snap = file.ends_with("geojson").then_some(2.0);
    }
    options
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    let folder = maps();
    // A CSV file has no mark of its end.
    for file in &FILES[..6] {
        let bytes = std::fs::read(folder.path(file)).unwrap();
        assert!(import(folder.path(file), &options(file)).is_ok());
        for length in (0..bytes.len() - 5).step_by(3) {
            folder.write("cut", &bytes[..length]);
            let error = import(folder.path("cut"), &options(file)).expect_err(&format!("{file} cut at {length}"));
            assert!(error.to_string().contains("cut: "), "{error}");
        }
    }
}

#[test]
fn corrupted_files_give_an_error_or_a_valid_instance() {
    let (folder, random) = (maps(), &mut rand_pcg::Pcg64Mcg::seed_from_u64(0));
    let pieces: [&[u8]; 12] =
        [b"0", b"9999999999", b"e308", b"-", b"NaN", b"\"", b"<", b"\n", b",", b"\xff", b"\0", b""];
    for file in FILES {
        let original = std::fs::read(folder.path(file)).unwrap();
        for _ in 0..400 {
            let mut bytes = original.clone();
            for _ in 0..random.random_range(1..4) {
                let at = random.random_range(0..bytes.len());
                bytes.splice(
                    at..at + random.random_range(0..2),
                    pieces[random.random_range(0..pieces.len())].iter().copied(),
                );
            }
            folder.write("corrupt", &bytes);
            match import(folder.path("corrupt"), &options(file)) {
                Ok(imported) => drop(
                    queueloc::Problem::new(queueloc::Instance::from_json(&imported.instance.to_json()).unwrap())
                        .unwrap(),
                ),
                Err(error) => assert!(
                    matches!(error, queueloc::Error::Input(_)) && error.to_string().lines().count() == 1,
                    "{error}"
                ),
            }
        }
    }
}
