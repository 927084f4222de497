//! From a content's bytes to its tiles, and from those to vertices.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::sync::Arc;

use super::load::{Other, Parcel, size_with};
use super::problems::add_new_kinds;
use super::survey;
use super::task::{Outcome, copy};
use super::worker::Worker;
use crate::base::{
    CText, Error, Location, Matrix, Result, Warning, WarningCode, ensure, error, printable, uri,
};
use crate::format::{Beside, Options};
use crate::tile::{Composite, Frame, Tile};
use crate::tileset::{ContentId, ContentKind, Cost, Tileset};

/// The point clouds of one content.
pub(super) struct Clouds {
    pub tiles: Vec<Tile<'static>>,
    /// From them to the world.
    pub transform: Matrix,
    pub name: CText,
    /// What they hold.
    pub bytes: u64,
    pub warnings: Vec<Warning>,
    /// Why the first of a composite's tiles that was left out was.
    pub loss: Option<Error>,
}

impl Clouds {
    /// Their bytes, and its own.
    pub fn footprint(&self) -> u64 {
        let warnings = self.warnings.iter().map(|it| size_of::<Warning>() + it.message().len());
        self.bytes + (size_of::<Self>() + self.name.as_str().len() + warnings.sum::<usize>()) as u64
    }

    pub fn points(&self) -> u64 {
        self.tiles.iter().map(|tile| tile.point_count() as u64).sum()
    }
}

pub(super) struct Decoder<'t> {
    pub tileset: &'t Tileset,
    pub content: ContentId,
    pub uri: &'t str,
    pub frame: Option<Frame>,
    pub may_retry: bool,
    pub worker: &'t Worker,
}

impl Decoder<'_> {
    /// The bytes of a local file or a data URI.
    pub fn read(&self) -> Result<Vec<u8>> {
        let file = self.tileset.find(self.content, self.uri)?;
        self.check_size(file.size() as u64)?;
        file.read()
    }

    /// `url` is where the bytes came from, and `others` are the files that they have named so far.
    pub fn decode(&self, bytes: Cow<'_, [u8]>, url: &str, others: &[Other]) -> Result<Outcome> {
        let options = self.worker.options().for_tile(size_with(&bytes, others));
        let kind = self.tileset.take(self.content, &bytes, Some(url))?;
        if kind == ContentKind::Tileset {
            return Ok(Outcome::Joined);
        }
        let name = printable(format_args!("{}", Location(self.uri)));
        let mut clouds = Clouds {
            tiles: Vec::new(),
            transform: self.tileset.content(self.content)?.transform,
            name: CText::new(&name),
            bytes: 0,
            warnings: Vec::new(),
            loss: None,
        };
        if kind == ContentKind::Composite {
            self.open_composite(&Composite::parse_with(&bytes, &options)?, &options, &mut clouds)?;
        } else if let Some(path) =
            self.tileset.is_named_locally(self.content).then(|| self.tileset.path_of(url)).flatten()
        {
            self.keep(open(bytes, Beside::Folder(&path), &options)?, &mut clouds)?;
        } else {
            let missing = OnceCell::new();
            let fetched = |reference: &str| match others.iter().find(|(name, _)| name == reference)
            {
                Some((_, file)) => file.clone(),
                None => Err(error!(
                    Io,
                    "{} has not come",
                    Location(missing.get_or_init(|| reference.to_owned()))
                )),
            };
            let beside =
                if uri::is_data(url) { Beside::Nothing } else { Beside::Fetched(&fetched) };
            let tile = Tile::copy_beside(&bytes, beside, &options);
            if let Some(reference) = missing.get() {
                let parcel = Parcel {
                    bytes: Arc::new(copy(&bytes)?),
                    url: url.into(),
                    others: others.into(),
                };
                return Ok(Outcome::Needs(parcel, reference.clone()));
            }
            let tile = tile?;
            // A glTF does without a schema that it cannot read, but this one may only have been cut.
            let is_unread = |warning: &Warning| warning.code() == WarningCode::SchemaUnread;
            let has_all = !others.is_empty() && others.iter().all(|(_, file)| file.is_ok());
            let is_cut = self.may_retry && has_all && tile.warnings().iter().any(is_unread);
            ensure!(!is_cut, Truncated, "the glTF's schema may have been cut short");
            self.keep(tile, &mut clouds)?;
        }
        clouds.tiles.shrink_to_fit();
        self.build(Arc::new(clouds))
    }

    /// A tile that cannot be read costs only itself.
    fn open_composite(
        &self,
        composite: &Composite<'_>,
        options: &Options,
        clouds: &mut Clouds,
    ) -> Result<()> {
        clouds.warnings.extend_from_slice(composite.warnings());
        let mut has_any = false;
        for (index, inner) in composite.tiles().enumerate() {
            match Tile::copy_of(inner.bytes(), options) {
                Ok(tile) => has_any = self.keep(tile, clouds).map(|()| true)?,
                Err(fault) => {
                    clouds
                        .loss
                        .get_or_insert_with(|| fault.within(format_args!("inner tile {index}")));
                }
            }
        }
        clouds.loss.take_if(|_| !has_any).map_or(Ok(()), Err)
    }

    fn keep(&self, tile: Tile<'static>, clouds: &mut Clouds) -> Result<()> {
        add_new_kinds(&mut clouds.warnings, tile.warnings());
        if tile.point_count() > 0 {
            clouds.bytes += tile.memory_usage() as u64;
            clouds.tiles.push(tile);
        }
        self.check_size(clouds.bytes)
    }

    /// Makes vertices, or only measures the points if there is no frame yet.
    pub fn build(&self, clouds: Arc<Clouds>) -> Result<Outcome> {
        let (options, Clouds { tiles, transform, .. }) = (self.worker.options(), &*clouds);
        let points = clouds.points();
        let bytes =
            points.saturating_mul(options.layout.stride as u64).saturating_add(clouds.bytes);
        self.check_size(bytes)?;
        let (cost, claim) = (Cost { points, bytes }, self.worker.landing().claim(bytes));
        let Some(frame) = self.frame else {
            let is_on_earth =
                options.earth_centered.or(self.tileset.is_earth_centered().then_some(true));
            let corners = survey::corners_of(tiles, transform, is_on_earth)?;
            return Ok(Outcome::Measured(cost, corners, claim.map(|claim| (clouds, claim))));
        };
        let Some(claim) = claim else { return Ok(Outcome::Dropped(cost)) };
        let build = self.worker.look().build(&clouds, frame, self.worker)?;
        Ok(Outcome::Built(clouds, build, claim))
    }

    fn check_size(&self, bytes: u64) -> Result<()> {
        let limit = self.worker.options().max_memory;
        if bytes > limit {
            return Err(Error::memory_limit(format_args!(
                "the tile needs {bytes} bytes, and the stream's memory limit is {limit}"
            )));
        }
        Ok(())
    }
}

/// Copies the bytes only if they are the host's.
fn open(bytes: Cow<'_, [u8]>, beside: Beside<'_>, options: &Options) -> Result<Tile<'static>> {
    match bytes {
        Cow::Borrowed(bytes) => Tile::copy_beside(bytes, beside, options),
        Cow::Owned(bytes) => Tile::from_vec_beside(bytes, beside, options),
    }
}
