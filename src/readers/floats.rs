//! Streams a file of records that consist of little-endian floats of 32 bits.

use std::io::Read;

use physics::numerics::interrupt;

use super::format::Input;
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::encoding;

const BYTES: usize = size_of::<f32>();
/// So many records are read at a time. They still fit into the processor's cache.
const BLOCK_RECORDS: usize = 4096;

#[derive(Clone, Copy)]
pub struct Record<'a>(&'a [[u8; BYTES]]);

impl Record<'_> {
    pub fn get(self, field: usize) -> f64 {
        f32::from_le_bytes(self.0[field]).into()
    }
}

/// Returns the floats that `bytes` begin with.
pub fn floats(bytes: &[u8]) -> impl Iterator<Item = f32> {
    bytes.as_chunks().0.iter().copied().map(f32::from_le_bytes)
}

/// Calls `take` with each record of `width` floats, after a header of `skipped` floats.
pub fn each_record(
    input: &Input<'_>,
    skipped: usize,
    width: usize,
    mut take: impl FnMut(Record<'_>) -> Result<(), String>,
) -> Result<(), Diagnostic> {
    let (mut file, size, start) = (input.stream()?, width * BYTES, (skipped * BYTES) as u64);
    let check_end = |bytes: u64| match bytes.saturating_sub(start) % size as u64 {
        0 => Ok(()),
        rest => Err(input.fault(format!(
            "at byte {}: the file is cut off, {rest} bytes into a cell of {size}",
            bytes - rest
        ))),
    };
    file.bytes.map_or(Ok(()), check_end)?;
    let (mut block, mut at) = (Vec::new(), 0);
    loop {
        interrupt::check();
        block.clear();
        let wanted = if at < start { start } else { (BLOCK_RECORDS * size) as u64 };
        let read = (&mut file.content).take(wanted).read_to_end(&mut block);
        if read.map_err(|error| encoding::unreadable(&input.path(), error))? == 0 {
            return check_end(at);
        }
        let records = block.as_chunks().0.chunks_exact(width).filter(|_| at >= start);
        for (index, record) in records.enumerate() {
            take(Record(record)).map_err(|cause| {
                input.fault(format!("at byte {}: {cause}", at + (index * size) as u64))
            })?;
        }
        at += block.len() as u64;
    }
}
