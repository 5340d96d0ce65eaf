//! A temperature T(τ, x, y) on a grid, and the straight paths through it.

use super::Early;
use crate::model::history::DensityTable;
use crate::numerics::cubics::Cubic;
use crate::numerics::lattice::Lattice;

/// The dimensions of a grid.
pub const TIME: usize = 0;
pub const PLANE: [usize; 2] = [1, 2];
/// Times that are closer than this are one, and a temperature below it is rounding.
const ROUNDING: f64 = 1e-11;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Path {
    pub start: [f64; 2],
    /// In radians from the x axis.
    pub direction: f64,
}

impl Path {
    fn velocity(&self) -> [f64; 2] {
        [libm::cos(self.direction), libm::sin(self.direction)]
    }

    /// Where the parton is so long after its birth.
    pub fn after(&self, time: f64) -> [f64; 2] {
        let velocity = self.velocity();
        [0, 1].map(|axis| self.start[axis] + velocity[axis] * time)
    }
}

pub struct Fireball {
    pub temperature: Lattice,
    /// There is no medium below this temperature.
    pub freeze_out: f64,
    pub early: Early,
}

impl Fireball {
    pub fn holds(&self, place: [f64; 2]) -> bool {
        PLANE.into_iter().zip(place).all(|(axis, at)| {
            let [first, last] = self.temperature.ends(axis);
            (first..=last).contains(&at)
        })
    }

    /// The limits of x and of y between which there ever is a medium, if there is one.
    pub fn extent(&self) -> Option<[[f64; 2]; 2]> {
        let [times, xs, ys] = [0, 1, 2].map(|axis| self.temperature.nodes(axis));
        let mut extent = [[f64::INFINITY, f64::NEG_INFINITY]; 2];
        for (time, x) in (0..times.len()).flat_map(|time| (0..xs.len()).map(move |x| (time, x))) {
            let is_hot = |&y: &usize| self.is_hot(self.temperature.value([time, x, y]));
            for y in [(0..ys.len()).find(is_hot), (0..ys.len()).rfind(is_hot)].into_iter().flatten()
            {
                for ([low, high], at) in extent.iter_mut().zip([xs[x], ys[y]]) {
                    (*low, *high) = (low.min(at), high.max(at));
                }
            }
        }
        extent[0][0].is_finite().then_some(extent)
    }

    /// A plasma that is exactly at the freeze-out has not yet frozen out.
    pub fn is_hot(&self, temperature: f64) -> bool {
        temperature > ROUNDING.max(self.freeze_out - ROUNDING)
    }

    /// The highest temperature at the grid's last time, and that on its sides.
    pub fn hottest_at_its_ends(&self) -> [f64; 2] {
        let counts = [0, 1, 2].map(|axis| self.temperature.nodes(axis).len());
        let on_face = |axis: usize, node: usize| {
            let [a, b] = [1, 2].map(|step| (axis + step) % 3);
            let value = |index: usize| {
                let mut nodes = [node; 3];
                (nodes[a], nodes[b]) = (index / counts[b], index % counts[b]);
                self.temperature.value(nodes)
            };
            (0..counts[a] * counts[b]).map(value).fold(0.0, f64::max)
        };
        let sides = PLANE
            .into_iter()
            .flat_map(|axis| [0, counts[axis] - 1].map(|node| on_face(axis, node)));
        [on_face(TIME, counts[TIME] - 1), sides.fold(0.0, f64::max)]
    }

    /// From the parton's birth until it leaves the grid, the times at which it enters another cell.
    fn crossings(&self, path: &Path, birth: f64) -> Vec<f64> {
        let mut times =
            Vec::from_iter(self.temperature.nodes(TIME).iter().map(|time| time - birth));
        let mut end = times[times.len() - 1];
        for ((axis, start), speed) in PLANE.into_iter().zip(path.start).zip(path.velocity()) {
            let reaching = |node: &f64| (node - start) / speed;
            if speed.abs() > ROUNDING {
                end = end.min(reaching(&self.temperature.ends(axis)[usize::from(speed > 0.0)]));
                times.extend(self.temperature.nodes(axis).iter().map(reaching));
            }
        }
        times.retain(|&time| ROUNDING < time && time < end);
        times.extend([0.0, end]);
        times.sort_by(f64::total_cmp);
        times.dedup_by(|later, earlier| *later - *earlier < ROUNDING);
        times
    }

    /// The temperature along a path that starts within the grid, unless that misses the medium. Within a
    /// cell it is exactly a cubic.
    pub fn history(&self, path: &Path) -> Option<DensityTable> {
        let first_time = self.temperature.ends(TIME)[0];
        let (birth, [dx, dy]) = (self.early.birth(first_time), path.velocity());
        let temperature = |time: f64| match birth + time {
            tau if tau < first_time && self.early == Early::Vacuum => 0.0,
            tau => self.temperature.at([tau, path.start[0] + dx * time, path.start[1] + dy * time]),
        };
        let mut pieces = Vec::new();
        for cell in self.crossings(path, birth).windows(2) {
            let (middle, half) = (0.5 * (cell[0] + cell[1]), 0.5 * (cell[1] - cell[0]));
            let whole = Cubic::through(&(cell[0]..cell[1]), temperature);
            let surface =
                if self.freeze_out > 0.0 { whole.crossings(self.freeze_out) } else { Vec::new() };
            let is_apart = |time: &f64| cell[0] + ROUNDING < *time && *time < cell[1] - ROUNDING;
            let mut start = cell[0];
            for end in
                surface.into_iter().map(|u| middle + half * u).filter(is_apart).chain([cell[1]])
            {
                let piece = Cubic::through(&(start..end), temperature);
                pieces
                    .push((end, if self.is_hot(piece.at(0.0)) { piece } else { Cubic::default() }));
                start = end;
            }
        }
        DensityTable::from_pieces(pieces)
    }
}
