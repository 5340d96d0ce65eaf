//! What every table of a function must satisfy.

use crate::error::Error;

const MAX_ROWS: usize = 100_000;

/// Rows of an abscissa and a value that is not negative, in ascending order.
pub struct Rows {
    pub pairs: Vec<[f64; 2]>,
    was_descending: bool,
}

impl Rows {
    /// Validates and sorts the rows, which may ascend or descend. `what` names the values in error messages.
    pub fn new(pairs: &[[f64; 2]], what: &str, fewest: usize) -> Result<Self, Error> {
        let fail = |row: usize, cause: String| Err(Error::BadTable { row, cause });
        if !(fewest..=MAX_ROWS).contains(&pairs.len()) {
            return fail(
                pairs.len().saturating_sub(1),
                format!(
                    "the table needs from {fewest} to {MAX_ROWS} rows, and has {}",
                    pairs.len()
                ),
            );
        }
        let was_descending = pairs[0][0] > pairs[1][0];
        for (row, &[at, value]) in pairs.iter().enumerate() {
            let before = row.checked_sub(1).map(|row| pairs[row][0]);
            return match before {
                _ if !(at.abs() < 1e300 && value.abs() < 1e300) => {
                    fail(row, "a number is not finite, or is too large".to_owned())
                }
                _ if value < 0.0 => fail(row, format!("the {what} is negative")),
                Some(before) if before == at => fail(row, "the abscissa is repeated".to_owned()),
                Some(before) if (before > at) != was_descending => {
                    fail(row, "the abscissa is out of order".to_owned())
                }
                _ => continue,
            };
        }
        let mut pairs = pairs.to_vec();
        pairs.sort_by(|a, b| a[0].total_cmp(&b[0]));
        Ok(Self { pairs, was_descending })
    }

    /// Returns an error about `pairs[index]`, which names the row by its position in the original input.
    pub fn fault(&self, index: usize, cause: impl ToString) -> Error {
        Error::BadTable {
            row: if self.was_descending { self.pairs.len() - 1 - index } else { index },
            cause: cause.to_string(),
        }
    }
}

/// Returns a hash that stands for a table's numbers in a cache key.
pub fn digest<'a>(numbers: impl IntoIterator<Item = &'a f64>) -> String {
    /// The numbers are hashed in chunks, because a hydrodynamic grid is too large to copy.
    const BUFFER_BYTES: usize = 1 << 16;
    let (mut hasher, mut bytes) = (blake3::Hasher::new(), Vec::new());
    for number in numbers {
        // Adding zero makes −0 into 0.
        bytes.extend((number + 0.0).to_le_bytes());
        if bytes.len() == BUFFER_BYTES {
            hasher.update(&bytes);
            bytes.clear();
        }
    }
    hasher.update(&bytes).finalize().to_string()
}
