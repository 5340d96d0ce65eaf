//! Tells from its first bytes what a file is, if it is not text.

/// This many bytes tell a file's type, and hold the first few rows of any format.
pub const HEAD_BYTES: usize = 4096;
pub const HDF5: &[u8] = b"\x89HDF\r\n\x1a\n";
/// Text has hardly any control characters, and about a tenth of the bytes of binary numbers are such.
const MOST_CONTROLS_IN_TEXT: f64 = 0.02;

const SIGNATURES: [(&[u8], &str); 14] = [
    (
        b"version https://git-lfs",
        "a Git LFS pointer, which only stands for the real file; `git lfs pull` fetches that",
    ),
    (b"/annex/objects/", "a git-annex pointer; `git annex get` fetches the real file"),
    (HDF5, "an HDF5 file, which only a `grid` and `starts` can be"),
    (b"root\0", "a ROOT file; write its numbers out as text"),
    (b"\x93NUMPY", "a NumPy array; pass it from Python, or save it with `numpy.savetxt`"),
    (b"PAR1", "a Parquet table; pass it from Python, or save it as CSV"),
    (b"PK\x03\x04", "a zip archive or a spreadsheet; unpack it, or save it as CSV"),
    (b"\xd0\xcf\x11\xe0", "a spreadsheet; save it as CSV"),
    (b"BZh91AY", "compressed with bzip2; unpack it, or use gzip"),
    (b"\xfd7zXZ", "compressed with xz; unpack it, or use gzip"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it, or use gzip"),
    (b"\x1f\x8b", "gzipped twice; gunzip it once"),
    (b"%PDF-", "a PDF document"),
    (b"\x89PNG", "a picture"),
];

/// Returns whether `head` begins a file of binary numbers, and not text in any encoding.
pub fn is_binary(head: &[u8]) -> bool {
    let is_text = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let controls = head.iter().filter(|byte| byte.is_ascii_control() && !is_text(byte)).count();
    // In UTF-16 and UTF-32, a character of ASCII is one byte of text and zeros.
    let is_wide = |width: usize| {
        let units = head.chunks_exact(width);
        let is_ascii = |unit: &&[u8]| {
            unit.iter().any(is_text) && unit.iter().filter(|&&byte| byte != 0).count() == 1
        };
        2 * units.clone().filter(is_ascii).count() > units.count()
    };
    let has_mark = [&b"\xff\xfe"[..], b"\xfe\xff"].iter().any(|mark| head.starts_with(mark));
    controls as f64 > 1.0 + MOST_CONTROLS_IN_TEXT * head.len() as f64
        && !(has_mark || is_wide(2) || is_wide(4))
}

/// Returns why the file that begins with `head` is no text to read, if it is none.
pub fn refusal(head: &[u8]) -> Option<String> {
    let head = &head[..head.len().min(HEAD_BYTES)];
    let known = SIGNATURES.iter().find(|(signature, _)| head.starts_with(signature));
    let opening = head.trim_ascii_start().iter().take(14).map(u8::to_ascii_lowercase);
    let opening = Vec::from_iter(opening);
    let what = match known {
        Some((_, what)) => what,
        None if head.get(257..262) == Some(b"ustar") => "a tar archive; unpack it",
        None if opening.starts_with(b"<!doctype html") || opening.starts_with(b"<html") => {
            "a web page, as a failed download may leave"
        }
        None if is_binary(head) => "a binary file, in no layout that can be read here",
        None => return None,
    };
    Some(format!("this is {what}"))
}
