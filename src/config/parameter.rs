//! The parameters that a pipeline can set, and how their values are written.

use std::collections::HashMap;
use std::sync::Arc;

use figure::spec::Scale;
use physics::error::Limit;
use physics::model::problem::{Method, Solver};
use physics::observable::cone::RADIUS;
use physics::observable::paper_order::{FINAL_MOMENTUM, INITIAL_MOMENTUM, SCALED_MOMENTUM};
use table::Cell;
use table::digits::{round, short};

use super::diagnostic::{Diagnostic, Place};
use super::hints::unknown;
use super::models::name::{ModelName, name_by_files};
use super::models::profile::{ProfileModel, profiles};
use super::models::rate::{RATES, RateModel, rates};
use super::node::Node;

const MAX_RANGE_COUNT: f64 = 1e6;
pub const RANGE_KEYS: [&str; 5] = ["from", "to", "count", "step", "scale"];
pub const SCALES: [(&str, Scale); 2] = [("linear", Scale::Linear), ("log", Scale::Log)];
pub const SOLVERS: [(&str, Solver); 2] =
    [("momentum", Solver::Momentum), ("position", Solver::Position)];
pub const SCREENINGS: [(&str, bool); 2] = [("fixed", false), ("thermal", true)];
pub const METHODS: [(&str, Method); 3] =
    [("full", Method::Full), ("glv", Method::Glv), ("glv_strict", Method::GlvStrict)];

/// In the order in which they sweep: the last one changes fastest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Name {
    Rate,
    Method,
    Profile,
    Screening,
    Solver,
    Opacity,
    Transport,
    PhysicalTransport,
    Mu,
    Temperature,
    DebyeMass,
    Length,
    Rc,
    Opening,
    X,
    Omega,
    LowestX,
    HighestX,

    K,
    Tau,
    S,
    T,
    AlphaS,
    Tolerance,
    Angle,
    Theta,
    Phi,
    Cone,

    Time,
    Q,
    Nu,
}

pub struct About {
    pub name: Name,
    /// Its spelling and, for a number, its range.
    pub limit: Limit,
    /// As it appears in figures.
    pub symbol: &'static str,
    pub meaning: &'static str,
}

const fn about(name: Name, limit: Limit, symbol: &'static str, meaning: &'static str) -> About {
    About { name, limit, symbol, meaning }
}

const fn word(spelling: &'static str) -> Limit {
    Limit::new(spelling, 0.0..=0.0)
}

const fn physical(spelling: &'static str) -> Limit {
    Limit::new(spelling, 1e-9..=1e9)
}

#[rustfmt::skip]
pub static PARAMETERS: [About; 31] = [
    about(Name::Rate, word("rate"), "rate", "The scattering rate."),
    about(Name::Method, word("method"), "method", "All scatterings, or first order in opacity."),
    about(Name::Profile, word("profile"), "profile", "The shape of the density n(t)."),
        about(Name::Screening, word("screening"), "screening", "Whether the screening mass follows the temperature."),
    about(Name::Solver, word("solver"), "solver", "The space in which the equations are solved."),
    about(Name::Opacity, Limit::OPACITY, "$n_0L$", "The opacity, ∫n dt."),
        about(Name::Transport, Limit::TRANSPORT, r"$\hat qL/\mu^2$", "For the oscillator, the mean q̂ times L/μ²."),
    about(Name::PhysicalTransport, physical("qhat_GeV2_per_fm"), r"$\hat q$ fm/GeV$^2$", "The mean q̂, instead of qhat."),
    about(Name::Mu, physical("mu_GeV"), r"$\mu$/GeV", "The Yukawa screening mass."),
    about(Name::Temperature, physical("T_GeV"), "$T$/GeV", "The temperature, instead of n0L."),
    about(Name::DebyeMass, physical("mD_GeV"), r"$m_\mathrm{D}$/GeV", "The Debye mass, instead of mu_GeV."),
    about(Name::Length, physical("L_fm"), "$L$/fm", "The medium's length."),
    about(Name::Rc, Limit::OPENING, "$R_c$", "The opening angle over θ̄_c = 2/(μL)."),
    about(Name::Opening, physical("dn_rad"), r"$\delta n$", "The opening angle, instead of Rc."),
    about(Name::X, Limit::ENERGY, r"$\omega/\bar\omega_c$", "The gluon's energy over μ²L/2."),
    about(Name::Omega, physical("omega_GeV"), r"$\omega$/GeV", "The gluon's energy, instead of x."),
        about(Name::LowestX, Limit::ENERGY.named("x_min"), r"$x_\mathrm{min}$", "The lowest x that counts toward the energy outside a cone."),
    about(Name::HighestX, Limit::ENERGY.named("x_max"), r"$x_\mathrm{max}$", "The highest x that counts toward it."),
    about(Name::K, FINAL_MOMENTUM, "$K$", "The final momentum in G and f_x, over μ."),
    about(Name::Tau, Limit::TIME.named("tau"), r"$\tau$", "The final time in G, over L."),
    about(Name::S, Limit::TIME.named("s"), "$s$", "The time of the last scattering in G and f_x, over L."),
    about(Name::T, Limit::TIME.named("t"), "$t$", "The emission time in f_x, over L."),
    about(Name::AlphaS, Limit::COUPLING, r"$\alpha_s$", "The strong coupling."),
    about(Name::Tolerance, Limit::TOLERANCE, "tolerance", "The error allowed, relative to the largest term."),
    about(Name::Angle, Limit::ANGLE, r"$\theta/\delta n$", "The emission angle over the opening angle."),
    about(Name::Theta, physical("theta_rad"), r"$\theta$", "The emission angle, instead of theta_over_dn."),
        about(Name::Phi, Limit::AZIMUTH, r"$\varphi$", "The gluon's azimuth around the quark, in radians from the antiquark."),
    about(Name::Cone, RADIUS, r"$R_\mathrm{cone}/\delta n$", "The radius of a cone around the antenna's axis, over the opening angle."),
    about(Name::Time, Limit::TIME, "$t/L$", "The times at which S_med is tabulated."),
    about(Name::Q, INITIAL_MOMENTUM, "$Q$", "The momenta at which G is tabulated, over μ."),
    about(Name::Nu, SCALED_MOMENTUM, r"$\nu$", "The scaled momenta at which f_x is tabulated."),
];

