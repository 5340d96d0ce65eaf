//! Groups a table's rows by the values in its columns.

use std::collections::HashMap;

use table::{BadColumn, Cell, Column, Table};

use crate::spec::{COMMA, Figure, Filter, QUANTITY};

/// A partition of the rows into groups, which are numbered in order of first appearance.
#[derive(Clone)]
pub struct Groups {
    pub of_row: Vec<usize>,
    /// The first row of each group.
    pub firsts: Vec<usize>,
}

impl Groups {
    fn by<K: Eq + std::hash::Hash>(keys: impl Iterator<Item = K>) -> Self {
        let (mut known, mut firsts) = (HashMap::new(), Vec::new());
        let number = |(row, key): (usize, K)| {
            *known.entry(key).or_insert_with(|| {
                firsts.push(row);
                firsts.len() - 1
            })
        };
        Self { of_row: keys.enumerate().map(number).collect(), firsts }
    }
}

/// A table with one row for each point that is drawn.
pub struct Data<'a> {
    pub figure: &'a Figure,
    pub table: Table,
    /// A missing x is stored as infinity: such a row holds for every x, and is drawn as a horizontal line.
    pub x: Vec<f64>,
    pub y: Vec<f64>,
    /// If x is a column of words, their labels. They stand at x = 1, 2, … in their order of appearance.
    pub categories: Vec<String>,
}

impl<'a> Data<'a> {
    pub fn new(figure: &'a Figure, mut table: Table) -> Result<Self, BadColumn> {
        let rows = table.rows();
        let quantities = figure.y.iter().flat_map(|name| std::iter::repeat_n(name, rows));
        let y = figure
            .y
            .iter()
            .map(|name| table.numbers(name))
            .collect::<Result<Vec<_>, _>>()?
            .concat();
        if figure.y.len() > 1 {
            table = Table::stacked(figure.y.iter().map(|_| &table))?;
        }
        let mut words = Vec::new();
        let x = if let Column::Texts(texts) = table.column(&figure.x)? {
            let mut places = HashMap::new();
            let mut place = |text: &str| {
                *places.entry(text.to_owned()).or_insert_with(|| {
                    words.push(figure.describe(&figure.x, &text.into()));
                    words.len() as f64
                })
            };
            texts
                .iter()
                .map(|text| text.filter(|text| !text.is_empty()).map_or(f64::INFINITY, &mut place))
                .collect()
        } else {
            let numbers = table.numbers(&figure.x)?.iter();
            numbers.map(|&x| if x.is_nan() { f64::INFINITY } else { x }).collect()
        };
        let table = table.with(QUANTITY, table::texts(quantities));
        Ok(Self { figure, table, x, y, categories: words })
    }

    pub fn passes(&self, row: usize, filter: &Filter) -> bool {
        let allows = |(name, values): (&String, &Vec<Cell>)| {
            self.table.column(name).is_ok_and(|column| values.contains(&column.cell(row)))
        };
        filter.iter().all(allows)
    }

    /// Groups the rows that agree in all of `columns`.
    pub fn groups<'n>(
        &self,
        columns: impl IntoIterator<Item = &'n String>,
    ) -> Result<Groups, BadColumn> {
        let whole = Groups { of_row: vec![0; self.y.len()], firsts: vec![0] };
        columns.into_iter().try_fold(whole, |groups, name| self.divide(&groups, name))
    }

    pub fn divide(&self, groups: &Groups, name: &str) -> Result<Groups, BadColumn> {
        match self.table.column(name)? {
            Column::Numbers(values) => {
                Ok(Groups::by(groups.of_row.iter().zip(values.iter().map(|value| value.to_bits()))))
            }
            Column::Texts(values) => Ok(Groups::by(groups.of_row.iter().zip(values))),
            Column::Files(_) => Err(BadColumn(name.to_owned())),
        }
    }

    /// Returns the indices of the `groups` in which some row has a y value.
    pub fn drawn(&self, groups: &Groups) -> Vec<usize> {
        self.drawn_where(groups, |_| true)
    }

    /// Like [`Self::drawn`], but counts only the rows that are in some panel.
    pub fn shown(&self, groups: &Groups) -> Vec<usize> {
        let panels = &self.figure.panels;
        self.drawn_where(groups, |row| {
            panels.is_empty() || panels.iter().any(|panel| self.passes(row, &panel.filter))
        })
    }

    fn drawn_where(&self, groups: &Groups, counts: impl Fn(usize) -> bool) -> Vec<usize> {
        let mut has_value = vec![false; groups.firsts.len()];
        for (row, &group) in groups.of_row.iter().enumerate() {
            has_value[group] = has_value[group] || (!self.y[row].is_nan() && counts(row));
        }
        (0..has_value.len()).filter(|&group| has_value[group]).collect()
    }

    /// Splits `groups` by the column `name`, and returns whether more groups are drawn as a result.
    pub fn refine(&self, groups: &mut Groups, name: &str) -> Result<bool, BadColumn> {
        let count = self.drawn(groups).len();
        let finer = self.divide(groups, name)?;
        let tells_more = self.drawn(&finer).len() > count;
        *groups = finer;
        Ok(tells_more)
    }

    /// Splits `groups` by each parameter other than `except`. Returns the parameters that added drawn groups.
    pub fn divide_further(
        &self,
        groups: &mut Groups,
        except: Option<&str>,
    ) -> Result<Vec<String>, BadColumn> {
        let names = self.figure.parameters.iter().map(String::as_str).chain([QUANTITY]);
        let mut telling = Vec::new();
        for name in names.filter(|&name| Some(name) != except) {
            telling.extend(self.refine(groups, name)?.then(|| name.to_owned()));
        }
        Ok(telling)
    }

    /// Describes the values of `row` in `columns`, for a legend or a title.
    pub fn describe<'n>(
        &self,
        row: usize,
        columns: impl IntoIterator<Item = &'n String>,
    ) -> Result<String, BadColumn> {
        let cell = |name: &'n String| Ok((name, self.table.column(name)?.cell(row)));
        let mut cells = columns.into_iter().map(cell).collect::<Result<Vec<_>, BadColumn>>()?;
        // Missing values are mentioned only if all are missing.
        if cells.iter().any(|(_, cell)| applies(cell)) {
            cells.retain(|(_, cell)| applies(cell));
        }
        let mut parts =
            Vec::from_iter(cells.iter().map(|(name, cell)| self.figure.describe(name, cell)));
        parts.retain(|part| !part.is_empty());
        Ok(parts.join(COMMA))
    }

    /// Returns the figure's title. The default lists the single-valued parameters that are not in `identity`.
    pub fn title(&self, identity: &[String]) -> Result<String, BadColumn> {
        let mut parts = Vec::new();
        for name in self.figure.caption.iter().filter(|name| !identity.contains(name)) {
            let column = self.table.column(name)?;
            let cells = self.groups([name])?.firsts.into_iter().map(|row| column.cell(row));
            if let [only] = &Vec::from_iter(cells.filter(applies))[..] {
                parts.push(self.figure.describe(name, only));
            }
        }
        Ok(self.figure.title.clone().unwrap_or(parts.join(COMMA)))
    }
}

fn applies(cell: &Cell) -> bool {
    match cell {
        Cell::Number(value) => !value.is_nan(),
        Cell::Text(text) => !text.is_empty(),
    }
}
