//! The parameters that a pipeline can set. A parameter specific to some kinds of stage is declared with them.

use std::cmp::Ordering;
use std::fmt;
use std::ops::Deref;

use physics::error::Limit;
use physics::model::splitting::FRACTION;
use physics::observable::jet::emission::{HIGHEST, LOWEST};
use physics::observable::out_of_cone::RADIUS;
use physics::plasma::internal::MAX_PATHS;

use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::hints::unknown;
use crate::yaml::node::Node;

#[derive(Clone, Copy)]
pub struct Name(pub &'static About);

pub struct About {
    /// The parameter's name and, for a number, its allowed range.
    pub limit: Limit,
    pub domain: Domain,
    /// The symbol that figures show.
    pub symbol: &'static str,
    pub meaning: &'static str,
    /// Whether output tables have a column for the parameter only when it is set.
    pub is_rare: bool,
    /// The sort key of parameters in sweeps and in table columns. The highest rank varies fastest.
    rank: u8,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Domain {
    Number {
        default: Option<f64>,
    },
    /// A whole number.
    Count,
    Starts,
    Jets,
    Rate,
    Method,
    Profile,
    Screening,
    Solver,
    /// One of several keywords, each with its label in figures. The kind of stage that reads it defines them.
    Word {
        choices: &'static [(&'static str, &'static str)],
        default: Option<&'static str>,
    },
}

/// The first rank of each group: parameters specific to a kind of stage, settings common to all calculations,
/// the cone's radius (which varies fastest between curves), and parameters that vary along a curve.
const OWN: u8 = 50;
const SETTINGS: u8 = 100;
const CONE: u8 = 125;
const ALONG: u8 = 150;

const fn number(rank: u8, limit: Limit, symbol: &'static str, meaning: &'static str) -> About {
    About { limit, domain: Domain::Number { default: None }, symbol, meaning, is_rare: false, rank }
}

const fn word(rank: u8, domain: Domain, spelling: &'static str, meaning: &'static str) -> About {
    About {
        limit: Limit::new(spelling, 0.0..=0.0),
        domain,
        symbol: spelling,
        meaning,
        is_rare: false,
        rank,
    }
}

pub const fn physical(spelling: &'static str) -> Limit {
    Limit::new(spelling, 1e-9..=1e9)
}

/// Returns the keywords and the labels of `choices`, without their meanings.
pub const fn labelled<T, const N: usize>(
    choices: &[(&'static str, &'static str, T); N],
) -> [(&'static str, &'static str); N] {
    let (mut words, mut index) = ([("", ""); N], 0);
    while index < N {
        words[index] = (choices[index].0, choices[index].1);
        index += 1;
    }
    words
}

impl About {
    /// Declares a number that is constant along a curve. `order` sorts it among its stage's own parameters.
    pub const fn own(order: u8, limit: Limit, symbol: &'static str, meaning: &'static str) -> Self {
        number(OWN + order, limit, symbol, meaning)
    }

    /// Declares a number that varies along a curve, so that all its values are computed in one task.
    pub const fn along(
        order: u8,
        limit: Limit,
        symbol: &'static str,
        meaning: &'static str,
    ) -> Self {
        number(ALONG + order, limit, symbol, meaning)
    }

    /// Declares a keyword parameter, which sorts right after `method`. `choices` are keywords with labels.
    pub const fn one_of(
        spelling: &'static str,
        choices: &'static [(&'static str, &'static str)],
        default: Option<&'static str>,
        meaning: &'static str,
    ) -> Self {
        word(2, Domain::Word { choices, default }, spelling, meaning)
    }

    pub const fn whole(self) -> Self {
        Self { domain: Domain::Count, ..self }
    }

    pub const fn rare(self) -> Self {
        Self { is_rare: true, ..self }
    }

    pub const fn by_default(self, value: f64) -> Self {
        Self { domain: Domain::Number { default: Some(value) }, ..self }
    }
}

#[rustfmt::skip]
impl Name {
    pub const RATE: Self = Self(&word(0, Domain::Rate, "rate", "The rate at which a parton scatters in the medium."));
    pub const METHOD: Self = Self(&word(1, Domain::Method, "method", "All scatterings (`full`), or first order in opacity, with the whole decoherence (`glv`) or strictly (`glv_strict`)."));
    pub const MASSES: Self = Self(&About::one_of("masses", &[("none", "massless"), ("thermal", "thermal masses")], Some("none"), "Whether a soft gluon has its thermal mass. In a splitting all three partons then have theirs.").rare());
    pub const QUARK_MASS: Self = Self(&About::own(8, Limit::new("quark_mass_GeV", 0.0..=1e9), "$m$ [GeV]", "The mass of every quark in an emitter or a splitting. It needs `E_GeV`, and for an antenna `z`.").rare());
    pub const ENERGY: Self = Self(&About::own(8, physical("E_GeV"), "$E$ [GeV]", "The energy of the parton that splits, or with `quark_mass_GeV` that of the emitter.").rare());
    pub const FRACTION: Self = Self(&About::own(9, FRACTION, "$z$", "The first daughter's or the first leg's fraction of the energy.").rare());
    pub const ELASTIC: Self = Self(&About::one_of("elastic", &[("false", "radiative loss"), ("true", "with elastic loss")], Some("false"), "Whether a jet also loses energy in elastic collisions.").rare());
    pub const QUENCHING: Self = Self(&About::one_of("quenching", &[("false", "no loss"), ("true", "with each pair's loss")], Some("false"), "Whether a correlator also weights each pair with the quenching factor of its antenna.").rare());
    pub const INDEX: Self = Self(&About::own(7, Limit::new("spectral_index", 0.0..=100.0), "$n$", "The n of a spectrum of jets that falls as pT^-n."));
    pub const JETS: Self = Self(&word(2, Domain::Jets, "jets", "The spectra of quark and gluon jets before quenching."));
    pub const PROFILE: Self = Self(&word(2, Domain::Profile, "profile", "How the medium's density changes in time."));
    pub const SCREENING: Self = Self(&word(3, Domain::Screening, "screening", "Whether the screening mass follows the temperature. In a collision it does by default."));
    pub const SOLVER: Self = Self(&word(4, Domain::Solver, "solver", "The space in which the equations are solved. By default it is the faster one that serves."));
    pub const STARTS: Self = Self(&word(4, Domain::Starts, "starts", "Where `paths` start: a file with a density or a list of points. By default they follow T⁶."));
    pub const PATHS: Self = Self(&number(4, Limit::new("paths", 1.0..=MAX_PATHS as f64), "paths", "The number of paths through a fireball, for an average.").whole());
    pub const START_X: Self = Self(&number(4, Limit::new("start_x_fm", -1e6..=1e6), "$x_0$ [fm]", "The x at which one path through a fireball starts."));
    pub const START_Y: Self = Self(&number(4, Limit::new("start_y_fm", -1e6..=1e6), "$y_0$ [fm]", "The y at which it starts."));
    pub const DIRECTION: Self = Self(&number(4, Limit::AZIMUTH.named("direction_rad"), r"$\varphi$ [rad]", "A path's angle to the x axis. By default 0, and any with `paths`."));
    pub const IMPACT: Self = Self(&number(4, Limit::new("b_fm", 0.0..=100.0), "$b$ [fm]", "The impact parameter of a `glauber` collision. By default each path draws its own from the class.").rare());
    pub const DIRECTIONS: Self = Self(&number(4, Limit::new("directions", 1.0..=1024.0), "directions", "The number of ranges of the direction that an average keeps apart.").whole().rare());
    pub const OPACITY: Self = Self(&number(5, Limit::OPACITY, "$n_0L$", "The opacity, ∫n dt."));
    pub const TRANSPORT: Self = Self(&number(6, Limit::TRANSPORT, r"$\hat qL/\mu^2$", "For the oscillator, the gluon's q̂ at the mean temperature, times L/μ². A quark's is 4/9 of it."));
    pub const PHYSICAL_TRANSPORT: Self = Self(&number(7, physical("qhat_GeV2_per_fm"), r"$\hat q$ [GeV$^2$/fm]", "The gluon's q̂ at the mean temperature, instead of qhat. `{match: htl}` gives the oscillator the Q_s of that rate."));
    pub const THERMAL_TRANSPORT: Self = Self(&number(7, physical("qhat_over_T3"), r"$\hat q/T^3$", "The gluon's q̂/T³, instead of qhat. It is 9/4 of the quark's, which JET and JETSCAPE quote."));
    pub const MU: Self = Self(&number(8, physical("mu_GeV"), r"$\mu$ [GeV]", "The Yukawa screening mass."));
    pub const TEMPERATURE: Self = Self(&number(9, physical("T_GeV"), "$T$ [GeV]", "The temperature, instead of n0L."));
    pub const DEBYE_MASS: Self = Self(&number(10, physical("mD_GeV"), r"$m_\mathrm{D}$ [GeV]", "The Debye mass, instead of mu_GeV."));
    pub const FLAVOURS: Self = Self(&number(10, Limit::new("n_f", 0.0..=6.0), "$n_f$", "The quark flavours in the Debye mass that follows from T. By default 3."));
    pub const LENGTH: Self = Self(&number(11, physical("L_fm"), "$L$ [fm]", "The medium's length. For a splitting it may be `infinite`."));
    pub const RC: Self = Self(&number(12, Limit::OPENING, "$R_c$", "The antenna's opening angle δn over 2/(μL)."));
    pub const OPENING: Self = Self(&number(13, physical("dn_rad"), r"$\delta n$ [rad]", "The opening angle, instead of Rc."));
    pub const X: Self = Self(&number(14, Limit::SUMMED_ENERGY, r"$\omega/\bar\omega_c$", "The gluon's energy over μ²L/2."));
    pub const OMEGA: Self = Self(&number(15, physical("omega_GeV"), r"$\omega$ [GeV]", "The gluon's energy, instead of x."));
    pub const LOWEST_X: Self = Self(&About::own(0, LOWEST, r"$x_\mathrm{min}$", "The lowest x that counts toward a loss."));
    pub const HIGHEST_X: Self = Self(&About::own(1, HIGHEST, r"$x_\mathrm{max}$", "The highest x that counts toward a loss."));
    pub const LOWEST_OMEGA: Self = Self(&About::own(2, physical("omega_min_GeV"), r"$\omega_\mathrm{min}$ [GeV]", "The lowest energy, instead of x_min."));
    pub const HIGHEST_OMEGA: Self = Self(&About::own(3, physical("omega_max_GeV"), r"$\omega_\mathrm{max}$ [GeV]", "The highest energy, instead of x_max."));
    pub const ALPHA_S: Self = Self(&number(SETTINGS, Limit::COUPLING, r"$\alpha_s$", "The strong coupling.").by_default(0.3));
    pub const TOLERANCE: Self = Self(&number(SETTINGS + 1, Limit::TOLERANCE, "tolerance", "The error allowed, relative to the largest term.").by_default(1e-3));
    pub const CONE: Self = Self(&number(CONE, RADIUS, r"$R_\mathrm{cone}/\delta n$", "The radius of the jet's cone over the opening angle, or 0 for all angles."));
    pub const CONE_ANGLE: Self = Self(&number(CONE + 1, Limit::new("cone_rad", 0.0..=1e3), "$R$", "The radius of the jet's cone, instead of cone_over_dn."));
    pub const ANGLE: Self = Self(&About::along(0, Limit::ANGLE, r"$\theta/\delta n$", "The gluon's angle θ to the quark, over the opening angle."));
    pub const THETA: Self = Self(&About::along(1, physical("theta_rad"), r"$\theta$ [rad]", "The emission angle, instead of theta_over_dn."));
    pub const KT: Self = Self(&About::along(1, physical("kT_GeV"), r"$k_\perp$ [GeV]", "The gluon's transverse momentum ωθ, or a splitting's z(1 − z)Eθ, instead of the angle."));
}

impl Name {
    /// The ways to give the oscillator's q̂.
    pub const TRANSPORTS: [Self; 3] =
        [Self::TRANSPORT, Self::PHYSICAL_TRANSPORT, Self::THERMAL_TRANSPORT];
    /// The ways to give the gluon's angle.
    pub const ANGLES: [Self; 3] = [Self::ANGLE, Self::THETA, Self::KT];
    /// What a correlator reads only with `quenching`.
    pub const OF_QUENCHING: [Self; 4] =
        [Self::CONE_ANGLE, Self::LOWEST_OMEGA, Self::HIGHEST_OMEGA, Self::INDEX];
    /// The path parameters, which apply only to a hydrodynamic grid or a Glauber collision.
    pub const OF_PATHS: [Self; 7] = [
        Self::IMPACT,
        Self::STARTS,
        Self::PATHS,
        Self::START_X,
        Self::START_Y,
        Self::DIRECTION,
        Self::DIRECTIONS,
    ];

    pub fn spelling(self) -> &'static str {
        self.0.limit.name
    }

    pub fn is_number(self) -> bool {
        matches!(self.domain, Domain::Number { .. } | Domain::Count)
    }

    /// Returns whether the parameter is a setting common to all calculations: `alpha_s` or `tolerance`.
    pub fn is_setting(self) -> bool {
        (SETTINGS..CONE).contains(&self.rank)
    }

    /// Returns whether the parameter is `true` or `false`.
    pub fn is_switch(self) -> bool {
        matches!(self.domain, Domain::Word { choices: [("false", _), ("true", _)], .. })
    }

    pub fn is_along(self) -> bool {
        self.rank >= ALONG
    }

    /// Returns whether the parameter varies along the curves of a kind whose coordinates are `places`.
    pub fn is_along_in(self, places: &[&str]) -> bool {
        self.is_along() || places.contains(&self.spelling())
    }

    pub fn find(spelling: &str, known: &[Self]) -> Result<Self, String> {
        let found = known.iter().find(|name| name.spelling() == spelling).copied();
        found
            .ok_or_else(|| unknown("parameter", spelling, known.iter().map(|name| name.spelling())))
    }

    pub fn read(node: &Node, known: &[Self]) -> Result<Self, Diagnostic> {
        Self::find(&node.text()?, known).map_err(|cause| node.error(cause))
    }
}

impl Deref for Name {
    type Target = About;

    fn deref(&self) -> &About {
        self.0
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.spelling())
    }
}

impl Ord for Name {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.rank, self.spelling()).cmp(&(other.rank, other.spelling()))
    }
}

impl PartialOrd for Name {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Name {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Name {}
