//! What every export shares: the panic boundary, and the checks of pointers from C.

use std::ffi::CStr;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::{self, NonNull};

use std::ffi::c_char;

use super::status::{PNTS_OK, pnts_error, pnts_status, status_of};
use crate::base::{ensure, error};
use crate::{Matrix, Result};

/// Runs the body of an export that returns a status, and reports its outcome.
///
/// # Safety
/// `error` is NULL or writable.
pub(super) unsafe fn report(
    error: *mut pnts_error,
    body: impl FnOnce() -> Result<()>,
) -> pnts_status {
    let outcome = catch_unwind(AssertUnwindSafe(body))
        .unwrap_or_else(|_| Err(error!(Internal, "internal error: pnts panicked")));
    // SAFETY: the caller's promise.
    unsafe { write_outcome(error, outcome) }
}

/// The part of [`report`] that need not be compiled for each export.
///
/// # Safety
/// `error` is NULL or writable.
unsafe fn write_outcome(error: *mut pnts_error, outcome: Result<()>) -> pnts_status {
    let (status, message) = match &outcome {
        Ok(()) => (PNTS_OK, ""),
        Err(failure) => (status_of(failure.kind()), failure.message()),
    };
    if !error.is_null() {
        let mut report = pnts_error { status, message: [0; _] };
        let length = message.floor_char_boundary(report.message.len() - 1);
        report.message[..length]
            .copy_from_slice(bytemuck::cast_slice(&message.as_bytes()[..length]));
        // SAFETY: not NULL, so writable by the caller's promise.
        unsafe { error.write(report) };
    }
    status
}

/// Runs the body of a getter, which gives 0 or NULL when `handle` is NULL.
///
/// # Safety
/// `handle` is NULL or a live handle.
pub(super) unsafe fn get<H, T: Default>(handle: *const H, body: impl FnOnce(&H) -> T) -> T {
    // SAFETY: the caller's promise.
    let handle = unsafe { handle.as_ref() };
    catch_unwind(AssertUnwindSafe(|| handle.map(body))).ok().flatten().unwrap_or_default()
}

/// Frees a handle.
///
/// # Safety
/// `handle` is NULL, or came from [`Out::write_handle`] and is not used again.
pub(super) unsafe fn close<H>(handle: *mut H) {
    if !handle.is_null() {
        // SAFETY: `write_handle` made it with `Box::into_raw`, and the caller gives it up.
        let handle = unsafe { Box::from_raw(handle) };
        // There is nobody to tell of a panic here, and it must not reach C.
        let _ = catch_unwind(AssertUnwindSafe(|| drop(handle)));
    }
}

/// An argument that must not be NULL.
///
/// # Safety
/// `pointer` is NULL, or points to a `T` that nothing changes during `'a`.
pub(super) unsafe fn required<'a, T>(pointer: *const T, name: &str) -> Result<&'a T> {
    // SAFETY: the caller's promise.
    unsafe { pointer.as_ref() }.ok_or_else(|| error!(InvalidArgument, "{name} is NULL"))
}

/// An array that may be NULL only if it is empty.
///
/// # Safety
/// `items` is NULL, or points to `count` items that nothing changes during `'a`.
pub(super) unsafe fn array<'a, T>(items: *const T, count: usize, name: &str) -> Result<&'a [T]> {
    if count == 0 {
        return Ok(&[]);
    }
    ensure!(!items.is_null(), InvalidArgument, "{name} is NULL");
    ensure!(
        count <= isize::MAX as usize / size_of::<T>(),
        InvalidArgument,
        "{name} cannot have a length of {count}"
    );
    // SAFETY: not NULL and not oversized; the rest is the caller's promise.
    Ok(unsafe { std::slice::from_raw_parts(items, count) })
}

/// A string argument that must not be NULL.
///
/// # Safety
/// `text` is NULL, or a NUL-terminated string that nothing changes during `'a`.
pub(super) unsafe fn text<'a>(text: *const c_char, name: &str) -> Result<&'a str> {
    ensure!(!text.is_null(), InvalidArgument, "{name} is NULL");
    // SAFETY: not NULL; the rest is the caller's promise.
    let text = unsafe { CStr::from_ptr(text) };
    text.to_str().map_err(|_| error!(InvalidArgument, "{name} is not UTF-8"))
}

/// A transform argument, which may be NULL.
///
/// # Safety
/// `transform` is NULL, or points to 16 doubles.
pub(super) unsafe fn matrix(transform: *const f64) -> Option<Matrix> {
    // SAFETY: the caller's promise.
    unsafe { transform.cast::<Matrix>().as_ref() }.copied()
}

/// Refuses unknown flags, so that a later release can give them a meaning.
pub(super) fn check_flags(flags: u32, known: u32, name: &str) -> Result<()> {
    let unknown = flags & !known;
    ensure!(
        unknown == 0,
        InvalidArgument,
        "{name} has flags {unknown:#x}, which this call does not offer"
    );
    Ok(())
}

/// Refuses a tail that is not zero, so that a later release can give it a meaning.
pub(super) fn check_reserved<T: Default + PartialEq>(reserved: &[T], name: &str) -> Result<()> {
    let zero = reserved.iter().all(|field| *field == T::default());
    ensure!(zero, InvalidArgument, "the reserved fields of {name} must be zero");
    Ok(())
}

/// Where an export puts a result. It may be uninitialised, so no reference to it is made.
pub(super) struct Out<T>(NonNull<T>);

impl<T> Out<T> {
    /// # Safety
    /// `pointer` is NULL, or writable for as long as the result lives.
    pub unsafe fn new(pointer: *mut T, name: &str) -> Result<Self> {
        NonNull::new(pointer).map(Self).ok_or_else(|| error!(InvalidArgument, "{name} is NULL"))
    }

    pub fn write(&self, value: T) {
        // SAFETY: writable by the promise made to `new`.
        unsafe { self.0.write(value) }
    }
}

impl<H> Out<*mut H> {
    /// Hands over what `open` makes, and NULL if it fails.
    pub fn write_handle(&self, open: impl FnOnce() -> Result<H>) -> Result<()> {
        self.write(ptr::null_mut());
        self.write(Box::into_raw(Box::new(open()?)));
        Ok(())
    }
}
