//! A pipeline as the user declared it: stages, their inputs and their parameters.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use flow::store::remote::bundle::Files;
use petgraph::algo::{tarjan_scc, toposort};
use petgraph::graph::{DiGraph, NodeIndex};

use super::edits::{Edit, Edited};
use super::optional::{LeftOut, present};
use crate::kinds::kind::Kind;
use crate::kinds::schema::{FORMAT, PLOT_KEYS, STAGE_KEYS, TOP_KEYS};
use crate::kinds::{KINDS, PARAMETERS};
use crate::parameters::name::Name;
use crate::parameters::overrides::Override;
use crate::parameters::sweep::{ParameterSpace, SWEEP_KEYS, Sweep};
use crate::readers::overlays::{OverlayTable, overlay_table};
use crate::yaml::diagnostic::{Diagnostic, Place};
use crate::yaml::hints::unknown;
use crate::yaml::node::{Node, Yaml};
use crate::yaml::remarks::Remarks;
use crate::yaml::source::Source;

const MAX_STAGES: usize = 10_000;
const MAX_NAME_BYTES: usize = 100;

pub struct Stage {
    pub name: String,
    pub kind: &'static Kind,
    /// The indices of the input stages.
    pub inputs: Vec<usize>,
    /// The name of its files, without the extension.
    pub output: Option<String>,
    pub sweep: Sweep,
    pub overlays: Vec<OverlayTable>,
    /// Whether it runs its own sweep. If not, it runs only what later stages ask of it.
    pub sweeps: bool,
    /// Whether the stage was added because another stage needs it, rather than declared.
    pub is_implied: bool,
    pub place: Place,
    pub node: Node,
}

pub struct Pipeline {
    pub stages: Vec<Stage>,
    /// The source text of the pipeline, and then that of each override.
    sources: Vec<Arc<Source>>,
    /// The parameters of which an override has changed one key.
    edits: Vec<Edit>,
    left_out: LeftOut,
    pub remarks: Remarks,
}

impl Pipeline {
    pub fn new(
        root: &Node,
        overrides: impl Iterator<Item = Result<Override, Diagnostic>>,
    ) -> Result<Self, Diagnostic> {
        if let Some(version) = root.get("version")
            && version.number()? != FORMAT
        {
            return Err(version.error(format!(
                "this release reads pipelines of version {FORMAT}; a newer one may read this file"
            )));
        }
        let given = overrides.collect::<Result<Vec<_>, _>>()?;
        let values = [root].into_iter().chain(given.iter().map(|own| &own.value));
        let sources = values.map(|node| node.place.source.clone()).collect();
        let written = root.get("set").map(Override::listed).transpose()?.unwrap_or_default();
        let Edited { root, overrides, edits } =
            Edited::new(root, written.into_iter().chain(given).collect())?;
        let top = root.fields(&[&TOP_KEYS[..], &SWEEP_KEYS].concat())?;
        let (shared, declared) =
            (Sweep::default().updated(top, &PARAMETERS)?, top.required("stages")?);
        if !(1..=MAX_STAGES).contains(&declared.entries()?.len()) {
            return Err(declared.error(format!("a pipeline needs from 1 to {MAX_STAGES} stages")));
        }
        let (kept, left_out) = present(declared)?;
        let stages = kept.into_iter().map(|(name, node)| stage(name, node, &shared));
        let mut pipeline = Self {
            stages: with_implied(stages.collect::<Result<_, _>>()?),
            sources,
            edits,
            left_out,
            remarks: root.place.source.remarks.clone(),
        };
        pipeline.connect()?;
        pipeline.check_cycles()?;
        pipeline.derive_averages()?;
        pipeline.stages.iter().try_for_each(|stage| pipeline.check_inputs(stage))?;
        pipeline.assign_roles()?;
        overrides.into_iter().try_for_each(|given| pipeline.set(given))?;
        for stage in pipeline.stages.iter_mut().filter(|stage| stage.sweeps) {
            stage.sweep.settle_overrides();
        }
        pipeline.inherit_sweeps();
        Ok(pipeline)
    }

