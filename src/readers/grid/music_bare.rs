//! MUSIC's `evolution_xyeta.dat`: T, μ_B, vx, vy and vz of every cell, as floats or as text, without coordinates.
//!
//! `OutputEvolutionDataXYEta`, in `src/grid_info.cpp` of MUSIC, writes it in the order τ, η, y and x.

use super::evolution::{Cells, Evolution, Midrapidity, wants_flow};
use super::nodes::Nodes;
use crate::readers::data_file::long::LongFile;
use crate::readers::floats::{each_record, floats};
use crate::readers::format::{About, Format, Input};
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::foreign::is_binary;
use crate::yaml::input_files;

pub const FILE: &str = "evolution_xyeta";
const GEOMETRY_FILE: &str = "hydro_info_header_h";
const WIDTH: usize = 5;
/// No cell is hotter than this, in GeV.
const HOTTEST: f64 = 2.0;
/// The velocity along the beam is about tanh η. A plane whose mean is beyond this is not at midrapidity.
const FASTEST_AT_MIDRAPIDITY: f64 = 0.2;

pub struct MusicBare;

fn is_cell(cell: &[f64]) -> bool {
    matches!(cell, [temperature, _, vx, vy, vz] if (0.0..HOTTEST).contains(temperature) && vx * vx + vy * vy + vz * vz <= 1.0)
}

/// Returns the nodes of τ, x, y and η from MUSIC's file `name`, which has lines such as `const int MUSIC_real_nx = 201;`.
fn described(input: &Input<'_>, name: &str) -> Result<[Nodes; 4], Diagnostic> {
    let source = input_files::open(input.place, name)?;
    let fault = |cause: String| Diagnostic::about(&source.name, cause);
    let number = |key: &str| {
        let value = source
            .text
            .split(';')
            .filter_map(|line| line.split_once('='))
            .find(|(name, _)| name.trim().ends_with(key));
        value
            .and_then(|(_, value)| value.trim().parse::<f64>().ok())
            .ok_or_else(|| fault(format!("it gives no number for {key}")))
    };
    let centred = |axis: &str| {
        let (count, step) =
            (number(&format!("MUSIC_real_n{axis}"))?, number(&format!("MUSIC_d{axis}"))?);
        Nodes::new(-0.5 * step * (count - 1.0), step, Some(count)).map_err(fault)
    };
    let times = Nodes::new(number("MUSIC_tau0")?, number("MUSIC_dtau")?, None).map_err(fault)?;
    Ok([times, centred("x")?, centred("y")?, centred("eta")?])
}

/// Returns the nodes of τ, x, y and η, and a remark if they are not from the keys.
fn geometry(input: &Input<'_>) -> Result<([Nodes; 4], Option<String>), Diagnostic> {
    let has_keys = MusicBare.about().keys.iter().any(|key| input.key(key).is_some());
    if let Some(name) = input.beside(GEOMETRY_FILE).filter(|_| !has_keys) {
        return Ok((
            described(input, &name)?,
            Some(format!("with the nodes of `{name}`, centred on 0")),
        ));
    }
    let what = "where its cells are, which MUSIC's `music_input` does";
    let [times, xs, ys] = Nodes::given(input, ["tau_fm", "x_fm", "y_fm"], what)?;
    let [eta] = match input.key("eta") {
        Some(_) => Nodes::given(input, ["eta"], what)?,
        None => [Nodes { from: 0.0, step: 1.0, count: Some(1) }],
    };
    Ok(([times, xs, ys, eta], None))
}

impl Format<Evolution> for MusicBare {
    fn about(&self) -> About {
        About {
            name: "music_bare",
            title: "MUSIC's evolution without a header",
            keys: &["tau_fm", "x_fm", "y_fm", "eta"],
        }
    }

    fn recognises(&self, input: &Input<'_>) -> bool {
        if is_binary(&input.head) {
            // Without a negative number, these might as well be temperatures alone.
            let numbers = Vec::from_iter(floats(&input.head).map(f64::from));
            return input.file_name().starts_with(FILE)
                || (numbers.chunks_exact(WIDTH).all(is_cell)
                    && numbers.iter().any(|&own| own < 0.0));
        }
        let text = String::from_utf8_lossy(&input.head);
        let row =
            |line: &str| line.split_whitespace().map(str::parse).collect::<Result<Vec<f64>, _>>();
        let is_plain = |(lines, _): (&str, &str)| {
            lines.lines().all(|line| row(line).is_ok_and(|cell| is_cell(&cell)))
        };
        let is_named = input.file_name().starts_with(FILE) && input.key("x_fm").is_some();
        input.is_text()
            && input.key("columns").is_none()
            && (is_named || text.rsplit_once('\n').is_some_and(is_plain))
    }

    fn read(&self, input: &Input<'_>) -> Result<Evolution, Diagnostic> {
        let ([times, xs, ys, eta], remark) = geometry(input)?;
        let [nx, ny, planes] =
            [xs.counted(input, "x_fm")?, ys.counted(input, "y_fm")?, eta.counted(input, "eta")?];
        let middle = Midrapidity::among(&eta.first(planes)).map_err(|cause| input.fault(cause))?;
        let (mut cells, mut count, mut along_beam) =
            (Cells::new([nx, ny], wants_flow(input)?), 0, 0.0);
        let mut take = |temperature: f64, [vx, vy, vz]: [f64; 3]| {
            let (index, plane) = (count % (nx * ny), count / (nx * ny));
            count += 1;
            along_beam += if plane == 0 { vz / (nx * ny) as f64 } else { 0.0 };
            match middle.weight(plane % planes) {
                0.0 => Ok(()),
                weight => {
                    // The velocity in the frame that moves along the beam with the cell.
                    let velocity = [vx, vy].map(|own| own / (1.0 - vz * vz).sqrt());
                    cells.add(
                        [plane / planes, index % nx, index / nx],
                        weight,
                        temperature,
                        velocity,
                    )
                }
            }
        };
        if is_binary(&input.head) {
            each_record(input, 0, WIDTH, |cell| {
                take(cell.get(0), [2, 3, 4].map(|field| cell.get(field)))
            })?;
        } else {
            let file = LongFile::open(input.place, &input.name)?;
            let columns = Some(file.head.numeric.clone()).filter(|columns| columns.len() == WIDTH);
            let columns = columns.ok_or_else(|| {
                file.head.fault(0, "expected the five columns T, μ_B, vx, vy and vz")
            })?;
            file.each_row(&columns, |_, cell| take(cell[0], [cell[2], cell[3], cell[4]]))?;
        }
        if planes == 1 && input.key("eta").is_none() && along_beam.abs() > FASTEST_AT_MIDRAPIDITY {
            Nodes::given(
                input,
                ["eta"],
                "what its rapidities are, and by its velocities it has several",
            )?;
        }
        if count % (nx * ny * planes) != 0 {
            return Err(input.fault(format!(
                "its {count} cells are no whole number of times, each of {nx} × {ny} × {planes} cells in x, y and η; it is cut off, or has other nodes"
            )));
        }
        times.check_count(input, "tau_fm", cells.times())?;
        let times = times.first(cells.times());
        Ok(Evolution {
            remarks: remark.into_iter().chain(middle.remark).collect(),
            ..cells.into_evolution(times, [xs, ys], true)
        })
    }
}
