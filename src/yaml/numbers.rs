//! The numbers parsed from a large file. A bundle stores these instead of the file's text.

use std::fmt;
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

/// Lists of numbers, shared between clones.
#[derive(Clone)]
pub struct Numbers(pub Vec<Arc<Vec<f64>>>);

/// A hydrodynamic grid that a calling program passes as arrays. `names` is empty unless it is a data frame.
#[derive(Debug)]
pub struct Arrays {
    pub names: Vec<String>,
    pub lists: Numbers,
}

/// How many numbers are encoded at a time. It is a multiple of 3, so base64 does not pad within a list.
const BLOCK: usize = 3 << 10;

impl Numbers {
    /// Encodes each list as one line: its numbers as little-endian doubles, in base64.
    pub fn packed(&self) -> String {
        let mut text = String::new();
        for list in &self.0 {
            for block in list.chunks(BLOCK) {
                STANDARD.encode_string(
                    Vec::from_iter(block.iter().flat_map(|number| number.to_le_bytes())),
                    &mut text,
                );
            }
            text.push('\n');
        }
        text
    }

    pub fn unpacked(text: &str) -> Option<Self> {
        let list = |line: &str| {
            let mut numbers = Vec::new();
            for block in line.as_bytes().chunks(BLOCK * size_of::<f64>() / 3 * 4) {
                let bytes = STANDARD.decode(block).ok()?;
                let (whole, []) = bytes.as_chunks() else { return None };
                numbers.extend(whole.iter().copied().map(f64::from_le_bytes));
            }
            numbers.iter().all(|number| number.is_finite()).then(|| Arc::new(numbers))
        };
        text.lines().map(list).collect::<Option<_>>().map(Self)
    }
}

impl fmt::Debug for Numbers {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.0.iter().map(|list| list.len())).finish()
    }
}
