//! Opens and applies styles, and holds each styled tile to what `meta` says of its points.
//!
//! `meta` evaluates one point at a time, so this compares it with the blocks and tables of `apply`.

use std::ffi::CString;
use std::ptr;

use pnts::ffi::property::*;
use pnts::ffi::*;
use serde_json::{Map, Value, json};

use super::properties::text;
use super::{TRANSFORM, Tile, call, expect, string};

const OUTPUTS: [&str; 3] = ["show", "color", "pointSize"];
/// How many points of a tile are compared.
const COMPARED: u32 = 7;
const TIME: f64 = 1234.5;

/// An open style.
pub struct Style(*mut pnts_style);

impl Style {
    pub fn open(json: &[u8]) -> Result<Self, pnts_status> {
        let mut style = ptr::dangling_mut();
        // SAFETY: every pointer is valid.
        let status = call(|error| unsafe {
            pnts_style_open(json.as_ptr().cast(), json.len(), &mut style, error)
        });
        assert_eq!(style.is_null(), status != PNTS_OK);
        if status == PNTS_OK { Ok(Self(style)) } else { Err(status) }
    }

    pub fn apply<'a>(&self, tile: &Tile<'a>, flags: u32) -> Result<Tile<'a>, pnts_status> {
        let options = pnts_style_options { time: TIME, flags, ..Default::default() };
        // SAFETY: both handles are open, and every pointer is valid.
        Tile::made_by(true, |styled, error| unsafe {
            pnts_style_apply(self.0, tile.handle, TRANSFORM.as_ptr(), &options, styled, error)
        })
    }

    pub fn meta(&self, name: &str, tile: &Tile<'_>, point: u32) -> Result<String, pnts_status> {
        let name = CString::new(name).map_err(|_| PNTS_ERROR_NOT_FOUND)?;
        let options = pnts_style_options { time: TIME, ..Default::default() };
        let (name, tile, matrix) = (name.as_ptr(), tile.handle, TRANSFORM.as_ptr());
        let mut status = PNTS_OK;
        // SAFETY: both handles are open, and the text has the room that it says.
        let value = text(
            &[PNTS_OK, PNTS_ERROR_CONVERSION, PNTS_ERROR_LIMIT],
            1,
            |out, size, length, e| unsafe {
                status = pnts_style_meta(
                    self.0, name, tile, point, matrix, &options, out, size, length, e,
                );
                status
            },
        );
        value.ok_or(status)
    }
}

impl Drop for Style {
    fn drop(&mut self) {
        // SAFETY: the style is open, and is not used again.
        unsafe { pnts_style_close(self.0) }
    }
}

/// Opens any bytes as a style, applies it to each tile, and returns the status of the opening.
pub fn style(bytes: &[u8], tiles: &[Tile<'_>]) -> pnts_status {
    let style = match Style::open(bytes) {
        Ok(style) => style,
        Err(status) => return status,
    };
    // The length picks the flags, so that an input stays a plain style.
    let flags = bytes.len() as u32 & (PNTS_STYLE_KEEP_HIDDEN | PNTS_STYLE_MULTIPLY);
    // The model starts from `serde_json`'s reading, which may differ where the JSON has faults.
    match serde_json::from_slice(bytes).ok().and_then(Model::new) {
        Some(model) => tiles.iter().for_each(|tile| _ = model.check(tile, flags)),
        None => tiles.iter().for_each(|tile| _ = applied(&style, tile, flags)),
    }
    PNTS_OK
}

/// The same for any bytes as one expression, which stands for every output.
pub fn expression(bytes: &[u8], tiles: &[Tile<'_>]) -> pnts_status {
    let source = String::from_utf8_lossy(bytes);
    let json = json!({"show": source, "color": source, "pointSize": source});
    style(json.to_string().as_bytes(), tiles)
}

/// Styles a tile by its semantics and its first properties, and reads all of the result.
pub fn style_by_properties(tile: &Tile<'_>) {
    // SAFETY: the tile is open.
    let names = unsafe {
        (0..pnts_batch_property_count(tile.handle).min(6))
            .map(|index| string(pnts_batch_property_name(tile.handle, index)))
    };
    let cells = names
        .filter(|name| !name.contains(['\'', '\\']))
        .map(|name| format!("${{feature['{name}']}}"));
    let sizes = cells.map(|cell| json!([format!("Number({cell}) > 1"), cell]));
    let json = json!({
        "show": "${POSITION}.x !== 1 && ${POSITION_ABSOLUTE}.z !== 0",
        "color": "${NORMAL} === undefined ? ${COLOR} * 0.5 : vec4(${NORMAL}, ${COLOR}.a)",
        "pointSize": {"conditions": sizes.collect::<Value>()},
    });
    let style = Style::open(json.to_string().as_bytes()).unwrap();
    applied(&style, tile, 0).inspect(Tile::read_everything);
}

/// `None` if the style takes too much work.
fn applied<'a>(style: &Style, tile: &Tile<'a>, flags: u32) -> Option<Tile<'a>> {
    let styled = style.apply(tile, flags);
    let styled = styled.inspect_err(|&status| assert_eq!(status, PNTS_ERROR_LIMIT)).ok()?;
    styled.describe();
    Some(styled)
}

/// A style, and a twin that has each of its expressions as a `meta`.
struct Model {
    json: Value,
    style: Style,
    twin: Style,
}

/// The twin reached a limit, so nothing is known of this point.
struct Unknown;

