//! Warns where a rate's table costs more accuracy than the tolerance allows.

use std::collections::BTreeMap;

use table::Table;
use table::digits::short;

use super::scales::scales;
use crate::kinds::kind::Kind;
use crate::kinds::table_error::{PARTS, TABLE_ERROR};
use crate::parameters::name::Name;
use crate::parameters::point::SweepPoint;
use crate::yaml::remarks::Remark;

/// For each of [`PARTS`], the wording for the table's defect and for how it was measured.
const FAULTS: [[&str; 2]; 2] = [
    ["too coarse or too rough", "on every second row"],
    ["too short", "with its ends cut by a factor of two"],
];

/// Returns the warnings about tabulated rates among a stage's `results`.
pub fn warnings(
    stage: &str,
    kind: &'static Kind,
    results: &[(&SweepPoint, &Table)],
) -> Vec<Remark> {
    let tabulated = results.iter().copied().filter(|(point, _)| point.rate_file().is_some());
    let (measured, unmeasured): (Vec<_>, Vec<_>) =
        tabulated.partition(|(_, table)| table.numbers(TABLE_ERROR).is_ok());
    let failed = unmeasured.first().map(|(point, _)| {
        let cause = "the rate's table is too coarse or too short even to measure what that costs, and `error` does not cover it";
        Remark::Warning(point.locate(format!("stage `{stage}`: {cause}"), unmeasured.len() - 1))
    });
    failed.into_iter().chain(costly(stage, kind, &measured)).collect()
}

/// Returns one warning for each table and defect, about the curve with the largest relative error.
fn costly(stage: &str, kind: &'static Kind, results: &[(&SweepPoint, &Table)]) -> Vec<Remark> {
    let mut worst: BTreeMap<(String, usize), (f64, f64, &SweepPoint)> = BTreeMap::new();
    for &(point, table) in results {
        let (Some(rate), Some(tolerance)) =
            (point.value(Name::RATE), point.number(Name::TOLERANCE))
        else {
            continue;
        };
        let scales = scales(table, kind.values);
        for (part, name) in PARTS.iter().enumerate() {
            let errors = table.numbers(name).unwrap_or_default().iter().zip(&scales);
            let cost = errors.map(|(error, scale)| error / scale).fold(0.0, f64::max);
            let key = (rate.cell().to_string(), part);
            if cost > tolerance && worst.get(&key).is_none_or(|known| cost > known.0) {
                worst.insert(key, (cost, tolerance, point));
            }
        }
    }
    let warning = |((_, part), (cost, tolerance, point)): (
        (String, usize),
        (f64, f64, &SweepPoint),
    )| {
        let [fault, method] = FAULTS[part];
        Remark::Warning(point.locate(format!(
            "stage `{stage}`: the rate's table may be {fault} for the tolerance {}: solving again {method} moves the result by up to {cost:.1e} of its scale, which `error` includes",
short(tolerance)), 0))
    };
    worst.into_iter().map(warning).collect()
}
