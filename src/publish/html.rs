//! A run as one HTML page that needs no other file and runs no script.

use std::collections::{BTreeMap, BTreeSet};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use figure::escape;
use flow::store::artifact::VERSION;
use flow::store::cache::Cache;

use super::citations::citations;
use crate::output::files::{Output, TableOutput};
use crate::output::pictures;
use crate::output::recipes::spell;
use crate::pipeline::definition::Pipeline;
use crate::run::scales::scales;
use crate::run::session::Report;
use crate::yaml::text::shortened;

pub const PAPER: &str = "C. Andrés, L. Apolinário, N. Armesto, A. Cordeiro, F. Domínguez, P. Guerrero-Rodríguez and \
    J. G. Milhano, “Gluon radiation from a QCD antenna with realistic parton-medium interactions”";
const STYLE: &str = "body{font:16px/1.5 system-ui,sans-serif;color:#1c1c1c;background:#fff;max-width:56rem;margin:2rem auto;padding:0 1rem}\
    h2{border-bottom:1px solid #ccc;margin-top:2.5rem}figure{margin:1.5rem 0;text-align:center}img,svg{max-width:100%;height:auto}\
    table{border-collapse:collapse}th,td{text-align:left;vertical-align:top;padding:.15rem 1.2rem .15rem 0;overflow-wrap:anywhere}\
    th{white-space:nowrap;border-bottom:1px solid #ccc}td:first-child{white-space:nowrap}\
    pre{background:#f5f5f5;padding:1rem;overflow-x:auto;font-size:13px}.warning{color:#a40000}";

pub struct Page<'a> {
    pub title: &'a str,
    /// The pipeline as it was written, and the `--set`s that changed it.
    pub text: &'a str,
    pub set: &'a [String],
    pub pipeline: &'a Pipeline,
    pub report: &'a Report,
    pub cache: &'a Cache,
}

fn table<const N: usize>(header: [&str; N], rows: impl Iterator<Item = [String; N]>) -> String {
    let row = |cells: [String; N]| {
        format!("<tr>{}</tr>\n", cells.map(|cell| format!("<td>{}</td>", escape(&cell))).concat())
    };
    format!(
        "<table><tr>{}</tr>\n{}</table>\n",
        header.map(|name| format!("<th>{name}</th>")).concat(),
        rows.map(row).collect::<String>()
    )
}

/// Returns each row's error relative to the scale of its tolerance, in ascending order.
fn relative_errors(output: &TableOutput) -> Vec<f64> {
    let mut errors = Vec::new();
    for table in &output.tables {
        let pairs = table
            .numbers("error")
            .unwrap_or_default()
            .iter()
            .zip(scales(table, output.kind.values));
        errors.extend(pairs.map(|(error, scale)| error / scale.max(f64::MIN_POSITIVE)));
    }
    errors.sort_by(f64::total_cmp);
    errors
}

