//! The user's folder, which is the only place that the workbench reads or writes.
//!
//! The process works in it, so every path is relative and is the same in messages and in the commands that are shown. A path is
//! made only of names that [`plain_name`] leaves as they are, and none of its parts may be a symbolic link.

use std::fs::{self, File, TryLockError};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use queueloc_core::files::text;
use queueloc_core::words::{printable, quoted};

use crate::{Error, OutputFile, Result};

/// Holds a numbered folder for each set of files that were dropped together. No file in it is ever replaced, so a scenario's
/// files stay as they were, and the parts of a shapefile stay beside each other under their own names.
pub const UPLOADS: &str = "files";
/// In bytes.
const LONGEST_NAME: usize = 120;
/// The most letters of a scenario's name that its folder has.
const LONGEST_STEM: usize = 40;

pub struct Folder {
    path: PathBuf,
    /// The system releases this lock when the process ends, even in a crash.
    _lock: File,
}

impl Folder {
    /// Makes the folder if need be, and goes into it.
    pub fn enter(path: &Path) -> Result<Self> {
        let unusable = |cause: std::io::Error| {
            Error::input("", format!("this folder cannot be used ({cause})"), "give another with --folder")
                .in_file(path)
        };
        fs::create_dir_all(path).and_then(|()| std::env::set_current_dir(path)).map_err(unusable)?;
        let lock = File::options()
            .write(true)
            .create(true)
            .truncate(false)
            .open(inside("workbench.lock")?)
            .map_err(unusable)?;
        // Some network drives have no locks, and are used without one.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            let mend = "use the address that it printed, or give another folder with --folder";
            return Err(Error::input("", "another workbench is using this folder", mend).in_file(path));
        }
        Ok(Self { path: std::env::current_dir().map_err(unusable)?, _lock: lock })
    }

    pub fn path(&self) -> String {
        printable(&self.path.to_string_lossy())
    }

    pub fn read(&self, path: &str) -> Result<String> {
        text::read(inside(path)?)
    }

    pub fn has(&self, path: &str) -> bool {
        inside(path).is_ok_and(Path::exists)
    }

    /// Writes a file in one step, and makes the folders that it is in.
    pub fn write(&self, path: &str, contents: impl AsRef<[u8]>) -> Result<()> {
        OutputFile::new(with_its_folder(path)?, &[])?.write(contents)
    }

    pub fn rename(&self, from: &str, to: &str) -> Result<()> {
        fs::rename(inside(from)?, with_its_folder(to)?).map_err(|cause| Error::writing(Path::new(to), cause))
    }

    /// The names in a folder that a path may have, in their order.
    pub fn names_in(&self, folder: &str) -> Vec<String> {
        let entries = inside(folder).ok().and_then(|folder| fs::read_dir(folder).ok()).into_iter().flatten().flatten();
        let names = entries.filter_map(|entry| entry.file_name().into_string().ok());
        let mut names: Vec<String> = names.filter(|name| plain_name(name) == *name).collect();
        names.sort();
        names
    }

    /// A path in a `folder` that nothing has yet, made from a user's `name`.
    pub fn free_path(&self, folder: &str, name: &str) -> String {
        let stem: String = plain_name(name).chars().take(LONGEST_STEM).collect();
        let paths = (1..).map(|copy| {
            format!("{folder}/{}", plain_name(&if copy == 1 { stem.clone() } else { format!("{stem} {copy}") }))
        });
        paths.into_iter().find(|path| fs::symlink_metadata(path).is_err()).unwrap_or_default()
    }

    /// The dropped files with the newest first, each as a name such as `3/sites.csv`.
    pub fn uploads(&self) -> Vec<String> {
        let in_set =
            |set: u32| self.names_in(&format!("{UPLOADS}/{set}")).into_iter().map(move |name| format!("{set}/{name}"));
        self.sets().into_iter().rev().flat_map(in_set).collect()
    }

    /// Keeps a dropped file, in a new set or `beside` another, and returns its name among the uploads.
    pub fn upload(&self, name: &str, beside: Option<&str>, contents: &[u8]) -> Result<String> {
        let set = match beside {
            Some(other) => self.uploaded(other).map(|_| other.split('/').next().unwrap_or_default().to_owned())?,
            None => self.new_set()?.to_string(),
        };
        let upload = format!("{set}/{}", plain_name(name));
        if self.has(&format!("{UPLOADS}/{upload}")) {
            return Err(Error::input("", format!("two of these files are called {}", quoted(name)), "rename one"));
        }
        self.write(&format!("{UPLOADS}/{upload}"), contents).map(|()| upload)
    }

    /// The upload that has this name and this text. One is made unless there is one already.
    pub fn upload_once(&self, name: &str, text: &str) -> Result<String> {
        let ending = format!("/{}", plain_name(name));
        let has_the_text = |upload: &str| self.read(&format!("{UPLOADS}/{upload}")).is_ok_and(|own| own == text);
        let same = self.uploads().into_iter().find(|upload| upload.ends_with(&ending) && has_the_text(upload));
        same.map_or_else(|| self.upload(name, None, text.as_bytes()), Ok)
    }

    /// The path of one of the uploads. An import also reads the files beside it, so none of those may be a link either.
    pub fn uploaded(&self, upload: &str) -> Result<String> {
        let path = format!("{UPLOADS}/{upload}");
        let missing =
            || Error::input("", format!("{} is not among the dropped files", quoted(upload)), "drop it in again");
        let (set, _) = path.rsplit_once('/').filter(|_| inside(&path).is_ok_and(Path::is_file)).ok_or_else(missing)?;
        match fs::read_dir(set).into_iter().flatten().flatten().find(|entry| entry.path().is_symlink()) {
            Some(link) => Err(is_a_link(&link.path())),
            None => Ok(path),
        }
    }

    fn sets(&self) -> Vec<u32> {
        let mut sets: Vec<u32> = self.names_in(UPLOADS).iter().filter_map(|name| name.parse().ok()).collect();
        sets.sort_unstable();
        sets
    }

    /// Making the folder is what claims its number, so two tabs never get the same.
    fn new_set(&self) -> Result<u64> {
        let mut set = self.sets().last().map_or(1, |&last| u64::from(last) + 1);
        loop {
            let path = format!("{UPLOADS}/{set}");
            match fs::create_dir(with_its_folder(&path)?) {
                Err(cause) if cause.kind() == ErrorKind::AlreadyExists => set += 1,
                made => return made.map(|()| set).map_err(|cause| Error::writing(Path::new(&path), cause)),
            }
        }
    }
}

