//! Reads the tree of tiles, with a stack of its own in place of recursion.

use glam::DAffine3;

use super::Parser;
use super::contents::Contents;
use super::schema;
use super::shapes::{EXTENSIONS, METADATA};
use super::values::{self, PARENTS};
use crate::base::{Result, WarningCode, ensure};
use crate::json::Json;
use crate::tileset::MAX_DEPTH;
use crate::tileset::document::{Node, Refine, Standing};
use crate::tileset::notes::{Fault, Subject};
use crate::tileset::volume::Volume;

/// The keys of a tile that are read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Key {
    BoundingVolume,
    ViewerRequestVolume,
    GeometricError,
    Refine,
    Transform,
    Content,
    Contents,
    Children,
    ImplicitTiling,
    Metadata,
    Extensions,
}

impl Key {
    #[inline(always)]
    fn named(name: &[u8]) -> Option<(Self, &'static str)> {
        Some(match name {
            b"boundingVolume" => (Self::BoundingVolume, "boundingVolume"),
            b"viewerRequestVolume" => (Self::ViewerRequestVolume, "viewerRequestVolume"),
            b"geometricError" => (Self::GeometricError, "geometricError"),
            b"refine" => (Self::Refine, "refine"),
            b"transform" => (Self::Transform, "transform"),
            b"content" => (Self::Content, "content"),
            b"contents" => (Self::Contents, "contents"),
            b"children" => (Self::Children, "children"),
            b"implicitTiling" => (Self::ImplicitTiling, "implicitTiling"),
            b"metadata" => (Self::Metadata, "metadata"),
            b"extensions" => (Self::Extensions, "extensions"),
            _ => return None,
        })
    }
}

/// A tile whose closing brace is still to come.
#[derive(Default)]
pub(super) struct OpenTile<'a> {
    /// A bit for each [`Key`] that it has.
    keys: u16,
    pub volume: Option<Volume>,
    request_volume: Option<Volume>,
    transform: Option<DAffine3>,
    geometric_error: Option<f64>,
    refine: Option<Refine>,
    contents: Contents,
    /// With whether it is in the extension of 1.0.
    tiling: Option<(Json<'a>, bool)>,
    /// A first index and a count.
    children: (u32, u32),
    /// Where its finished children start in `siblings`.
    first_sibling: usize,
    is_dropped: bool,
}

impl OpenTile<'_> {
    pub fn has(&self, key: Key) -> bool {
        self.keys & 1 << key as u16 != 0
    }
}

impl<'a> Parser<'a> {
    /// Reads the root and everything below it.
    pub(super) fn tiles(&mut self) -> Result<()> {
        let mut is_object = self.open_tile()?;
        loop {
            if !(is_object && self.keys_until_children()?) {
                let node = self.close_tile()?;
                if self.open.is_empty() {
                    self.document.root = self.document.nodes.len() as u32;
                    return self.document.add_node(node);
                }
                self.siblings.push(node)?;
            }
            is_object = match self.json.next_item()? {
                true => self.open_tile()?,
                false => self.close_children().map(|()| true)?,
            };
        }
    }

