//! Output files that appear whole or not at all, and never replace an input.

#[cfg(unix)]
mod descriptor;
mod target;

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use self::target::{Target, folder_of};
use crate::error::{Error, Result};

/// A place for output, checked before the work that fills it begins.
///
/// A symbolic link is followed, even to a file that does not exist yet, and stays a link.
#[derive(Debug)]
pub struct OutputFile {
    path: PathBuf,
    target: Target,
}

impl OutputFile {
    /// Checks that `path` can be written and is none of the `protected` files, by any name.
    pub fn new(path: &Path, protected: &[&Path]) -> Result<Self> {
        let failed = |cause| Error::writing(path, cause);
        let target = Target::of(path).map_err(failed)?;
        // The same pipe or terminal may be both read and written, so only files are compared.
        let is_same = |other: &&Path| {
            matches!(target, Target::File(_)) && Target::of(other).is_ok_and(|other| other == target)
                || path.is_file() && other.is_file() && same_file::is_same_file(path, other).unwrap_or(false)
        };
        if target == Target::Folder {
            return Err(Error::input("", "this is a folder", "give the name of a file to write").in_file(path));
        }
        if protected.iter().any(is_same) {
            let fault = "this command already reads or writes that file";
            return Err(Error::input("", fault, "give the output another name").in_file(path));
        }
        match &target {
            Target::File(file) => drop(temporary_beside(file).map_err(failed)?),
            #[cfg(unix)]
            Target::Descriptor(number) => drop(descriptor::for_writing(*number).map_err(failed)?),
            // Opening a named pipe would wait for its reader, and closing it would end the reader's input.
            Target::Stream | Target::Folder => {}
        }
        Ok(Self { path: path.to_owned(), target })
    }

    /// The path as it was given.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether it is added to instead of replaced: a pipe, a device, or an open descriptor such as `/dev/fd/3`.
    pub fn is_stream(&self) -> bool {
        !matches!(self.target, Target::File(_))
    }

    /// Whether it is a name for this process's standard output, such as `/dev/stdout`.
    pub fn is_standard_output(&self) -> bool {
        match self.target {
            #[cfg(unix)]
            Target::Descriptor(number) => number == 1,
            _ => false,
        }
    }

    /// Replaces the file with `contents` in one step, or adds them to a [stream](Self::is_stream).
    pub fn write(&self, contents: impl AsRef<[u8]>) -> Result<()> {
        self.outcome_of(self.draft().and_then(|mut draft| {
            draft.write_all(contents.as_ref())?;
            draft.finish()
        }))
    }

    /// Starts contents that are written a little at a time.
    #[doc(hidden)]
    pub fn draft(&self) -> io::Result<Draft> {
        Ok(Draft(match &self.target {
            Target::File(file) => Destination::Beside(temporary_beside(file)?, file.clone()),
            #[cfg(unix)]
            Target::Descriptor(number) => Destination::Stream(descriptor::after_what_is_printed(*number)?),
            Target::Stream | Target::Folder => Destination::Stream(File::options().append(true).open(&self.path)?),
        }))
    }

    /// What the user is told of an attempt to write it.
    #[doc(hidden)]
    pub fn outcome_of(&self, written: io::Result<()>) -> Result<()> {
        match written {
            // A reader such as `head` leaves once it has seen enough.
            Err(cause) if cause.kind() == ErrorKind::BrokenPipe && self.is_standard_output() => Ok(()),
            written => written.map_err(|cause| Error::writing(&self.path, cause)),
        }
    }
}

/// The contents of an output while they are being written. A file is left as it was unless its draft is finished.
pub struct Draft(Destination);

enum Destination {
    /// A temporary file, and the path that it is to take.
    Beside(NamedTempFile, PathBuf),
    Stream(File),
}

impl Draft {
    /// Puts the file in its place, in one step.
    pub fn finish(self) -> io::Result<()> {
        let Destination::Beside(file, path) = self.0 else { return Ok(()) };
        if let Ok(old) = fs::metadata(&path) {
            file.as_file().set_permissions(old.permissions())?;
        }
        file.as_file().sync_all()?;
        file.persist(path)?;
        Ok(())
    }
}

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.0 {
            Destination::Beside(file, _) => file.as_file_mut().write(bytes),
            Destination::Stream(stream) => stream.write(bytes),
        }
    }

    /// Nothing is buffered.
    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn temporary_beside(path: &Path) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    builder.prefix(".queueloc-").tempfile_in(folder_of(path))
}