    /// Returns the input files of the pipeline, and then those of each override.
    pub fn tables(&self) -> Vec<Files> {
        self.sources.iter().map(|source| source.files()).collect()
    }

    pub fn sources(&self) -> &[Arc<Source>] {
        &self.sources
    }

    pub fn override_count(&self) -> usize {
        self.sources.len() - 1
    }

    /// Returns the paths of the input files that were read.
    pub fn paths(&self) -> Vec<PathBuf> {
        self.sources.iter().flat_map(|source| source.paths()).collect()
    }

    /// Returns the stage that solves the curves of `stage`: an average's input, or else that stage itself.
    pub fn solved_by<'a>(&'a self, stage: &'a Stage) -> &'a Stage {
        if stage.kind.is_average() { &self.stages[stage.inputs[0]] } else { stage }
    }

    /// Returns each parameter of `stage` that an override has changed, whole or in a key, with that override.
    pub fn changes<'a>(&'a self, stage: &'a Stage) -> impl Iterator<Item = (Name, &'a Place)> {
        let owner = self.solved_by(stage);
        let is_own = |edit: &&Edit| edit.stage.as_ref().is_none_or(|name| *name == owner.name);
        let whole = stage.sweep.overrides.iter().map(|(name, setting)| (*name, &setting.place));
        whole.chain(self.edits.iter().filter(is_own).map(|edit| (edit.name, &edit.place)))
    }

    pub fn find(&self, name: &str) -> Result<usize, String> {
        let found =
            self.stages.iter().position(|stage| stage.name == name).or_else(|| self.implied(name));
        found.ok_or_else(|| match self.left_out.get(name) {
            Some(file) => {
                format!("stage `{name}` is left out, as there is no file `{}`", file.display())
            }
            None => unknown("stage", name, self.stages.iter().map(|stage| stage.name.as_str())),
        })
    }

    /// Returns the implied stage of the kind `name`.
    fn implied(&self, name: &str) -> Option<usize> {
        self.stages
            .iter()
            .take_while(|stage| stage.is_implied)
            .position(|stage| stage.kind.name == name)
    }

    /// Returns `stage` if it has the kind `name`, or else the stage of that kind that feeds it most directly.
    pub fn nearest(&self, stage: usize, name: &str) -> Option<usize> {
        let inputs = || self.stages[stage].inputs.iter().copied();
        let direct =
            [stage].into_iter().chain(inputs()).find(|&stage| self.stages[stage].kind.name == name);
        direct.or_else(|| inputs().find_map(|input| self.nearest(input, name)))
    }

    /// Returns whether `target` is `stage` or feeds it, directly or indirectly.
    pub fn feeds(&self, target: usize, stage: usize) -> bool {
        target == stage || self.stages[stage].inputs.iter().any(|&input| self.feeds(target, input))
    }

    fn connect(&mut self) -> Result<(), Diagnostic> {
        let indices: HashMap<String, usize> = self
            .stages
            .iter()
            .enumerate()
            .map(|(index, stage)| (stage.name.clone(), index))
            .collect();
        for index in 0..self.stages.len() {
            if self.stages[index].implies_inputs() {
                let kinds = self.stages[index].kind.inputs.iter();
                self.stages[index].inputs =
                    kinds.filter_map(|kind| self.implied(kind.name)).collect();
                continue;
            }
            let named = self.stages[index]
                .node
                .get("inputs")
                .filter(|node| !node.is_null())
                .map_or(&[][..], Node::items);
            let find = |node: &Node| {
                let name = node.text()?;
                indices
                    .get(&name)
                    .copied()
                    .map_or_else(|| self.find(&name).map_err(|cause| node.error(cause)), Ok)
            };
            self.stages[index].inputs = named.iter().map(find).collect::<Result<_, _>>()?;
        }
        Ok(())
    }

    fn check_cycles(&self) -> Result<(), Diagnostic> {
        let edges =
            self.stages.iter().enumerate().flat_map(|(to, stage)| {
                stage.inputs.iter().map(move |&from| (from as u32, to as u32))
            });
        let graph = DiGraph::<(), ()>::from_edges(edges);
        let Err(cycle) = toposort(&graph, None) else { return Ok(()) };
        // Finding a cycle's stages is recursive, so in a large graph only one stage is named.
        let components = if graph.node_count() <= 500 { tarjan_scc(&graph) } else { Vec::new() };
        let is_cycle = |members: &Vec<NodeIndex>| {
            members.len() > 1 || graph.contains_edge(members[0], members[0])
        };
        let mut members =
            components.into_iter().find(is_cycle).unwrap_or_else(|| vec![cycle.node_id()]);
        members.sort();
        let names: Vec<String> = members
            .iter()
            .map(|member| format!("`{}`", self.stages[member.index()].name))
            .collect();
        Err(self.stages[members[0].index()]
            .inputs_place()
            .error(format!("the inputs form a cycle through {}", names.join(", "))))
    }

    fn check_inputs(&self, stage: &Stage) -> Result<(), Diagnostic> {
        let fail = |cause: String| {
            Err(stage.inputs_place().error(format!("stage `{}` {cause}", stage.name)))
        };
        let kinds: Vec<&'static Kind> =
            stage.inputs.iter().map(|&input| self.stages[input].kind).collect();
        // An average's inputs were checked when its kind was derived from them.
        if stage.kind.is_average() {
            return Ok(());
        }
        if stage.kind.is_plot() {
            return match kinds[..] {
                _ if (1..kinds.len())
                    .any(|index| stage.inputs[..index].contains(&stage.inputs[index])) =>
                {
                    fail("has an input twice".to_owned())
                }
                [_, ..] if kinds.iter().all(|kind| kind.is_result()) => Ok(()),
                _ => fail(format!(
                    "needs one input or more, each of a kind with results: {}",
                    Vec::from_iter(
                        KINDS.iter().filter(|kind| kind.is_result()).map(|kind| kind.name)
                    )
                    .join(", ")
                )),
            };
        }
        if let Some(missing) = stage.kind.inputs.iter().find(|kind| !kinds.contains(kind)) {
            return fail(format!("is missing an input of kind {}", missing.name));
        }
        match (0..kinds.len()).find(|&index| {
            !stage.kind.inputs.contains(&kinds[index]) || kinds[..index].contains(&kinds[index])
        }) {
            Some(index) => fail(format!(
                "has no use for the input `{}`, of kind {}",
                self.stages[stage.inputs[index]].name, kinds[index].name
            )),
            None => Ok(()),
        }
    }

    /// Decides which stages sweep and which write files.
    fn assign_roles(&mut self) -> Result<(), Diagnostic> {
        let mut uses = vec![(false, false); self.stages.len()];
        for stage in &self.stages {
            for &input in &stage.inputs {
                let (plotted, solved_with) = &mut uses[input];
                *if stage.kind.is_plot() || stage.kind.is_average() {
                    plotted
                } else {
                    solved_with
                } = true;
            }
        }
        let mut files = HashMap::new();
        for (stage, (plotted, solved_with)) in self.stages.iter_mut().zip(uses) {
            // A stage that nothing uses would otherwise be computed and never seen.
            if !plotted && !solved_with {
                stage.output.get_or_insert_with(|| stage.name.clone());
            }
            let is_tabulated = stage.kind.is_result() && stage.output.is_some();
            stage.sweeps = !stage.kind.is_plot() && (plotted || is_tabulated || !solved_with);
            if let Some(key) =
                SWEEP_KEYS.iter().find(|key| !stage.sweeps && stage.node.get(key).is_some())
            {
                return Err(stage.place.error(format!(
                    "stage `{}` cannot have `{key}`: it runs what the stages after it ask for",
                    stage.name
                )));
            }
            // Some file systems ignore case.
            if let Some(output) = &stage.output
                && let Some(other) =
                    files.insert((output.to_lowercase(), stage.kind.is_plot()), stage.name.clone())
            {
                return Err(stage.place.error(format!(
                    "stages `{other}` and `{}` would both write `{output}`",
                    stage.name
                )));
            }
        }
        Ok(())
    }

    fn set(&mut self, Override { target, value }: Override) -> Result<(), Diagnostic> {
        let fail = |cause: String| value.error(cause);
        let (stages, name) = match target.rsplit_once('.') {
            None => (0..self.stages.len(), target.as_str()),
            Some((stage, name)) => match self.find(stage).map_err(fail)? {
                index if self.stages[index].sweeps => (index..index + 1, name),
                _ => return Err(fail(format!("stage `{stage}` has no parameters of its own"))),
            },
        };
        let name = Name::find(name, &PARAMETERS).map_err(fail)?;
        if target.contains('.') {
            self.check_own(&self.stages[stages.start], name).map_err(fail)?;
        }
        let setting = name.setting(&value)?;
        for stage in &mut self.stages[stages] {
            stage.sweep.set(name, &setting);
        }
        Ok(())
    }
}

