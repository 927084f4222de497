//! An attribute on its way from codes to values, a chunk at a time.

use std::ops::Range;

use super::codes::Codes;
use super::prediction::Prediction;
use super::rans::{self, Job};
use super::{CHUNK, SCRATCH};
use crate::base::ComponentType::{F32, U16, U32};
use crate::base::{Budget, ComponentType, Level, List, Result};
use crate::codec::draco::column::Column;

/// Room for the codes of each attribute that advances. It is too much for a job thread's stack.
pub(super) type Chunks = [[u32; CHUNK]];

/// The state of an attribute that is not verbatim.
pub(super) struct Decoder<'a> {
    /// Its index in the group.
    pub place: usize,
    data_type: ComponentType,
    codes: Codes<'a>,
    prediction: Prediction,
    /// The last point so far, which has a number for each code.
    previous: List<u32>,
    /// The points still to decode.
    points: Range<usize>,
    /// A fault waits here, since the attribute may be decoded while another is being read.
    column: Option<Result<Column>>,
}

impl<'a> Decoder<'a> {
    pub fn new(
        place: usize,
        data_type: ComponentType,
        [points, components]: [usize; 2],
        codes: Codes<'a>,
        prediction: Prediction,
        budget: &Budget,
    ) -> Result<Self> {
        let previous = List::zeroed(components as u64, budget, SCRATCH)?;
        Ok(Self { place, data_type, codes, prediction, previous, points: 0..points, column: None })
    }

    /// The symbols that its entropy coder has yet to give.
    pub fn symbols_left(&self) -> u64 {
        u64::from(self.codes.has_jobs()) * self.points.len() as u64 * self.previous.len() as u64
    }

    pub fn is_done(&self) -> bool {
        self.points.is_empty()
    }

    /// Makes room for the values before the stream has said how many bits a float has.
    pub fn open_early(&mut self, budget: &Budget) {
        let stored_type = match self.data_type {
            F32 if self.prediction.exceeds(u16::MAX.into()) => U32,
            F32 => U16,
            integer => integer,
        };
        if self.column.is_none() {
            self.column = Some(self.new_column(stored_type, budget));
        }
    }

    /// Makes room for the values, or gives any fault so far.
    pub fn open(&mut self, stored_type: ComponentType, budget: &Budget) -> Result<()> {
        let mut column =
            self.column.take().unwrap_or_else(|| self.new_column(stored_type, budget))?;
        if column.stored_type.size() < stored_type.size() {
            column.widen(budget)?;
        }
        self.column = Some(Ok(column));
        Ok(())
    }

    fn new_column(&mut self, stored_type: ComponentType, budget: &Budget) -> Result<Column> {
        let components = self.previous.len();
        // A byte of scratch for each byte of output would double the peak memory.
        if components * stored_type.size() == 1
            && let Some(widths) = self.codes.take_widths()
        {
            return Ok(Column::over(widths, stored_type));
        }
        Column::new(stored_type, components, self.data_type == F32, self.points.end, budget)
    }

    /// The codes in its next chunk.
    fn chunk_length(&self) -> usize {
        self.points.len().min(CHUNK / self.previous.len()) * self.previous.len()
    }

    /// Turns a chunk into values, once any entropy decoding is done.
    fn store(&mut self, cpu: Level, numbers: &mut [u32], budget: &Budget) {
        let (first, components) = (self.points.start, self.previous.len());
        let points = numbers.len() / components;
        self.points.start += points;
        if let Some(Ok(column)) = &mut self.column {
            self.codes.unpack(cpu, first..first + points, &column.values, numbers);
            let stored = (self.prediction.undo(cpu, &mut self.previous, numbers))
                .and_then(|()| column.append(cpu, numbers, components, points, budget));
            match stored {
                Ok(()) => return,
                Err(fault) => self.column = Some(Err(fault)),
            }
        }
        self.points.start = self.points.end;
    }

    pub fn finish(self) -> Result<Column> {
        let column = self.column.expect("it has been opened")?;
        self.codes.finish().map(|()| column)
    }
}

/// Decodes the next chunk of up to [`rans::WAYS`] opened attributes, or of fewer beside another job.
pub(super) fn advance<'a>(
    cpu: Level,
    decoders: &mut [Decoder<'a>],
    other: Option<Job<'a, '_>>,
    chunks: &mut Chunks,
    budget: &Budget,
) {
    let mut jobs = decoders.iter_mut().zip(&mut *chunks).filter_map(|(decoder, chunk)| {
        let length = decoder.chunk_length();
        decoder.codes.job(&mut chunk[..length])
    });
    let jobs = [jobs.next(), jobs.next(), jobs.next().or(other)];
    rans::decode_together(cpu, jobs);
    for (decoder, chunk) in decoders.iter_mut().zip(chunks) {
        decoder.store(cpu, &mut chunk[..decoder.chunk_length()], budget);
    }
}
