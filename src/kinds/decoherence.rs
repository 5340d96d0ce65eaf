//! `decoherence`: the time and the opening angle at which the medium resolves an antenna.

use std::sync::Arc;

use physics::observable::decoherence::{ScalesInUnits, ScalesRow};
use physics::refinement::observable::{AnyObservable, erased};
use table::{Table, column_name};

use super::kind::{Kind, PlotDefaults};
use super::setup::{Refusal, Setup};
use crate::parameters::name::Name;
use crate::parameters::point::SweepPoint;
use crate::parameters::units::is_physical;
use crate::yaml::remarks::Remark;

const TIME: &str = column_name!(ScalesRow, t_d_over_L);
const IN_FM: &str = column_name!(ScalesRow, t_d_fm);
const OPENING: &str = column_name!(ScalesRow, Rc_decoherence);
const IN_RAD: &str = column_name!(ScalesRow, dn_decoherence_rad);
const SATURATION: &str = column_name!(ScalesRow, Qs_over_mu);

pub static KIND: Kind = Kind {
    reads: &[Name::RC],
    optional: &[
        (TIME, |_| true),
        (OPENING, |_| true),
        (column_name!(ScalesRow, qhat_matched), |_| true),
        (SATURATION, |_| true),
        (IN_FM, is_physical),
        (IN_RAD, is_physical),
        (column_name!(ScalesRow, qhat_matched_GeV2_per_fm), is_physical),
        (column_name!(ScalesRow, Qs_GeV), is_physical),
        (column_name!(ScalesRow, qhat_at_mean_T), |_| true),
        (column_name!(ScalesRow, qhat_at_mean_T_GeV2_per_fm), is_physical),
        (column_name!(ScalesRow, gluon_qhat_over_T3), has_temperature),
        (column_name!(ScalesRow, quark_qhat_over_T3), has_temperature),
    ],
    has_gaps: true,
    remarks: &[
        |point, table| empty(table, TIME, "S_med stays above 1/e").filter(|_| point.has(Name::RC)),
        |_, table| empty(table, OPENING, "S_med stays above 1/e at any opening"),
        |_, table| empty(table, SATURATION, "the medium is too thin to match an oscillator"),
    ],
    main: |purpose| {
        // The decoherence time needs an opening angle.
        let has_opening = |point: &&SweepPoint| point.has(Name::RC) || point.has(Name::OPENING);
        let has_time = purpose.points.is_empty() || purpose.points.iter().any(has_opening);
        match (has_time, purpose.is_physical()) {
            (true, true) => &[IN_FM],
            (true, false) => &[TIME],
            (false, true) => &[IN_RAD],
            (false, false) => &[OPENING],
        }
    },
    glossary: &[
        ("t_d_over_L", "The decoherence time, at which S_med has fallen to 1/e, over L."),
        ("t_d_fm", "The decoherence time in fm."),
        ("Rc_decoherence", "The decoherence angle, for which that time is L, over 2/(μL)."),
        ("dn_decoherence_rad", "The decoherence angle in radians."),
        (
            "qhat_matched",
            "The gluon's q̂ in the oscillator with the same Q_s, averaged over the time inside the medium, times L/μ².",
        ),
        ("qhat_matched_GeV2_per_fm", "That average in GeV²/fm."),
        ("Qs_over_mu", "The gluon's saturation scale, over μ."),
        ("Qs_GeV", "The saturation scale in GeV."),
        (
            "qhat_at_mean_T",
            "That oscillator's q̂ at the mean temperature, times L/μ². Give it as `qhat` to have that oscillator.",
        ),
        ("qhat_at_mean_T_GeV2_per_fm", "The same in GeV²/fm, for `qhat_GeV2_per_fm`."),
        ("gluon_qhat_over_T3", "The same over the mean temperature cubed, for `qhat_over_T3`."),
        (
            "quark_qhat_over_T3",
            "The quark's, which is 4/9 of that. JET and JETSCAPE quote this one.",
        ),
    ],
    plot: PlotDefaults {
        labels: &[
            (TIME, r"$t_\mathrm{d}/L$"),
            (IN_FM, r"$t_\mathrm{d}$ [fm]"),
            (column_name!(ScalesRow, qhat_matched), r"$\langle\hat q\rangle L/\mu^2$"),
            (
                column_name!(ScalesRow, qhat_matched_GeV2_per_fm),
                r"$\langle\hat q\rangle$ [GeV$^2$/fm]",
            ),
            (column_name!(ScalesRow, qhat_at_mean_T), r"$\hat q(\bar T)\,L/\mu^2$"),
            (column_name!(ScalesRow, qhat_at_mean_T_GeV2_per_fm), r"$\hat q(\bar T)$ [GeV$^2$/fm]"),
            (column_name!(ScalesRow, gluon_qhat_over_T3), r"gluon's $\hat q/T^3$"),
            (column_name!(ScalesRow, quark_qhat_over_T3), r"quark's $\hat q/T^3$"),
            (SATURATION, r"$Q_s/\mu$"),
            (column_name!(ScalesRow, Qs_GeV), "$Q_s$ [GeV]"),
            (OPENING, r"$R_\mathrm{d}$"),
            (IN_RAD, r"$\theta_\mathrm{d}$ [rad]"),
        ],
        ..PlotDefaults::NONE
    },
    ..Kind::of::<ScalesInUnits>(
        "The time and the opening at which S_med has fallen to 1/e, and the qhat and Q_s of the matching oscillator.",
        observe,
    )
};

fn observe(setup: &Setup<'_>) -> Result<Arc<dyn AnyObservable>, Refusal> {
    let (rate, medium) = (setup.rate.clone(), setup.medium.clone());
    let (rc, temperature) = (setup.optional(Name::RC)?, setup.point.number(Name::TEMPERATURE));
    Ok(erased(ScalesInUnits { rate, medium, rc, scales: setup.scales(), temperature }))
}

fn has_temperature(point: &SweepPoint) -> bool {
    point.has(Name::TEMPERATURE) || point.collision().is_some()
}

fn empty(table: &Table, column: &str, cause: &str) -> Option<Remark> {
    let is_empty = table.numbers(column).ok()?.first()?.is_nan();
    is_empty.then(|| Remark::Note(format!("`{column}` is empty, as {cause}")))
}
