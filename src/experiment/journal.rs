//! The log of a study: one line of JSON for each finished run.

use std::fs::{File, TryLockError};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::study::Settings;
use crate::error::{Error, Result};
use crate::files::{json, text};
use crate::plan::Outcome;

pub(super) const FORMAT: u32 = 1;
/// How every line begins.
const OPENING: &[u8] = br#"{"format":1,"instance":"#;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Entry {
    pub format: u32,
    pub instance: String,
    pub fingerprint: String,
    pub size: Size,
    pub label: String,
    pub settings: Settings,
    pub seed: u64,
    /// Its place among the study's runs, from 1.
    pub position: usize,
    pub result: Outcome,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Size {
    pub nodes: usize,
    pub servers: Option<u32>,
    pub candidates: usize,
    pub facilities: usize,
}

/// A log that this process alone may add to.
pub(super) struct Journal {
    path: PathBuf,
    file: File,
}

impl Journal {
    /// Opens or starts a log, and returns what it holds. A last line that a kill cut short is removed.
    pub fn open(path: &Path) -> Result<(Self, Vec<Entry>)> {
        let failed = |cause| Error::writing(path, cause);
        let mut file = File::options().read(true).append(true).create(true).open(path).map_err(failed)?;
        // Some cluster file systems have no locks, which is no reason not to run.
        if matches!(file.try_lock(), Err(TryLockError::WouldBlock)) {
            return Err(Error::input(
                "",
                "another process is writing this log",
                "wait for it, or give each shard its own log",
            )
            .in_file(path));
        }
        let mut bytes = Vec::new();
        (&file)
            .take(file.metadata().map_err(failed)?.len())
            .read_to_end(&mut bytes)
            .map_err(|cause| Error::reading(path, cause))?;
        let whole = whole_lines(&bytes);
        let text = std::str::from_utf8(whole)
            .map_err(|_| Error::input("", "this is not a log in UTF-8", "give another --log").in_file(path))?;
        let entries = parse(text.trim_start_matches('\u{feff}')).map_err(|error| error.in_file(path))?;
        if whole.len() < bytes.len() {
            file.set_len(whole.len() as u64).map_err(failed)?;
        } else if whole.last().is_some_and(|&last| last != b'\n') {
            file.write_all(b"\n").map_err(failed)?;
        }
        Ok((Self { path: path.to_owned(), file }, entries))
    }

    pub fn append(&mut self, entry: &Entry) -> Result<()> {
        let line = serde_json::to_string(entry).map_err(|error| Error::Internal(error.to_string()))? + "\n";
        self.file
            .write_all(line.as_bytes())
            .and_then(|()| self.file.sync_data())
            .map_err(|cause| Error::writing(&self.path, cause))
    }
}

/// The entries in a log's bytes, and whether its last line was cut short.
pub(super) fn read(bytes: &[u8]) -> Result<(Vec<Entry>, bool)> {
    let whole = whole_lines(bytes);
    Ok((parse(&text::decode(whole)?)?, whole.len() < bytes.len()))
}

/// `bytes` without a last line that is the mere beginning of an entry.
fn whole_lines(bytes: &[u8]) -> &[u8] {
    let (lines, tail) = bytes.split_at(bytes.iter().rposition(|&byte| byte == b'\n').map_or(0, |end| end + 1));
    let is_ours = tail.starts_with(OPENING) || OPENING.starts_with(tail);
    if is_ours && serde_json::from_slice::<serde::de::IgnoredAny>(tail).is_err() { lines } else { bytes }
}

fn parse(text: &str) -> Result<Vec<Entry>> {
    let entry = |(i, line): (usize, &str)| {
        json::parse_versioned(line, FORMAT).map_err(|error| match error {
            Error::Input(inner) if inner.place == "format" => {
                Error::input(format!("line {}", i + 1), inner.fault, inner.mend)
            }
            Error::Input(inner) => Error::input(
                format!("line {}", i + 1),
                format!("this is not a finished run: {}", inner.fault),
                "remove the line, or check that the file is a study's log",
            ),
            other => other,
        })
    };
    text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty()).map(entry).collect()
}
