//! Physical units, as an alternative to the paper's scaled variables.

use physics::error::Error;
use physics::model::units::Scales;

use super::bins::BINNED;
use super::name::Name;
use super::parameter::Value;
use super::point::SweepPoint;

/// The scaled and the physical parameter of each quantity. The angle has two physical forms.
pub const ALTERNATIVES: [(Name, Name); 10] = [
    (Name::TRANSPORT, Name::PHYSICAL_TRANSPORT),
    (Name::OPACITY, Name::TEMPERATURE),
    (Name::MU, Name::DEBYE_MASS),
    (Name::RC, Name::OPENING),
    (Name::X, Name::OMEGA),
    (Name::LOWEST_X, Name::LOWEST_OMEGA),
    (Name::HIGHEST_X, Name::HIGHEST_OMEGA),
    (Name::CONE, Name::CONE_ANGLE),
    (Name::ANGLE, Name::THETA),
    (Name::ANGLE, Name::KT),
];
/// The parameters required to convert from GeV and radians, as worded in error messages.
pub const SCALES_NEED: &str = "`L_fm`, and `T_GeV`, `mu_GeV` or `mD_GeV`";

pub fn physical_forms(scaled: Name) -> impl Iterator<Item = Name> {
    ALTERNATIVES.into_iter().filter(move |(own, _)| *own == scaled).map(|(_, physical)| physical)
}

/// Returns the other parameters that give the same quantity as `name`.
pub fn other_forms(name: Name) -> Vec<Name> {
    let triples = [Name::TRANSPORTS, Name::ANGLES].map(Vec::from);
    let pairs = ALTERNATIVES.into_iter().chain(BINNED.map(|binned| (binned.at, binned.edges)));
    let mut groups = triples.into_iter().chain(pairs.map(|(one, other)| vec![one, other]));
    let mut forms = groups.find(|group| group.contains(&name)).unwrap_or_default();
    forms.retain(|&form| form != name);
    forms
}

/// Returns the opening angle expressed in `form`, which is `theta_rad` or `kT_GeV`.
pub fn opening_as(point: &SweepPoint, form: Name) -> Option<f64> {
    let energy = if form == Name::KT { point.number(Name::OMEGA)? } else { 1.0 };
    Some(energy * point.number(Name::OPENING)?)
}

/// An error in the parameters: the parameters concerned, and the message.
pub struct Fault(pub Vec<Name>, pub String);

/// The reason why a curve cannot be computed.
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

/// Returns the physical scales of a curve, if μ and L are known.
pub fn scales(point: &SweepPoint) -> Option<Scales> {
    let length = point.number(Name::LENGTH).filter(|length| length.is_normal())?;
    Some(Scales::new(point.number(Name::MU)?, length))
}

/// Returns whether results can also be given in GeV, fm and radians.
pub fn is_physical(point: &SweepPoint) -> bool {
    scales(point).is_some() || point.collision().is_some()
}

impl Fault {
    pub fn missing(name: Name) -> Self {
        Self(Vec::new(), format!("the parameter `{}` is not set", name.spelling()))
    }
}

impl SweepPoint {
    /// Returns the meaning, in `choices`, of the keyword that the parameter `name` is set to.
    pub fn meaning<T: Copy>(
        &self,
        name: Name,
        choices: &[(&'static str, &str, T)],
    ) -> Result<T, Fault> {
        let chosen = choices.iter().find(|(word, ..)| self.value(name) == Some(Value::Word(word)));
        chosen.map(|(.., meaning)| *meaning).ok_or_else(|| Fault::missing(name))
    }
}
