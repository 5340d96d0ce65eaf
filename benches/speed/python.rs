//! A call from Python against the library's function. `python3` must have the package.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use qcd_antenna::{Emitter, Jet, Medium, Method, Rate, energy_loss};
use serde_json::{Value, json};

use super::{Outcome, angles, fastest, seconds, solve, typical};

pub fn python() -> Outcome {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/speed/python.py");
    let mut child =
        Command::new("python3").arg(script).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let mut orders = child.stdin.take().expect("it is piped");
    let mut times = BufReader::new(child.stdout.take().expect("it is piped")).lines();
    let mut compare = |name: &str, kind: &str, given: Value, library: &dyn Fn() -> f64| {
        let mut call = |is_new: bool, more: Value| -> f64 {
            let mut given = given.clone();
            more.as_object()
                .into_iter()
                .flatten()
                .for_each(|(key, value)| given[key] = value.clone());
            writeln!(orders, "{}", json!([kind, given, is_new])).ok();
            times.next().and_then(|line| line.ok()?.parse().ok()).expect("python3 has qcd_antenna")
        };
        let [own, others @ ..] = fastest(40, || {
            [
                library(),
                call(true, json!({})),
                call(true, json!({"jobs": 1})),
                call(false, json!({"jobs": 1})),
                call(false, json!({"jobs": 1, "n0L": 4.9})),
            ]
        });
        println!(
            "{name}: {:.1} ms; a call, that on one thread, repeated, with another opacity / that = {:.3?}",
            1e3 * own,
            others.map(|time| time / own)
        );
    };
    let angles = angles(200);
    for (rate, name) in [(Rate::Yukawa, "yukawa"), (Rate::Htl, "htl")] {
        let given = json!({"rate": name, "n0L": 5, "Rc": 1, "x": 1, "theta_over_dn": angles});
        compare(name, "spectrum", given, &|| {
            seconds(|| solve(&typical(rate.clone()), &angles, 1e-3))
        });
    }
    let jet = Jet::new(Rate::Htl, Method::Full, Medium::brick(5.0)?, Emitter::Gluon, 2.0);
    let given = json!({"rate": "htl", "n0L": 5, "emitter": "gluon", "Rc": 1, "cone_over_dn": 2, "x_min": 0.2, "x_max": 50});
    compare("a loss", "energy_loss", given, &|| {
        seconds(|| energy_loss(&jet, 0.2..50.0, 0.3, 1e-3))
    });
    drop(orders);
    child.wait()?;
    Ok(())
}
