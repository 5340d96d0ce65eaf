//! Two equal Woods–Saxon nuclei in the optical Glauber model. Lengths are in fm, and areas in fm².

use std::f64::consts::TAU;

use crate::error::{Error, Limit};
use crate::numerics::root::root;
use crate::numerics::uniform::Uniform;

pub const NUCLEONS: Limit = Limit::new("A", 2.0..=400.0);
pub const RADIUS: Limit = Limit::new("radius_fm", 1.0..=10.0);
pub const SKIN: Limit = Limit::new("skin_fm", 0.2..=1.0);
/// The density is neglected beyond this many skins from the radius, where it has fallen to 10⁻⁷.
const REACH: f64 = 16.0;
/// The steps of sums and of tables, in skins. The trapezoidal rule with a step of one skin is exact to 10⁻⁸,
/// and the cubic interpolation to 10⁻⁶.
const SUM_STEP: f64 = 1.0;
const TABLE_STEP: f64 = 0.1;
/// The overlap is smoother than one nucleus, and dearer to compute.
const OVERLAP_STEP: f64 = 0.5;

/// A spherical nucleus whose density is proportional to 1/(1 + exp((r − radius)/skin)).
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Nucleus {
    /// The mass number A.
    pub nucleons: f64,
    /// The radius in fm.
    pub radius: f64,
    /// The thickness of the skin in fm.
    pub skin: f64,
}

/// The parameters are those of TGlauberMC (Loizides, Kamin and d'Enterria, arXiv:1710.07098).
impl Nucleus {
    /// Lead-208.
    pub const LEAD: Self = Self::new(208.0, 6.62, 0.546);
    /// Gold-197.
    pub const GOLD: Self = Self::new(197.0, 6.38, 0.535);
    /// Xenon-129, without its deformation.
    pub const XENON: Self = Self::new(129.0, 5.36, 0.59);

    /// Creates a nucleus of so many `nucleons`, with its `radius` and its `skin` in fm.
    pub const fn new(nucleons: f64, radius: f64, skin: f64) -> Self {
        Self { nucleons, radius, skin }
    }
}

/// The collisions of two equal nuclei. Their centres are at x = ±b/2, where b is the impact parameter.
#[derive(Debug, Clone, PartialEq)]
pub struct Overlap {
    nucleus: Nucleus,
    /// The inelastic cross-section of two nucleons.
    cross_section: f64,
    /// The logarithm of the thickness T_A, against the distance from the centre.
    thickness: Uniform,
}

impl Overlap {
    pub fn new(nucleus: Nucleus, cross_section: f64) -> Result<Self, Error> {
        let Nucleus { nucleons, radius, skin } = nucleus;
        NUCLEONS.check(nucleons).and(RADIUS.check(radius)).and(SKIN.check(skin))?;
        let (reach, step) = (radius + REACH * skin, SUM_STEP * skin);
        let density = |r: f64| 1.0 / (1.0 + libm::exp((r - radius) / skin));
        let midpoints = || (0..(2.0 * reach / step) as u32).map(|i| (f64::from(i) + 0.5) * step);
        let volume: f64 = midpoints().map(|r| 2.0 * TAU * r * r * density(r) * step).sum();
        let logarithm = |s: f64| {
            let line: f64 = midpoints().map(|z| 2.0 * density(libm::hypot(s, z)) * step).sum();
            libm::log(nucleons * line / volume)
        };
        let thickness = Uniform::new([0.0, reach], TABLE_STEP * skin, logarithm);
        Ok(Self { nucleus, cross_section, thickness })
    }

    pub fn nucleus(&self) -> Nucleus {
        self.nucleus
    }

    /// Returns the distance from a nucleus's centre beyond which it has no nucleons.
    pub fn reach(&self) -> f64 {
        self.nucleus.radius + REACH * self.nucleus.skin
    }