impl Stage {
    pub fn spaces(&self) -> Result<Vec<ParameterSpace>, Diagnostic> {
        self.sweep.spaces(&self.kind.parameters(), self.kind.places)
    }

    /// Returns whether the stage names no inputs. For a result, an empty list counts as none.
    fn implies_inputs(&self) -> bool {
        self.node
            .get("inputs")
            .is_none_or(|node| node.is_null() || (self.kind.is_result() && node.items().is_empty()))
    }

    pub fn inputs_place(&self) -> &Place {
        self.node.get("inputs").map_or(&self.place, |node| &node.place)
    }
}

/// Prepends one implied stage for each kind of input that is needed but not named. A `declared` stage is
/// never used instead, because feeding another stage would change what it writes.
fn with_implied(mut declared: Vec<Stage>) -> Vec<Stage> {
    for &kind in KINDS.iter().rev() {
        let needs_it = |stage: &&Stage| stage.implies_inputs() && stage.kind.inputs.contains(&kind);
        let Some(place) = declared.iter().find(needs_it).map(|user| user.place.clone()) else {
            continue;
        };
        let mut name = kind.implied_name.to_owned();
        while declared.iter().any(|stage| stage.name == name) {
            name.insert_str(0, "implied-");
        }
        let node = Node { value: Yaml::Null, place: place.clone() };
        let stage = Stage {
            name,
            kind,
            inputs: Vec::new(),
            output: None,
            sweep: Sweep::default(),
            overlays: Vec::new(),
            sweeps: false,
            is_implied: true,
            place,
            node,
        };
        declared.insert(0, stage);
    }
    declared
}

