//! Reads text files in UTF-8, UTF-16 or UTF-32, with any line endings, and perhaps gzipped.

use std::io::{self, Read};
use std::path::Path;

use super::diagnostic::Diagnostic;
use super::{foreign, gzip};
use flow::store::files::broken_link;

pub const MAX_FILE_BYTES: u64 = 4 << 20;

pub fn read(path: &Path) -> Result<String, Diagnostic> {
    read_with(path, decode)
}

/// Reads a table. Only its numbers matter, so invalid UTF-8 in the words around them is tolerated.
pub fn read_numbers(path: &Path) -> Result<String, Diagnostic> {
    read_with(path, decode_numbers)
}

pub fn unreadable(path: &Path, error: io::Error) -> Diagnostic {
    let cause = broken_link(path).unwrap_or(error.to_string());
    Diagnostic::about(path.display(), format!("cannot be read: {cause}"))
}

/// Decodes the first lines of a table. Returns `None` if the file cannot be read line by line as UTF-8.
pub fn streamable(head: &[u8]) -> Option<String> {
    let text = String::from_utf8_lossy(head).replace("\r\n", "\n");
    (!text.contains(['\0', '\r'])).then(|| text.trim_start_matches('\u{feff}').to_owned())
}

fn decode_numbers(bytes: &[u8]) -> Result<String, String> {
    decode(bytes).or_else(|sound| {
        if bytes.contains(&0) {
            Err(sound)
        } else {
            Ok(String::from_utf8_lossy(bytes).into_owned())
        }
    })
}

fn read_with(
    path: &Path,
    decode: fn(&[u8]) -> Result<String, String>,
) -> Result<String, Diagnostic> {
    let mut bytes = Vec::new();
    let read = gzip::open(path)
        .and_then(|file| file.content.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes));
    read.map_err(|error| unreadable(path, error))?;
    if let Some(cause) = foreign::refusal(&bytes) {
        return Err(Diagnostic::about(path.display(), cause));
    }
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(Diagnostic::about(
            path.display(),
            format!("its text is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20),
        ));
    }
    let text = decode(&bytes).map_err(|sound| {
        let line = 1 + sound.matches('\n').count();
        Diagnostic::about(
            format!("{}:{line}", path.display()),
            "this line is not UTF-8 or UTF-16 text; save the file as UTF-8",
        )
    })?;
    Ok(text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"))
}

/// Detects the encoding as YAML does: by a byte-order mark, or by the zero bytes around the first character.
/// On failure it returns the text before the first invalid byte.
fn decode(bytes: &[u8]) -> Result<String, String> {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let (pairs, odd) = bytes.as_chunks();
        let characters = char::decode_utf16(pairs.iter().copied().map(unit)).map(Result::ok);
        collect(characters.chain(odd.iter().map(|_| None)))
    };
    let utf32 = |unit: fn([u8; 4]) -> u32| {
        let (groups, odd) = bytes.as_chunks();
        collect(
            groups.iter().copied().map(unit).map(char::from_u32).chain(odd.iter().map(|_| None)),
        )
    };
    match bytes {
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, _, ..] => utf32(u32::from_be_bytes),
        [0xff, 0xfe, 0, 0, ..] | [_, 0, 0, 0, ..] => utf32(u32::from_le_bytes),
        [0xfe, 0xff, ..] | [0, _, ..] => utf16(u16::from_be_bytes),
        [0xff, 0xfe, ..] | [_, 0, ..] => utf16(u16::from_le_bytes),
        _ => str::from_utf8(bytes)
            .map(str::to_owned)
            .map_err(|error| String::from_utf8_lossy(&bytes[..error.valid_up_to()]).into_owned()),
    }
}

fn collect(characters: impl Iterator<Item = Option<char>>) -> Result<String, String> {
    let mut text = String::new();
    for character in characters {
        match character {
            Some(character) => text.push(character),
            None => return Err(text),
        }
    }
    Ok(text)
}
