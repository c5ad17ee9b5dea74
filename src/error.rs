//! What can go wrong. An infeasible instance or a spent time limit is a status, not an error.

use std::fmt;
use std::io;
use std::path::{Path, PathBuf};

/// The result of a call that reads input or runs a solver.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure that leaves no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is wrong, or too large for what was asked.
    #[error(transparent)]
    Input(Box<InputError>),
    /// A file could not be read or written.
    #[error("cannot {action} {}: {cause}", path.display())]
    #[non_exhaustive]
    Io {
        /// `read` or `write`.
        action: &'static str,
        /// The file concerned.
        path: PathBuf,
        /// What the operating system said.
        cause: io::Error,
    },
    /// Two parts of queueloc contradict each other, so neither answer is given.
    #[error("internal error: {0}. This is a fault in queueloc; please report it with the instance")]
    Internal(String),
}

/// A fault in the input: where it is, what it is, and how to mend it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub struct InputError {
    /// The file, when the input came from one.
    pub file: Option<PathBuf>,
    /// The place in the input, such as `edges[3].length`; empty for the input as a whole.
    pub place: String,
    /// What is wrong.
    pub fault: String,
    /// What would put it right.
    pub mend: String,
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(f, "{}: ", file.display())?;
        }
        if !self.place.is_empty() {
            write!(f, "{}: ", self.place)?;
        }
        write!(f, "{}; {}", self.fault, self.mend)
    }
}

impl Error {
    /// A fault in the input, at `place`.
    pub fn input(place: impl Into<String>, fault: impl Into<String>, mend: impl Into<String>) -> Self {
        Self::Input(Box::new(InputError { file: None, place: place.into(), fault: fault.into(), mend: mend.into() }))
    }

    /// Names the file that a fault in the input came from, unless one is named already.
    #[must_use]
    pub fn in_file(mut self, path: &Path) -> Self {
        if let Self::Input(error) = &mut self {
            error.file.get_or_insert_with(|| path.to_owned());
        }
        self
    }

    pub(crate) fn reading(path: &Path, cause: io::Error) -> Self {
        Self::Io { action: "read", path: path.to_owned(), cause }
    }

    pub(crate) fn writing(path: &Path, cause: io::Error) -> Self {
        Self::Io { action: "write", path: path.to_owned(), cause }
    }
}
