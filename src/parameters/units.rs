//! Physical units, as an alternative to the paper's scaled variables.

use physics::model::rate_table::{Function, RateTable};
use physics::model::units::{
    HBAR_C, Scales, coupling, debye_mass, kernel_factor, matched_density, matched_mu,
};
use table::digits::round;

use super::models::rate::{Momentum, Normalisation, RateFile, RateModel};
use super::name::Name;
use super::parameter::Value;
use super::point::SweepPoint;

/// Each quantity's scaled name and its physical one. The angle has two.
const ALTERNATIVES: [(Name, Name); 10] = [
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
/// What is proportional to the medium's length.
const PER_LENGTH: [Name; 2] = [Name::OPACITY, Name::TRANSPORT];
const USUAL_FLAVOURS: f64 = 3.0;
/// What the parameters in GeV and in radians also need.
pub const SCALES_NEED: &str = "`L_fm`, and `T_GeV`, `mu_GeV` or `mD_GeV`";

pub fn physical_forms(scaled: Name) -> impl Iterator<Item = Name> {
    ALTERNATIVES.into_iter().filter(move |(own, _)| *own == scaled).map(|(_, physical)| physical)
}

/// The other ways to give what `name` gives.
pub fn other_forms(name: Name) -> Vec<Name> {
    let triples = [Name::TRANSPORTS, Name::ANGLES].map(Vec::from);
    let mut groups =
        triples.into_iter().chain(ALTERNATIVES.map(|(scaled, physical)| vec![scaled, physical]));
    let mut forms = groups.find(|group| group.contains(&name)).unwrap_or_default();
    forms.retain(|&form| form != name);
    forms
}

/// What the opening angle comes to in `form`, which is one of the angle's physical forms.
pub fn opening_as(point: &SweepPoint, form: Name) -> Option<f64> {
    let energy = if form == Name::KT { point.number(Name::OMEGA)? } else { 1.0 };
    Some(energy * point.number(Name::OPENING)?)
}

/// What is wrong, and the parameters that it concerns.
pub struct Fault(pub Vec<Name>, pub String);

/// Where μ and L are known.
pub fn scales(point: &SweepPoint) -> Option<Scales> {
    let length = point.number(Name::LENGTH).filter(|length| length.is_normal())?;
    Some(Scales::new(point.number(Name::MU)?, length))
}

/// Whether results are also in GeV, fm and radians.
pub fn is_physical(point: &SweepPoint) -> bool {
    scales(point).is_some() || point.plasma().is_some()
}

/// m_D at leading order, in GeV.
pub fn thermal_debye_mass(point: &SweepPoint, temperature: f64, alpha_s: f64) -> f64 {
    debye_mass(alpha_s, point.number(Name::FLAVOURS).unwrap_or(USUAL_FLAVOURS)) * temperature
}

/// Gives an infinite medium the length of 1 fm, which the scaled variables need as a unit.
pub fn take_unit_length(point: &mut SweepPoint) -> Result<(), Fault> {
    if let Some(name) = PER_LENGTH.into_iter().find(|&name| point.has(name)) {
        let [scaled, physical] =
            [name, physical_forms(name).next().unwrap_or(name)].map(Name::spelling);
        let cause = format!("an infinite medium has no `{scaled}`; give `{physical}` in its place");
        return Err(Fault(vec![name, Name::LENGTH], cause));
    }
    point.values.insert(Name::LENGTH, Value::Number(1.0));
    Ok(())
}

/// Undoes [`take_unit_length`], and drops what followed from it.
pub fn drop_unit_length(point: &mut SweepPoint) {
    point.values.retain(|name, _| !PER_LENGTH.contains(name));
    point.values.insert(Name::LENGTH, Value::Number(f64::INFINITY));
}

impl Fault {
    pub fn missing(name: Name) -> Self {
        Self(Vec::new(), format!("the parameter `{}` is not set", name.spelling()))
    }
}

impl SweepPoint {
    /// What the word that `name` has stands for.
    pub fn meaning<T: Copy>(
        &self,
        name: Name,
        choices: &[(&'static str, &str, T)],
    ) -> Result<T, Fault> {
        let chosen = choices.iter().find(|(word, ..)| self.value(name) == Some(Value::Word(word)));
        chosen.map(|(.., meaning)| *meaning).ok_or_else(|| Fault::missing(name))
    }
}

fn in_gev(point: &SweepPoint, unit: Momentum) -> Result<f64, Fault> {
    let number = |name: Name| point.number(name).ok_or_else(|| Fault::missing(name));
    match unit {
        Momentum::Mu => number(Name::MU),
        Momentum::InGeV(value) => Ok(value),
        Momentum::Thermal(power) => {
            Ok(coupling(number(Name::ALPHA_S)?).powi(power) * number(Name::TEMPERATURE)?)
        }
    }
}

/// The table that `point` takes of `file`, in units of μ and for one unit of the opacity.
pub fn rate_table(point: &SweepPoint, file: &RateFile) -> Result<RateTable, Fault> {
    let in_gev = |unit: Momentum| in_gev(point, unit);
    let unit =
        if file.unit == Momentum::Mu { 1.0 } else { in_gev(file.unit)? / in_gev(Momentum::Mu)? };
    let table = file.tables[point.band.unwrap_or(0)].in_unit(unit);
    let table = table.map_err(|error| Fault(vec![Name::RATE, Name::MU], error.to_string()))?;
    let Normalisation::Kernel { function, unit, casimir } = file.normalisation else {
        return Ok(table);
    };
    // V is in the table's own unit.
    let values = match function {
        Function::Potential => in_gev(file.unit)?.powi(2) / in_gev(unit)?,
        Function::CrossSection => in_gev(unit)?,
    };
    Ok(table
        .with_strength(round(kernel_factor(casimir) * values / in_gev(Momentum::Thermal(0))?, 12)))
}

/// Adds the scaled form of what was given in physical units, and the reverse.
pub fn complete(point: &mut SweepPoint) -> Result<(), Fault> {
    let mut filled = 1.0;
    if let Some(Value::Profile(model)) = point.value(Name::PROFILE) {
        filled = model.filled();
        for (name, rival, value) in [
            (Name::LENGTH, Name::LENGTH, model.length),
            (Name::TEMPERATURE, Name::OPACITY, model.temperature),
        ] {
            let Some(value) = value else { continue };
            if let Some(given) = [name, rival].into_iter().find(|&name| point.has(name)) {
                let origin = match model.plasma {
                    Some(_) => "the profile; drop it",
                    None => "the `units` of the profile's table; drop those",
                };
                let cause =
                    format!("`{}` follows from {origin}, or set it to null", given.spelling());
                return Err(Fault(vec![given, Name::PROFILE], cause));
            }
            point.values.insert(name, Value::Number(round(value, 12)));
        }
    }
    let thermal =
        [Name::TRANSPORT, Name::PHYSICAL_TRANSPORT].map(|name| (name, Name::THERMAL_TRANSPORT));
    for (scaled, physical) in
        ALTERNATIVES.into_iter().chain(thermal).chain([(Name::THETA, Name::KT)])
    {
        if point.has(scaled) && point.has(physical) {
            let (first, second) = (scaled.spelling(), physical.spelling());
            let cause = format!(
                "`{first}` and `{second}` give the same quantity; keep one, or set the other to null"
            );
            return Err(Fault(vec![physical, scaled], cause));
        }
    }
    // Fifteen digits keep 0.3/0.1 from being 2.9999999999999996, on the wrong side of a limit.
    let set = |point: &mut SweepPoint, name: Name, value: f64| {
        point.values.insert(name, Value::Number(round(value, 15)));
    };
    let needs = |name: Name, what: &str| {
        Fault(vec![name], format!("`{}` also needs {what}", name.spelling()))
    };

    let is_kernel = point.has_kernel();
    if let Some(debye_mass) = point.number(Name::DEBYE_MASS) {
        set(point, Name::MU, matched_mu(debye_mass));
    }
    if let Some((temperature, alpha_s)) =
        point.number(Name::TEMPERATURE).zip(point.number(Name::ALPHA_S))
    {
        let length =
            point.number(Name::LENGTH).ok_or_else(|| needs(Name::TEMPERATURE, "`L_fm`"))?;
        // A kernel is a whole rate, so n is a convention for it. That is n = T, and μ = gT.
        let per_temperature = if is_kernel { 1.0 } else { matched_density(alpha_s) };
        set(point, Name::OPACITY, per_temperature * temperature * filled * length / HBAR_C);
        if is_kernel && !point.has(Name::MU) {
            set(point, Name::MU, in_gev(point, Momentum::Thermal(1))?);
        } else if !point.has(Name::MU) {
            let mass = thermal_debye_mass(point, temperature, alpha_s);
            set(point, Name::DEBYE_MASS, mass);
            set(point, Name::MU, matched_mu(mass));
        }
    } else if is_kernel {
        let cause = "a collision kernel needs `T_GeV` and `L_fm`, or a history with `units`, in place of `n0L`";
        return Err(Fault(vec![Name::RATE], cause.to_owned()));
    }

    if let Some(ratio) = point.number(Name::THERMAL_TRANSPORT) {
        let temperature = point
            .number(Name::TEMPERATURE)
            .ok_or_else(|| needs(Name::THERMAL_TRANSPORT, "a temperature"))?;
        set(point, Name::PHYSICAL_TRANSPORT, ratio * temperature.powi(3) / HBAR_C);
    }
    // For the oscillator μ is only a unit, so any will do unless something is given in it.
    let in_mu = [Name::X, Name::RC, Name::LOWEST_X, Name::HIGHEST_X, Name::MU];
    if point.has(Name::PHYSICAL_TRANSPORT)
        && point.value(Name::RATE) == Some(Value::Rate(RateModel::Oscillator))
        && !in_mu.iter().any(|&name| point.has(name))
    {
        set(point, Name::MU, 1.0);
    }

    let Some(scales) = scales(point) else {
        let physical = ALTERNATIVES.into_iter().map(|(_, physical)| physical);
        let mut stranded =
            physical.filter(|&name| name != Name::TEMPERATURE && name != Name::DEBYE_MASS);
        return stranded
            .find(|&name| point.has(name))
            .map_or(Ok(()), |name| Err(needs(name, SCALES_NEED)));
    };
    let convert = |point: &mut SweepPoint, scaled: Name, physical: Name, unit: f64| match (
        point.number(scaled),
        point.number(physical),
    ) {
        (Some(value), _) => set(point, physical, value * unit),
        (_, Some(value)) => set(point, scaled, value / unit),
        _ => {}
    };
    for (scaled, physical, unit) in [
        (Name::X, Name::OMEGA, scales.omega_c),
        (Name::LOWEST_X, Name::LOWEST_OMEGA, scales.omega_c),
        (Name::HIGHEST_X, Name::HIGHEST_OMEGA, scales.omega_c),
        (Name::RC, Name::OPENING, scales.theta_c),
        (Name::TRANSPORT, Name::PHYSICAL_TRANSPORT, scales.transport()),
    ] {
        convert(point, scaled, physical, unit);
    }
    if let Some(opening) = point.number(Name::OPENING) {
        convert(point, Name::CONE, Name::CONE_ANGLE, opening);
    }
    for form in physical_forms(Name::ANGLE) {
        if let Some((opening, given)) = opening_as(point, form).zip(point.along.get(&form)) {
            let angles = given.iter().map(|value| round(value / opening, 15)).collect();
            point.along.insert(Name::ANGLE, angles);
        }
    }
    Ok(())
}
