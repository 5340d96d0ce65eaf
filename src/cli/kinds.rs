//! `antenna kinds`

use crate::kinds::kind::Kind;
use crate::kinds::{KINDS, PARAMETERS};
use crate::parameters::name::Name;

pub fn listing() -> String {
    let of_kind = |kind: &&Kind| {
        let parameters = kind.parameters();
        let always = if kind.is_result() { kind.columns(|_| false) } else { Vec::new() };
        let lists: [(&str, Vec<&str>); 4] = [
            ("inputs", kind.inputs.iter().map(|input| input.name).collect()),
            ("parameters", parameters.into_iter().map(Name::spelling).collect()),
            ("columns", always),
            ("further columns", kind.optional.iter().map(|(name, _)| *name).collect()),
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
