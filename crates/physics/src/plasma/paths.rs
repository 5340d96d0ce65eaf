//! Many paths through a fireball, and the mean of a result over them.

use super::fireball::{Fireball, Path};
use super::glauber::Glauber;
use super::interaction::Interaction;
use super::scaled::ScaledPlasma;
use super::starts::{MAX_PATHS, SEED, Starts};
use crate::error::{Error, Limit};
use crate::numerics::estimate::Estimate;
use crate::numerics::sample::mean;

const COUNT: Limit = Limit::new("paths", 1.0..=MAX_PATHS as f64);

/// Paths in all directions through a fireball.
///
/// The paths follow a Sobol sequence, which covers the production points more evenly than random sampling
/// does. They are the same on every run, and a smaller set is a prefix of a larger set. Counts that are
/// powers of two are the most even.
#[derive(Clone)]
pub struct Paths<'a> {
    through: Through<'a>,
    paths: Vec<Path>,
}

#[derive(Clone)]
enum Through<'a> {
    Grid(&'a Fireball),
    /// The collision, and the impact parameter of each path.
    Glauber(&'a Glauber, Vec<f64>),
}

/// The mean of a result over paths.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Mean {
    /// The mean of the values themselves. For a quenching factor it is ⟨Q⟩.
    pub value: f64,
    /// The numerical error. The errors on the paths may all have one sign, so it is their mean.
    pub error: f64,
    /// The standard error from the finite number of paths. It is NaN if there is only one.
    pub sampling_error: f64,
}

impl<'a> Paths<'a> {
    /// Samples `count` paths whose production points follow T⁶ at the fireball's first time, as binary
    /// collisions do.
    pub fn through(fireball: &'a Fireball, count: u32) -> Result<Self, Error> {
        let cause = "the fireball is cold at its first time, so it does not tell where jets start";
        let starts = Starts::of_temperature(&fireball.temperature);
        Self::of(fireball, &starts.ok_or(Error::Unsupported(cause))?, count)
    }

    /// Samples `count` paths that start at some of `points`, which are x and y in fm and are equally likely.
    pub fn from_points(
        fireball: &'a Fireball,
        points: &[[f64; 2]],
        count: u32,
    ) -> Result<Self, Error> {
        if points.is_empty() || !points.iter().all(|&point| fireball.holds(point)) {
            return Err(Error::Unsupported(
                "there must be starts, and all within the fireball's grid",
            ));
        }
        Self::of(fireball, &Starts::among(points.to_vec()), count)
    }

    fn of(fireball: &'a Fireball, starts: &Starts, count: u32) -> Result<Self, Error> {
        COUNT.check(count.into())?;
        let paths = (0..count).map(|index| starts.path(index, SEED)).collect();
        Ok(Self { through: Through::Grid(fireball), paths })
    }

    /// Samples `count` paths of the jets of a centrality class, each with its own impact parameter.
    pub fn in_class(collision: &'a Glauber, count: u32) -> Result<Self, Error> {
        COUNT.check(count.into())?;
        let (impacts, paths) = (0..count).map(|index| collision.path(index, None)).unzip();
        Ok(Self { through: Through::Glauber(collision, impacts), paths })
    }

    /// Returns the paths, in the order of the Sobol sequence.
    pub fn as_slice(&self) -> &[Path] {
        &self.paths
    }

    /// Averages `result` over the paths. The result should be in GeV, fm or radians, since the units of the
    /// scaled variables differ from path to path.
    ///
    /// On a very short path an ordinary energy is outside the served range of x. `result` is then called
    /// again, for the same path with a longer unit of length.
    pub fn average(
        &self,
        interaction: &Interaction,
        result: impl Fn(&ScaledPlasma) -> Result<Estimate, Error>,
    ) -> Result<Mean, Error> {
        let on_path = |(index, path): (usize, &Path)| {
            let plasma = match &self.through {
                Through::Grid(fireball) => fireball.plasma(path)?,
                Through::Glauber(collision, impacts) => collision.plasma(impacts[index], path)?,
            };
            plasma.within_range(|plasma| result(&plasma.scaled(interaction)?), |error| Some(error))
        };
        let results = self.paths.iter().enumerate().map(on_path).collect::<Result<Vec<_>, _>>()?;
        if !results.iter().all(|result| result.value.is_finite()) {
            return Err(Error::Unsupported("a result on a path is not a finite number"));
        }
        let values = mean(results.iter().map(|result| result.value));
        let error = mean(results.iter().map(|result| result.error)).value;
        Ok(Mean { value: values.value, error, sampling_error: values.error })
    }
}
