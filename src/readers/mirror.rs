//! The key `mirror`, which completes a grid or a density that covers only a half or a quadrant.

use physics::numerics::lattice::Lattice;
use physics::plasma::internal::PLANE;
use table::digits::{round, short};

use crate::yaml::diagnostic::{Diagnostic, Place};
use crate::yaml::node::Node;

const MIRRORS: [(&str, [bool; 2]); 6] = [
    ("true", [true; 2]),
    ("false", [false; 2]),
    ("x", [true, false]),
    ("y", [false, true]),
    ("xy", [true; 2]),
    ("none", [false; 2]),
];

/// Reads the key `mirror`: whether to mirror in x, and whether to mirror in y.
pub fn mirror(node: &Node) -> Result<[bool; 2], Diagnostic> {
    let each = node.each(|item| item.choice("mirror", &MIRRORS))?;
    Ok([0, 1].map(|axis| each.iter().any(|own| own[axis])))
}

/// Adds the mirror images that `mirror` asks for. If `mirror` is not given, it warns at `place` about a
/// lattice that covers only one quadrant.
pub fn mirrored(
    mut lattice: Lattice,
    mirror: Option<[bool; 2]>,
    place: &Place,
    name: &str,
) -> Result<Lattice, Diagnostic> {
    if mirror.is_none() && PLANE.into_iter().all(|axis| lattice.is_half(axis)) {
        place.warn(format!("`{name}` covers only one quadrant; `mirror: true` adds the other three, and `mirror: false` says that it is whole"));
    }
    for ((axis, letter), _) in PLANE
        .into_iter()
        .zip(["x", "y"])
        .zip(mirror.unwrap_or_default())
        .filter(|(_, is_asked)| *is_asked)
    {
        if !lattice.is_half(axis) {
            let [first, last] = lattice.ends(axis).map(|end| short(round(end, 6)));
            return Err(place.error(format!(
                "`{name}` cannot be mirrored in {letter}: that runs from {first} to {last} fm, and not from 0 outward; `mirror` may also be x or y alone"
            )));
        }
        lattice = lattice.mirrored(axis);
    }
    Ok(lattice)
}
