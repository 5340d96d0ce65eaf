//! Lines of text with samples of the curves: the title and the legend.

use crate::markup::{Label, excess};
use crate::spec::{COMMA, Line};
use crate::svg::{Anchor, Position, Stroke, Svg};

const FONT_SIZE: f64 = 9.5;
const LINE_HEIGHT: f64 = 14.0;
const SAMPLE_WIDTH: f64 = 24.0;
const SAMPLE_GAP: f64 = 4.0;
const ENTRY_GAP: f64 = 13.0;

struct LegendItem {
    sample: Option<Stroke>,
    label: Label,
}

impl LegendItem {
    fn width(&self) -> f64 {
        self.sample.map_or(0.0, |_| SAMPLE_WIDTH + SAMPLE_GAP) + FONT_SIZE * self.label.width
    }
}

fn width(entries: &[LegendItem]) -> f64 {
    entries.iter().map(|entry| entry.width() + ENTRY_GAP).sum::<f64>() - ENTRY_GAP
}

fn line_excess(entries: &[LegendItem]) -> [f64; 2] {
    excess(entries.iter().map(|entry| &entry.label), FONT_SIZE)
}

/// `title` in the fewest lines that fit into `room`, and those about equally long.
fn wrapped(title: &str, room: f64) -> Vec<String> {
    let parts = Vec::from_iter(title.split(COMMA).filter(|part| !part.is_empty()));
    if parts.iter().any(|part| Label::parse(part).is_err()) {
        return vec![title.to_owned()];
    }
    let within = |room: f64| {
        let mut lines: Vec<String> = Vec::new();
        for part in &parts {
            let longer = lines.last().map(|line| format!("{line}{COMMA}{part}"));
            let fits = |line: &String| {
                Label::parse(line).is_ok_and(|label| FONT_SIZE * label.width <= room)
            };
            match longer.filter(fits) {
                Some(longer) => *lines.last_mut().expect("it was made of that") = longer,
                None => lines.push((*part).to_owned()),
            }
        }
        lines
    };
    let fewest = within(room);
    let mut narrower = (10..20).map(|twentieths| within(room * f64::from(twentieths) / 20.0));
    narrower.find(|lines| lines.len() == fewest.len()).unwrap_or(fewest)
}

fn items(group: &[(Stroke, String)]) -> impl Iterator<Item = LegendItem> {
    group.iter().map(|(stroke, text)| LegendItem { sample: Some(*stroke), label: Label::new(text) })
}

pub struct Legend {
    lines: Vec<Vec<LegendItem>>,
    is_centred: bool,
}

impl Legend {
    /// One entry beneath another.
    pub fn column(groups: &[Vec<(Stroke, String)>]) -> Self {
        let lines = groups.iter().flat_map(|group| items(group)).map(|item| vec![item]);
        Self { lines: lines.collect(), is_centred: false }
    }

    /// Groups share a line if they all fit into `room`. Otherwise each starts its own, and wraps.
    pub fn heading(title: &str, groups: &[Vec<(Stroke, String)>], room: f64) -> Self {
        let mut groups: Vec<Vec<LegendItem>> = groups
            .iter()
            .filter(|group| !group.is_empty())
            .map(|group| items(group).collect())
            .collect();
        if groups.iter().map(|group| width(group) + ENTRY_GAP).sum::<f64>() <= room {
            groups = vec![groups.into_iter().flatten().collect()];
        }
        let text = |line: &String| vec![LegendItem { sample: None, label: Label::new(line) }];
        let mut lines = Vec::from_iter(wrapped(title, room).iter().map(text));
        for group in groups {
            let mut line = Vec::new();
            for entry in group {
                if !line.is_empty() && width(&line) + ENTRY_GAP + entry.width() > room {
                    lines.push(std::mem::take(&mut line));
                }
                line.push(entry);
            }
            lines.extend((!line.is_empty()).then_some(line));
        }
        Self { lines, is_centred: true }
    }

    pub fn width(&self) -> f64 {
        self.lines.iter().map(|line| width(line)).fold(0.0, f64::max)
    }

    pub fn height(&self) -> f64 {
        self.lines.iter().map(|line| LINE_HEIGHT + line_excess(line).iter().sum::<f64>()).sum()
    }

    pub fn draw(&self, svg: &mut Svg, (left, mut top): Position) {
        for line in &self.lines {
            let [above, below] = line_excess(line);
            let indent = if self.is_centred { 0.5 * (self.width() - width(line)) } else { 0.0 };
            let (mut x, baseline) = (left + indent, top + FONT_SIZE + above);
            top += above + LINE_HEIGHT + below;
            for entry in line {
                if let Some(stroke) = entry.sample {
                    let y = baseline - 0.27 * FONT_SIZE;
                    match stroke.line {
                        Line::Symbols(_) => svg.lines(&[[(x + 0.75 * SAMPLE_WIDTH, y)]], stroke),
                        _ => svg.lines(&[[(x, y), (x + SAMPLE_WIDTH, y)]], stroke),
                    }
                }
                svg.text(&entry.label, FONT_SIZE, (x + entry.width(), baseline), Anchor::End);
                x += entry.width() + ENTRY_GAP;
            }
        }
    }
}