/// A user's name for something, as the name of a file that means nothing special to any system or shell.
fn plain_name(name: &str) -> String {
    let name = name.replace(|letter: char| letter.is_control() || r#"/\:*?"<>|"#.contains(letter), "_");
    // The end of a long name is kept, as that has the extension.
    let start = (name.len().saturating_sub(LONGEST_NAME)..).find(|&at| name.is_char_boundary(at)).unwrap_or(0);
    let name = name[start..].trim_start_matches(['.', '-', ' ']).trim_end_matches(['.', ' ']);
    // Windows takes these for devices, whatever extension follows. One letter is replaced, so that the name grows no longer.
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_ascii_lowercase();
    match stem.as_bytes() {
        b"con" | b"prn" | b"aux" | b"nul" | [b'c', b'o', b'm', b'0'..=b'9'] | [b'l', b'p', b't', b'0'..=b'9'] => {
            format!("_{}", &name[1..])
        }
        _ if name.is_empty() => "_".into(),
        _ => name.into(),
    }
}

fn inside(path: &str) -> Result<&Path> {
    if path.split('/').any(|name| plain_name(name) != name) {
        return Err(Error::input(
            "",
            format!("{} is not a place in the workbench's folder", quoted(path)),
            "choose it again",
        ));
    }
    Path::new(path).ancestors().find(|part| part.is_symlink()).map_or(Ok(Path::new(path)), |link| Err(is_a_link(link)))
}

fn with_its_folder(path: &str) -> Result<&Path> {
    let path = inside(path)?;
    fs::create_dir_all(path.parent().unwrap_or(path)).map_err(|cause| Error::writing(path, cause)).map(|()| path)
}

fn is_a_link(path: &Path) -> Error {
    Error::input("", "this is a symbolic link, which may lead out of the workbench's folder", "put a copy in its place")
        .in_file(path)
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    #[test]
    fn a_plain_name_is_one_part_of_a_path_and_stays_as_it_is() {
        assert_eq!(
            ["São João.shp", "../../x.csv", "..", "NUL.txt"].map(plain_name),
            ["São João.shp", "_.._x.csv", "_", "_UL.txt"]
        );
        let (pieces, mut random) =
            ([".", "/", "\\", " ", "-", "con", "é", "\0", "𝔸𝔸𝔸𝔸𝔸𝔸𝔸", "c:"], queueloc_solver::random::seeded(1));
        for length in (0..3000).map(|case| case % 40) {
            let name =
                plain_name(&(0..length).map(|_| pieces[random.random_range(0..pieces.len())]).collect::<String>());
            let parts: Vec<_> = Path::new(&name).components().collect();
            assert!(matches!(parts[..], [std::path::Component::Normal(_)]) && name.len() <= LONGEST_NAME, "{name:?}");
            assert_eq!(plain_name(&name), name);
        }
    }
}
