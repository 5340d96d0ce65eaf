//! The second input of an average: a cheap estimate of the first, on the same paths and more.

use super::curves::{Curve, by_point};
use crate::parameters::name::Name;
use crate::parameters::point::SweepPoint;
use crate::parameters::units::Fault;

/// The parameters that place a path in its collision.
const OF_A_PATH: [Name; 4] = [Name::START_X, Name::START_Y, Name::DIRECTION, Name::IMPACT];

/// The name and the curves of the stage with the estimates.
pub struct Estimates<'a> {
    pub stage: &'a str,
    pub curves: &'a [Curve],
}

/// The curves of one estimate, and those of them that are on the first input's paths.
pub struct Estimate<'a> {
    pub all: &'a [Curve],
    pub shared: Vec<&'a Curve>,
}

/// Returns whether `estimate` has the rows of `point`, and agrees with it in all that its own stage sweeps.
fn is_for(estimate: &SweepPoint, point: &SweepPoint) -> bool {
    (estimate.case.is_none() || estimate.case == point.case)
        && (estimate.band.is_none() || estimate.band == point.band)
        && estimate.swept.iter().all(|&name| estimate.value(name) == point.value(name))
        && estimate.along == point.along
}

fn is_same_path(a: &SweepPoint, b: &SweepPoint) -> bool {
    let event = |point: &SweepPoint| point.event.as_ref().map(|event| event.name.clone());
    event(a) == event(b) && OF_A_PATH.iter().all(|&name| a.number(name) == b.number(name))
}

impl<'a> Estimates<'a> {
    /// Returns the estimate for the curves of one point.
    pub fn of(&self, group: &[Curve]) -> Result<Estimate<'a>, Fault> {
        let (stage, point) = (self.stage, &group[0].origin);
        let refuse = |name: Name, cause: &str| Fault(vec![name], point.locate(cause, 0));
        let mut matches = by_point(self.curves).filter(|own| is_for(&own[0].origin, point));
        let (Some(all), None) = (matches.next(), matches.next()) else {
            let cause = format!(
                "`{stage}` needs one estimate for each curve of the first input, with the same rows; give it the same lists and one number of `paths`"
            );
            return Err(Fault(Vec::new(), point.locate(cause, 0)));
        };
        let count = point.number(Name::PATHS).filter(|_| all.len() > group.len());
        let count = count.ok_or_else(|| {
            let cause =
                format!("the first input needs `paths`, and its estimate `{stage}` needs more");
            refuse(Name::PATHS, &cause)
        })?;
        let is_shared =
            |curve: &&Curve| curve.point.path.is_some_and(|path| f64::from(path) < count);
        let shared = Vec::from_iter(all.iter().filter(is_shared));
        if shared.len() != group.len()
            || !shared.iter().zip(group).all(|(a, b)| is_same_path(&a.point, &b.point))
        {
            let cause = format!(
                "the estimate `{stage}` is on other paths; give both inputs the same collision and starts"
            );
            return Err(refuse(Name::PROFILE, &cause));
        }
        Ok(Estimate { all, shared })
    }
}
