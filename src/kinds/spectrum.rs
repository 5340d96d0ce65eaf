//! `spectrum`: the quark's medium-induced gluon spectrum, averaged over the azimuth.

use physics::observable::spectrum::{AveragedSpectrum, SpectrumRow};
use table::column_name;

use super::g_broadening;
use super::kind::{Kind, PlotDefaults};
use super::masses::{below_its_mass, not_soft};
use super::measure::{MEASURE, in_measure, label, large_angles, lund_plane};
use super::solver::TASKS_PER_SPECTRUM;
use crate::parameters::name::Name;
use crate::parameters::point::SweepPoint;

pub const QUARK: &str = column_name!(SpectrumRow, quark);
pub const QUARK_LABEL: (&str, &str) = (QUARK, "quark-assigned");
const AB_TERM: &str = column_name!(SpectrumRow, ab_term);
const VACUUM: &str = column_name!(SpectrumRow, vacuum);
const WITH_VACUUM: &str = column_name!(SpectrumRow, with_vacuum);
/// The angle θ = δn, at which the spectrum is discontinuous.
pub const EDGE: (&str, f64) = (column_name!(SpectrumRow, theta_over_dn), 1.0);

pub static KIND: Kind = Kind {
    reads: &[
        Name::X,
        Name::RC,
        Name::ANGLE,
        MEASURE,
        Name::MASSES,
        Name::QUARK_MASS,
        Name::ENERGY,
        Name::FRACTION,
        Name::METHOD,
        Name::SOLVER,
        Name::ALPHA_S,
        Name::TOLERANCE,
    ],
    inputs: &[&g_broadening::KIND],
    exact: &[VACUUM],
    optional: &[(VACUUM, has_masses), (WITH_VACUUM, has_masses)],
    remarks: &[large_angles, not_soft, below_its_mass],
    tasks: TASKS_PER_SPECTRUM,
    main: |_| &[QUARK],
    glossary: &[
        ("independent", "What the quark would radiate alone, R."),
        ("c_term", "The interference C, in which the gluon forms inside the medium."),
        ("ab_term", "The interference A + B, which jumps at θ = δn."),
        ("quark", "The quark's share of the spectrum: the first term less the other two."),
        ("vacuum", "With masses, what the quark would radiate alone in the vacuum."),
        (
            "with_vacuum",
            "That plus `independent`, which is all that it would radiate alone in the medium.",
        ),
    ],
    plot: PlotDefaults {
        labels: &[
            QUARK_LABEL,
            (column_name!(SpectrumRow, independent), "independent"),
            (column_name!(SpectrumRow, c_term), "C"),
            (AB_TERM, "A + B"),
            (VACUUM, "in the vacuum"),
            (WITH_VACUUM, "in the medium"),
        ],
        measure: |columns, points| Some(label(points, columns == [QUARK])),
        plain: Some(QUARK),
        // Only the A + B term jumps, and with it the sum.
        jump: |_, columns| {
            columns.iter().any(|name| name == QUARK || name == AB_TERM).then_some(EDGE)
        },
        plane: lund_plane,
        ..PlotDefaults::NONE
    },
    ..Kind::of::<AveragedSpectrum>(
        "The medium-induced gluon spectrum assigned to the quark, as x d2I/(dx d(theta/dn)) unless `measure` says otherwise: quark = independent - c_term - ab_term.",
        |setup| in_measure(setup, setup.averaged_spectrum()?),
    )
};

fn has_masses(point: &SweepPoint) -> bool {
    point.has_thermal_masses() || point.has(Name::QUARK_MASS)
}
