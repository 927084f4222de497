//! Splits the Feature Table's JSON into the value of each key that the specification defines.

use crate::base::{Result, Warnings, error, warning};
use crate::format::Semantic;
use crate::format::pnts::compression::{self, NAME};
use crate::json::{Json, Scanner};

type BySemantic<'t> = [Option<Json<'t>>; Semantic::ALL.len()];

/// `null` counts as absent.
#[derive(Default)]
pub(super) struct Keys<'t> {
    pub points_length: Option<Json<'t>>,
    pub rtc_center: Option<Json<'t>>,
    pub quantized_volume_offset: Option<Json<'t>>,
    pub quantized_volume_scale: Option<Json<'t>>,
    pub batch_length: Option<Json<'t>>,
    pub extensions: Option<Json<'t>>,
    pub semantics: BySemantic<'t>,
}

impl<'t> Keys<'t> {
    pub fn parse(text: &'t [u8], warnings: &mut Warnings) -> Result<Self> {
        if str::from_utf8(text).is_err() {
            warning!(
                warnings,
                JsonSyntax,
                "the Feature Table JSON is not UTF-8; ignored the bad bytes"
            );
        }
        let (mut keys, mut scanner) = (Self::default(), Scanner::new(text));
        keys.scan(&mut scanner, warnings).map_err(|fault| match fault.is_fault_of_file() {
            true => error!(Malformed, "the Feature Table is not valid JSON: {fault}"),
            false => fault.within("the Feature Table"),
        })?;
        scanner.quirks().warn("the Feature Table JSON", warnings);
        Ok(keys)
    }

    fn scan(&mut self, scanner: &mut Scanner<'t>, warnings: &mut Warnings) -> Result<()> {
        scanner.open_object()?;
        while let Some(key) = scanner.next_key()? {
            let value = scanner.value_at_depth(1)?;
            let key = key.keyword();
            if let Some(slot) = self.slot(&key)
                && std::mem::replace(slot, (!value.is_null()).then_some(value)).is_some()
            {
                let key = key.escape_ascii();
                warning!(warnings, JsonSyntax, "the Feature Table repeats {key}; used the last");
            }
        }
        scanner.finish()
    }

    fn slot(&mut self, key: &[u8]) -> Option<&mut Option<Json<'t>>> {
        Some(match key {
            b"POINTS_LENGTH" => &mut self.points_length,
            b"RTC_CENTER" => &mut self.rtc_center,
            b"QUANTIZED_VOLUME_OFFSET" => &mut self.quantized_volume_offset,
            b"QUANTIZED_VOLUME_SCALE" => &mut self.quantized_volume_scale,
            b"BATCH_LENGTH" => &mut self.batch_length,
            b"extensions" => &mut self.extensions,
            _ => &mut self.semantics[Semantic::from_name(key)? as usize],
        })
    }

    /// The Draco extension if there is one, and the unique id of each semantic that it lists.
    pub fn compression(
        &self,
        warnings: &mut Warnings,
    ) -> Result<(Option<Json<'t>>, BySemantic<'t>)> {
        let mut ids = BySemantic::default();
        let Some(extensions) = self.extensions else { return Ok((None, ids)) };
        if !extensions.is_object() {
            warning!(
                warnings,
                JsonSyntax,
                "the Feature Table's extensions are not an object; ignored"
            );
        }
        let [Some(extension)] = extensions.pick([NAME]) else { return Ok((None, ids)) };
        for (name, id) in compression::properties(extension)? {
            match Semantic::from_name(&name.keyword()) {
                Some(semantic) => ids[semantic as usize] = Some(id),
                None => warning!(
                    warnings,
                    AttributeDropped,
                    "{NAME} names {name}, which is no semantic; dropped"
                ),
            }
        }
        Ok((Some(extension), ids))
    }
}
