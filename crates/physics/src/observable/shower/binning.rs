//! The points or the bins at which a result is wanted.

use serde::Serialize;

use crate::error::{Error, Limit};

/// The values of p_T or of r_g at which a result is wanted.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Binning<'a> {
    /// A result at each of these values.
    Points(&'a [f64]),
    /// A result for each bin between these ascending edges. It is the ratio of the numbers of jets in the bin.
    Edges(&'a [f64]),
}

/// A bin, or a point if its two ends are equal.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub struct Bin {
    pub low: f64,
    pub high: f64,
}

impl Binning<'_> {
    /// Returns the bins, after checking their ends against `limit`.
    #[doc(hidden)]
    pub fn bins(self, limit: &Limit) -> Result<Vec<Bin>, Error> {
        let (Self::Points(values) | Self::Edges(values)) = self;
        limit.check_all(values)?;
        match self {
            Self::Points(_) => Ok(values.iter().map(|&at| Bin { low: at, high: at }).collect()),
            Self::Edges([_, _, ..]) if values.is_sorted_by(|a, b| a < b) => {
                Ok(values.windows(2).map(|ends| Bin { low: ends[0], high: ends[1] }).collect())
            }
            Self::Edges(_) => {
                Err(Error::Unsupported("bins need two edges or more, in ascending order"))
            }
        }
    }
}

impl Bin {
    pub fn is_point(self) -> bool {
        self.low == self.high
    }

    /// Returns the middle, rounded so that the middle of 0.1 and 0.2 is 0.15.
    pub fn centre(self) -> f64 {
        if self.is_point() {
            self.low
        } else {
            table::digits::round(0.5 * (self.low + self.high), 14)
        }
    }

    /// Returns the two ends as a table has them. A point has none.
    pub fn ends(self) -> [f64; 2] {
        if self.is_point() { [f64::NAN; 2] } else { [self.low, self.high] }
    }
}
