//! A fireball that follows from the geometry of a collision:
//!
//! ```text
//! T(τ, x, y) = T₀ [ρ(x, y; b)/ρ(0, 0; 0) · τ₀/τ]^(1/3)
//! ```
//!
//! where ρ is the density of participants at the impact parameter b.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::bjorken::FIRST_TIME;
use super::crossed::{Plasma, TEMPERATURE};
use super::early::Early;
use super::fireball::{Path, above_freeze_out};
use super::nucleus::{Class, Nucleus, Overlap};
use super::starts::{Density, SEED, place, rounded};
use crate::error::{Error, Limit};
use crate::model::history::DensityTable;

pub const CROSS_SECTION: Limit = Limit::new("sigma_NN_mb", 10.0..=200.0);
/// Without a freeze-out the fireball would have no edge.
pub const FREEZE_OUT: Limit = Limit::new("freeze_out_GeV", 0.05..=1e9);
const FM2_PER_MILLIBARN: f64 = 0.1;
/// A piece of a history spans at most this share of τ, and this share of the nucleus's skin. A cubic then
/// follows the temperature to 10⁻⁶.
const PIECE: [f64; 2] = [0.15, 0.5];
/// The steps in the angle, across one quadrant, and in the radius, on which the starts are tabulated.
const START_STEPS: [u32; 2] = [16, 96];

/// The collisions of two equal nuclei in one centrality class, in the optical Glauber model.
///
/// The entropy follows the density of participants and expands along the beam alone. Jets start in proportion
/// to T_A T_B, which also weights the impact parameters within the class. The impact parameter points along x.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Glauber {
    /// τ₀ in fm. The default is 0.6.
    pub first_time: f64,
    /// T₀ in GeV, the temperature at τ₀ in the centre of a head-on collision. The default is 0.52 for lead,
    /// as at 5.02 TeV. For another nucleus it is that of the same entropy per participant.
    pub first_temperature: f64,
    /// The temperature in GeV below which there is no medium. The default is 0.15.
    pub freeze_out: f64,
    /// What a parton meets before τ₀. The default is [`Early::Vacuum`].
    pub early: Early,
    overlap: Overlap,
    class: Class,
    /// ρ(0, 0; 0).
    densest: f64,
}

impl Glauber {
    /// The inelastic cross-section of two nucleons at 5.02 TeV, in mb.
    pub const CROSS_SECTION_AT_5020: f64 = 67.6;

    /// Creates the class between two `centralities` in per cent. `cross_section` is the inelastic one of two
    /// nucleons, in mb.
    pub fn new(
        nucleus: Nucleus,
        centralities: [f64; 2],
        cross_section: f64,
    ) -> Result<Self, Error> {
        let [first, last] = centralities;
        if !(0.0 <= first && first < last && last <= 100.0) {
            return Err(Error::Unsupported(
                "a centrality class goes from a smaller to a larger percentage, between 0 and 100",
            ));
        }
        let cross_section = FM2_PER_MILLIBARN * CROSS_SECTION.check(cross_section)?;
        let overlap = Overlap::new(nucleus, cross_section)?;
        let densest = overlap.participants(0.0, [0.0; 2]);
        let of_lead = Overlap::new(Nucleus::LEAD, cross_section)?.participants(0.0, [0.0; 2]);
        Ok(Self {
            first_time: 0.6,
            first_temperature: table::digits::round(0.52 * libm::cbrt(densest / of_lead), 3),
            freeze_out: 0.15,
            early: Early::Vacuum,
            class: overlap.class(centralities.map(|percent| percent / 100.0)),
            overlap,
            densest,
        })
    }

    /// Returns the smallest and the largest impact parameter of the class, in fm.
    pub fn impact_parameters(&self) -> [f64; 2] {
        self.class.impacts
    }

    /// Returns the class's mean nuclear overlap ⟨T_AA⟩, in 1/mb.
    pub fn mean_overlap(&self) -> f64 {
        FM2_PER_MILLIBARN * self.class.mean_overlap
    }

    /// Returns the impact parameter below which this `share` of the class's jets is made.
    #[doc(hidden)]
    pub fn impact_quantile(&self, share: f64) -> f64 {
        rounded(place(&self.class.nodes, &self.class.weights, share))
    }

    /// Returns the temperature in GeV at the time `tau` ≥ τ₀ and a `place` in the transverse plane, for the
    /// impact parameter `impact`. All three are in fm.
    pub fn temperature(&self, impact: f64, tau: f64, place: [f64; 2]) -> f64 {
        let density = self.overlap.participants(impact, place) / self.densest;
        self.first_temperature * libm::cbrt(density * self.first_time / tau)
    }