#[derive(Debug, Clone, PartialEq)]
pub enum Value {
    Number(f64),
    Rate(RateModel),
    Method(Method),
    Profile(ProfileModel),
    IsThermal(bool),
    Solver(Solver),
}

impl Value {
    pub fn number(&self) -> Option<f64> {
        match self {
            Self::Number(number) => Some(*number),
            _ => None,
        }
    }

    pub fn name(&self) -> Option<&ModelName> {
        match self {
            Self::Rate(RateModel::Table(file)) => Some(&file.name),
            Self::Profile(model) => Some(&model.name),
            _ => None,
        }
    }

    fn name_mut(&mut self) -> Option<&mut ModelName> {
        match self {
            Self::Rate(RateModel::Table(file)) => Some(&mut Arc::make_mut(file).name),
            Self::Profile(model) => Some(&mut model.name),
            _ => None,
        }
    }

    /// As it stands in a table.
    pub fn cell(&self) -> Cell {
        fn spelling<T: PartialEq>(choices: &[(&str, T)], value: &T) -> Cell {
            choices
                .iter()
                .find(|(_, choice)| choice == value)
                .expect("every choice has a name")
                .0
                .into()
        }
        match self {
            Self::Number(number) => Cell::Number(*number),
            Self::Rate(RateModel::Table(file)) => Cell::Text(file.name.shown.clone()),
            Self::Rate(rate) => spelling(&RATES, rate),
            Self::Method(method) => spelling(&METHODS, method),
            Self::Profile(model) => Cell::Text(model.name.shown.clone()),
            Self::IsThermal(is_thermal) => spelling(&SCREENINGS, is_thermal),
            Self::Solver(solver) => spelling(&SOLVERS, solver),
        }
    }
}

/// The values of one parameter, and where they were given. There are none if it was set to null.
#[derive(Debug, Clone)]
pub struct Setting {
    pub values: Arc<[Value]>,
    pub place: Place,
}

