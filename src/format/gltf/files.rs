//! Gets what a glTF's URIs name: data URIs, and files under its own folder.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::base::folder::{Folder, RegularFile};
use crate::base::{Budget, Buffer, Bytes, List, Location, Result, ensure, error, uri};
use crate::cloud::Place;
use crate::format::{Options, buffer, fields, sniff};
use crate::json::Json;

const WHAT: &str = "a file that the glTF names";

/// Where the files that a glTF names are to be had.
#[derive(Clone, Copy)]
pub(crate) enum Beside<'t> {
    Nothing,
    /// Under the folder of the glTF, which has this path.
    Folder(&'t Path),
    /// From a stream, by their URIs as written.
    Fetched(&'t dyn Fn(&str) -> Result<Arc<Vec<u8>>>),
}

pub(super) struct Files<'t> {
    beside: Beside<'t>,
    /// A file is read once, so that naming it often does not raise the default limit.
    read: BTreeMap<PathBuf, Result<Place>>,
    has_default_limit: bool,
    budget: &'t Budget,
}

impl<'t> Files<'t> {
    pub fn new(beside: Beside<'t>, options: &Options, budget: &'t Budget) -> Self {
        Self {
            beside,
            read: BTreeMap::new(),
            has_default_limit: options.max_memory.is_none(),
            budget,
        }
    }

    /// The bytes inside any gzip. `length` is a buffer's `byteLength`.
    pub fn get(&mut self, uri: Json<'_>, length: Option<usize>) -> Result<Place> {
        let uri = fields::text(uri, "the URI", self.budget)?;
        let uri = str::from_utf8(&uri).expect("the JSON was repaired");
        if uri::is_data(uri) {
            // Decoding takes a copy of the text, and then the bytes.
            let room = self.budget.charge(2 * uri.len() as u64, WHAT)?;
            let mut bytes = uri::decode_data(uri)?;
            bytes.shrink_to_fit();
            drop(room);
            return self.unwrapped(List::adopt(bytes, self.budget, WHAT)?.into(), length);
        }
        let file =
            self.read(uri, length).and_then(|file| check(file.bytes(&[]), length).map(|()| file));
        file.map_err(|fault| fault.within(Location(uri)))
    }

    fn read(&mut self, uri: &str, length: Option<usize>) -> Result<Place> {
        let path = match self.beside {
            Beside::Nothing => {
                let advice = "so the glTF must be opened by its path";
                return Err(error!(Unsupported, "it is an outside file, {advice}"));
            }
            Beside::Folder(gltf) => Folder::of_gltf(gltf)?.locate(&uri::resolve("", uri)?)?,
            Beside::Fetched(_) => uri.into(),
        };
        if let Some(place) = self.read.get(&path) {
            return place.clone();
        }
        let bytes = match self.beside {
            Beside::Fetched(fetched) => Buffer::copy_of(&fetched(uri)?, self.budget, WHAT)?,
            _ => self.read_file(&path)?,
        };
        let place = self.unwrapped(bytes, length);
        self.read.entry(path).or_insert(place).clone()
    }

    fn read_file(&self, path: &Path) -> Result<Buffer> {
        let file = RegularFile::open(path)?;
        if self.has_default_limit {
            self.budget.add_input(file.size() as u32);
        }
        let mut bytes = Buffer::zeroed(file.size() as u64, self.budget, WHAT)?;
        file.read_into(&mut bytes).map(|()| bytes)
    }

    fn unwrapped(&self, file: Buffer, length: Option<usize>) -> Result<Place> {
        match buffer::unwrap(&file, length, self.budget)? {
            Bytes::Owned(inflated) => Place::of(inflated),
            Bytes::Borrowed(_) => Place::of(file),
        }
    }
}

/// Refuses a file that its length shows to be cut short, or to be another file. glTF allows a longer
/// one, which is only doubted if it starts as text does.
fn check(file: &[u8], length: Option<usize>) -> Result<()> {
    let Some(length) = length.filter(|_| !buffer::fits(file, length)) else { return Ok(()) };
    let size = file.len();
    let is_text = file.iter().take(32).all(|it| it.is_ascii_graphic() || it.is_ascii_whitespace());
    if let Some(name) = sniff::describe(file).filter(|_| size > 0 && (is_text || size < length)) {
        return Err(error!(Malformed, "not the buffer of {length} bytes: this is {name}"));
    }
    ensure!(size > length, Truncated, "it has {size} bytes, and its byteLength is {length}");
    Ok(())
}
