//! Reads local files for a tileset or a glTF, which is not trusted to name them.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use percent_encoding::percent_decode_str;

use super::uri::{self, Parts};
use super::{Error, Result, ensure, error, fallible};

/// The folder of a root tileset or a glTF, against which relative URIs are read.
#[derive(Debug)]
pub(crate) struct Folder {
    /// Absolute, and free of links.
    path: PathBuf,
    allow_outside: bool,
    /// What a refusal calls it.
    name: &'static str,
}

impl Folder {
    /// The folder that holds a file, and the file's URI within it.
    pub fn around(file: &Path, allow_outside: bool) -> Result<(Self, String)> {
        let folder = file.parent().filter(|folder| !folder.as_os_str().is_empty());
        let path = fs::canonicalize(folder.unwrap_or(Path::new("."))).map_err(unreadable)?;
        let name = file.file_name().unwrap_or_default().as_encoded_bytes();
        let folder = "the root tileset's folder; to read it, allow outside files in the options";
        Ok((Self { path, allow_outside, name: folder }, uri::of_file_name(name)))
    }

    /// The folder that holds a glTF, outside which nothing is read.
    pub fn of_gltf(file: &Path) -> Result<Self> {
        Ok(Self { name: "the glTF's own folder", ..Self::around(file, false)?.0 })
    }

    /// The real path of the file that a URI names, if it may be read.
    pub fn locate(&self, uri: &str) -> Result<PathBuf> {
        // Judged by its name first, so that a tileset cannot even probe for other files.
        let named = self.named(uri)?;
        self.check(&named)?;
        let real = fs::canonicalize(named).map_err(unreadable)?;
        self.check(&real)?;
        Ok(real)
    }

    /// What tells one tileset from another, whatever links and queries lead to it: its name, in
    /// the real folder against which its own URIs resolve.
    pub fn identity(&self, uri: &str) -> Option<PathBuf> {
        let named = self.named(uri).ok().filter(|named| self.check(named).is_ok())?;
        Some(fs::canonicalize(named.parent()?).ok()?.join(named.file_name()?))
    }

    fn named(&self, uri: &str) -> Result<PathBuf> {
        let mut named = self.path.clone();
        for component in path_in(uri)?.components() {
            match component {
                Component::CurDir => {}
                Component::ParentDir => drop(named.pop()),
                _ => named.push(component),
            }
        }
        Ok(named)
    }

    fn check(&self, path: &Path) -> Result<()> {
        ensure!(
            self.allow_outside || path.starts_with(&self.path),
            Io,
            "the file is outside {}",
            self.name
        );
        Ok(())
    }
}

/// The path that a relative URI or a file URL spells.
pub(crate) fn path_in(uri: &str) -> Result<PathBuf> {
    let Parts { authority, mut path, .. } = Parts::of(uri);
    ensure!(
        uri::is_local(uri) && matches!(authority, "" | "//" | "//localhost"),
        Unsupported,
        "this is not a local file, so the program must fetch it"
    );
    if cfg!(windows) {
        path = path.strip_prefix('/').filter(|rest| uri::has_drive(rest)).unwrap_or(path);
    }
    path_of(&Vec::from_iter(percent_decode_str(path))).map(Path::to_owned)
}

#[cfg(unix)]
fn path_of(bytes: &[u8]) -> Result<&Path> {
    Ok(Path::new(<std::ffi::OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes)))
}

#[cfg(not(unix))]
fn path_of(bytes: &[u8]) -> Result<&Path> {
    str::from_utf8(bytes).map(Path::new).map_err(|_| error!(Io, "the file's name is not UTF-8"))
}

/// An open file that is no folder, device or pipe.
pub(crate) struct RegularFile {
    file: File,
    size: u32,
}

impl RegularFile {
    pub fn open(path: &Path) -> Result<Self> {
        // Opening a device can have effects, so look first; and again after, in case of a swap.
        regular_size(fs::metadata(path))?;
        let mut options = OpenOptions::new();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::custom_flags(&mut options, libc::O_NONBLOCK);
        let file = options.read(true).open(path).map_err(unreadable)?;
        Ok(Self { size: regular_size(file.metadata())?, file })
    }

    pub fn size(&self) -> usize {
        self.size as usize
    }

    pub fn read(self) -> Result<Vec<u8>> {
        let mut bytes = fallible::zeroed(self.size.into(), "the file")?;
        self.read_into(&mut bytes).map(|()| bytes)
    }

    /// Fills `bytes`, which are as many as [`Self::size`].
    pub fn read_into(mut self, bytes: &mut [u8]) -> Result<()> {
        self.file.read_exact(bytes).map_err(unreadable)
    }
}

fn regular_size(metadata: io::Result<fs::Metadata>) -> Result<u32> {
    let metadata = metadata.map_err(unreadable)?;
    ensure!(metadata.is_file(), Io, "not a regular file, but a folder, a device or a pipe");
    let size = metadata.len();
    u32::try_from(size)
        .map_err(|_| error!(Limit, "the file has {size} bytes, and must be smaller than 4 GiB"))
}

fn unreadable(cause: io::Error) -> Error {
    error!(Io, "cannot read the file: {cause}")
}