impl Name {
    pub fn about(self) -> &'static About {
        &PARAMETERS[self as usize]
    }

    pub fn spelling(self) -> &'static str {
        self.about().limit.name
    }

    pub fn find(spelling: &str) -> Result<Self, String> {
        let found = PARAMETERS.iter().find(|about| about.limit.name == spelling);
        found.map(|about| about.name).ok_or_else(|| {
            unknown("parameter", spelling, PARAMETERS.iter().map(|about| about.limit.name))
        })
    }

    pub fn read(node: &Node) -> Result<Self, Diagnostic> {
        Self::find(&node.text()?).map_err(|cause| node.error(cause))
    }

    pub fn default(self) -> Option<Value> {
        Some(match self {
            Self::Rate => Value::Rate(RateModel::Yukawa),
            Self::Method => Value::Method(Method::Full),
            Self::Profile => Value::Profile(ProfileModel::brick()),
            Self::Screening => Value::IsThermal(false),
            Self::AlphaS => Value::Number(0.3),
            Self::Tolerance => Value::Number(1e-3),
            Self::Tau => Value::Number(1.0),
            _ => return None,
        })
    }

    /// The value that goes without saying. The solver has no default, as it follows from the rest.
    pub fn usual(self) -> Option<Value> {
        if self == Self::Solver { Some(Value::Solver(Solver::Momentum)) } else { self.default() }
    }

    /// Reads a value, a range, or a list of those.
    pub fn setting(self, node: &Node) -> Result<Setting, Diagnostic> {
        let mut total = 0;
        let read = |item: &Node| {
            let values = self.values(item)?;
            total += values.len();
            if total as f64 > MAX_RANGE_COUNT {
                Err(item.error(format!("a parameter may have at most {MAX_RANGE_COUNT} values")))
            } else {
                Ok(values)
            }
        };
        let mut values = if node.is_null() { Vec::new() } else { node.each(read)?.concat() };
        let count = values.len();
        name_by_files(values.iter_mut().filter_map(Value::name_mut).collect(), count);
        let mut named = HashMap::new();
        for value in values.iter().filter(|value| value.number().is_none()) {
            if *named.entry(value.cell().to_string()).or_insert(value) != value {
                return Err(node.error(format!(
                    "two different values are both called `{}`; give each its own `name`",
                    value.cell()
                )));
            }
        }
        Ok(Setting { values: values.into(), place: node.place.clone() })
    }

    pub fn values(self, node: &Node) -> Result<Vec<Value>, Diagnostic> {
        let checked = |node: &Node| {
            self.about().limit.check(node.number()?).map_err(|error| node.error(error))
        };
        Ok(vec![match self {
            Self::Rate => return Ok(rates(node)?.into_iter().map(Value::Rate).collect()),
            Self::Method => Value::Method(node.choice("method", &METHODS)?),
            Self::Profile => {
                return Ok(profiles(node)?.into_iter().map(Value::Profile).collect());
            }
            Self::Screening => Value::IsThermal(node.choice("screening", &SCREENINGS)?),
            Self::Solver => Value::Solver(node.choice("solver", &SOLVERS)?),
            _ if node.is_map() => {
                return Ok(range(node, checked)?.into_iter().map(Value::Number).collect());
            }
            _ => Value::Number(checked(node)?),
        }])
    }
}

/// `{from, to, count, scale}` or `{from, to, step}`, with both ends included.
fn range(
    node: &Node,
    end: impl Fn(&Node) -> Result<f64, Diagnostic>,
) -> Result<Vec<f64>, Diagnostic> {
    let fields = node.fields(&RANGE_KEYS)?;
    let (from, to) = (end(fields.required("from")?)?, end(fields.required("to")?)?);
    let is_log =
        fields.optional("scale", |scale| scale.choice("scale", &SCALES))? == Some(Scale::Log);
    let count_node = match (fields.get("count"), fields.get("step")) {
        (Some(count), None) => count,
        (None, Some(step)) if !is_log => return steps(from, to, step),
        (_, Some(step)) => {
            return Err(step.error("a range with a `step` has no `count`, and is linear"));
        }
        (None, None) => return Err(node.error("the key `count` is missing; give it, or a `step`")),
    };
    let count = count_node.number()?;
    if count.fract() != 0.0 || !(2.0..=MAX_RANGE_COUNT).contains(&count) {
        return Err(count_node.expected(&format!("a whole number from 2 to {MAX_RANGE_COUNT}")));
    }
    if is_log && from.min(to) <= 0.0 {
        return Err(node.error("a log range needs positive ends"));
    }
    let inner = |index: usize| {
        let share = index as f64 / (count - 1.0);
        let value = if is_log {
            libm::exp((1.0 - share) * libm::log(from) + share * libm::log(to))
        } else {
            from + share * (to - from)
        };
        // Rounding gives 0.3 and 1 where they are meant, and so the keys that a list would give.
        round(value, 12).clamp(from.min(to), from.max(to))
    };
    Ok([from].into_iter().chain((1..count as usize - 1).map(inner)).chain([to]).collect())
}

fn steps(from: f64, to: f64, node: &Node) -> Result<Vec<f64>, Diagnostic> {
    let step = node.number()?;
    let step = if to < from { -step.abs() } else { step };
    // Rounding keeps the last value of 0.1 to 0.3 in steps of 0.1.
    let count = round((to - from) / step, 9);
    if !(0.0..MAX_RANGE_COUNT).contains(&count) {
        return Err(
            node.expected(&format!("a step that leads to `to` in under {MAX_RANGE_COUNT} steps"))
        );
    }
    let value = |index: usize| match from + index as f64 * step {
        value if value.abs() < 1e-12 * step.abs() => 0.0,
        value => round(value, 12).clamp(from.min(to), from.max(to)),
    };
    let last = count as usize;
    if count.fract() != 0.0 {
        node.place.note(format!(
            "in these steps the range ends at {}, short of {}",
            short(value(last)),
            short(to)
        ));
    }
    Ok((0..=last).map(value).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_catalogue_is_in_the_order_of_the_names() {
        assert!(PARAMETERS.iter().enumerate().all(|(index, about)| about.name as usize == index));
    }
}
