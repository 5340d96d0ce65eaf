//! A JSON Schema of the pipeline format, for editors.

use figure::spec::{Colour, LegendPlace, Line};
use serde_json::{Value, json};

use super::{KINDS, PARAMETERS};
use crate::parameters::models::collision::{BJORKEN_KEYS, GRID_KEYS};
use crate::parameters::models::events::EVENTS_KEYS;
use crate::parameters::models::glauber::{GLAUBER_KEYS, NUCLEUS_KEYS};
use crate::parameters::models::jets::{JETS_TABLE_KEYS, NAMED_JETS, POWER_LAW_KEYS};
use crate::parameters::models::profile::PROFILE_TABLE_KEYS;
use crate::parameters::models::rate::{RATE_TABLE_KEYS, RATES, closed_forms};
use crate::parameters::models::starts::STARTS_KEYS;
use crate::parameters::name::{Domain, Name};
use crate::parameters::parameter::{ENDLESS, MATCH, METHODS, SCALES, SCREENINGS, SOLVERS};
use crate::readers::grid::FORMAT_KEYS;
use crate::readers::overlays::styles;

/// The version of the YAML format.
pub const FORMAT: f64 = 1.0;
pub const TOP_KEYS: [&str; 4] = ["version", "stages", "anchors", "set"];
pub const STAGE_KEYS: [&str; 4] = ["kind", "inputs", "output", "if_file"];
pub const PLOT_KEYS: [&str; 16] = [
    "title",
    "x",
    "y",
    "map",
    "rows",
    "columns",
    "panels",
    "colour",
    "line",
    "legend",
    "ratio",
    "difference",
    "marks",
    "overlay",
    "labels",
    "panel_size",
];

fn object(properties: Value, required: &[&str]) -> Value {
    json!({"type": "object", "properties": properties, "required": required, "additionalProperties": false})
}

fn one_or_more(item: Value) -> Value {
    json!({"anyOf": [item, {"type": "array", "items": item, "minItems": 1}]})
}

fn described(mut schema: Value, text: &str) -> Value {
    schema["description"] = text.into();
    schema
}

fn joined(mut fields: Value, more: Value) -> Value {
    for (name, field) in more.as_object().into_iter().flatten() {
        fields[name] = field.clone();
    }
    fields
}

/// Returns a schema that suggests the names of `choices`, and accepts them in either letter case.
fn choice<T>(choices: &[(&str, T)]) -> Value {
    let names: Vec<&str> = choices.iter().map(|(name, _)| *name).collect();
    let any_case = |letter: char| {
        if letter == '_' {
            "[-_ ]".to_owned()
        } else {
            format!("[{letter}{}]", letter.to_ascii_uppercase())
        }
    };
    let patterns: Vec<String> =
        names.iter().map(|name| name.chars().map(any_case).collect()).collect();
    json!({"anyOf": [{"enum": names}, {"type": "string", "pattern": format!("^({})$", patterns.join("|"))}]})
}

/// Returns a number's schema. It accepts text too, for quoted numbers and for `1e-3` in YAML 1.1.
fn number(bounds: Value) -> Value {
    json!({"anyOf": [joined(json!({"type": "number"}), bounds), {"type": "string", "pattern": r"^\s*[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?\s*(/\s*\d+\.?\d*\s*)?$"}]})
}

