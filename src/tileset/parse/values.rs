//! Reads a tile's numbers: its error, its transform and its volumes.

use glam::DAffine3;

use super::Parser;
use super::schema;
use super::shapes::EXTENSIONS;
use crate::base::{Result, error};
use crate::json::{Json, Scanner};
use crate::tileset::document::Refine;
use crate::tileset::notes::{Fault, Notes, Subject};
use crate::tileset::transform;
use crate::tileset::volume::{Volume, VolumeKind};

/// How far a transform's last row may be from 0 0 0 1: a few steps of a 32-bit float.
const ROUNDING: f64 = 1e-6;
pub(super) const PARENTS: &str = "the tile takes its parent's";

/// Version 0.0 allows it.
pub(super) fn refine_in_lower_case() -> Fault {
    Fault::invalid("refine", "is not in capitals").so("it is read as if it were")
}

/// As in CesiumJS, all that is not REPLACE is ADD.
pub(super) fn refine(value: Json<'_>, notes: &mut Notes) -> Refine {
    let word = value.keyword();
    let replaces = word.eq_ignore_ascii_case(b"REPLACE");
    if !replaces && !word.eq_ignore_ascii_case(b"ADD") {
        let fault = Fault::invalid("refine", "is neither ADD nor REPLACE");
        notes.add_found(fault.so("it is read as ADD"), value);
    } else if word.iter().any(u8::is_ascii_lowercase) {
        notes.add_found(refine_in_lower_case(), value);
    }
    if replaces { Refine::Replace } else { Refine::Add }
}

impl Parser<'_> {
    /// NaN for what is no number.
    #[inline(always)]
    fn number(&mut self, subject: Subject) -> Result<f64> {
        self.json.peek();
        match self.json.take_number() {
            Some(number) => Ok(number.to_f64()),
            None => self.quoted_number(subject),
        }
    }

    #[cold]
    fn quoted_number(&mut self, subject: Subject) -> Result<f64> {
        let text = self.json.value()?.keyword();
        let mut inside = Scanner::new(text.trim_ascii());
        let number = inside.take_number().filter(|_| inside.rest().is_empty());
        if number.is_some() {
            self.notes.add(Fault::quoted_number(subject));
        }
        Ok(number.map_or(f64::NAN, |number| number.to_f64()))
    }

    /// Fills `numbers` from an array of as many finite ones, or says what is there instead.
    #[inline]
    fn numbers(
        &mut self,
        numbers: &mut [f64],
        subject: Subject,
    ) -> Result<Result<(), &'static str>> {
        if self.json.peek() != b'[' {
            return self.skip().map(|()| Err("is not an array"));
        }
        self.json.open_array()?;
        let (mut count, mut all_finite) = (0, true);
        while self.json.next_item()? {
            let number = self.number(subject)?;
            all_finite &= number.is_finite();
            if let Some(slot) = numbers.get_mut(count) {
                *slot = number;
            }
            count += 1;
        }
        Ok(match numbers.len() {
            needed if needed == count && all_finite => Ok(()),
            needed if needed == count => Err("holds something other than finite numbers"),
            4 => Err("does not have 4 numbers"),
            6 => Err("does not have 6 numbers"),
            12 => Err("does not have 12 numbers"),
            _ => Err("does not have 16 numbers"),
        })
    }

    /// NaN if it is unusable.
    pub(super) fn geometric_error(&mut self) -> Result<f64> {
        let problem = match self.number("geometricError".into())? {
            error if !error.is_finite() => "is not a finite number",
            error if error < 0.0 => "is negative",
            error => return Ok(error),
        };
        self.notes.add(Fault::invalid("geometricError", problem).so(PARENTS));
        Ok(f64::NAN)
    }

    /// The transform, or else the fault that leaves the tile's place in doubt.
    pub(super) fn transform(&mut self) -> Result<Result<DAffine3, Fault>> {
        let fault = |problem| Fault::invalid("transform", problem);
        let mut matrix = [0.0; 16];
        self.json.peek();
        let start = self.json.position();
        if let Err(problem) = self.numbers(&mut matrix, "transform".into())? {
            let value = self.json.since(start);
            if !(value.is_null() || value.bytes() == b"\"\"" || schema::is_empty(value)) {
                return Ok(Err(fault(problem)));
            }
            self.notes.add(fault("is empty").so("the identity is assumed"));
            return Ok(Ok(DAffine3::IDENTITY));
        }
        let last_row = [(3, 0.0), (7, 0.0), (11, 0.0), (15, 1.0)];
        let off =
            last_row.iter().fold(0.0, |off, (at, right)| (matrix[*at] - right).abs().max(off));
        if (1e-9..=ROUNDING).contains(&off) {
            self.notes.add(fault("has a last row that is not quite 0 0 0 1").so("that is rounded"));
            last_row.into_iter().for_each(|(at, right)| matrix[at] = right);
        }
        let transform = transform::in_range(&matrix);
        if transform.as_ref().is_ok_and(transform::is_singular) {
            self.notes.add(fault("is singular").so("it flattens the tile's points"));
        }
        Ok(transform.map_err(fault))
    }

    /// Of several usable forms, a box is preferred to a region, and that to a sphere. `instead` is
    /// what happens if there is none.
    pub(super) fn volume(
        &mut self,
        name: &'static str,
        instead: &'static str,
    ) -> Result<Option<Volume>> {
        if self.json.peek() != b'{' {
            self.reject(Fault::invalid(name, "is not an object").so(instead))?;
            return Ok(None);
        }
        let (mut best, mut problems, mut is_s2) = (None::<Volume>, [None; 3], false);
        let mut is_present = [false; 3];
        self.json.open_object()?;
        while let Some(key) = self.json.next_key()? {
            let kind = match &*key.keyword() {
                b"box" => VolumeKind::Box,
                b"region" => VolumeKind::Region,
                b"sphere" => VolumeKind::Sphere,
                b"extensions" => {
                    let extensions = self.json.value()?;
                    schema::check(
                        extensions,
                        &EXTENSIONS,
                        Subject(name, "extensions"),
                        &mut self.notes,
                    );
                    is_s2 = extensions.member(S2).is_some();
                    continue;
                }
                _ => {
                    self.skip()?;
                    continue;
                }
            };
            let (form, length) = kind.schema();
            if std::mem::replace(&mut is_present[kind as usize - 1], true) {
                self.notes.add(Fault::repeated(Subject(name, form)));
            }
            let mut volume = Volume { kind, numbers: [0.0; 12] };
            let read = self.numbers(&mut volume.numbers[..length], Subject(name, form))?;
            match read.and_then(|()| volume.check()) {
                Err(problem) => problems[kind as usize - 1] = Some((form, problem)),
                Ok(()) if best.is_none_or(|best| kind as u8 <= best.kind as u8) => {
                    best = Some(volume)
                }
                Ok(()) => {}
            }
        }
        // The other volumes can be done without.
        if best.is_none() && is_s2 && name == "boundingVolume" {
            return Err(error!(Unsupported, "the bounding volume {S2} is not supported"));
        }
        for (form, problem) in problems.into_iter().flatten() {
            let outcome = if best.is_some() { "the form beside it is used" } else { instead };
            self.notes.add(Fault::invalid(Subject(name, form), problem).so(outcome));
        }
        if best.is_none() && problems == [None; 3] {
            self.notes.add(Fault::invalid(name, "has no box, region or sphere").so(instead));
        }
        Ok(best)
    }
}

const S2: &str = "3DTILES_bounding_volume_S2";
