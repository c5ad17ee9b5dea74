//! Output files that appear whole or not at all, and never replace an input.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::error::{Error, Result};

/// A place for output, checked before the work that fills it begins.
#[derive(Debug)]
pub struct OutputFile {
    path: PathBuf,
}

impl OutputFile {
    /// Checks that `path` can be written and is none of the `protected` files, by any name.
    pub fn new(path: &Path, protected: &[&Path]) -> Result<Self> {
        let output = Self { path: path.to_owned() };
        if path.is_dir() || path.file_name().is_none() || path.to_string_lossy().ends_with('/') {
            return Err(Error::input("", "this is a folder", "give the name of a file to write").in_file(path));
        }
        if output.is_stream() {
            return Ok(output);
        }
        let is_same = |other: &&Path| {
            resolve(other) == resolve(path) || other.is_file() && same_file::is_same_file(path, other).unwrap_or(false)
        };
        if protected.iter().any(is_same) {
            let fault = "this command already reads or writes that file";
            return Err(Error::input("", fault, "give the output another name").in_file(path));
        }
        output.temporary().map_err(|cause| Error::writing(path, cause))?;
        Ok(output)
    }

    /// The path as it was given.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Replaces the file with `contents` in one step.
    pub fn write(&self, contents: impl AsRef<[u8]>) -> Result<()> {
        self.replace(contents.as_ref()).map_err(|cause| Error::writing(&self.path, cause))
    }

    fn replace(&self, contents: &[u8]) -> io::Result<()> {
        if self.is_stream() {
            return fs::OpenOptions::new().append(true).open(&self.path)?.write_all(contents);
        }
        let mut file = self.temporary()?;
        file.write_all(contents)?;
        if let Ok(old) = fs::metadata(&self.path) {
            file.as_file().set_permissions(old.permissions())?;
        }
        file.as_file().sync_all()?;
        file.persist(resolve(&self.path))?;
        Ok(())
    }

    /// A pipe or a device must be written to, not replaced.
    fn is_stream(&self) -> bool {
        self.path == Path::new("/dev/stdout") || fs::metadata(&self.path).is_ok_and(|about| !about.is_file())
    }

    fn temporary(&self) -> io::Result<NamedTempFile> {
        let target = resolve(&self.path);
        let folder = folder_of(&target);
        if !folder.is_dir() {
            return Err(io::Error::new(io::ErrorKind::NotFound, "its folder does not exist; make it first"));
        }
        let mut builder = tempfile::Builder::new();
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        builder.prefix(".queueloc-").tempfile_in(folder)
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// `path` with links followed, whether or not the file exists yet.
fn resolve(path: &Path) -> PathBuf {
    let in_real_folder =
        |_| folder_of(path).canonicalize().map(|folder| folder.join(path.file_name().unwrap_or_default()));
    path.canonicalize().or_else(in_real_folder).unwrap_or_else(|_| path.to_owned())
}