    /// Returns the τ at which even the centre of a head-on collision freezes out.
    #[doc(hidden)]
    pub fn last_time(&self) -> f64 {
        let ratio = self.first_temperature / self.freeze_out;
        self.first_time * ratio * ratio * ratio
    }

    /// Returns the distance from the centre at which a head-on collision has nearly ended.
    #[doc(hidden)]
    pub fn radius(&self) -> f64 {
        let Nucleus { radius, skin, .. } = self.overlap.nucleus();
        radius + 2.0 * skin
    }

    /// Returns the distance from the centre beyond which there is no medium.
    #[doc(hidden)]
    pub fn reach(&self) -> f64 {
        self.overlap.reach()
    }

    #[doc(hidden)]
    pub fn check(&self) -> Result<(), Error> {
        FIRST_TIME.check(self.first_time).and(TEMPERATURE.check(self.first_temperature))?;
        if FREEZE_OUT.check(self.freeze_out)? >= self.first_temperature {
            return Err(Error::Unsupported("the freeze-out must be below the first temperature"));
        }
        Ok(())
    }

    /// Returns the plasma that a parton crosses on `path`, in a collision with the impact parameter `impact`
    /// in fm. The screening mass follows the temperature.
    pub fn plasma(&self, impact: f64, path: &Path) -> Result<Plasma, Error> {
        self.check()?;
        let distance = libm::hypot(path.start[0], path.start[1]);
        if !(impact >= 0.0 && distance <= self.reach() && (impact + path.direction).is_finite()) {
            return Err(Error::Unsupported(
                "a path must start within the nuclei, and have a direction and an impact parameter",
            ));
        }
        let (birth, [dx, dy]) = (self.early.birth(self.first_time), path.velocity());
        let temperature = |time: f64| match self.early.factor(birth + time, self.first_time) {
            0.0 => 0.0,
            factor => {
                let place = [path.start[0] + dx * time, path.start[1] + dy * time];
                factor * self.temperature(impact, self.first_time.max(birth + time), place)
            }
        };
        let end = (self.last_time() - birth).min(distance + self.reach());
        let (longest, onset) = (PIECE[1] * self.overlap.nucleus().skin, self.first_time - birth);
        let next = |&time: &f64| match time < onset {
            true => Some(onset.min(time + longest)),
            false => (time < end).then(|| time + longest.min(PIECE[0] * (time + birth))),
        };
        let times = Vec::from_iter(std::iter::successors(Some(0.0), next));
        let history =
            DensityTable::from_pieces(above_freeze_out(&times, temperature, self.freeze_out));
        Ok(Plasma { is_path: true, ..Plasma::along(history) })
    }

    /// Returns path number `index` with its impact parameter, which is drawn from the class unless given.
    ///
    /// The paths come in pairs, of which the second is the first turned by a right angle about the centre. In
    /// a round fireball the two would lose the same, so v₂ gets no noise from what does not depend on the
    /// direction. The first two Sobol coordinates go to what matters most: how deep a path starts, and whether
    /// it heads inward.
    #[doc(hidden)]
    pub fn path(&self, index: u32, impact: Option<f64>) -> (f64, Path) {
        let [depth, heading, around, ring] =
            sobol_burley::sample_4d(index / 2, 0, SEED).map(f64::from);
        let side = if sobol_burley::sample(index / 2, 4, SEED) < 0.5 { PI } else { -PI };
        let turn = (around + 0.25 * f64::from(index % 2)).fract();
        let impact = impact.unwrap_or_else(|| self.impact_quantile(ring));
        let direction = rounded((TAU * turn + side * heading).rem_euclid(TAU));
        (impact, Path { start: self.start(impact, turn, depth).map(rounded), direction })
    }

    /// Returns the start that has the share `turn` of all starts at smaller polar angles, and the share `depth`
    /// of those at its own angle closer to the centre.
    fn start(&self, impact: f64, turn: f64, depth: f64) -> [f64; 2] {
        let nodes =
            [(START_STEPS[0], FRAC_PI_2), (START_STEPS[1], self.reach())].map(|(steps, end)| {
                (0..=steps).map(|i| end * f64::from(i) / f64::from(steps)).collect()
            });
        let polar = |angle: f64, r: f64| [r * libm::cos(angle), r * libm::sin(angle)];
        let quadrant =
            Density::new(nodes, |angle, r| r * self.overlap.scatterings(impact, polar(angle, r)));
        // The other quadrants are mirror images of the first.
        let quarters = 4.0 * turn;
        let [angle, r] = quadrant.place([1.0 - (quarters % 2.0 - 1.0).abs(), depth]);
        let [x, y] = polar(angle, r);
        [if (1.0..3.0).contains(&quarters) { -x } else { x }, if quarters < 2.0 { y } else { -y }]
    }
}
