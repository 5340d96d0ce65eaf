//! The values of `jets`: the spectra of quark and gluon jets.

use std::sync::{Arc, LazyLock};

use physics::JetSpectra;
use table::digits::short;

use super::name::ModelName;
use super::tables::each_file;
use crate::readers::jet_spectra;
use crate::yaml::diagnostic::Diagnostic;
use crate::yaml::input_files;
use crate::yaml::node::Node;

pub const JETS_TABLE_KEYS: [&str; 6] = ["table", "name", "columns", "rows", "block", "unit"];
pub const POWER_LAW_KEYS: [&str; 2] = ["index", "quark_fraction"];

/// The spectra that have a name. The first is the default.
pub static NAMED_JETS: LazyLock<[(&str, Arc<JetsModel>); 2]> = LazyLock::new(|| {
    [
        ("lhc_5020", "jets at 5.02 TeV", JetSpectra::lhc_5020()),
        ("rhic_200", "jets at 200 GeV", rhic()),
    ]
    .map(|(name, label, spectra)| {
        let model =
            JetsModel { spectra, name: ModelName::labelled(name, [label; 2].map(str::to_owned)) };
        (name, model.into())
    })
});

#[derive(Debug, Clone, PartialEq)]
pub struct JetsModel {
    pub spectra: JetSpectra,
    pub name: ModelName,
}

fn rhic() -> JetSpectra {
    let lines = include_str!("../../../pipelines/data/jets-rhic.txt").lines();
    let row = |line: &str| {
        let numbers = line.split(' ').map(str::parse).collect::<Result<Vec<f64>, _>>().ok()?;
        Some([0, 1, 2, 1, 2].map(|column| numbers[column]))
    };
    JetSpectra::from_table(&Vec::from_iter(lines.filter_map(row))).expect("the table is sound")
}

pub fn jets(node: &Node) -> Result<Vec<Arc<JetsModel>>, Diagnostic> {
    if node.get("table").is_some() {
        let fields = node.fields(&JETS_TABLE_KEYS)?;
        return each_file(
            fields.required("table")?,
            fields.get("name"),
            |path| !path.is_dir(),
            |place, naming| {
                let spectra = jet_spectra::read(input_files::open(place, &naming.file)?, fields)?;
                let name =
                    naming.with_digest("tabulated jets", spectra.table().expect("it is one").0);
                Ok(Arc::new(JetsModel { spectra, name }))
            },
        );
    }
    if !node.is_map() {
        let others = "or write {table: FILE} or {power_law: {index: 6, quark_fraction: 0.5}}";
        let named = node.choice("spectrum of jets", &*NAMED_JETS);
        return Ok(vec![
            named.map_err(|fault| node.error(format!("{}; {others}", fault.cause())))?,
        ]);
    }
    let law = node.fields(&["power_law", "table"])?.required("power_law")?;
    let fields = law.fields(&POWER_LAW_KEYS)?;
    let [indices, fractions] = POWER_LAW_KEYS.map(|key| fields.required(key)?.each(Node::number));
    let (mut models, fractions) = (Vec::new(), fractions?);
    for index in indices? {
        for &fraction in &fractions {
            let spectra =
                JetSpectra::power_law(index, fraction).map_err(|error| law.error(error))?;
            let [index, fraction] = [index, fraction].map(short);
            let brief = format!(r"$p_\mathrm{{T}}^{{-{index}}}$");
            let labels = [brief.clone(), format!("{brief}, quark fraction {fraction}")];
            let name = ModelName::labelled(
                &format!("power_law(index={index}, quark_fraction={fraction})"),
                labels,
            );
            models.push(Arc::new(JetsModel { spectra, name }));
        }
    }
    Ok(models)
}
