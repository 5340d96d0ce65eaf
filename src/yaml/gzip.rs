//! Opens a file that may be gzipped.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;

const SIGNATURE: [u8; 2] = [0x1f, 0x8b];
/// A gzipped file may expand to this many times its size. A mostly cold grid reaches a tenth of that.
const MAX_EXPANSION: u64 = 200;
/// A small file may expand to this size, whatever the ratio.
const ALWAYS_ALLOWED_BYTES: u64 = 64 << 20;

/// The content of a file, expanded if it is gzipped.
pub struct Opened {
    pub content: Box<dyn BufRead>,
    /// The size of the content, which is not known in advance if the file is gzipped.
    pub bytes: Option<u64>,
}

pub fn open(path: &Path) -> io::Result<Opened> {
    let file = File::open(path)?;
    let (bytes, mut content) = (file.metadata()?.len(), BufReader::new(file));
    if !content.fill_buf()?.starts_with(&SIGNATURE) {
        return Ok(Opened { content: Box::new(content), bytes: Some(bytes) });
    }
    let room = ALWAYS_ALLOWED_BYTES.max(bytes.saturating_mul(MAX_EXPANSION));
    let expanded = Expanded { decoder: MultiGzDecoder::new(content), room, done: 0 };
    Ok(Opened { content: Box::new(BufReader::new(expanded)), bytes: None })
}

struct Expanded {
    decoder: MultiGzDecoder<BufReader<File>>,
    room: u64,
    done: u64,
}

impl Read for Expanded {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.decoder.read(buffer).map_err(|error| {
            let fault = match error.kind() {
                io::ErrorKind::UnexpectedEof => "cut off".to_owned(),
                _ => format!("damaged ({error})"),
            };
            io::Error::other(format!(
                "it is gzipped, and {fault} after {} bytes of content",
                self.done
            ))
        })?;
        self.done += count as u64;
        if self.done > self.room {
            return Err(io::Error::other(format!(
                "it is gzipped, and expands past the limit of {MAX_EXPANSION} times its size or {} MiB; if that is right, gunzip it first",
                ALWAYS_ALLOWED_BYTES >> 20
            )));
        }
        Ok(count)
    }
}
