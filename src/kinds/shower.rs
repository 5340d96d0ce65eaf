//! The parameters and checks shared by the kinds that compute jets with showers.

use physics::observable::shower::quenched::{QuenchedJets, RADIUS, Surroundings};
use physics::{Binning, Coherence, Emitter, Shower};
use table::digits::short;

use super::jet::{elastic, energies, jet_of};
use super::kind::Applies;
use super::setup::{Refusal, Setup};
use crate::parameters::bins::{Binned, MOMENTA};
use crate::parameters::name::{About, Name, labelled};
use crate::parameters::parameter::Value;
use crate::parameters::sweep::ParameterSpace;
use crate::parameters::units::Fault;

const COHERENCES: [(&str, &str, Coherence); 3] = [
    ("sharp", "sharp coherence", Coherence::Sharp),
    ("antenna", "coherence from antennas", Coherence::Antenna),
    ("total", "total coherence", Coherence::Total),
];
pub const COHERENCE: Name = Name(&About::one_of(
    "coherence",
    &labelled(&COHERENCES),
    Some("sharp"),
    "Which splittings of a jet add to its loss: those above the decoherence angle (`sharp`), each by the share that its antenna gives (`antenna`), or none (`total`).",
));

/// Expands to the parameters of a jet with its shower, followed by `$own`.
macro_rules! shower_and {
    ($($own:expr),*) => {
        &[
            Name::JETS,
            MOMENTA.at,
            MOMENTA.edges,
            Name::CONE_ANGLE,
            super::shower::COHERENCE,
            Name::ELASTIC,
            Name::MASSES,
            Name::LOWEST_X,
            Name::HIGHEST_X,
            Name::METHOD,
            Name::ALPHA_S,
            Name::TOLERANCE,
            $($own),*
        ]
    };
}
pub(super) use shower_and;

pub const HAS_MOMENTUM_BINS: Applies = |point| point.has(MOMENTA.edges);

/// Returns how many times a parton's tasks a curve takes. About eight antennas have several solves each.
pub fn task_factor(space: &ParameterSpace) -> f64 {
    if space.values(COHERENCE).contains(&Value::Word("antenna")) { 8.0 } else { 1.0 }
}

/// Returns the points or the bins of a coordinate, with the parameter that gives them.
pub fn binning<'a>(setup: &Setup<'a>, binned: Binned) -> Result<(Name, Binning<'a>), Fault> {
    let [at, edges] = [binned.at, binned.edges].map(Name::spelling);
    let missing = || Fault(Vec::new(), format!("`{at}` or `{edges}` must be set"));
    let (name, binning) = binned.of(setup.point).ok_or_else(missing)?;
    binning.bins(&name.limit).map_err(|error| Fault(vec![name], error.to_string()))?;
    Ok((name, binning))
}

pub fn quenched_jets(setup: &Setup<'_>) -> Result<QuenchedJets, Refusal> {
    let Some(Value::Jets(model)) = setup.point.value(Name::JETS) else {
        unreachable!("it has a default")
    };
    let ((name, momenta), range) = (binning(setup, MOMENTA)?, model.spectra.range());
    if let Some(&outside) = setup.along(name)?.iter().find(|momentum| !range.contains(momentum)) {
        let [outside, first, last] = [outside, *range.start(), *range.end()].map(short);
        let cause = format!(
            "a pT of {outside} GeV is outside the spectra `{}`, which go from {first} to {last} GeV",
            model.name.shown
        );
        return Err(Fault(vec![name, Name::JETS], cause).into());
    }
    setup.scales_for(name)?;
    let radius = RADIUS.check(setup.number(Name::CONE_ANGLE)?)?;
    let (jet, mut shower) =
        (jet_of(setup, Emitter::Gluon)?, Shower::new(model.spectra.clone(), radius));
    shower.coherence = setup.point.meaning(COHERENCE, &COHERENCES)?;
    let (ends, elastic) = (energies(setup)?, elastic(setup, &jet)?);
    let surroundings = Surroundings { jet, ends, elastic, alpha_s: setup.alpha_s };
    Ok(QuenchedJets::new(surroundings, &shower, momenta, setup.tolerance)?)
}
