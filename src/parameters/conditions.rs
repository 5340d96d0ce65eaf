//! Turns the parameters of one curve into the library's typed values, and back into columns.

use physics::model::medium::Medium;
use physics::model::rate::Rate;
use physics::plasma::internal::{Lack, TableInUnits, Units};
use physics::plasma::{Interaction, Plasma, Scattering, ScreeningMass, Transport};

use super::bins::BINNED;
use super::models::rate::RateModel;
use super::name::Name;
use super::parameter::Value;
use super::point::SweepPoint;
use super::units::{ALTERNATIVES, Fault, Refusal, SCALES_NEED, opening_as, physical_forms};

/// The parameters that are proportional to the medium's length.
const PER_LENGTH: [Name; 2] = [Name::OPACITY, Name::TRANSPORT];
/// The parameters that are in units of μ, or that determine μ.
const IN_MU: [Name; 6] =
    [Name::X, Name::RC, Name::LOWEST_X, Name::HIGHEST_X, Name::MU, Name::DEBYE_MASS];

/// The medium of one curve on one path.
pub struct Conditions {
    pub units: Units,
    pub rate: Rate,
    pub medium: Medium,
    /// The parameters, each in both its scaled and its physical form where the units allow.
    pub point: SweepPoint,
}

fn needs(name: Name, what: &str) -> Fault {
    Fault(vec![name], format!("`{}` also needs {what}", name.spelling()))
}

/// Rejects a quantity that is given in two ways, or that is undefined in an infinite medium.
fn check_rivals(point: &SweepPoint) -> Result<(), Fault> {
    if let Some(name) = PER_LENGTH.into_iter().find(|&name| point.is_endless() && point.has(name)) {
        let [scaled, physical] =
            [name, physical_forms(name).next().unwrap_or(name)].map(Name::spelling);
        let cause = format!("an infinite medium has no `{scaled}`; give `{physical}` in its place");
        return Err(Fault(vec![name, Name::LENGTH], cause));
    }
    let model = point.profile();
    let fixed = [
        (Name::LENGTH, model.fixes_length()),
        (Name::TEMPERATURE, model.gives_temperature()),
        (Name::OPACITY, model.gives_temperature()),
    ];
    if let Some((given, _)) =
        fixed.into_iter().find(|&(name, is_fixed)| is_fixed && point.has(name))
    {
        let origin = match model.collision {
            Some(_) => "the profile; drop it",
            None => "the `units` of the profile's table; drop those",
        };
        let cause = format!("`{}` follows from {origin}, or set it to null", given.spelling());
        return Err(Fault(vec![given, Name::PROFILE], cause));
    }
    let thermal =
        [Name::TRANSPORT, Name::PHYSICAL_TRANSPORT].map(|name| (name, Name::THERMAL_TRANSPORT));
    let binned = BINNED.map(|binned| (binned.at, binned.edges));
    let mut pairs =
        ALTERNATIVES.into_iter().chain(thermal).chain([(Name::THETA, Name::KT)]).chain(binned);
    pairs.find(|&(one, other)| point.has(one) && point.has(other)).map_or(Ok(()), |(scaled, physical)| {
        let (first, second) = (scaled.spelling(), physical.spelling());
        let cause = format!("`{first}` and `{second}` give the same quantity; keep one, or set the other to null");
        Err(Fault(vec![physical, scaled], cause))
    })
}

fn transport(point: &SweepPoint) -> Option<Transport> {
    let forms = [Transport::Scaled, Transport::GeV2PerFm, Transport::OverT3];
    Name::TRANSPORTS.into_iter().zip(forms).find_map(|(name, form)| point.number(name).map(form))
}

fn interaction(point: &SweepPoint, has_temperature: bool) -> Result<Interaction, Fault> {
    let Some(Value::Rate(model)) = point.value(Name::RATE) else {
        unreachable!("it has a default")
    };
    let scattering = match (model, point.value(Name::PHYSICAL_TRANSPORT)) {
        (RateModel::Named(rate), _) => Scattering::Rate(rate),
        (RateModel::Oscillator, Some(Value::Matched(rate))) => Scattering::Matched(rate),
        (RateModel::Oscillator, _) => {
            Scattering::Oscillator(transport(point).ok_or_else(|| {
                Fault::missing(if point.collision().is_some() {
                    Name::THERMAL_TRANSPORT
                } else {
                    Name::TRANSPORT
                })
            })?)
        }
        (RateModel::Table(file), _) => Scattering::Table(TableInUnits {
            table: file.tables[point.band.unwrap_or(0)].clone(),
            unit: file.unit,
            normalisation: file.normalisation,
        }),
    };
    // For the oscillator μ is only a unit, so any value will do unless a parameter depends on it.
    let is_any_unit = matches!(scattering, Scattering::Oscillator(Transport::GeV2PerFm(_)))
        && !has_temperature
        && !IN_MU.iter().any(|&name| point.has(name));
    let mut interaction =
        Interaction::new(scattering, point.number(Name::ALPHA_S).expect("it has a default"));
    interaction.flavours = point.number(Name::FLAVOURS).unwrap_or(interaction.flavours);
    interaction.screening_mass = (point.number(Name::MU).or(is_any_unit.then_some(1.0)))
        .map(ScreeningMass::Yukawa)
        .or(point.number(Name::DEBYE_MASS).map(ScreeningMass::Debye));
    Ok(interaction)
}

