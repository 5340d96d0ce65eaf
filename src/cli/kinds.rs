//! `antenna kinds`

use physics::resolution::accuracy::ERROR;

use crate::config::name::Name;
use crate::kinds::kind::Kind;
use crate::kinds::{KINDS, PARAMETERS};

pub fn listing() -> String {
    let of_kind = |kind: &&Kind| {
        let parameters = if kind.is_plot() { Vec::new() } else { kind.parameters() };
        let lists: [(&str, Vec<&str>); 3] = [
            ("inputs", kind.inputs.iter().map(|input| input.name).collect()),
            ("parameters", parameters.into_iter().map(Name::spelling).collect()),
            (
                "columns",
                [kind.places, kind.values, if kind.is_result() { &[ERROR] } else { &[] }].concat(),
            ),
        ];
        let lines = lists
            .iter()
            .filter(|(_, names)| !names.is_empty())
            .map(|(what, names)| format!("  {what}: {}\n", names.join(", ")));
        format!("{}\n  {}\n{}\n", kind.name, kind.meaning, lines.collect::<String>())
    };
    let meanings =
        PARAMETERS.iter().map(|name| format!("{:18}{}\n", name.spelling(), name.meaning));
    KINDS.iter().map(of_kind).chain(meanings).collect()
}