    /// Returns T_A and T_B at a `place` in the transverse plane.
    fn thicknesses(&self, impact: f64, [x, y]: [f64; 2]) -> [f64; 2] {
        [x - 0.5 * impact, x + 0.5 * impact].map(|x| match (x * x + y * y).sqrt() {
            distance if distance < self.reach() => libm::exp(self.thickness.at(distance)),
            _ => 0.0,
        })
    }

    /// Returns the density of participants.
    pub fn participants(&self, impact: f64, place: [f64; 2]) -> f64 {
        let [first, second] = self.thicknesses(impact, place);
        let is_hit = |thickness: f64| -libm::expm1(-self.cross_section * thickness);
        first * is_hit(second) + second * is_hit(first)
    }

    /// Returns T_A T_B, to which the density of hard scatterings is proportional.
    pub fn scatterings(&self, impact: f64, place: [f64; 2]) -> f64 {
        self.thicknesses(impact, place).iter().product()
    }

    /// Returns T_AA, the integral of [`Self::scatterings`] over the plane.
    fn total(&self, impact: f64) -> f64 {
        let step = SUM_STEP * self.nucleus.skin;
        let midpoints = || (0..(self.reach() / step) as u32).map(|i| (f64::from(i) + 0.5) * step);
        let quadrant = midpoints().flat_map(|x| midpoints().map(move |y| [x, y]));
        4.0 * step * step * quadrant.map(|place| self.scatterings(impact, place)).sum::<f64>()
    }

    /// Returns the class of the collisions between two `centralities`, which are shares of all inelastic ones.
    pub fn class(&self, centralities: [f64; 2]) -> Class {
        // At this impact parameter T_AA is negligible, and still has digits.
        let (widest, skin) = (self.reach() + self.nucleus.radius, self.nucleus.skin);
        let overlap =
            Uniform::new([0.0, widest], OVERLAP_STEP * skin, |b| libm::log(self.total(b)));
        let overlap = |impact: f64| libm::exp(overlap.at(impact));
        let chance = |impact: f64| -libm::expm1(-self.cross_section * overlap(impact));
        let area = |impact: f64| over_ring([0.0, impact], chance);
        let whole = area(widest);
        let impacts = centralities.map(|share| match share {
            0.0 => 0.0,
            _ => root([0.0, widest], |impact| area(impact) - share * whole),
        });
        let nodes = Vec::from_iter(ring_nodes(impacts));
        Class {
            impacts,
            mean_overlap: over_ring(impacts, overlap) / over_ring(impacts, chance),
            weights: nodes.iter().map(|&impact| impact * overlap(impact)).collect(),
            nodes,
        }
    }
}

/// A centrality class.
#[derive(Debug, Clone, PartialEq)]
pub struct Class {
    /// The smallest and the largest impact parameter.
    pub impacts: [f64; 2],
    /// ⟨T_AA⟩ in 1/fm².
    pub mean_overlap: f64,
    /// Impact parameters, and the density of hard scatterings in the impact parameter there.
    pub nodes: Vec<f64>,
    pub weights: Vec<f64>,
}

/// The steps across a range of impact parameters. They are far below the skin in any range.
const RING_STEPS: u32 = 256;

fn ring_nodes([inner, outer]: [f64; 2]) -> impl Iterator<Item = f64> {
    (0..=RING_STEPS).map(move |i| inner + (outer - inner) * f64::from(i) / f64::from(RING_STEPS))
}

/// Returns ∫d²b `function`(b) between two impact parameters, by Simpson's rule.
fn over_ring(ring: [f64; 2], function: impl Fn(f64) -> f64) -> f64 {
    let weight =
        |i: u32| if i.is_multiple_of(RING_STEPS) { 1.0 } else { f64::from(2 + 2 * (i % 2)) };
    let sum: f64 = (0..).zip(ring_nodes(ring)).map(|(i, b)| weight(i) * b * function(b)).sum();
    TAU * sum * (ring[1] - ring[0]) / (3.0 * f64::from(RING_STEPS))
}
