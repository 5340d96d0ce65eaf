//! Which parameters matter for a stage, given its rates and its profiles.

use super::models::profile::ProfileModel;
use super::models::rate::RateModel;
use super::name::Name;
use super::parameter::{Settings, Value};
use super::point::{SWITCHED_ON, THERMAL_MASSES};

fn values(settings: &Settings, name: Name) -> &[Value] {
    settings.get(&name).map_or(&[], |setting| &setting.values)
}

fn any_profile(settings: &Settings, has: fn(&ProfileModel) -> bool) -> bool {
    let mut profiles = values(settings, Name::PROFILE).iter();
    profiles.any(|value| matches!(value, Value::Profile(model) if has(model)))
}

/// Returns whether a temperature is given, or follows from a profile.
pub fn has_temperature(settings: &Settings) -> bool {
    settings.contains_key(&Name::TEMPERATURE)
        || any_profile(settings, ProfileModel::gives_temperature)
}

/// Returns the parameters in `reads` that have an effect with these `settings`.
pub fn relevant(settings: &Settings, reads: &[Name]) -> Vec<Name> {
    let (values, thermal) = (|name: Name| values(settings, name), has_temperature(settings));
    let oscillators = values(Name::RATE)
        .iter()
        .filter(|&value| *value == Value::Rate(RateModel::Oscillator))
        .count();
    let is_matched = |value: &Value| matches!(value, Value::Matched(_));
    let has_others = oscillators < values(Name::RATE).len().max(1)
        || values(Name::PHYSICAL_TRANSPORT).iter().any(is_matched);
    let is_set = |name: Name| settings.contains_key(&name);
    let has_length = is_set(Name::LENGTH)
        || any_profile(settings, |model| model.length.is_some() || model.collision.is_some());
    let [has_grid, has_glauber] =
        [ProfileModel::is_grid, ProfileModel::is_glauber].map(|is| any_profile(settings, is));
    let gives_mass = thermal && has_length && !is_set(Name::MU) && !is_set(Name::DEBYE_MASS);
    let has_masses =
        reads.contains(&Name::MASSES) && values(Name::MASSES).contains(&THERMAL_MASSES);
    let is_elastic = reads.contains(&Name::ELASTIC) && values(Name::ELASTIC).contains(&SWITCHED_ON);
    // A splitting always has an energy. An antenna needs one only for its quarks' mass.
    let has_energy = !reads.contains(&Name::RC) || is_set(Name::QUARK_MASS);
    let has_loss =
        !reads.contains(&Name::QUENCHING) || values(Name::QUENCHING).contains(&SWITCHED_ON);
    let is_read = |name: &Name| {
        let is_among = |names: &[Name]| names.contains(name);
        let needs_temperature =
            gives_mass || has_masses || is_elastic || is_set(Name::THERMAL_TRANSPORT);
        (oscillators > 0 || !is_among(&Name::TRANSPORTS))
            && (has_others
                || !is_among(&[Name::OPACITY, Name::TEMPERATURE])
                || (needs_temperature && *name == Name::TEMPERATURE))
            && (gives_mass || *name != Name::FLAVOURS)
            && (has_grid || has_glauber || !is_among(&Name::OF_PATHS))
            && (has_energy || !is_among(&[Name::ENERGY, Name::FRACTION]))
            && (has_loss || !is_among(&Name::OF_QUENCHING))
            && (has_grid || *name != Name::STARTS)
            && (has_glauber || *name != Name::IMPACT)
    };
    let coupling = (thermal && reads.contains(&Name::RATE)).then_some(Name::ALPHA_S);
    let reads = reads.iter().copied().chain(coupling);
    reads.filter(is_read).collect()
}
