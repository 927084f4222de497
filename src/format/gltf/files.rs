//! Gets what a glTF's URIs name: data URIs, and files under its own folder.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::base::folder::{Folder, RegularFile};
use crate::base::{Budget, Buffer, List, Location, Result, error, uri};
use crate::cloud::Place;
use crate::format::{Options, fields};
use crate::json::Json;

const WHAT: &str = "a file that the glTF names";

pub(super) struct Files<'t> {
    /// The glTF's own file, unless it came from memory.
    path: Option<&'t Path>,
    /// A file is read once, so that naming it often does not raise the default limit.
    read: BTreeMap<PathBuf, Place>,
    has_default_limit: bool,
    budget: &'t Budget,
}

impl<'t> Files<'t> {
    pub fn new(path: Option<&'t Path>, options: &Options, budget: &'t Budget) -> Self {
        Self {
            path,
            read: BTreeMap::new(),
            has_default_limit: options.max_memory.is_none(),
            budget,
        }
    }

    pub fn get(&mut self, uri: Json<'_>) -> Result<Place> {
        let uri = fields::text(uri, "the URI", self.budget)?;
        let uri = str::from_utf8(&uri).expect("the JSON was repaired");
        if uri::is_data(uri) {
            // Decoding takes a copy of the text, and then the bytes.
            let room = self.budget.charge(2 * uri.len() as u64, WHAT)?;
            let mut bytes = uri::decode_data(uri)?;
            bytes.shrink_to_fit();
            drop(room);
            return Place::of(List::adopt(bytes, self.budget, WHAT)?.into());
        }
        self.read(uri).map_err(|fault| fault.within(Location(uri)))
    }

    fn read(&mut self, uri: &str) -> Result<Place> {
        let path = self.path.ok_or_else(|| {
            error!(Unsupported, "it is an outside file, so the glTF must be opened by its path")
        })?;
        let path = Folder::of_gltf(path)?.locate(&uri::resolve("", uri)?)?;
        if let Some(place) = self.read.get(&path) {
            return Ok(place.clone());
        }
        let file = RegularFile::open(&path)?;
        if self.has_default_limit {
            self.budget.add_input(file.size() as u32);
        }
        let mut bytes = Buffer::zeroed(file.size() as u64, self.budget, WHAT)?;
        file.read_into(&mut bytes)?;
        Ok(self.read.entry(path).or_insert(Place::of(bytes)?).clone())
    }
}
