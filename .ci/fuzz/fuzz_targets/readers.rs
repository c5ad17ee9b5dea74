//! Gives any bytes to the reader that `READER` names. An error is fine; a panic or a hang is not.
#![no_main]

use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use queueloc::experiment::{Report, Results};
use queueloc::import::{Candidates, ImportOptions, import};
use queueloc::{Claim, CsvOptions, Problem};

static READER: LazyLock<String> = LazyLock::new(|| std::env::var("READER").unwrap_or("network".into()));
static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| tempfile::tempdir().unwrap());
static EXAMPLE: LazyLock<Problem> = LazyLock::new(|| Problem::read(in_project("instances/example.json")).unwrap());
static VALLEY: LazyLock<Problem> = LazyLock::new(|| Problem::read(in_project("tests/stored/instance-3.json")).unwrap());

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// The zip archive at `path`, with `contents` in place of one file's.
fn with_part(path: &Path, part: &str, contents: &[u8]) -> Vec<u8> {
    let mut sound = zip::ZipArchive::new(std::fs::File::open(path).unwrap()).unwrap();
    let mut changed = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..sound.len() {
        let file = sound.by_index_raw(index).unwrap();
        if file.name().unwrap() != part {
            changed.raw_copy_file(file).unwrap();
        }
    }
    changed.start_file(part, zip::write::SimpleFileOptions::default()).unwrap();
    changed.write_all(contents).unwrap();
    changed.finish().unwrap().into_inner()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let path = FOLDER.path().join("input");
    std::fs::write(&path, bytes).unwrap();
    let mut options = ImportOptions::default();
    (options.facilities, options.total_demand, options.candidates) = (Some(1), Some(5.0), Some(Candidates::Spread(2)));
    options.snap = (bytes.len() % 3 == 0).then_some(2.0);
    match READER.as_str() {
        "network" => drop((import(&path, &options), import(&path, &ImportOptions::default()))),
        "places" => {
            (options.candidates, options.demand_points) = (Some(Candidates::File(path.clone())), Some(path));
            drop(import(in_project("tests/maps/village.geojson"), &options));
        }
        "shp" | "shx" | "dbf" | "prj" | "cpg" => {
            // One part of a shapefile, beside the sound others.
            for part in ["shp", "shx", "dbf", "prj", "cpg"] {
                let sound = || std::fs::read(in_project(&format!("tests/maps/hamlet.{part}"))).unwrap();
                let contents = if part == *READER { bytes.to_vec() } else { sound() };
                options.in_memory.insert(format!("input.{part}").into(), contents);
            }
            drop(import("input.shp", &options));
        }
        "xlsx" | "ods" => {
            // A sheet's XML in a sound workbook, since random changes to a whole one only break its checksums.
            let part = if *READER == "ods" { "content.xml" } else { "xl/worksheets/sheet2.xml" };
            std::fs::write(&path, with_part(&in_project(&format!("tests/maps/village.{}", *READER)), part, bytes))
                .unwrap();
            drop(import(&path, &options));
        }
        "crs" => {
            options.crs = Some(String::from_utf8_lossy(bytes).into_owned());
            drop(import(in_project("tests/maps/hamlet.shp"), &options));
        }
        "periods" => {
            drop(queueloc::read_periods(&path, (bytes.len() % 2 == 0).then_some("8,14"), &CsvOptions::default()))
        }
        "certificate" => {
            // The bytes are tried as the file, and as its lines, since random changes to a file only break its checksum.
            let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
            packer.write_all(bytes).unwrap();
            for contents in [bytes.to_vec(), packer.finish().unwrap()] {
                std::fs::write(&path, contents).unwrap();
                drop(queueloc::check_certificate(&VALLEY.instance().to_json(), &path));
            }
        }
        "rota" => drop(queueloc::read_plan(&VALLEY, &path, &CsvOptions::default())),
        "claim" => drop((Claim::read(&EXAMPLE, &path), Problem::read(&path))),
        "results" => drop(Results::read(&[path], &CsvOptions::default()).and_then(|results| Report::new(&results))),
        other => panic!("there is no reader {other}"),
    }
});