fn parameter(about: Name) -> Value {
    let bounded =
        number(json!({"minimum": about.limit.range.start(), "maximum": about.limit.range.end()}));
    let law = object(
        json!({"t0": number(json!({})), "exponent": number(json!({}))}),
        &["t0", "exponent"],
    );
    let range = json!({"from": bounded, "to": bounded, "count": number(json!({"minimum": 2})), "step": number(json!({})), "scale": choice(&SCALES)});
    let option = |&key: &&'static str| {
        (
            key,
            json!({"type": if ["columns", "rows", "scale", "tails", "band"].contains(&key) { json!("array") } else { json!(["string", "number", "boolean", "array"]) }}),
        )
    };
    let table = |keys: &[&'static str]| object(keys.iter().map(option).collect(), &keys[..1]);
    let starts = json!({"anyOf": [{"type": "string"}, table(&STARTS_KEYS), {"type": "null"}]});
    let mut grid = table(&[&GRID_KEYS[..], &FORMAT_KEYS].concat());
    let any = number(json!({}));
    for key in ["tau_fm", "x_fm", "y_fm", "eta"] {
        grid["properties"][key] =
            object(json!({"from": any, "to": any, "step": any, "count": any}), &["from"]);
    }
    grid["properties"]["columns"] = json!({"type": ["array", "object"]});
    grid["properties"]["starts"] = starts.clone();
    let mut events = table(&[&EVENTS_KEYS[..], &FORMAT_KEYS].concat());
    for key in FORMAT_KEYS {
        events["properties"][key] = grid["properties"][key].clone();
    }
    events["properties"]["starts"] = one_or_more(starts.clone());
    let bjorken = object(BJORKEN_KEYS.iter().map(option).collect(), &BJORKEN_KEYS[..2]);
    let mut glauber = object(GLAUBER_KEYS.iter().map(option).collect(), &GLAUBER_KEYS[..2]);
    let nucleus = object(NUCLEUS_KEYS.iter().map(option).collect(), &NUCLEUS_KEYS);
    glauber["properties"]["nucleus"] = one_or_more(json!({"anyOf": [{"type": "string"}, nucleus]}));
    let decay = object(
        json!({"exponential": object(json!({"t0": number(json!({}))}), &["t0"])}),
        &["exponential"],
    );
    let value = match about.domain {
        Domain::Rate => json!({"anyOf": [choice(&RATES), table(&RATE_TABLE_KEYS)]}),
        Domain::Starts => starts,
        Domain::Jets => {
            let law = object(POWER_LAW_KEYS.iter().map(option).collect(), &POWER_LAW_KEYS);
            json!({"anyOf": [choice(&*NAMED_JETS), object(json!({"power_law": law}), &["power_law"]), table(&JETS_TABLE_KEYS)]})
        }
        Domain::Count => json!({"anyOf": [bounded, {"type": "null"}]}),
        Domain::Screening => choice(&SCREENINGS),
        Domain::Solver => json!({"anyOf": [choice(&SOLVERS), {"type": "null"}]}),
        Domain::Word { choices, .. } if about.is_switch() => {
            json!({"anyOf": [choice(choices), {"type": ["boolean", "null"]}]})
        }
        Domain::Word { choices, .. } => json!({"anyOf": [choice(choices), {"type": "null"}]}),
        Domain::Method => choice(&METHODS),
        Domain::Profile => {
            json!({"anyOf": [choice(&[("brick", ())]), object(json!({"power_law": law}), &["power_law"]), decay, table(&PROFILE_TABLE_KEYS), object(json!({"bjorken": bjorken}), &["bjorken"]), grid, events, object(json!({"glauber": glauber}), &["glauber"])]})
        }
        Domain::Number { .. } => {
            let mut forms = vec![bounded, object(range, &["from", "to"]), json!({"type": "null"})];
            forms.extend((about == Name::LENGTH).then(|| choice(&ENDLESS)));
            let rates = one_or_more(choice(&Vec::from_iter(closed_forms())));
            let matched = object(json!({MATCH: rates}), &[MATCH]);
            forms.extend((about == Name::PHYSICAL_TRANSPORT).then_some(matched));
            json!({"anyOf": forms})
        }
    };
    described(one_or_more(value), about.meaning)
}

fn sweep() -> Value {
    let parameters = json!({"$ref": "#/definitions/parameters"});
    let name = json!({"enum": PARAMETERS.iter().map(|about| about.limit.name).collect::<Vec<_>>()});
    json!({
        "parameters": parameters,
        "in_step": {"type": ["array", "null"], "items": one_or_more(name), "description": "Parameters whose lists run in step instead of as a product."},
        "cases": {"type": ["object", "null"], "additionalProperties": parameters, "description": "Named sets of parameters to compare."},
    })
}