impl Page<'_> {
    pub fn html(&self) -> String {
        let (title, report) = (escape(self.title), self.report);
        let results = || {
            report.outputs.iter().filter_map(Output::table).filter(|output| output.kind.is_result())
        };
        let parameters = |output: &TableOutput| {
            let rows = output
                .parameters
                .iter()
                .map(|(name, value)| [name.clone(), shortened(&spell(value), 1000)]);
            format!("<h3>{}</h3>\n{}", escape(&output.name), table(["parameter", "values"], rows))
        };
        let errors = results().filter_map(|output| {
            let errors = relative_errors(output);
            let [median, largest] = [*errors.get(errors.len() / 2)?, *errors.last()?]
                .map(|error| format!("{error:.1e}"));
            Some([
                output.name.clone(),
                errors.len().to_string(),
                median,
                largest,
                output.parameters.get("tolerance").map(spell).unwrap_or_default(),
            ])
        });
        let remarks = [self.pipeline.remarks.all(), report.remarks.clone()].concat();
        let warnings = remarks
            .iter()
            .map(ToString::to_string)
            .chain(report.shortfalls.iter().chain(&report.failures).cloned())
            .map(|warning| format!("<p class=\"warning\">{}</p>\n", escape(&warning)));
        let program = format!("qcd-antenna {VERSION}");
        let method =
            [["The program", &program], ["Its method", PAPER]].map(|row| row.map(str::to_owned));
        let settings: String =
            self.set.iter().map(|setting| format!("\n# --set {setting}")).collect();
        format!(
            "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"><meta name=\"viewport\" content=\"width=device-width\">\n\
             <title>{title}</title><link rel=\"icon\" href=\"data:,\"><style>{STYLE}</style></head><body>\n<h1>{title}</h1>\n\
             <p>Computed with qcd-antenna {VERSION}. The method is that of {PAPER}.</p>\n{}\
             <h2>Figures</h2>\n{}<h2>Parameters</h2>\n{}<h2>Errors</h2>\n\
             <p>Numerical errors, relative to the largest of the spectrum's three terms at each point. For other tables they are \
             relative to each curve's largest value.</p>\n{}<h2>Graph</h2>\n{}<h2>What to cite</h2>\n{}<h2>Versions</h2>\n{}\
             <h2>Pipeline</h2>\n<pre>{}</pre>\n</body></html>\n",
            warnings.collect::<String>(),
            self.figures(),
            results().map(parameters).collect::<String>(),
            table(["table", "rows", "median", "largest", "tolerance"], errors),
            self.graph(),
            table(["for", "source"], method.into_iter().chain(citations(self.pipeline))),
            self.versions(),
            escape(&format!("{}{settings}", self.text)),
        )
    }

    /// Embeds the figures as `<img>` elements, so that their fonts and SVG ids do not clash.
    fn figures(&self) -> String {
        let figure = |output: &Output| {
            let Output::Figure { name, table } = output else { return None };
            let (name, (_, svg)) = (escape(name), pictures::files(table).ok()?.next()?);
            Some(format!(
                "<figure><img alt=\"{name}\" src=\"data:image/svg+xml;base64,{}\"><figcaption>{name}</figcaption></figure>\n",
                STANDARD.encode(svg)
            ))
        };
        self.report.outputs.iter().filter_map(figure).collect()
    }

    fn versions(&self) -> String {
        let mut kinds: BTreeMap<_, (usize, BTreeSet<String>)> = BTreeMap::new();
        for &(task, _) in &self.report.tasks {
            let (count, versions) = kinds
                .entry((self.report.graph.kind(task), self.report.graph[task].task.revision()))
                .or_default();
            *count += 1;
            versions.extend(
                self.cache
                    .provenance(self.report.graph[task].key)
                    .map(|provenance| provenance.version),
            );
        }
        let rows = kinds.into_iter().map(|((kind, revision), (count, versions))| {
            [
                kind.to_owned(),
                revision.to_string(),
                count.to_string(),
                Vec::from_iter(versions).join(", "),
            ]
        });
        table(["kind", "revision", "tasks", "computed by release"], rows)
    }

    /// Draws the stages in columns, each to the right of its inputs.
    fn graph(&self) -> String {
        const BOX: (usize, usize) = (132, 40);
        const PITCH: (usize, usize) = (170, 62);
        fn depth(pipeline: &Pipeline, stage: usize) -> usize {
            pipeline.stages[stage]
                .inputs
                .iter()
                .map(|&input| 1 + depth(pipeline, input))
                .max()
                .unwrap_or(0)
        }
        let mut heights: BTreeMap<usize, usize> = BTreeMap::new();
        let place = |stage: usize| {
            let column = depth(self.pipeline, stage);
            let row = heights.entry(column).or_default();
            *row += 1;
            // Every other column is lower, so that an edge which skips it passes between its boxes.
            (2 + column * PITCH.0, 2 + (*row - 1) * PITCH.1 + column % 2 * PITCH.1 / 2)
        };
        let places: Vec<(usize, usize)> = (0..self.pipeline.stages.len()).map(place).collect();
        let (mut edges, mut boxes) = (String::new(), String::new());
        for (stage, &(x, y)) in self.pipeline.stages.iter().zip(&places) {
            for &(left, top) in stage.inputs.iter().map(|&input| &places[input]) {
                edges += &format!(
                    "<path d=\"M{} {}L{x} {}\"/>",
                    left + BOX.0,
                    top + BOX.1 / 2,
                    y + BOX.1 / 2
                );
            }
            let (name, middle) = (escape(&shortened(&stage.name, 18)), x + BOX.0 / 2);
            boxes += &format!(
                "<rect x=\"{x}\" y=\"{y}\" width=\"{}\" height=\"{}\" rx=\"5\" fill=\"#eef3fb\" stroke=\"#555\"/>\
                 <text x=\"{middle}\" y=\"{}\" font-size=\"13\">{name}</text><text x=\"{middle}\" y=\"{}\" font-size=\"11\" fill=\"#555\">{}</text>\n",
                BOX.0,
                BOX.1,
                y + 17,
                y + 32,
                stage.kind.name,
            );
        }
        let (width, height) = places
            .iter()
            .fold((0, 0), |size, (x, y)| (size.0.max(x + BOX.0 + 2), size.1.max(y + BOX.1 + 2)));
        format!(
            "<svg role=\"img\" aria-label=\"The stages and their inputs\" width=\"{width}\" viewBox=\"0 0 {width} {height}\" text-anchor=\"middle\"><g stroke=\"#555\">{edges}</g>\n{boxes}</svg>\n"
        )
    }
}
