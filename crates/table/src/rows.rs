//! Rows as structs, so that the compiler checks the names of their columns.

use crate::columns::numbers;
use crate::table::{BadColumn, Table};

/// A struct of numbers that is one row of a table.
pub trait Row: Sized {
    /// The coordinate columns (independent variables), such as the angle.
    const PLACES: &[&str] = &[];
    /// The result columns. All other columns, such as errors, come after these.
    const VALUES: &[&str] = &[];

    fn names() -> Vec<&'static str>;
    /// Calls `take` with each number of the row, in the order of [`Self::names`].
    fn put(&self, take: &mut impl FnMut(f64));
    /// Builds a row from the numbers that `next` returns, in the order of [`Self::names`].
    fn get(next: &mut impl FnMut() -> f64) -> Self;

    fn to_table(rows: &[Self]) -> Table {
        let names = Self::names();
        let mut columns = Vec::from_iter(names.iter().map(|_| Vec::with_capacity(rows.len())));
        for row in rows {
            let mut columns = columns.iter_mut();
            row.put(&mut |number| columns.next().expect("each number has a name").push(number));
        }
        Table::new(names.into_iter().zip(columns.into_iter().map(numbers)))
            .expect("each row fills each column")
    }

    fn read(table: &Table) -> Result<Vec<Self>, BadColumn> {
        let columns = Self::names().into_iter().map(|name| table.exactly(name, table.rows()));
        let columns = columns.collect::<Result<Vec<_>, _>>()?;
        let row = |row: usize| {
            let mut columns = columns.iter();
            Self::get(&mut || columns.next().expect("each number has a name")[row])
        };
        Ok((0..table.rows()).map(row).collect())
    }
}

/// A value that can be stored as a table, and read back from one.
pub trait Tabular: Sized {
    fn into_table(self) -> Table;
    fn from_table(table: &Table) -> Result<Self, BadColumn>;
    /// Checks that [`Self::from_table`] would succeed.
    fn check(table: &Table) -> Result<(), BadColumn>;
}

impl<R: Row> Tabular for Vec<R> {
    fn into_table(self) -> Table {
        R::to_table(&self)
    }

    fn from_table(table: &Table) -> Result<Self, BadColumn> {
        R::read(table)
    }

    fn check(table: &Table) -> Result<(), BadColumn> {
        R::names().into_iter().try_for_each(|name| table.numbers(name).map(drop))
    }
}

impl Tabular for Table {
    fn into_table(self) -> Table {
        self
    }

    fn from_table(table: &Table) -> Result<Self, BadColumn> {
        Ok(table.clone())
    }

    fn check(_: &Table) -> Result<(), BadColumn> {
        Ok(())
    }
}

/// Declares a struct of numbers that is a [`Row`]. Each field has the name of its column, and the last field
/// may be a nested row.
#[macro_export]
macro_rules! row {
    ($(#[$about:meta])* pub struct $name:ident {
        places: [$($place:ident),*],
        values: [$($value:ident),*],
        $(others: [$($other:ident),*],)?
        $(rest: $rest:ident: $kind:ty,)?
    }) => {
        $(#[$about])*
        #[derive(Debug, Clone, Copy, Default, PartialEq)]
        #[allow(non_snake_case, reason = "columns have the paper's symbols")]
        pub struct $name {
            $(pub $place: f64,)* $(pub $value: f64,)* $($(pub $other: f64,)*)? $(pub $rest: $kind,)?
        }

        impl $crate::Row for $name {
            const PLACES: &[&str] = &[$(stringify!($place)),*];
            const VALUES: &[&str] = &[$(stringify!($value)),*];

            fn names() -> Vec<&'static str> {
                [Self::PLACES, Self::VALUES, $(&[$(stringify!($other)),*],)? $(&<$kind as $crate::Row>::names(),)?].concat()
            }

            fn put(&self, take: &mut impl FnMut(f64)) {
                $(take(self.$place);)* $(take(self.$value);)* $($(take(self.$other);)*)? $($crate::Row::put(&self.$rest, take);)?
            }

            fn get(next: &mut impl FnMut() -> f64) -> Self {
                Self { $($place: next(),)* $($value: next(),)* $($($other: next(),)*)? $($rest: $crate::Row::get(next),)? }
            }
        }
    };
}

/// Expands to the name of a column of a [`row!`], and fails to compile if the row lacks that column.
#[macro_export]
macro_rules! column_name {
    ($row:ty, $field:ident) => {{
        let _ = std::mem::offset_of!($row, $field);
        stringify!($field)
    }};
}
