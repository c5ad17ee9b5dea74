//! Where results go.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use queueloc::{Error, Outcome, OutputFile, Problem, Result};

use super::Exit;

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct OutcomeArgs {
    /// Print the result as JSON instead of a table
    #[arg(long)]
    json: bool,
    /// Also write the result, as JSON, to this file
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

/// The outputs that were asked for, known to be writable.
pub struct Outputs {
    json: bool,
    result: Option<OutputFile>,
}

impl OutcomeArgs {
    pub fn prepare(&self, inputs: &[&Path]) -> Result<Outputs> {
        Ok(Outputs { json: self.json, result: optional_file(self.output.as_deref(), inputs)? })
    }
}

impl Outputs {
    pub fn deliver(&self, problem: &Problem, outcome: &Outcome) -> Result<Exit> {
        // Neither destination is lost to a failure of the other.
        let saved = self.result.as_ref().map_or(Ok(()), |file| file.write(outcome.to_json()));
        print(if self.json { outcome.to_json() } else { queueloc::summary(problem, outcome) })?;
        saved.map(|()| outcome.status.into())
    }
}

pub fn optional_file(path: Option<&Path>, inputs: &[&Path]) -> Result<Option<OutputFile>> {
    path.map(|path| OutputFile::new(path, inputs)).transpose()
}

/// Writes named files into a folder, which is made if need be. None is written if any is an input.
pub fn write_folder(folder: &Path, files: &[(String, String)], inputs: &[&Path]) -> Result<()> {
    let unusable = |cause: std::io::Error| {
        Error::input("", format!("cannot make this folder ({cause})"), "give another").in_file(folder)
    };
    std::fs::create_dir_all(folder).map_err(unusable)?;
    let outputs: Vec<OutputFile> =
        files.iter().map(|(name, _)| OutputFile::new(&folder.join(name), inputs)).collect::<Result<_>>()?;
    outputs.iter().zip(files).try_for_each(|(output, (_, contents))| output.write(contents))
}

/// Writes to `file`, or without one to standard output.
pub fn write_or_print(file: Option<&OutputFile>, contents: impl AsRef<[u8]>) -> Result<()> {
    match file {
        Some(file) => file.write(contents),
        None => print(contents),
    }
}

/// Writes to standard output. A reader that has gone, as `head` does, is no error.
pub fn print(contents: impl AsRef<[u8]>) -> Result<()> {
    let mut stdout = std::io::stdout().lock();
    match stdout.write_all(contents.as_ref()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::input("standard output", error.to_string(), "send it somewhere else"))
        }
        _ => Ok(()),
    }
}
