//! Paths that stand for an open descriptor: `/dev/fd/3`, `/proc/self/fd/3`, and links to them such as `/dev/stdout`.
//!
//! Opening such a path on Linux opens the file anew, with a position of its own, so that what we write and what
//! the shell writes overwrite each other. A duplicate of the descriptor shares its position and its mode.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, Write};
use std::os::fd::RawFd;
use std::path::Path;

use filedescriptor::FileDescriptor;
use nix::fcntl::{FcntlArg, OFlag, fcntl};

/// Whose descriptor a path stands for.
pub(super) enum Owner {
    This(RawFd),
    AnotherProcess,
}

/// The descriptor that `name` stands for, if the canonical `folder` is a list of descriptors.
pub(super) fn named(folder: &Path, name: &OsStr) -> Option<Owner> {
    let number = name.to_str()?.parse().ok()?;
    let is_in_proc = folder.starts_with("/proc") && folder.ends_with("fd");
    let is_ours = || Path::new("/proc/self").canonicalize().is_ok_and(|ours| folder.starts_with(ours));
    if folder == Path::new("/dev/fd") || is_in_proc && is_ours() {
        Some(Owner::This(number))
    } else {
        is_in_proc.then_some(Owner::AnotherProcess)
    }
}

/// A duplicate of the descriptor, if it is open for writing.
pub(super) fn for_writing(number: RawFd) -> io::Result<File> {
    let refusal =
        || io::Error::other(format!("descriptor {number} is not open for writing; open it with {number}>FILE"));
    let file = FileDescriptor::dup(&number).and_then(|duplicate| duplicate.as_file()).map_err(|_| refusal())?;
    let mode = OFlag::from_bits_truncate(fcntl(&file, FcntlArg::F_GETFL)?) & OFlag::O_ACCMODE;
    if mode == OFlag::O_RDONLY { Err(refusal()) } else { Ok(file) }
}

/// The same, once what the program has printed so far has gone out.
pub(super) fn after_what_is_printed(number: RawFd) -> io::Result<File> {
    // A failure to print that is not this file's.
    let _ = io::stdout().flush();
    for_writing(number)
}
