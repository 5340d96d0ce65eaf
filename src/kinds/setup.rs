//! The parameters of one curve, in the types that the physics library takes.

use std::sync::Arc;

use physics::model::medium::Medium;
use physics::model::problem::{Antenna, Method, Problem, Solver, usual_solver};
use physics::model::rate::Rate;
use physics::model::units::Scales;
use physics::observable::spectrum::AveragedSpectrum;
use physics::plasma::internal::Units;
use physics::refinement::observable::{AnyObservable, erased};
use physics::{Emitter, EmitterMasses, Masses};
use table::digits::{round, short};

use crate::parameters::conditions::Conditions;
use crate::parameters::name::Name;
use crate::parameters::parameter::Value;
use crate::parameters::point::SweepPoint;
pub use crate::parameters::units::Refusal;
use crate::parameters::units::{Fault, SCALES_NEED};

pub struct Setup<'a> {
    pub point: &'a SweepPoint,
    pub rate: Rate,
    pub method: Method,
    pub medium: Medium,
    pub alpha_s: f64,
    pub tolerance: f64,
    pub units: &'a Units,
    /// The kind's default solver. If `None`, the rate and the medium decide.
    pub own_solver: Option<Solver>,
}

impl<'a> Setup<'a> {
    pub fn new(
        Conditions { units, rate, medium, point }: &'a Conditions,
        own_solver: Option<Solver>,
    ) -> Self {
        let (Some(Value::Method(method)), Some(alpha_s)) =
            (point.value(Name::METHOD), point.number(Name::ALPHA_S))
        else {
            unreachable!("these have defaults, and are read by their types")
        };
        let (rate, medium, tolerance) = (rate.clone(), medium.clone(), point.tolerance());
        Self { point, rate, method, medium, alpha_s, tolerance, units, own_solver }
    }

    /// Returns a required parameter, and checks its range even if it was converted from physical units.
    pub fn number(&self, name: Name) -> Result<f64, Refusal> {
        Ok(name.limit.check(self.point.number(name).ok_or_else(|| Fault::missing(name))?)?)
    }

    /// Like [`Self::number`], for a parameter that need not be set.
    pub fn optional(&self, name: Name) -> Result<Option<f64>, Refusal> {
        self.point.has(name).then(|| self.number(name)).transpose()
    }

    pub fn scales(&self) -> Option<Scales> {
        self.units.scales()
    }

    /// Returns the physical scales, or an error saying that `name`, which has no scaled form, needs them.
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

    fn usual_solver(&self) -> Solver {
        if self.point.is_massive() {
            Solver::Position
        } else {
            usual_solver(&self.rate, &self.medium)
        }
    }

    fn solver(&self) -> Solver {
        self.named_solver().or(self.own_solver).unwrap_or_else(|| self.usual_solver())
    }

    /// Returns the solver to show in columns and titles, or `None` if only the kind's own default chose it.
    pub fn telling_solver(&self) -> Option<Solver> {
        let usual = self.usual_solver();
        self.named_solver().or((self.solver() == usual).then_some(usual))
    }

    /// Returns the partons' thermal masses, or none unless they are asked for.
    pub fn thermal_masses(&self) -> Result<Masses, Fault> {
        if !self.point.has_thermal_masses() {
            return Ok(Masses::default());
        }
        let cause = "`masses: thermal` needs a temperature: `T_GeV`, or a history with `units`";
        self.units.thermal_masses().map_err(|_| Fault(vec![Name::MASSES], cause.to_owned()))
    }

    /// Refuses a quark whose `energy` in GeV is below its mass.
    pub fn check_quark(&self, energy: f64) -> Result<(), Fault> {
        let (energy, mass) =
            (round(energy, 14), self.point.number(Name::QUARK_MASS).unwrap_or(0.0));
        if energy >= mass {
            return Ok(());
        }
        let [energy, mass] = [energy, mass].map(short);
        let cause = format!("a quark's energy, {energy} GeV, is below its mass, {mass} GeV");
        Err(Fault(vec![Name::ENERGY, Name::QUARK_MASS], cause))
    }

    /// Returns the masses of the soft gluon and of the legs of `emitter`.
    pub fn emitter_masses(&self, emitter: Emitter) -> Result<EmitterMasses, Refusal> {
        let mut masses = EmitterMasses::new(self.thermal_masses()?.gluon, [0.0; 2]);
        let Some(mass) = self.point.number(Name::QUARK_MASS).filter(|&mass| mass > 0.0) else {
            return Ok(masses);
        };
        let refuse = |name: Name, cause: String| Fault(vec![name, Name::QUARK_MASS], cause);
        let are_quarks = emitter.quark_legs();
        if are_quarks == [false; 2] {
            let cause = "this `emitter` has no quark, and so takes no `quark_mass_GeV`";
            return Err(refuse(Name::QUARK_MASS, cause.to_owned()).into());
        }
        let needed =
            "`E_GeV`, the emitter's energy, and for an antenna `z`, the first leg's share of it";
        let energies = self.point.leg_energies(emitter.is_antenna());
        let energies = energies.ok_or_else(|| {
            refuse(Name::QUARK_MASS, format!("`quark_mass_GeV` also needs {needed}"))
        })?;
        let theta_c = self.scales_for(Name::QUARK_MASS)?.theta_c;
        for leg in (0..2).filter(|&leg| are_quarks[leg]) {
            self.check_quark(energies[leg])?;
            masses.dead_cones[leg] = mass / energies[leg] / theta_c;
        }
        Ok(masses)
    }

    /// Returns the problem for a gluon whose energy is the parameter `x`.
    pub fn problem(&self, x: Name) -> Result<Problem, Refusal> {
        let antenna = Antenna::new(self.number(Name::RC)?, self.number(x)?)?;
        let antenna = antenna.with_masses(self.emitter_masses(Emitter::Singlet)?)?;
        let problem = Problem::new(self.rate.clone(), self.method, self.medium.clone(), antenna);
        Ok(problem.with_solver(self.solver()))
    }

    pub fn averaged_spectrum(&self) -> Result<Arc<dyn AnyObservable>, Refusal> {
        let (problem, angles) = (self.problem(Name::X)?, self.along(Name::ANGLE)?);
        Ok(erased(AveragedSpectrum::new(&problem, self.alpha_s, angles, self.tolerance)?))
    }
}