fn plot() -> Value {
    let (text, scalar) =
        (json!({"type": "string"}), json!({"type": ["string", "number", "object"]}));
    let pair = json!({"type": "array", "items": number(json!({})), "minItems": 2, "maxItems": 2});
    let axis_fields = json!({"column": one_or_more(text.clone()), "label": text, "scale": choice(&SCALES), "range": pair});
    let axis = json!({"anyOf": [one_or_more(text.clone()), object(axis_fields.clone(), &[])]});
    let encoding = |style: Value| json!({"anyOf": [one_or_more(text.clone()), object(json!({"by": one_or_more(text.clone()), "styles": one_or_more(style)}), &[])]});
    let strip = object(joined(axis_fields, json!({"to": scalar})), &["to"]);
    let filter = json!({"type": "object", "additionalProperties": one_or_more(scalar.clone())});
    let panel = object(json!({"title": text, "where": filter}), &["where"]);
    let colour = json!({"anyOf": [choice(&Colour::NAMED), {"type": "string", "pattern": "^#[0-9a-fA-F]{6}$"}]});
    let edges = one_or_more(json!({"type": ["string", "number"]}));
    let mark = object(json!({"x": edges, "y": edges, "label": text, "colour": colour}), &[]);
    let chosen = json!({"type": "array", "minItems": 2, "maxItems": 2});
    let errors = json!({"type": ["string", "number", "array", "null"]});
    let overlay = json!({"table": text, "columns": errors, "rows": chosen, "block": number(json!({})), "object": text, "against": errors, "edges": errors, "x_errors": errors, "errors": errors, "scale": pair, "name": text, "colour": colour, "style": choice(&styles()), "where": filter});
    json!({
        "title": described(text.clone(), "Stands above the figure. By default, the fixed parameters."),
        "x": described(axis.clone(), "The horizontal axis."),
        "map": described(axis.clone(), "The columns to show as colours: across the transverse plane, or for a spectrum across the Lund plane."),
        "y": described(axis, "The vertical axis, of one column or several."),
        "rows": described(text.clone(), "A row of panels for each value of this parameter."),
        "columns": described(text.clone(), "A column of panels for each value of this parameter."),
        "panels": described(one_or_more(panel), "Panels side by side, each with some of the curves."),
        "colour": described(encoding(colour), "What the colours stand for."),
        "line": described(encoding(choice(&Line::NAMED)), "What the line styles stand for."),
        "legend": described(choice(&LegendPlace::NAMED), "Where the legend stands. By default, where it meets no curve."),
        "ratio": described(strip.clone(), "A strip of ratios beneath each panel."),
        "difference": described(strip, "A strip of differences beneath each panel, with their errors as a band."),
        "marks": described(one_or_more(mark), "Lines at a number or at the values of a column, or shaded ranges between two of those."),
        "overlay": described(one_or_more(object(overlay, &["table"])), "Points or curves from files, beside the results."),
        "labels": {"type": "object", "additionalProperties": {"type": ["string", "object"]}, "description": "A symbol for a column, or labels for its values."},
        "panel_size": described(pair, "A panel's width and height, in points."),
    })
}

pub fn schema() -> Value {
    let kinds = Vec::from_iter(KINDS.iter().map(|kind| (kind.name, kind)));
    let meanings = KINDS.iter().map(|kind| format!("{}: {}\n", kind.name, kind.meaning));
    let common = json!({
        "kind": described(choice(&kinds), &meanings.collect::<String>()),
        "inputs": {"type": ["string", "array"], "items": {"type": "string"}, "description": "The stages that feed this one. By default it gets those of the solver that it needs."},
        "if_file": {"type": "string", "description": "Without this file, the stage and those that it feeds are left out."},
        "output": {"type": "string", "description": "The name of its files, without an extension."},
    });
    let stage = json!({
        "if": {"properties": {"kind": choice(&[("plot", ())])}},
        "then": object(joined(common.clone(), plot()), &["kind"]),
        "else": object(joined(common, sweep()), &["kind"]),
    });
    let top = json!({
        "version": {"enum": [FORMAT as u32, FORMAT.to_string()], "description": "The version of this format."},
        "set": described(one_or_more(json!({"type": "object"})), "Overrides, which act as `--set` does, in their order."),
        "anchors": {"description": "A place for YAML anchors. Nothing here is read."},
        "stages": {"type": "object", "additionalProperties": stage, "minProperties": 1},
    });
    let parameters: Value =
        PARAMETERS.iter().map(|&name| (name.spelling(), parameter(name))).collect();
    let header = json!({
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "qcd-antenna pipeline",
        "definitions": {"parameters": joined(object(parameters, &[]), json!({"type": ["object", "null"]}))},
    });
    joined(object(joined(top, sweep()), &["stages"]), header)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parameters::sweep::SWEEP_KEYS;

    #[test]
    fn it_has_the_keys_that_are_read() {
        let schema = schema();
        let stage = &schema["properties"]["stages"]["additionalProperties"];
        for (part, mut read) in [
            (&schema, [&TOP_KEYS[..], &SWEEP_KEYS].concat()),
            (&stage["then"], [&STAGE_KEYS[..], &PLOT_KEYS].concat()),
            (&stage["else"], [&STAGE_KEYS[..], &SWEEP_KEYS].concat()),
        ] {
            read.sort_unstable();
            assert_eq!(Vec::from_iter(part["properties"].as_object().unwrap().keys()), read);
        }
    }
}
