//! Keywords, read by the command's own parsers.

use std::ffi::OsString;

use clap::Args;
use queueloc::Error;
use queueloc::cli::flags::{self, Misuse};

use crate::errors::Failure;

/// `flags` are in the form `--time-limit=10`, followed by `--` and any positional arguments.
pub fn parse<A: Args>(flags: &[OsString]) -> Result<A, Failure> {
    flags::parse(flags, str::to_owned)
        .map_err(|Misuse { keyword, fault, mend }| Failure::of_keyword(&keyword, fault, mend))
}

/// An error that the command's code has worded with flags, and that quotes nothing of the user's.
pub fn reworded(error: Error) -> Failure {
    let word = |word: &str| word.strip_prefix("--").map_or(word.to_owned(), |flag| flag.replace('-', "_"));
    let text = |text: &str| text.split(' ').map(word).collect::<Vec<_>>().join(" ");
    match Failure::from(error) {
        Failure::Input { place, fault, mend, .. } if place.starts_with("--") => {
            Failure::of_keyword(&text(&place), text(&fault), text(&mend))
        }
        failure => failure,
    }
}
