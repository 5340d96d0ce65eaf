//! The parameters of one curve, as the physics takes them.

use std::sync::Arc;

use physics::error::Error;
use physics::model::medium::Medium;
use physics::model::problem::{Antenna, Method, Problem, Solver, usual_solver};
use physics::model::rate::Rate;
use physics::model::units::Scales;
use physics::observable::spectrum::AveragedSpectrum;
use physics::refinement::observable::{AnyObservable, erased};

use crate::parameters::models::rate::RateModel;
use crate::parameters::name::Name;
use crate::parameters::parameter::Value;
use crate::parameters::point::SweepPoint;
use crate::parameters::units::{Fault, SCALES_NEED, rate_table, scales};

pub struct Setup<'a> {
    pub point: &'a SweepPoint,
    pub rate: Rate,
    pub method: Method,
    pub medium: Medium,
    pub alpha_s: f64,
    pub tolerance: f64,
    /// Whether the medium is infinite, so that L is only a unit.
    pub is_endless: bool,
    /// The solver unless the user names one, if that does not follow from the rate.
    pub own_solver: Option<Solver>,
}

/// Why a curve cannot be computed.
pub enum Refusal {
    Parameters(Fault),
    Physics(Error),
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Self {
        Self::Parameters(fault)
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Physics(error)
    }
}

impl<'a> Setup<'a> {
    /// A rate's table may be replaced by one of [`physics::RateTable::degraded`].
    pub fn new(point: &'a SweepPoint, degradation: Option<usize>) -> Result<Self, Refusal> {
        let number = |name: Name| point.number(name).ok_or_else(|| Fault::missing(name));
        let [
            Some(Value::Rate(model)),
            Some(Value::Method(method)),
            Some(Value::Profile(shape)),
            Some(Value::IsThermal(is_thermal)),
        ] = [Name::RATE, Name::METHOD, Name::PROFILE, Name::SCREENING]
            .map(|name| point.value(name))
        else {
            unreachable!("these have defaults, and are read by their types")
        };
        let (rate, opacity) = match model {
            RateModel::Named(rate) => (rate, number(Name::OPACITY)?),
            // q̂ is the mean inside the medium.
            RateModel::Oscillator if point.plasma().is_some() && !point.has(Name::TRANSPORT) => {
                return Err(Fault::missing(Name::THERMAL_TRANSPORT).into());
            }
            RateModel::Oscillator => {
                (Rate::Oscillator { qhat: number(Name::TRANSPORT)? }, shape.filled())
            }
            RateModel::Table(file) => {
                let table = rate_table(point, &file)?;
                let degraded = degradation.map(|which| table.degraded()[which].clone());
                (Rate::Table(degraded.unwrap_or(table)), number(Name::OPACITY)?)
            }
        };
        let medium = rate.check().and(Medium::new(opacity, shape.profile.clone()))?;
        let medium = if is_thermal { medium.with_thermal_screening() } else { medium };
        Ok(Self {
            point,
            rate,
            method,
            medium,
            alpha_s: number(Name::ALPHA_S)?,
            tolerance: point.tolerance(),
            is_endless: false,
            own_solver: None,
        })
    }

    /// It is within the parameter's range, even if it follows from physical units.
    pub fn number(&self, name: Name) -> Result<f64, Refusal> {
        Ok(name.limit.check(self.point.number(name).ok_or_else(|| Fault::missing(name))?)?)
    }

    /// As [`Self::number`], for a parameter that need not be set.
    pub fn optional(&self, name: Name) -> Result<Option<f64>, Refusal> {
        self.point.has(name).then(|| self.number(name)).transpose()
    }

    pub fn scales(&self) -> Option<Scales> {
        scales(self.point)
    }

    /// For a parameter that is in GeV or in radians, and has no scaled form.
    pub fn scales_for(&self, name: Name) -> Result<Scales, Refusal> {
        let cause = || format!("`{}` also needs {SCALES_NEED}", name.spelling());
        Ok(self.scales().ok_or_else(|| Fault(vec![name], cause()))?)
    }

    pub fn along(&self, name: Name) -> Result<Arc<[f64]>, Refusal> {
        Ok(self.point.along.get(&name).cloned().ok_or_else(|| Fault::missing(name))?)
    }

    fn named_solver(&self) -> Option<Solver> {
        if let Some(Value::Solver(solver)) = self.point.value(Name::SOLVER) {
            Some(solver)
        } else {
            None
        }
    }

    fn solver(&self) -> Solver {
        let given = self.named_solver().or(self.own_solver);
        given.unwrap_or_else(|| usual_solver(&self.rate, &self.medium))
    }

    /// The solver for columns and titles. That a kind takes its own says nothing about a curve.
    pub fn telling_solver(&self) -> Option<Solver> {
        let usual = usual_solver(&self.rate, &self.medium);
        self.named_solver().or((self.solver() == usual).then_some(usual))
    }

    /// For a gluon whose energy is the parameter `x`.
    pub fn problem(&self, x: Name) -> Result<Problem, Refusal> {
        let antenna = Antenna::new(self.number(Name::RC)?, self.number(x)?)?;
        let problem = Problem::new(self.rate.clone(), self.method, self.medium.clone(), antenna);
        Ok(problem.with_solver(self.solver()))
    }

    pub fn averaged_spectrum(&self) -> Result<Arc<dyn AnyObservable>, Refusal> {
        let (problem, angles) = (self.problem(Name::X)?, self.along(Name::ANGLE)?);
        Ok(erased(AveragedSpectrum::new(&problem, self.alpha_s, angles, self.tolerance)?))
    }
}
