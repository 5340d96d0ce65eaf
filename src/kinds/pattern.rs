//! `pattern`: the gluon spectrum against both the angle and the azimuth.

use std::sync::Arc;

use figure::spec::Projection;
use physics::error::Limit;
use physics::model::problem::AZIMUTHAL_SOLVER;
use physics::observable::pattern::{PatternRow, ResolvedSpectrum};
use physics::refinement::observable::{AnyObservable, erased};
use table::column_name;

use super::g_broadening;
use super::kind::{Kind, Plane, PlotDefaults};
use super::partition::USUAL_LABEL;
use super::setup::{Refusal, Setup};
use super::solver::TASKS_PER_PATTERN;
use super::spectrum::{self, EDGE, QUARK_LABEL};
use crate::parameters::name::{About, Name};

const PHI: Name = Name(&About::along(
    2,
    Limit::AZIMUTH,
    r"$\varphi$ [rad]",
    "The gluon's azimuth around the quark, in radians from the antiquark.",
));
const SINGLET: &str = column_name!(PatternRow, singlet);
const OCTET: &str = column_name!(PatternRow, octet);
const VACUUM: [&str; 2] =
    [column_name!(PatternRow, vacuum_singlet), column_name!(PatternRow, vacuum_octet)];

pub static KIND: Kind = Kind {
    reads: &[
        Name::X,
        Name::RC,
        Name::ANGLE,
        PHI,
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
    exact: &VACUUM,
    remarks: spectrum::KIND.remarks,
    tasks: TASKS_PER_PATTERN,
    solver: Some(AZIMUTHAL_SOLVER),
    main: |purpose| if purpose.is_free { &[SINGLET, OCTET] } else { &[SINGLET] },
    glossary: &[
        ("quark", "The quark's share as the paper has it."),
        ("antiquark", "Its mirror image."),
        ("quark_usual", "The quark's share as R − J."),
        ("antiquark_usual", "The mirror image of that."),
        ("singlet", "The whole medium-induced radiation of a colour singlet."),
        ("octet", "That of a colour octet."),
        ("vacuum_singlet", "What the singlet radiates without a medium."),
        ("vacuum_octet", "What the octet radiates without a medium."),
    ],
    plot: PlotDefaults {
        labels: &[
            QUARK_LABEL,
            USUAL_LABEL,
            (column_name!(PatternRow, antiquark), "antiquark-assigned"),
            (column_name!(PatternRow, antiquark_usual), "antiquark, as $R-J$"),
            (VACUUM[0], "singlet in vacuum"),
            (VACUUM[1], "octet in vacuum"),
        ],
        measure: |_, _| {
            Some(r"$x\,\mathrm{d}^3I/\mathrm{d}x\,\mathrm{d}^2(\theta/\delta n)$".to_owned())
        },
        // The pattern has a pole at θ = δn.
        jump: |x, _| (x != PHI.spelling()).then_some(EDGE),
        plane: |_| {
            let axes = [r"$\theta_x/\delta n$", r"$\theta_y/\delta n$"];
            let plane = Plane::new(axes, [Name::ANGLE, PHI].map(Name::spelling), Projection::Polar);
            Some(Plane { marks: &[(0.0, "$q$"), (1.0, r"$\bar q$")], ..plane })
        },
        ..PlotDefaults::NONE
    },
    ..Kind::of::<ResolvedSpectrum>(
        "The gluon spectrum x d3I/(dx d2(theta/dn)). All but the vacuum columns are medium-induced.",
        observe,
    )
};

fn observe(setup: &Setup<'_>) -> Result<Arc<dyn AnyObservable>, Refusal> {
    let (problem, angles, azimuths) =
        (setup.problem(Name::X)?, setup.along(Name::ANGLE)?, setup.along(PHI)?);
    Ok(erased(ResolvedSpectrum::new(&problem, setup.alpha_s, angles, azimuths, setup.tolerance)?))
}
