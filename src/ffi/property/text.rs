//! # Properties as text

use std::ffi::c_char;

use super::named;
use crate::Result;
use crate::base::ensure;
use crate::convert::Output;
use crate::ffi::boundary::{report, required};
use crate::ffi::{pnts_error, pnts_status, pnts_tile};
use crate::json::Out;
use crate::property::measure;

/// The caller's room for text.
pub(in crate::ffi) struct Room {
    pub text: *mut c_char,
    pub size: usize,
    pub length: *mut usize,
}

impl Room {
    /// Reports a text's length, and gives the output for it and its `terminator` bytes if the
    /// caller wants the text itself.
    ///
    /// # Safety
    /// `self.length` is NULL or writable. `self.text` is NULL or has `self.size` writable bytes.
    unsafe fn claim<'a>(&self, length: usize, terminator: usize) -> Result<Option<Output<'a>>> {
        if !self.length.is_null() {
            // SAFETY: the caller's promise.
            unsafe { self.length.write(length) };
        }
        if self.text.is_null() {
            return Ok(None);
        }
        let (size, needed) = (self.size, length.saturating_add(terminator));
        ensure!(
            needed <= size.min(isize::MAX as usize),
            BufferTooSmall,
            "the output has {size} bytes, and the text needs {needed}"
        );
        // SAFETY: the caller's promise.
        Ok(Some(unsafe { Output::from_raw(self.text.cast(), needed) }))
    }

    /// Writes a text and a NUL, or nothing if they do not fit.
    ///
    /// # Safety
    /// As for [`Self::claim`].
    pub unsafe fn fill(&self, write: &mut dyn FnMut(Out<'_>) -> Result<()>) -> Result<()> {
        let length = measure(write)?;
        // SAFETY: the caller's promise.
        if let Some(mut output) = unsafe { self.claim(length, 1) }? {
            let mut sink = output.packed(0, length + 1);
            write(&mut |piece| sink.write(piece))?;
            sink.push(0u8);
        }
        Ok(())
    }
}

/// Writes any cell of any property as NUL-terminated JSON text. NaN and the infinities are `null`.
///
/// `text` has room for `size` bytes. `*length` is set, without the NUL, also when that is too few;
/// `length` may be NULL. A NULL `text` only asks for the length, and succeeds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_batch_property_json(
    tile: *const pnts_tile,
    name: *const c_char,
    row: u32,
    text: *mut c_char,
    size: usize,
    length: *mut usize,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let property = named(tile, name)?;
            Room { text, size, length }.fill(&mut |out| property.write_json(row as usize, out))
        })
    }
}

/// Like `pnts_batch_property_json`, for a point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_point_property_json(
    tile: *const pnts_tile,
    name: *const c_char,
    point: u32,
    text: *mut c_char,
    size: usize,
    length: *mut usize,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let (property, room) = (named(tile, name)?, Room { text, size, length });
            room.fill(&mut |out| property.write_point_json(point as usize, out))
        })
    }
}

/// Like `pnts_batch_property_json`, for all of a row's properties as one JSON object.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_batch_row_json(
    tile: *const pnts_tile,
    row: u32,
    text: *mut c_char,
    size: usize,
    length: *mut usize,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let cloud = &required(tile, "tile")?.0.cloud;
            Room { text, size, length }.fill(&mut |out| cloud.write_row(row as usize, out))
        })
    }
}

/// Like `pnts_batch_row_json`, for a point, and with the properties that only points have: the
/// text of a tooltip.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_point_json(
    tile: *const pnts_tile,
    point: u32,
    text: *mut c_char,
    size: usize,
    length: *mut usize,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let cloud = &required(tile, "tile")?.0.cloud;
            Room { text, size, length }.fill(&mut |out| cloud.write_point(point as usize, out))
        })
    }
}

/// Like `pnts_batch_property_json`, for a string as plain UTF-8, with no quotes or escapes.
///
/// Null reads as an empty string, and any other value is `PNTS_ERROR_CONVERSION`. A string may
/// hold a NUL of its own, which `*length` counts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_batch_property_string(
    tile: *const pnts_tile,
    name: *const c_char,
    row: u32,
    text: *mut c_char,
    size: usize,
    length: *mut usize,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules.
    unsafe {
        report(error, || {
            let (property, room) = (named(tile, name)?, Room { text, size, length });
            room.fill(&mut |out| property.write_string(row as usize, out).map(drop))
        })
    }
}

/// Writes the strings of `count` rows from `first_row` on, one after another, each with its NUL.
///
/// `*length` is the bytes that they take, every NUL included; otherwise `text`, `size` and `length`
/// are as for `pnts_batch_property_string`. Along with the text it fills two arrays, either of
/// which may be NULL. `offsets` takes `count + 1` places in `text`: where each string starts, and
/// then the end. `nulls` takes `count` bytes: 1 where the empty string stands for null, else 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pnts_batch_property_strings(
    tile: *const pnts_tile,
    name: *const c_char,
    first_row: u32,
    count: u32,
    text: *mut c_char,
    size: usize,
    length: *mut usize,
    offsets: *mut usize,
    nulls: *mut u8,
    error: *mut pnts_error,
) -> pnts_status {
    // SAFETY: the header's rules, by which the arrays have room for what this call says it writes.
    unsafe {
        report(error, || {
            let property = named(tile, name)?;
            let (first, count, rows) = (first_row as usize, count as usize, property.cloud.rows());
            ensure!(
                first <= rows && count <= rows - first,
                InvalidArgument,
                "the range of {count} rows from {first} on runs past the end: there are {rows}"
            );
            let total = measure(&mut |out| {
                (first..first + count).try_for_each(|row| property.write_string(row, out).map(drop))
            })?
            .saturating_add(count);
            let Some(mut output) = (Room { text, size, length }).claim(total, 0)? else {
                return Ok(());
            };
            let (mut sink, mut offset) = (output.packed(0, total), 0);
            for index in 0..=count {
                if !offsets.is_null() {
                    offsets.add(index).write(offset);
                }
                if index == count {
                    break;
                }
                let is_string = property.write_string(first + index, &mut |piece| {
                    sink.write(piece);
                    offset += piece.len();
                })?;
                sink.push(0u8);
                offset += 1;
                if !nulls.is_null() {
                    nulls.add(index).write((!is_string).into());
                }
            }
            Ok(())
        })
    }
}
