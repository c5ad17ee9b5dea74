//! Files and standard output, which no command writes over an input.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use crate::{Error, OutputFile, Result};

/// Whether an output flag names standard output, which then carries that file and nothing else.
static STDOUT_IS_TAKEN: AtomicBool = AtomicBool::new(false);

/// Outputs that are no input, and all different, except that several may follow each other into one stream.
pub fn distinct_files<const N: usize>(
    paths: [&Option<PathBuf>; N],
    inputs: &[&Path],
) -> Result<[Option<OutputFile>; N]> {
    let mut files: [Option<OutputFile>; N] = [const { None }; N];
    for (i, path) in paths.into_iter().enumerate() {
        let Some(file) = optional_file(path.as_deref(), inputs)? else { continue };
        let rivals = files.iter().flatten().filter(|earlier| !(earlier.is_stream() && file.is_stream()));
        files[i] = Some(OutputFile::new(file.path(), &rivals.map(OutputFile::path).collect::<Vec<_>>())?);
    }
    Ok(files)
}

pub fn optional_file(path: Option<&Path>, inputs: &[&Path]) -> Result<Option<OutputFile>> {
    let file = path.map(|path| OutputFile::new(path, inputs)).transpose()?;
    STDOUT_IS_TAKEN.fetch_or(file.as_ref().is_some_and(OutputFile::is_standard_output), Ordering::Relaxed);
    Ok(file)
}

/// Writes named files into a folder, which is made if need be. None is written if any is an input.
pub fn write_folder(folder: &Path, files: &[(String, String)], inputs: &[&Path]) -> Result<()> {
    let unusable = |cause: std::io::Error| {
        Error::input("", format!("cannot make this folder ({cause})"), "give another").in_file(folder)
    };
    // A link may name a folder that is still to be made. Links that form a loop give another kind of error.
    let mut target: PathBuf = folder.components().collect();
    while std::fs::metadata(&target).is_err_and(|error| error.kind() == ErrorKind::NotFound)
        && let Ok(next) = std::fs::read_link(&target)
    {
        target = target.with_file_name(next).components().collect();
    }
    std::fs::create_dir_all(target).map_err(unusable)?;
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

/// Writes to standard output, or to standard error if an output flag has taken that.
/// A reader that has gone, as `head` does, is no error.
pub fn print(contents: impl AsRef<[u8]>) -> Result<()> {
    if STDOUT_IS_TAKEN.load(Ordering::Relaxed) {
        let _ = std::io::stderr().write_all(contents.as_ref());
        return Ok(());
    }
    let mut stdout = std::io::stdout().lock();
    match stdout.write_all(contents.as_ref()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::input("standard output", error.to_string(), "send it somewhere else"))
        }
        _ => Ok(()),
    }
}
