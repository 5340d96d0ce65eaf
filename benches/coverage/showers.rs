//! Jets with showers, in bricks and in the collisions of the LHC.

use qcd_antenna::plasma::{Glauber, Interaction, Nucleus, Plasma, ScaledPlasma, Scattering};
use qcd_antenna::{
    Binning, Coherence, Convergence, Error, JetSpectra, Rate, Shower, groomed_radius, raa,
};

use super::Solved;
use super::jets::ALPHA_S;

#[derive(Debug)]
pub struct Point {
    plasma: ScaledPlasma,
    shower: Shower,
    /// The ends of a bin of p_T and of r_g. If `is_binned` is false, the first of each is a point.
    momenta: [f64; 2],
    radii: [f64; 2],
    is_binned: bool,
    z_cut: f64,
}

/// Uniform in the logarithms. Half of the plasmas are bricks, and half are paths in Pb+Pb up to 60%.
pub fn draw(seed: usize, coherence: Coherence) -> Point {
    let mut random = fastrand::Rng::with_seed(2026 + seed as u64);
    // The finer solve of the oscillator's antennas would take many minutes.
    let rates = [Rate::Htl.into(), Rate::Yukawa.into(), Scattering::Matched(Rate::Htl)];
    let scattering =
        rates[random.usize(..if coherence == Coherence::Antenna { 2 } else { 3 })].clone();
    let [is_brick, is_binned, is_elastic] = [(); 3].map(|()| random.bool());
    let (class, index) = (10.0 * f64::from(random.u8(..6)), random.u32(..1024));
    let mut between = |low: f64, high: f64| low * (high / low).powf(random.f64());
    let on_path = || {
        let collision =
            Glauber::new(Nucleus::LEAD, [class, class + 10.0], Glauber::CROSS_SECTION_AT_5020)?;
        let (impact, path) = collision.path(index, None);
        collision.plasma(impact, &path)
    };
    let plasma =
        if is_brick { Plasma::brick(between(0.15, 0.45), between(1.0, 8.0)) } else { on_path() };
    let plasma = plasma.and_then(|plasma| plasma.scaled(&Interaction::new(scattering, ALPHA_S)));
    let mut shower = Shower::new(JetSpectra::lhc_5020(), between(0.1, 1.0));
    (shower.coherence, shower.is_elastic) = (coherence, is_elastic);
    shower.energies = [Some(between(0.15, 1.0)), Some(between(10.0, 30.0))];
    let (momentum, widest) = (between(30.0, 1000.0), shower.radius * between(0.05, 1.0));
    let (momenta, radii) =
        ([momentum, momentum * between(1.1, 2.0)], [widest / between(1.05, 2.0), widest]);
    Point {
        plasma: plasma.expect("a served plasma"),
        shower,
        momenta,
        radii,
        is_binned,
        z_cut: between(0.05, 0.4),
    }
}

impl Point {
    pub fn solve(&self, is_groomed: bool, tolerance: f64) -> Result<Solved, Error> {
        let Self { plasma, shower, is_binned, z_cut, .. } = self;
        let [momenta, radii] = [&self.momenta, &self.radii].map(|ends| {
            if *is_binned { Binning::Edges(ends) } else { Binning::Points(&ends[..1]) }
        });
        let values = if is_groomed {
            let found =
                groomed_radius(plasma, shower, momenta, radii, *z_cut, ALPHA_S, tolerance)?[0];
            [found.raa, found.pp_per_ln_rg, found.inclusive]
        } else {
            let found = raa(plasma, shower, momenta, ALPHA_S, tolerance)?[0];
            [found.raa, found.quark, found.gluon]
        };
        let (scale, converged) = (values[0].scale, values.meets(tolerance));
        Ok(Solved { values: values.map(|own| (own.value, own.error)).into(), scale, converged })
    }
}
