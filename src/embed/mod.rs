//! What the Python package is built on. It is not part of the library's interface.

mod call;
mod registry;
mod repeats;
mod workers;

pub use table;

pub use crate::cli::run as program;
pub use crate::yaml::given::Given;
pub use crate::yaml::remarks::Remark;
pub use call::{Answer, Call, Fault, Formats, Outputs, Script, forget};
pub use registry::registry;
pub use workers::{Running, rest};
