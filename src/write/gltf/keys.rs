//! Names that glTF allows, for properties whose own it may not.

use crate::base::{Budget, List, Result, Warnings};
use crate::cloud::Cloud;
use crate::cloud::table::Names;

const WHAT: &str = "the keys of properties";
/// Loaders give a meaning to attributes that start so, or name their shaders' variables so.
const RESERVED: [&str; 7] =
    ["FEATURE_ID", "BATCHID", "POSITION", "NORMAL", "TANGENT", "COLOR", "TEXCOORD"];

/// For each of a cloud's properties, a key in the schema and the name of an attribute.
pub(super) struct Keys {
    /// First the names that are keys as they stand, so that none has to give way to a made one.
    keys: Names,
    places: List<usize>,
    /// In capitals, as is the custom, since loaders may not tell `_a` from `_A`.
    attributes: Names,
}

impl Keys {
    pub fn new(cloud: &Cloud<'_>) -> Result<Self> {
        let budget = &Budget::new(u64::MAX);
        let names = || cloud.properties().map(|property| property.name()).enumerate();
        let (mut keys, mut attributes) = (Names::new(budget), Names::new(budget));
        let mut places = List::zeroed(names().len() as u64, budget, WHAT)?;
        let mut text = List::new(budget, WHAT);
        for (index, name) in names().filter(|(_, name)| is_key(name)) {
            places[index] = keys.len();
            keys.push_str(name)?;
        }
        for (index, name) in names().filter(|(_, name)| !is_key(name)) {
            places[index] = keys.len();
            keys.push_str(joined_words("", name, &mut text)?)?;
        }
        for (_, name) in names() {
            let own = joined_words("_OWN_", name, &mut text)?;
            own.make_ascii_uppercase();
            let plain = &own["_OWN".len()..];
            let is_reserved = RESERVED.iter().any(|word| plain[1..].starts_with(word));
            attributes.push_str(if is_reserved { own } else { plain })?;
        }
        keys.make_unique(&mut Warnings::default())?;
        attributes.make_unique(&mut Warnings::default())?;
        Ok(Self { keys, places, attributes })
    }

    pub fn key(&self, property: usize) -> &str {
        self.keys.get(self.places[property])
    }

    pub fn attribute(&self, property: usize) -> &str {
        self.attributes.get(property)
    }
}

fn is_key(name: &str) -> bool {
    name.starts_with(|first: char| !first.is_ascii_digit())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// A name's runs of letters and digits, with underscores between them, spelled in `text`.
fn joined_words<'a>(prefix: &str, name: &str, text: &'a mut List<u8>) -> Result<&'a mut str> {
    let mut words = name.split(|it: char| !it.is_ascii_alphanumeric()).filter(|it| !it.is_empty());
    let first = words.next().unwrap_or("property");
    text.truncate(0);
    for piece in [prefix, if is_key(first) { "" } else { "n" }, first] {
        text.extend_from_slice(piece.as_bytes())?;
    }
    for piece in words.flat_map(|word| ["_", word]) {
        text.extend_from_slice(piece.as_bytes())?;
    }
    Ok(str::from_utf8_mut(text).expect("it is ASCII"))
}
