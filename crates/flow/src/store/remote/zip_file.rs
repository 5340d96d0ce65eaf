//! Writes a zip file.

use std::cell::RefCell;
use std::io::{self, Seek, SeekFrom, Write};
use std::path::Path;

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::store::files::{self, Access, FileError};

/// A writer that records its first error instead of returning it, and then only counts bytes. Otherwise a
/// failed `ZipWriter` would retry when it is dropped, and print a message of its own.
struct Forgiving<'a, W> {
    file: W,
    error: &'a RefCell<Option<io::Error>>,
    position: u64,
    end: u64,
}

impl<W> Forgiving<'_, W> {
    fn attempt(&mut self, action: impl FnOnce(&mut W) -> io::Result<()>) {
        let mut error = self.error.borrow_mut();
        if error.is_none() {
            *error = action(&mut self.file).err();
        }
    }
}

impl<W: Write> Write for Forgiving<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt(|file| file.write_all(bytes));
        self.position += bytes.len() as u64;
        self.end = self.end.max(self.position);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt(Write::flush);
        Ok(())
    }
}

impl<W: Seek> Seek for Forgiving<'_, W> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.attempt(|file| file.seek(to).map(drop));
        self.position = match to {
            SeekFrom::Start(position) => position,
            SeekFrom::End(offset) => self.end.saturating_add_signed(offset),
            SeekFrom::Current(offset) => self.position.saturating_add_signed(offset),
        };
        Ok(self.position)
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        Ok(self.position)
    }
}

/// Writes `members`, each a name and its bytes, as a zip file. Timestamps are fixed, so the same contents
/// give the same file.
pub fn write_zip(
    path: &Path,
    members: impl Iterator<Item = io::Result<(String, Vec<u8>)>>,
) -> Result<(), FileError> {
    files::write_with(path, Access::Usual, |file| {
        let error = RefCell::new(None);
        let file = Forgiving { file: io::BufWriter::new(file), error: &error, position: 0, end: 0 };
        let mut zip = ZipWriter::new(file);
        for member in members.take_while(|_| error.borrow().is_none()) {
            let (name, bytes) = member?;
            // Tables of computed numbers do not shrink.
            let method = if name.ends_with(".parquet") {
                CompressionMethod::Stored
            } else {
                CompressionMethod::Deflated
            };
            let options = SimpleFileOptions::default()
                .compression_method(method)
                .last_modified_time(zip::DateTime::default());
            zip.start_file(name, options.large_file(bytes.len() > 1 << 31))?;
            zip.write_all(&bytes)?;
        }
        zip.finish()?.flush()?;
        error.take().map_or(Ok(()), Err)
    })
}