fn stage(name: &Node, node: &Node, shared: &Sweep) -> Result<Stage, Diagnostic> {
    let kinds = Vec::from_iter(KINDS.iter().map(|&kind| (kind.name, kind)));
    let Some(kind) = node.get("kind") else {
        node.fields(&[&STAGE_KEYS[..], &SWEEP_KEYS, &PLOT_KEYS].concat())?;
        return Err(name.error("the stage has no `kind`"));
    };
    let kind = kind.choice("kind", &kinds)?;
    let own_keys = if kind.is_plot() { &PLOT_KEYS[..] } else { &SWEEP_KEYS };
    let fields = node.fields(&[&STAGE_KEYS, own_keys].concat())?;
    Ok(Stage {
        name: file_name(name)?,
        kind,
        inputs: Vec::new(),
        output: fields.optional("output", file_name)?,
        sweep: shared.updated(fields, &PARAMETERS)?,
        overlays: fields.optional("overlay", |node| node.each(overlay_table))?.unwrap_or_default(),
        sweeps: false,
        is_implied: false,
        place: name.place.clone(),
        node: node.clone(),
    })
}

/// Reads a name, and refuses any that could lead outside the output folder.
fn file_name(node: &Node) -> Result<String, Diagnostic> {
    let name = node.text()?;
    let is_plain =
        name.chars().all(|character| character.is_alphanumeric() || "-_.".contains(character));
    if is_plain && name.starts_with(char::is_alphanumeric) && name.len() <= MAX_NAME_BYTES {
        return Ok(name);
    }
    Err(node.expected(&format!("a name of up to {MAX_NAME_BYTES} letters, digits, `-`, `_` or `.`, starting with a letter or a digit")))
}