/// Returns `point` with every quantity in both its scaled and its physical form, as far as `units` allow.
fn completed(
    point: &SweepPoint,
    units: &Units,
    transport: Option<Transport>,
) -> Result<SweepPoint, Fault> {
    let transport = transport.map(|given| units.transport(given)).transpose();
    let transport = transport.map_err(|lack| match lack {
        Lack::Temperature => needs(Name::THERMAL_TRANSPORT, "a temperature"),
        _ => needs(Name::PHYSICAL_TRANSPORT, SCALES_NEED),
    })?;
    let mut derived = vec![
        (Name::LENGTH, units.length),
        (Name::TEMPERATURE, units.temperature),
        (Name::OPACITY, units.opacity),
        (Name::MU, units.mu),
        (Name::DEBYE_MASS, units.debye_mass),
        (Name::TRANSPORT, transport.map(|(scaled, _)| scaled)),
        (Name::PHYSICAL_TRANSPORT, transport.and_then(|(_, physical)| physical)),
    ];
    // The length of an infinite medium is only a unit, so neither it nor its multiples are reported.
    derived.retain(|(name, _)| {
        !point.is_endless() || (*name != Name::LENGTH && !PER_LENGTH.contains(name))
    });
    let mut completed = point.clone();
    completed.values.retain(|_, value| !matches!(value, Value::Matched(_)));
    completed.values.extend(
        derived.into_iter().filter_map(|(name, value)| Some((name, Value::Number(value?)))),
    );
    completed.along.extend(BINNED.iter().filter_map(|own| Some((own.at, own.centres(point)?))));
    let Some(scales) = units.scales() else {
        let physical = ALTERNATIVES.into_iter().map(|(_, physical)| physical);
        let mut stranded =
            physical.filter(|&name| name != Name::TEMPERATURE && name != Name::DEBYE_MASS);
        return stranded
            .find(|&name| completed.has(name))
            .map_or(Ok(completed), |name| Err(needs(name, SCALES_NEED)));
    };
    for (scaled, physical, unit) in [
        (Name::X, Name::OMEGA, scales.omega_c),
        (Name::LOWEST_X, Name::LOWEST_OMEGA, scales.omega_c),
        (Name::HIGHEST_X, Name::HIGHEST_OMEGA, scales.omega_c),
        (Name::RC, Name::OPENING, scales.theta_c),
    ] {
        completed.values.extend(other_form(point, [scaled, physical], unit));
    }
    if let Some(opening) = completed.number(Name::OPENING) {
        completed.values.extend(other_form(point, [Name::CONE, Name::CONE_ANGLE], opening));
    }
    for form in physical_forms(Name::ANGLE) {
        if let Some((opening, given)) = opening_as(&completed, form).zip(point.along.get(&form)) {
            let angles = given.iter().map(|value| Units::rounded(value / opening)).collect();
            completed.along.insert(Name::ANGLE, angles);
        }
    }
    Ok(completed)
}

/// Computes whichever form of a quantity was not given, from `physical` = `scaled` × `unit`.
fn other_form(
    point: &SweepPoint,
    [scaled, physical]: [Name; 2],
    unit: f64,
) -> Option<(Name, Value)> {
    let from_scaled = point.number(scaled).map(|value| (physical, value * unit));
    let (name, value) =
        from_scaled.or(point.number(physical).map(|value| (scaled, value / unit)))?;
    Some((name, Value::Number(Units::rounded(value))))
}

impl Conditions {
    /// Builds the conditions from a `point` and its `plasma`, as returned by [`SweepPoint::on_paths`].
    pub fn new(point: &SweepPoint, plasma: &Plasma) -> Result<Self, Refusal> {
        check_rivals(point)?;
        let has_temperature = point.has(Name::TEMPERATURE) || point.profile().gives_temperature();
        let interaction = interaction(point, has_temperature)?;
        let is_thermal = point.value(Name::SCREENING) == Some(Value::IsThermal(true));
        let plasma = plasma.clone().with_thermal_screening(is_thermal);
        let refusal = |lack: Lack| match lack {
            Lack::Refused(error) => Refusal::Physics(error),
            Lack::Length => needs(Name::TEMPERATURE, "`L_fm`").into(),
            Lack::Temperature => Fault::missing(Name::TEMPERATURE).into(),
            Lack::Scales | Lack::ScreeningMass => Fault::missing(Name::MU).into(),
            Lack::Opacity => Fault::missing(Name::OPACITY).into(),
        };
        let units = Units::new(&plasma, &interaction).map_err(|lack| match lack {
            Lack::Temperature => {
                let cause = "a collision kernel needs `T_GeV` and `L_fm`, or a history with `units`, in place of `n0L`";
                Fault(vec![Name::RATE], cause.to_owned()).into()
            }
            other => refusal(other),
        })?;
        let rate = units.rate(&interaction.scattering);
        let transport = match (&interaction.scattering, &rate) {
            (Scattering::Matched(_), &Ok(Rate::Oscillator { qhat })) => {
                Some(Transport::Scaled(qhat))
            }
            _ => transport(point),
        };
        let point = completed(point, &units, transport)?;
        let rate = rate.map_err(|lack| match lack {
            Lack::Refused(error) if point.rate_file().is_some() => {
                Fault(vec![Name::RATE, Name::MU], error.to_string()).into()
            }
            other => refusal(other),
        })?;
        Ok(Self { medium: units.medium(&rate).map_err(refusal)?, rate, units, point })
    }

    /// Returns the parameters as tables show them. If the parton misses the medium, the length and the
    /// opacity are zero, and the other derived values are omitted.
    pub fn shown(self, given: &SweepPoint, plasma: &Plasma) -> SweepPoint {
        let is_missed = given.collision().is_some() && plasma.length().is_none();
        if !is_missed {
            return self.point;
        }
        let empty = [Name::LENGTH, Name::OPACITY].map(|name| (name, Value::Number(0.0)));
        let values = given.values.clone().into_iter().chain(empty).collect();
        SweepPoint { values, ..self.point }
    }
}
