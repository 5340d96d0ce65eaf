//! What a run tells the user about its results.

use physics::resolution::accuracy::{Accuracy, ERROR};
use table::digits::short;
use table::{Row, Table};

use super::scales::scales;
use crate::kinds::kind::Kind;
use crate::kinds::table_error::TABLE_ERROR;
use crate::parameters::point::SweepPoint;
use crate::pipeline::curves::Curve;
use crate::yaml::remarks::Remark;

/// Returns each of the kind's remarks once, for the first curve of the stage that triggers it.
pub fn remarks(stage: &str, kind: &Kind, results: &[(&SweepPoint, &Table)]) -> Vec<Remark> {
    let first = |remark: &fn(&SweepPoint, &Table) -> Option<Remark>| {
        let mut found =
            results.iter().filter_map(|(point, table)| Some((point, remark(point, table)?)));
        let (point, mut remark) = found.next()?;
        let (Remark::Note(text) | Remark::Warning(text)) = &mut remark;
        *text = point.locate(format!("stage `{stage}`: {text}"), found.count());
        Some(remark)
    };
    kind.remarks.iter().filter_map(first).collect()
}

/// Says where a curve misses its tolerance the most, and why.
pub fn shortfall(kind: &'static Kind, curve: &Curve, table: &Table) -> Option<String> {
    let (tolerance, scales) = (curve.point.tolerance(), scales(table, kind.values));
    // A finer solver grid cannot reduce the error from a tabulated rate, which has its own warning.
    let mut errors = table.numbers(ERROR).ok()?.to_vec();
    let of_table = table.numbers(TABLE_ERROR).unwrap_or_default();
    errors.iter_mut().zip(of_table).for_each(|(error, of_table)| *error -= of_table);
    let missed: Vec<usize> =
        (0..errors.len()).filter(|&row| errors[row] > tolerance * scales[row]).collect();
    let worst = missed
        .iter()
        .copied()
        .max_by(|&a, &b| (errors[a] / scales[a]).total_cmp(&(errors[b] / scales[b])))?;
    let place =
        |name: &&str| Some(format!(" at {name}={}", short(table.numbers(name).ok()?[worst])));
    let is_mesh = Accuracy::read(table)
        .ok()
        .is_none_or(|rows| rows[worst].mesh_errors.iter().sum::<f64>() > 0.5 * errors[worst]);
    Some(format!(
        "{} of {} points miss the tolerance {}, by most{} with {:.1e}: {}",
        missed.len(),
        table.rows(),
        short(tolerance),
        kind.places.iter().filter_map(place).collect::<String>(),
        errors[worst] / scales[worst],
        if is_mesh {
            "the finest grid was reached"
        } else {
            "the spectrum has a ripple that is faster than any grid follows"
        },
    ))
}
