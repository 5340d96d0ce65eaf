//! Result tables as a HEPData submission.

mod curves;
mod yaml;

use std::ops::Range;

use flow::store::artifact::VERSION;
use table::{BadColumn, Cell};

use crate::kinds::measure::{self, MEASURE};
use crate::output::files::{Output, TableOutput};
use crate::parameters::bins::{BINNED, Binned};
use curves::{Curves, Datum};
use yaml::{number, quoted, scalar};

/// The site refuses a data file of 10 MiB, and shows one of over 1 MiB only on request.
const MAX_FILE_BYTES: usize = 1 << 20;
/// The site's limit for the zip file.
pub const MAX_UPLOAD_BYTES: u64 = 52_000_000;
/// The site allows 64 characters in a table's name, which also includes the table's number.
const MAX_NAME_CHARACTERS: usize = 50;

/// Returns a column's heading. Units get their definitions, as readers of the site lack the manual.
fn title(column: &str) -> String {
    quoted(match column {
        "theta_c_rad" => r"theta_c_rad, $\bar\theta_c=2/(\mu L)$",
        "omega_c_GeV" => r"omega_c_GeV, $\bar\omega_c=\mu^2L/2$",
        other => other,
    })
}

/// The units that the endings of columns' names stand for. The first that fits applies.
const UNITS: [(&str, &str); 7] = [
    ("_GeV2_per_fm", "GeV^2/fm"),
    ("_per_GeV", "1/GeV"),
    ("_GeV", "GeV"),
    ("_fm", "fm"),
    ("_dtheta", "1/rad"),
    // It is a share of the loss.
    ("beyond_1_rad", ""),
    ("_rad", "rad"),
];

/// Formats the keys that head a column or a qualifier. `otherwise` is its unit if its name has none.
fn heading(column: &str, otherwise: &str) -> String {
    let unit = UNITS.iter().find(|(ending, _)| column.ends_with(ending));
    match unit.map_or(otherwise, |(_, unit)| unit) {
        "" => format!("name: {}", title(column)),
        unit => format!("name: {}, units: {}", title(column), quoted(unit)),
    }
}

/// One table of a submission, before it is split to fit the size limit.
struct Family<'a> {
    output: &'a TableOutput,
    all: &'a Curves<'a>,
    curves: &'a [Vec<Datum>],
    points: Range<usize>,
}