/// The conditions of an output and their results. A plain expression is one that always matches.
fn rules(output: &Value) -> Vec<[String; 2]> {
    let source = |value: &Value| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
    match output {
        Value::Null => Vec::new(),
        Value::Object(_) => (output["conditions"].as_array().into_iter().flatten())
            .map(|pair| [0, 1].map(|side| source(&pair[side])))
            .collect(),
        _ => vec![["true".to_owned(), source(output)]],
    }
}

impl Model {
    fn new(json: Value) -> Option<Self> {
        let style = Style::open(json.to_string().as_bytes()).ok()?;
        let mut meta = Map::new();
        for key in OUTPUTS {
            for (index, rule) in rules(&json[key]).iter().enumerate() {
                for (side, e) in rule.iter().enumerate() {
                    // A semicolon may end an expression, but not inside brackets.
                    let e = e.trim_end().trim_end_matches(';');
                    // `meta` gives text, in which 'true' would pass for true.
                    let typed = format!("({e}) === String({e}) ? 'a string' : ({e})");
                    meta.insert(format!("{key} {index} {side}"), typed.into());
                }
            }
        }
        let mut twin = json!({"meta": meta});
        if let Some(defines) = json.get("defines") {
            twin["defines"] = defines.clone();
        }
        let twin = Style::open(twin.to_string().as_bytes());
        let twin = twin.inspect_err(|&status| assert_eq!(status, PNTS_ERROR_LIMIT)).ok()?;
        Some(Self { json, style, twin })
    }

    /// An output's value as text, which is empty where it fails or no condition matches.
    fn value(&self, key: &str, tile: &Tile<'_>, point: u32) -> Result<String, Unknown> {
        let ask = |index, side| match self.twin.meta(&format!("{key} {index} {side}"), tile, point)
        {
            Err(PNTS_ERROR_LIMIT) => Err(Unknown),
            other => Ok(other.unwrap_or_default()),
        };
        for index in 0..rules(&self.json[key]).len() {
            match ask(index, 0)?.as_str() {
                "true" => return ask(index, 1),
                "false" => {}
                _ => break,
            }
        }
        Ok(String::new())
    }

    fn check(&self, tile: &Tile<'_>, flags: u32) -> Result<(), Unknown> {
        let styled = applied(&self.style, tile, flags).ok_or(Unknown)?;
        let (source, styled, last) = (Points::of(tile), Points::of(&styled), tile.points() - 1);
        assert!(styled.indices.is_sorted_by(|a, b| a < b));
        assert!(styled.sizes.iter().all(|&size| size >= 0.0));
        for name in self.json["meta"].as_object().into_iter().flat_map(Map::keys) {
            _ = self.style.meta(name, tile, last);
        }
        for point in (0..COMPARED).map(|step| step * last / (COMPARED - 1)) {
            let is_shown = self.value("show", tile, point)? != "false";
            let place = styled.indices.binary_search(&point).ok();
            let is_kept = is_shown || flags & PNTS_STYLE_KEEP_HIDDEN != 0;
            assert_eq!(place.is_some(), is_kept, "point {point} of {}", self.json);
            let Some(place) = place else { continue };
            if !is_shown {
                assert_eq!(styled.colors[place][3], 0, "point {point} of {}", self.json);
                continue;
            }

            let own = source.colors[point as usize];
            let color = vec4(&self.value("color", tile, point)?).map_or(own, |color| {
                let factor = if flags & PNTS_STYLE_MULTIPLY != 0 { own } else { [255; 4] };
                [0, 1, 2, 3].map(|i| color[i] * (f64::from(factor[i]) / 255.0)).map(byte)
            });
            let size = self.value("pointSize", tile, point)?.parse::<f64>();
            let size = size.map_or(1.0, |size| size.max(0.0) as f32);
            let found = (styled.colors[place], styled.sizes[place]);
            assert_eq!(found, (color, size), "point {point} of {}, with flags {flags}", self.json);
        }
        Ok(())
    }
}

fn vec4(text: &str) -> Option<[f64; 4]> {
    let numbers = text.strip_prefix('(')?.strip_suffix(')')?.split(", ");
    numbers.map(|number| number.parse().unwrap()).collect::<Vec<_>>().try_into().ok()
}

fn byte(channel: f64) -> u8 {
    (channel.clamp(0.0, 1.0) * 255.0 + 0.5) as u8
}

/// What a style decides about each point of a tile, with the defaults where the tile has none.
struct Points {
    indices: Vec<u32>,
    colors: Vec<[u8; 4]>,
    sizes: Vec<f32>,
}

type Read = unsafe extern "C" fn(
    *const pnts_tile,
    u32,
    u32,
    *const pnts_buffer,
    *mut pnts_error,
) -> pnts_status;

impl Points {
    fn of(tile: &Tile<'_>) -> Self {
        fn all<T: bytemuck::Pod>(tile: &Tile<'_>, read: Read, default: T) -> Vec<T> {
            let mut values = vec![default; tile.points() as usize];
            let (data, size) = (values.as_mut_ptr().cast(), size_of_val(&values[..]));
            let out = pnts_buffer { data, size, ..Default::default() };
            // SAFETY: the tile is open, and the output is as large as it says.
            expect(&[PNTS_OK, PNTS_ERROR_NOT_FOUND], |error| unsafe {
                read(tile.handle, 0, tile.points(), &out, error)
            });
            values
        }
        Self {
            indices: all(tile, pnts_get_source_indices, u32::MAX),
            colors: all(tile, pnts_get_colors, [255; 4]),
            sizes: all(tile, pnts_get_point_sizes, 1.0),
        }
    }
}
