//! Takes the members of JSON objects as the types that a schema gives them, or names the fault.

use crate::base::{Budget, List, Result, ensure, error};
use crate::cloud::table::Names;
use crate::json::Json;

pub(super) fn required<T>(value: Option<T>, name: &str) -> Result<T> {
    value.ok_or_else(|| error!(Malformed, "{name} is missing"))
}

/// Takes a member that may be absent, and that `parse` turns into what it `should_be`.
pub(super) fn optional<'t, T>(
    value: Option<Json<'t>>,
    name: &str,
    should_be: &str,
    parse: impl FnOnce(Json<'t>) -> Option<T>,
) -> Result<Option<T>> {
    let fault = |value| error!(Malformed, "{name} is {value}, and must be {should_be}");
    value.map(|value| parse(value).ok_or_else(|| fault(value))).transpose()
}

/// A count, an offset or an index.
pub(super) fn unsigned(value: Option<Json<'_>>, name: &str) -> Result<Option<u32>> {
    optional(value, name, "a whole number from 0 to 4294967295", Json::unsigned)
}

pub(super) fn required_unsigned(value: Option<Json<'_>>, name: &str) -> Result<u32> {
    required(unsigned(value, name)?, name)
}

/// False if it is absent.
pub(super) fn boolean(value: Option<Json<'_>>, name: &str) -> Result<bool> {
    let parse = |value: Json<'_>| str::from_utf8(value.bytes()).ok()?.parse().ok();
    Ok(optional(value, name, "true or false", parse)?.unwrap_or(false))
}

pub(super) fn numbers<const N: usize>(
    value: Option<Json<'_>>,
    name: &str,
) -> Result<Option<[f64; N]>> {
    let fault = |value| error!(Malformed, "{name} is {value}, and must be {N} finite numbers");
    value.map(|value| value.numbers().ok_or_else(|| fault(value))).transpose()
}

/// The items of an array. There are none if it is absent.
pub(super) fn items<'t>(
    value: Option<Json<'t>>,
    name: &str,
) -> Result<impl Iterator<Item = Json<'t>> + use<'t>> {
    let array = optional(value, name, "an array", |value| value.is_array().then_some(value))?;
    Ok(array.into_iter().flat_map(Json::items))
}

/// The keys and values of an object, less those that are null. There are none if it is absent.
pub(super) fn members<'t>(
    value: Option<Json<'t>>,
    name: &str,
) -> Result<impl Iterator<Item = (Json<'t>, Json<'t>)> + use<'t>> {
    let object = optional(value, name, "an object", |value| value.is_object().then_some(value))?;
    Ok(object.into_iter().flat_map(Json::members).filter(|(_, value)| !value.is_null()))
}

/// One member of an object that may be absent.
pub(super) fn member<'t>(object: Option<Json<'t>>, name: &str) -> Option<Json<'t>> {
    object?.member(name)
}

/// A string without its quotes and escapes.
pub(super) fn text(value: Json<'_>, name: &str, budget: &Budget) -> Result<List<u8>> {
    ensure!(value.is_string(), Malformed, "{name} must be a string");
    let mut text = List::new(budget, "a JSON string");
    value.push_string(&mut text)?;
    Ok(text)
}

/// An object whose keys the file chooses. They are sorted, so that finding each of many is cheap.
pub(crate) struct Dictionary<'t> {
    /// In the file's order.
    members: List<(Json<'t>, Json<'t>)>,
    keys: Names,
}

impl<'t> Dictionary<'t> {
    pub fn new(object: Option<Json<'t>>, name: &str, budget: &Budget) -> Result<Self> {
        let members = List::collect(members(object, name)?, budget, "a JSON object")?;
        let keys = Names::sorted(members.iter().map(|&(key, _)| key), budget)?;
        Ok(Self { members, keys })
    }

    /// The keys and values, in the file's order.
    pub fn members(&self) -> &[(Json<'t>, Json<'t>)] {
        &self.members
    }

    /// Like [`Self::members`], less those whose key comes again.
    pub fn unique_members(&self) -> impl Iterator<Item = (Json<'t>, Json<'t>)> {
        let is_last = |&index: &usize| self.find(self.keys.bytes(index)) == Some(index);
        (0..self.members.len()).filter(is_last).map(|index| self.members[index])
    }

    /// Where a key is among the members. Of several, the last wins.
    pub fn find(&self, key: &[u8]) -> Option<usize> {
        self.keys.find(key).last().map(|&index| index as usize)
    }

    pub fn get(&self, key: &[u8]) -> Option<Json<'t>> {
        self.find(key).map(|index| self.members[index].1)
    }
}
