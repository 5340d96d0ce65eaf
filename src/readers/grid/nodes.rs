//! Evenly spaced nodes, and the keys that give them for a file that lacks its coordinates.

use table::digits::{round, short};

use crate::readers::format::Input;
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::node::Node;

/// The most nodes along one axis. The product of three such counts cannot overflow.
pub const MAX_NODES: f64 = 65_535.0;
/// No collision reaches this many fm, or this rapidity.
const FARTHEST: f64 = 1e6;
/// The keys of the axes, each with an example of its value.
const EXAMPLES: [(&str, &str); 4] = [
    ("tau_fm", "{from: 0.6, step: 0.1}"),
    ("x_fm", "{from: -15, step: 0.2, count: 151}"),
    ("y_fm", "{from: -15, step: 0.2, count: 151}"),
    ("eta", "{from: -5, step: 0.25, count: 41}"),
];

#[derive(Clone, Copy)]
pub struct Nodes {
    pub from: f64,
    pub step: f64,
    /// `None` if the file tells how many there are.
    pub count: Option<usize>,
}

impl Nodes {
    /// Checks the numbers that describe an axis. A single node needs no step.
    pub fn new(from: f64, step: f64, count: Option<f64>) -> Result<Self, String> {
        if let Some(count) =
            count.filter(|count| count.fract() != 0.0 || !(1.0..=MAX_NODES).contains(count))
        {
            return Err(format!("{count} is no number of nodes from 1 to {MAX_NODES}"));
        }
        let is_stepped = count == Some(1.0) || (1.0 / FARTHEST..FARTHEST).contains(&step);
        if !is_stepped || !(-FARTHEST..FARTHEST).contains(&from) {
            return Err(format!(
                "nodes cannot begin at {} and ascend in steps of {}",
                short(from),
                short(step)
            ));
        }
        Ok(Self {
            from,
            step: if count == Some(1.0) { 1.0 } else { step },
            count: count.map(|count| count as usize),
        })
    }

    /// Creates the nodes from `from` to `to`, which must be a whole number of steps apart.
    pub fn between(from: f64, to: f64, step: f64) -> Result<Self, String> {
        match round((to - from) / step, 6) {
            steps if steps.fract() == 0.0 => Self::new(from, step, Some(steps + 1.0)),
            _ => Err(format!(
                "steps of {} do not lead from {} to {}",
                short(step),
                short(from),
                short(to)
            )),
        }
    }

    /// Reads `from`, with `step`, or with two of `step`, `to` and `count`.
    fn read(node: &Node) -> Result<Self, Diagnostic> {
        let fields = node.fields(&["from", "step", "to", "count"])?;
        let (from, key) =
            (fields.required("from")?.number()?, |key| fields.optional(key, Node::number));
        match (key("step")?, key("to")?, key("count")?) {
            (Some(step), None, count) => Self::new(from, step, count),
            (Some(step), Some(to), None) => Self::between(from, to, step),
            (None, Some(to), Some(count)) => {
                Self::new(from, (to - from) / (count - 1.0), Some(count))
            }
            _ => {
                Err("beside `from`, expected a `step`, or two of `step`, `to` and `count`"
                    .to_owned())
            }
        }
        .map_err(|cause| node.error(cause))
    }

    /// Reads the `keys`, and asks for those that are missing. They give `what` the file does not say.
    pub fn given<const N: usize>(
        input: &Input<'_>,
        keys: [&str; N],
        what: &str,
    ) -> Result<[Self; N], Diagnostic> {
        let missing =
            EXAMPLES.iter().filter(|(key, _)| keys.contains(key) && input.key(key).is_none());
        let missing = Vec::from_iter(missing.map(|(key, value)| format!("{key}: {value}")));
        let nodes = keys.iter().filter_map(|key| input.key(key)).map(Self::read);
        let nodes = nodes.collect::<Result<Vec<_>, _>>()?;
        nodes.try_into().map_err(|_| input.lacks(what, &missing.join(", ")))
    }

    /// Returns the number of nodes that the `key` gives, and asks for it if it is missing.
    pub fn counted(self, input: &Input<'_>, key: &str) -> Result<usize, Diagnostic> {
        let example = format!(
            "{key}: {{from: {}, step: {}, count: 151}}",
            short(self.from),
            short(self.step)
        );
        self.count.ok_or_else(|| input.lacks(&format!("how many nodes `{key}` has"), &example))
    }

    /// Checks the number of nodes that the `key` gives, if any, against the file's `count`.
    pub fn check_count(self, input: &Input<'_>, key: &str, count: usize) -> Result<(), Diagnostic> {
        match (self.count.filter(|&own| own != count), input.key(key)) {
            (Some(own), Some(node)) => {
                Err(node.error(format!("these are {own} nodes, and `{}` has {count}", input.name)))
            }
            _ => Ok(()),
        }
    }

    pub fn first(self, count: usize) -> Vec<f64> {
        // Rounding gives the numbers that a table of the same grid would have.
        let node =
            |index: usize| ((self.from + self.step * index as f64) * 1e12).round() / 1e12 + 0.0;
        (0..count).map(node).collect()
    }
}
