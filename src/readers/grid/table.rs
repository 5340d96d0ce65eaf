//! A table with a row for each cell, which has τ, x, y and T among its columns.

use super::evolution::Evolution;
use super::rows::{Columns, Rows};
use crate::readers::data_file::long::LongFile;
use crate::readers::data_file::role::Role;
use crate::readers::format::{About, Format, Input};
use crate::yaml::diagnostic::Diagnostic;

pub const ROLES: [Role; 4] = [Role::TIME, Role::X, Role::Y, Role::TEMPERATURE];
pub const KEYS: [&str; 5] = ["columns", "units", "absent", "x_fm", "y_fm"];

pub struct Table;

/// Refuses the output of v-USPhydro and CCAKE: a line with the time, and then the numbered particles.
pub fn refuse_particles(input: &Input<'_>) -> Result<(), Diagnostic> {
    /// A particle has its number, the time, two coordinates and at least its thermodynamics.
    const FEWEST_FIELDS: usize = 7;
    let text = String::from_utf8_lossy(&input.head);
    let lines =
        Vec::from_iter(text.lines().take(3).map(|line| Vec::from_iter(line.split_whitespace())));
    let is_particle = |index: usize| matches!(&lines[index + 1][..], all @ [number, time, ..] if all.len() >= FEWEST_FIELDS && *number == index.to_string() && lines[0] == [*time]);
    if lines.len() == 3 && (0..2).all(is_particle) {
        return Err(input.fault(
            "this is a list of particles at one time, as v-USPhydro and CCAKE write, and no grid; smooth their temperature onto a grid first",
        ));
    }
    Ok(())
}

impl Format<Evolution> for Table {
    fn about(&self) -> About {
        About { name: "table", title: "a table of cells", keys: &KEYS }
    }

    fn recognises(&self, input: &Input<'_>) -> bool {
        input.is_text()
    }

    fn read(&self, input: &Input<'_>) -> Result<Evolution, Diagnostic> {
        refuse_particles(input)?;
        let (file, mut rows) = (LongFile::open(input.place, &input.name)?, Rows::default());
        if file.head.numeric.len() == 3 {
            let cause = "a grid needs the four columns τ, x, y and T; if this is one time slice, name the folder that holds them all";
            return Err(file.head.fault(0, cause));
        }
        let columns = Columns::find(input, &file.head, ROLES)?;
        rows.begin_file(&file.head.source.name, &columns);
        file.each_row(&columns.all, |line, row| {
            rows.add(line, [row[0], row[1], row[2]], &row[3..], &columns)
        })?;
        rows.into_evolution(input)
    }
}
