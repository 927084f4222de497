//! Reads a tile's contents, under each of the keys that may hold them.

use std::ops::Range;

use super::Parser;
use super::schema::{self, Shape};
use super::shapes::{EXTENSIONS, METADATA};
use crate::base::{Result, ensure};
use crate::tileset::document::NONE;
use crate::tileset::notes::{Fault, Notes, Subject};

const NO_CONTENT: &str = "there is no content";

/// Version 0.0 allows it.
pub(super) fn url_for_uri() -> Fault {
    Fault::invalid("content", "has url, which version 1.0 renamed").so("it is read as uri")
}

/// The contents of a tile, as ranges of the document's. One without a URI is kept for now, with an
/// empty one.
#[derive(Default)]
pub(super) struct Contents {
    pub content: Range<u32>,
    pub contents: Range<u32>,
    /// Those of `3DTILES_multiple_contents`.
    pub extension: Range<u32>,
}

impl Contents {
    fn lists(&self) -> impl Iterator<Item = Range<u32>> {
        let lists = [&self.content, &self.contents, &self.extension];
        lists.into_iter().filter(|list| !list.is_empty()).cloned()
    }

    /// Notes and tells whether more than one key has any.
    #[inline]
    pub fn check(&self, notes: &mut Notes) -> bool {
        let has_several = self.lists().count() > 1;
        if has_several {
            notes.add(
                Fault::invalid("the tile", "has both content and contents").so("all are kept"),
            );
        }
        has_several
    }

    /// In an order that does not depend on that of the keys.
    pub fn all(&self) -> impl Iterator<Item = u32> {
        self.lists().flatten()
    }
}

impl Parser<'_> {
    /// The value of `content`.
    pub(super) fn single_content(&mut self) -> Result<Range<u32>> {
        if self.json.peek() == b'[' {
            self.notes.add(Fault::invalid("content", "is an array").so("it is read as contents"));
            return self.content_list();
        }
        let first = self.document.contents.len() as u32;
        self.content().map(|()| first..first + 1)
    }

    /// The value of `contents`.
    pub(super) fn content_list(&mut self) -> Result<Range<u32>> {
        let first = self.document.contents.len() as u32;
        let no_array = Fault::invalid("contents", "is not an array");
        match self.json.peek() {
            b'[' => {
                self.json.open_array()?;
                while self.json.next_item()? {
                    self.content()?;
                }
                if first as usize == self.document.contents.len() {
                    self.notes.add(Fault::invalid("contents", "is empty"));
                }
            }
            b'{' => {
                self.notes.add(no_array.so("it is read as one content"));
                self.content()?;
            }
            _ => self.reject(no_array.so(NO_CONTENT))?,
        }
        Ok(first..self.document.contents.len() as u32)
    }

    /// The object `3DTILES_multiple_contents`. Drafts called its list `content`.
    pub(super) fn multiple_contents(&mut self) -> Result<Range<u32>> {
        let (mut contents, mut draft) = (None, None);
        self.json.open_object()?;
        while let Some(key) = self.json.next_key()? {
            match &*key.keyword() {
                b"contents" => contents = Some(self.content_list()?),
                b"content" => draft = Some(self.content_list()?),
                _ => self.skip()?,
            }
        }
        Ok(contents.or(draft).unwrap_or_else(|| {
            self.notes.add(Fault::missing(Subject("3DTILES_multiple_contents", "contents")));
            0..0
        }))
    }

    fn content(&mut self) -> Result<()> {
        if self.json.peek() != b'{' {
            self.reject(Fault::invalid("content", "is not an object").so(NO_CONTENT))?;
            return self.document.add_content(None);
        }
        let (mut uri, mut url, mut volume) = (None, None, None);
        self.json.open_object()?;
        while let Some(key) = self.json.next_key()? {
            match &*key.keyword() {
                b"uri" => {
                    let is_text = self.json.peek() == b'"';
                    let value = if is_text { self.json.string()? } else { self.json.value()? };
                    if uri.replace(value).is_some() {
                        self.notes.add(Fault::repeated(Subject("content", "uri")));
                    }
                }
                b"url" => url = Some(self.json.value()?),
                b"boundingVolume" => {
                    volume = self.volume("content.boundingVolume", "the tile's is used")?;
                }
                b"group" => self.check(&Shape::Index, Subject("content", "group"))?,
                b"metadata" => self.check(&METADATA, Subject("content", "metadata"))?,
                b"extensions" => self.check(&EXTENSIONS, Subject("content", "extensions"))?,
                _ => self.skip()?,
            }
        }
        if url.is_some() && uri.is_none_or(|uri| uri.is_null()) {
            self.notes.add(url_for_uri());
            uri = url;
        }
        let subject = Subject("content", "uri");
        match uri.map(|uri| super::push_uri(uri, &mut self.document.uris)).transpose()? {
            None => self.notes.add(Fault::missing(subject).so(NO_CONTENT)),
            Some(Err(problem)) => self.notes.add(Fault::invalid(subject, problem).so(NO_CONTENT)),
            Some(Ok(())) => {}
        }
        self.document.add_content(volume.as_ref())
    }

    /// Passes over a value that is not used, and notes where it breaks the schema.
    pub(super) fn check(&mut self, shape: &Shape, subject: Subject) -> Result<()> {
        self.json.value().map(|value| schema::check(value, shape, subject, &mut self.notes))
    }

    /// The first index and the number of a finished tile's contents. If they do not lie side by
    /// side, they are copied to where they do, and the originals are left to be pruned.
    #[inline]
    pub(super) fn settle(&mut self, contents: &Contents) -> Result<(u32, u16)> {
        let Contents { content, contents: list, extension } = contents;
        let is_single = content.len() == 1 && list.is_empty() && extension.is_empty();
        match is_single && !self.document.uri_range(content.start).is_empty() {
            true => Ok((content.start, 1)),
            false => self.settle_any(contents),
        }
    }

    fn settle_any(&mut self, contents: &Contents) -> Result<(u32, u16)> {
        let document = &mut self.document;
        let has_several = contents.check(&mut self.notes);
        let mut range = contents.lists().next().unwrap_or_default();
        if has_several || range.clone().any(|content| document.uri_range(content).is_empty()) {
            range.start = document.contents.len() as u32;
            for content in contents.all() {
                if !document.uri_range(content).is_empty() {
                    document.copy_content(content)?;
                }
            }
            range.end = document.contents.len() as u32;
            ensure!(document.uris.len() < NONE as usize, Limit, "the URIs take more than 4 GiB");
        }
        let most = u16::MAX;
        ensure!(range.len() <= most.into(), Limit, "the tile has more than {most} contents");
        Ok((range.start, range.len() as u16))
    }
}
