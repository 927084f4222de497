//! The top of a glTF's JSON: the arrays whose objects refer to each other by index.

use std::cell::Cell;

use crate::base::{Budget, List, Result, Warnings, ensure, error, warning};
use crate::format::fields::{self, member};
use crate::json::{Json, Scanner, without_byte_order_mark};

const WHAT: &str = "the glTF's JSON";
/// What looking at an object costs beyond its text, in bytes.
const EFFORT_PER_OBJECT: u64 = 64;
/// The work that any file may take, in bytes passed over, and how many passes its own bytes add.
const ALLOWANCE: u64 = 128 << 20;
const PASSES: u64 = 4;

/// A top-level array.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    Accessor,
    Buffer,
    BufferView,
    Material,
    Mesh,
    Node,
    Scene,
}

/// By [`Kind`]: the key, and what a message calls one item.
const KINDS: [(&str, &str); 7] = [
    ("accessors", "accessor"),
    ("buffers", "buffer"),
    ("bufferViews", "buffer view"),
    ("materials", "material"),
    ("meshes", "mesh"),
    ("nodes", "node"),
    ("scenes", "scene"),
];

pub(super) struct Document<'t> {
    /// By [`Kind`].
    arrays: [List<Json<'t>>; KINDS.len()],
    pub scene: Option<Json<'t>>,
    pub extensions: Option<Json<'t>>,
    pub extensions_used: Option<Json<'t>>,
    pub extensions_required: Option<Json<'t>>,
    pub budget: Budget,
    /// The bytes of work that are left, for [`Self::spend`].
    effort: Cell<u64>,
}

/// Whether JSON has a glTF's keys, and none of a tileset or a subtree. It stops at `root`, so a
/// tileset pays little.
pub(super) fn is_gltf_json(text: &[u8]) -> bool {
    let mut scanner = Scanner::new(without_byte_order_mark(text)).with_loose_strings();
    let mut is_gltf = false;
    if scanner.peek() != b'{' || scanner.open_object().is_err() {
        return false;
    }
    while let Ok(Some(key)) = scanner.next_key() {
        if key.is("root") || key.is("tileAvailability") {
            return false;
        }
        is_gltf |= KINDS.iter().any(|(name, _)| key.is(name));
        let Ok(value) = scanner.value() else { break };
        is_gltf |= key.is("asset") && version(Some(value)).is_some_and(|it| it.is("2.0"));
    }
    is_gltf
}

fn version(asset: Option<Json<'_>>) -> Option<Json<'_>> {
    member(asset, "version")
}

impl<'t> Document<'t> {
    /// `input_size` is that of the whole file.
    pub fn parse(
        text: &'t [u8],
        input_size: usize,
        budget: &Budget,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let mut document = Self {
            arrays: KINDS.map(|_| List::new(budget, WHAT)),
            scene: None,
            extensions: None,
            extensions_used: None,
            extensions_required: None,
            budget: budget.clone(),
            effort: Cell::new(ALLOWANCE + PASSES * input_size as u64),
        };
        let mut scanner = Scanner::new(text);
        let asset = document.scan(&mut scanner).map_err(|fault| fault.within(WHAT))?;
        scanner.quirks().warn("the glTF JSON", warnings);
        match version(asset) {
            Some(version) => {
                ensure!(
                    version.keyword().starts_with(b"2") || version.number() == Some(2.0),
                    Unsupported,
                    "the glTF has version {version}; only glTF 2 is read"
                );
            }
            None => {
                warning!(warnings, MissingProperty, "the glTF has no asset.version; read as 2.0")
            }
        }
        Ok(document)
    }

    /// Takes the top-level members, and gives the `asset`.
    fn scan(&mut self, scanner: &mut Scanner<'t>) -> Result<Option<Json<'t>>> {
        let mut asset = None;
        scanner.open_object()?;
        while let Some(key) = scanner.next_present_key()? {
            let kind = KINDS.iter().position(|(name, _)| key.is(name));
            if let Some(kind) = kind.filter(|_| scanner.peek() == b'[') {
                self.arrays[kind].truncate(0);
                scanner.open_array()?;
                while scanner.next_item()? {
                    self.arrays[kind].push(scanner.value_at_depth(2)?)?;
                }
                continue;
            }
            let value = Some(scanner.value_at_depth(1)?);
            match &*key.keyword() {
                b"asset" => asset = value,
                b"scene" => self.scene = value,
                b"extensions" => self.extensions = value,
                b"extensionsUsed" => self.extensions_used = value,
                b"extensionsRequired" => self.extensions_required = value,
                _ => {}
            }
        }
        scanner.finish().map(|()| asset)
    }

    pub fn count(&self, kind: Kind) -> usize {
        self.arrays[kind as usize].len()
    }

    /// A slot for each item of a kind, to keep what is made of it.
    pub fn slots<T>(&self, kind: Kind) -> Result<List<Option<T>>> {
        List::collect((0..self.count(kind)).map(|_| None), &self.budget, WHAT)
    }

    /// Hands an item to `read`, and says in any fault which one it was.
    pub fn with<T>(
        &self,
        kind: Kind,
        index: u32,
        read: impl FnOnce(Json<'t>) -> Result<T>,
    ) -> Result<T> {
        let ((key, name), count) = (KINDS[kind as usize], self.count(kind));
        let item = self.arrays[kind as usize].get(index as usize).ok_or_else(|| {
            error!(Malformed, "there is no {name} {index}: the glTF's {key} are {count}")
        })?;
        ensure!(item.is_object(), Malformed, "{name} {index} is {item}, and must be an object");
        self.look_at(*item)?;
        read(*item).map_err(|fault| fault.within(format_args!("{name} {index}")))
    }

    /// The centre that `CESIUM_RTC` adds to every point, after it is turned z-up.
    pub fn rtc_center(&self) -> Result<Option<[f64; 3]>> {
        let Some(rtc) = member(self.extensions, "CESIUM_RTC") else { return Ok(None) };
        const NAME: &str = "the center of CESIUM_RTC";
        fields::required(fields::numbers(rtc.member("center"), NAME)?, NAME).map(Some)
    }

    /// Pays for scanning a value.
    pub fn look_at(&self, value: Json<'_>) -> Result<()> {
        self.spend(value.bytes().len() as u64 + EFFORT_PER_OBJECT)
    }

    /// Pays for work on so many bytes.
    ///
    /// References let a small file ask for the same work again and again. The memory limit bounds
    /// work whose result is kept, and this bounds the rest.
    pub fn spend(&self, bytes: u64) -> Result<()> {
        let left = self.effort.get().checked_sub(bytes).ok_or_else(|| {
            error!(
                Limit,
                "the glTF refers to the same nodes or data so often that they multiply past the \
                 fixed limit of work for its size"
            )
        });
        left.map(|left| self.effort.set(left))
    }

    /// Runs `load`, and allows for a few passes over any new data that it keeps.
    pub fn earning<T>(&self, load: impl FnOnce() -> T) -> T {
        let (before, loaded) = (self.budget.used(), load());
        self.effort.set(self.effort.get() + PASSES * self.budget.used().saturating_sub(before));
        loaded
    }
}