impl Family<'_> {
    fn cell(&self, name: &str, row: usize) -> String {
        match self.all.table.column(name).map(|column| column.cell(row)) {
            Ok(Cell::Text(text)) if text.is_empty() => quoted("-"),
            cell => scalar(cell.unwrap_or(Cell::Number(f64::NAN))),
        }
    }

    /// Formats the qualifiers of a curve. The site aligns them by name, so every curve lists them all.
    fn qualifiers(&self, row: usize) -> String {
        let listed = self.all.qualifiers.iter().map(|&name| (name, self.cell(name, row)));
        let unlisted =
            self.output.parameters.iter().filter(|(name, _)| self.all.table.column(name).is_err());
        let unlisted = unlisted.filter_map(|(name, value)| {
            Some((
                name.as_str(),
                scalar(value.as_f64().map(Cell::Number).or(value.as_str().map(Cell::from))?),
            ))
        });
        listed
            .chain(unlisted)
            .map(|(name, value)| format!("  - {{{}, value: {value}}}\n", heading(name, "")))
            .collect()
    }

    /// Formats the uncertainties of a value. Zero uncertainties are omitted, as HEPData refuses them.
    fn uncertainties(&self, name: &str, Datum { row, band }: Datum) -> String {
        if self.all.followers.contains(&name) || self.output.kind.exact.contains(&name) {
            return String::new();
        }
        let at =
            |name: &str, row: usize| self.all.table.numbers(name).map_or(0.0, |values| values[row]);
        let kind = self.output.kind;
        let numerical = Some(kind.error_of(name));
        let symmetric = [(numerical, "numerical"), (kind.sampling_error_of(name), "sampling")].map(
            |(column, label)| {
                let error = Some(at(column?, row)).filter(|&error| error > 0.0)?;
                Some(format!("{{symerror: {}, label: {label}}}", number(error)))
            },
        );
        let shifts = band.map(|ends| ends.map(|end| at(name, end) - at(name, row)));
        let rate = shifts.filter(|&shifts| shifts != [0.0; 2]).map(|shifts| {
            let [minus, plus] = shifts.map(number);
            format!("{{asymerror: {{plus: {plus}, minus: {minus}}}, label: rate}}")
        });
        match Vec::from_iter(symmetric.into_iter().flatten().chain(rate)).join(", ") {
            none if none.is_empty() => none,
            errors => format!(", errors: [{errors}]"),
        }
    }

    /// Formats a value of the abscissa `name`, or the two ends of its bin.
    fn place(&self, name: &str, row: usize) -> String {
        let is_binned = |binned: &&Binned| {
            let ends = self.all.table.numbers(binned.ends[0]);
            binned.at.spelling() == name && ends.is_ok_and(|ends| !ends[row].is_nan())
        };
        match BINNED.iter().find(is_binned).map(|binned| binned.ends.map(|end| self.cell(end, row)))
        {
            Some([low, high]) => format!("low: {low}, high: {high}"),
            None => format!("value: {}", self.cell(name, row)),
        }
    }

    /// Returns the unit that the parameter `measure` gives to a spectrum's values, if any.
    fn unit_of_measure(&self, name: &str, row: usize) -> &'static str {
        let measures = self.all.table.column(MEASURE.spelling()).ok();
        let measures = measures.filter(|_| self.output.kind.values.contains(&name));
        measures.map_or("", |column| measure::unit(&column.cell(row).to_string()))
    }

    fn data_file(&self) -> String {
        let mut text = "independent_variables:\n".to_owned();
        for name in &self.all.abscissas {
            text += &format!("- header: {{{}}}\n  values:\n", heading(name, ""));
            let points = self.curves[0][self.points.clone()].iter();
            text.extend(points.map(|point| format!("  - {{{}}}\n", self.place(name, point.row))));
        }
        text += "dependent_variables:\n";
        for curve in self.curves {
            let qualifiers = self.qualifiers(curve[0].row);
            let values =
                self.output.kind.values.iter().filter(|name| self.all.table.column(name).is_ok());
            for name in values.chain(&self.all.followers) {
                text += &format!(
                    "- header: {{{}}}\n  qualifiers:\n{qualifiers}  values:\n",
                    heading(name, self.unit_of_measure(name, curve[0].row))
                );
                text.extend(curve[self.points.clone()].iter().map(|&point| {
                    format!(
                        "  - {{value: {}{}}}\n",
                        self.cell(name, point.row),
                        self.uncertainties(name, point)
                    )
                }));
            }
        }
        text
    }

    /// Formats the table, and halves its curves, then the points of a curve, until each file is small enough.
    fn data_files(self) -> Vec<String> {
        /// The shortest possible line of a value. It avoids formatting a file that is certain to be too long.
        const FEWEST_BYTES: usize = "  - {value: 0}\n".len();
        let values = self.curves.len()
            * self.points.len()
            * self
                .output
                .kind
                .values
                .iter()
                .filter(|name| !self.output.kind.is_optional(name))
                .count();
        let is_indivisible = self.curves.len() == 1 && self.points.len() == 1;
        let text = (values * FEWEST_BYTES <= MAX_FILE_BYTES).then(|| self.data_file());
        if let Some(text) = text.filter(|text| text.len() <= MAX_FILE_BYTES || is_indivisible) {
            return vec![text];
        }
        let Range { start, end } = self.points;
        let halves = match self.curves.split_at(self.curves.len() / 2) {
            ([], one) => [(one, start..start.midpoint(end)), (one, start.midpoint(end)..end)],
            (first, second) => [(first, start..end), (second, start..end)],
        };
        halves
            .into_iter()
            .flat_map(|(curves, points)| Self { curves, points, ..self }.data_files())
            .collect()
    }
}

/// Returns the files of the submission with their names, or none if no result table is written.
pub fn files(outputs: &[Output]) -> Result<Vec<(String, Vec<u8>)>, BadColumn> {
    let comment = format!(
        "Computed with qcd-antenna {VERSION}, after {}. The uncertainty `numerical` is that of the \
         solver. Where there are such, `rate` comes from the band of a tabulated scattering rate, and \
         `sampling` from the finite number of paths in an average.",
        super::html::PAPER
    );
    let (mut submission, mut files) = (format!("comment: {}\n", quoted(&comment)), Vec::new());
    for output in outputs.iter().filter_map(Output::table).filter(|output| output.kind.is_result())
    {
        let table = output.layout.stack(0, &output.tables)?;
        let (all, stem) = (
            &Curves::new(output, &table),
            String::from_iter(output.name.chars().take(MAX_NAME_CHARACTERS)),
        );
        let families = all.families.iter().map(|curves| Family {
            output,
            all,
            curves,
            points: 0..curves[0].len(),
        });
        for text in families.flat_map(Family::data_files) {
            let file = format!("table{}.yaml", files.len() + 1);
            submission += &format!(
                "---\nname: {}\ndescription: {}\nkeywords:\n- {{name: phrases, values: [Jet Quenching, Colour Coherence]}}\ndata_file: {file}\n",
                quoted(&format!("{} {stem}", files.len() + 1)),
                quoted(output.kind.meaning),
            );
            files.push((file, text));
        }
    }
    let index = (!files.is_empty()).then(|| ("submission.yaml".to_owned(), submission));
    Ok(index.into_iter().chain(files).map(|(name, text)| (name, text.into_bytes())).collect())
}