    fn tile(&mut self) -> &mut OpenTile<'a> {
        let last = self.open.len() - 1;
        &mut self.open[last]
    }

    /// False if the tile is no object, and so has no keys to read.
    fn open_tile(&mut self) -> Result<bool> {
        ensure!(
            self.open.len() < MAX_DEPTH as usize,
            Limit,
            "the tree of tiles is more than {MAX_DEPTH} levels deep"
        );
        let first_sibling = self.siblings.len();
        let index = self.open.last().map_or(0, |parent| first_sibling - parent.first_sibling);
        self.notes.enter(index as u32)?;
        self.open.push(OpenTile { first_sibling, ..OpenTile::default() })?;
        if self.json.peek() == b'{' {
            return self.json.open_object().map(|()| true);
        }
        self.skip()?;
        self.drop_tile(Fault::invalid("the tile", "is not an object")).map(|()| false)
    }

    fn drop_tile(&mut self, fault: Fault) -> Result<()> {
        self.tile().is_dropped = true;
        self.notes.drop_tile(fault)
    }

    /// Reads on in the open tile. True at the start of its children, false at its end.
    fn keys_until_children(&mut self) -> Result<bool> {
        while let Some(key) = self.json.next_key()? {
            let Some((key, name)) = Key::named(&key.keyword()) else {
                self.skip()?;
                continue;
            };
            if self.json.peek() == b'n' {
                // A required key is reported as missing.
                match key {
                    Key::BoundingVolume | Key::GeometricError => self.skip()?,
                    _ => self.reject(Fault::invalid(name, "is null").so("it is ignored"))?,
                }
                continue;
            }
            if self.tile().has(key) {
                self.notes.add(Fault::repeated(name));
            }
            self.tile().keys |= 1 << key as u16;
            match key {
                Key::BoundingVolume => self.tile().volume = self.volume(name, PARENTS)?,
                Key::ViewerRequestVolume => {
                    self.tile().request_volume = self.volume(name, "it is ignored")?;
                }
                Key::GeometricError => self.tile().geometric_error = Some(self.geometric_error()?),
                Key::Refine => {
                    self.tile().refine = Some(values::refine(self.json.value()?, &mut self.notes));
                }
                Key::Transform => self.tile_transform()?,
                Key::Content => self.tile().contents.content = self.single_content()?,
                Key::Contents => self.tile().contents.contents = self.content_list()?,
                Key::Children if self.json.peek() == b'[' => {
                    return self.json.open_array().map(|()| true);
                }
                Key::Children => {
                    let fault = Fault::new(WarningCode::TileDropped, name, "is not an array");
                    self.reject(fault.so("any tiles in it are dropped"))?;
                }
                Key::ImplicitTiling => self.tile().tiling = Some((self.json.value()?, false)),
                Key::Metadata => self.check(&METADATA, name.into())?,
                Key::Extensions => self.tile_extensions()?,
            }
        }
        Ok(false)
    }

    fn tile_transform(&mut self) -> Result<()> {
        match self.transform()? {
            Ok(transform) if self.tile().transform.is_some_and(|first| first != transform) => {
                self.drop_tile(Fault::invalid("transform", "appears twice, with different numbers"))
            }
            Ok(transform) => {
                self.tile().transform = Some(transform);
                Ok(())
            }
            Err(fault) => self.drop_tile(fault),
        }
    }

    /// The extensions of 1.0 that became part of 1.1.
    fn tile_extensions(&mut self) -> Result<()> {
        let subject = Subject::from("extensions");
        if self.json.peek() != b'{' {
            return self.check(&EXTENSIONS, subject);
        }
        self.json.open_object()?;
        while let Some(name) = self.json.next_key()? {
            match &*name.keyword() {
                _ if self.json.peek() != b'{' => self.reject(schema::stray_extension(subject))?,
                b"3DTILES_implicit_tiling" => {
                    let tiling = self.json.value()?;
                    self.tile().tiling.get_or_insert((tiling, true));
                }
                b"3DTILES_multiple_contents" => {
                    self.tile().contents.extension = self.multiple_contents()?;
                }
                _ => self.skip()?,
            }
        }
        Ok(())
    }

    fn close_children(&mut self) -> Result<()> {
        let start = self.tile().first_sibling;
        if start == self.siblings.len() {
            self.notes.add(Fault::invalid("children", "is empty"));
        }
        let range = (self.document.nodes.len() as u32, (self.siblings.len() - start) as u32);
        self.tile().children = range;
        self.siblings.drain(start..).try_for_each(|node| self.document.add_node(node))
    }

    fn close_tile(&mut self) -> Result<Node> {
        let mut contents = std::mem::take(&mut self.tile().contents);
        if let Some((json, is_extension)) = self.tile().tiling {
            match self.tiling(json, is_extension, &mut contents)? {
                Ok(tiling) => self.add_tiling(tiling)?,
                Err(fault) => self.drop_tile(fault)?,
            }
        }
        let contents = self.settle(&contents)?;
        let last = self.open.len() - 1;
        let (tile, document) = (&self.open[last], &mut self.document);
        for (key, name) in
            [(Key::BoundingVolume, "boundingVolume"), (Key::GeometricError, "geometricError")]
        {
            if !tile.has(key) && !tile.is_dropped {
                self.notes.add(Fault::missing(name).so(PARENTS));
            }
        }
        let error = tile.geometric_error.unwrap_or(f64::NAN);
        let mut node = document.pack_node(error, tile.volume.as_ref(), tile.transform.as_ref())?;
        node.refine = tile.refine;
        (node.first_child, node.child_count) = tile.children;
        (node.first_content, node.content_count) = contents;
        if tile.is_dropped {
            node.standing = Standing::Dropped;
        }
        if let Some(volume) = &tile.request_volume {
            let extra = document.pack_extra(node.numbers, volume)?;
            document.request_volumes.push(extra)?;
        }
        self.open.truncate(last);
        self.notes.leave();
        Ok(node)
    }
}
