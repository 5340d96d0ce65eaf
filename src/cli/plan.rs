//! `antenna plan`

use std::collections::{BTreeMap, HashMap};

use clap::Args;
use flow::execute::Status;
use flow::graph::TaskId;

use super::request::Request;
use super::terminal::{counted, print};
use crate::pipeline::definition::Pipeline;
use crate::run::explain::reasons;
use crate::run::failure::Failure;
use crate::run::session::Report;

/// Say what `run` would compute and why, without computing or writing anything
#[derive(Args)]
#[command(after_help = "\
Examples:
  antenna plan spectrum --set n0L=4.6
  antenna plan paper --dot | dot -Tsvg > graph.svg")]
pub struct PlanVerb {
    #[command(flatten)]
    request: Request,
    /// Only this stage and its inputs
    #[arg(long, value_name = "NAME")]
    stage: Option<String>,
    /// Print the graph of stages in Graphviz's DOT language
    #[arg(long, conflicts_with = "json")]
    dot: bool,
    /// Print every task, its status and its reason as JSON
    #[arg(long)]
    json: bool,
}

/// A stage's tasks that would run, and its others.
type StageTally = (Vec<TaskId>, usize);

impl PlanVerb {
    pub fn execute(self) -> Result<(), Failure> {
        let (loaded, cache) = self.request.load()?;
        let (pipeline, report) = (&loaded.pipeline, loaded.dry_run(self.stage.as_deref(), &cache)?);
        if self.dot {
            return print(dot(pipeline, &tally(pipeline, &report)));
        }
        let reasons = reasons(pipeline, &report, &cache, &loaded.origin);
        if self.json {
            return print(loaded.json(&report, |id, task| {
                task["reason"] = reasons.get(&id).map(String::as_str).into()
            }));
        }
        print(text(pipeline, &tally(pipeline, &report), &reasons))
    }
}

fn tally(pipeline: &Pipeline, report: &Report) -> Vec<StageTally> {
    let mut tallies = vec![StageTally::default(); pipeline.stages.len()];
    for &(task, status) in &report.tasks {
        let (pending, others) = &mut tallies[report.graph[task].stage];
        if status == Status::Pending { pending.push(task) } else { *others += 1 }
    }
    tallies
}

fn text(pipeline: &Pipeline, tallies: &[StageTally], reasons: &HashMap<TaskId, String>) -> String {
    const SHOWN: usize = 5;
    let width = pipeline.stages.iter().map(|stage| stage.name.chars().count()).max().unwrap_or(0);
    let mut lines = Vec::new();
    for (stage, (pending, others)) in pipeline
        .stages
        .iter()
        .zip(tallies)
        .filter(|(_, (pending, others))| pending.len() + others > 0)
    {
        lines.push(format!("{:width$}  {} to run, {others} up to date", stage.name, pending.len()));
        let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
        pending
            .iter()
            .filter_map(|task| reasons.get(task))
            .for_each(|reason| *counts.entry(reason).or_default() += 1);
        let mut counts = Vec::from_iter(counts);
        counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        counts.truncate(SHOWN);
        lines.extend(
            counts.iter().map(|(reason, count)| format!("{:width$}    {count} × {reason}", "")),
        );
        let rest = pending.len() - counts.iter().map(|(_, count)| count).sum::<usize>();
        lines.extend((rest > 0).then(|| format!("{:width$}    and {rest} more", "")));
    }
    lines.push(match tallies.iter().map(|(pending, _)| pending.len()).sum() {
        0 => "Nothing to compute.".to_owned(),
        pending => {
            format!("{} to run, and more if a curve needs a finer grid.", counted(pending, "task"))
        }
    });
    lines.join("\n") + "\n"
}

/// Stage names hold no character that DOT would have to escape.
fn dot(pipeline: &Pipeline, tallies: &[StageTally]) -> String {
    let mut dot = "digraph pipeline {\n  rankdir=LR;\n  node [shape=box];\n".to_owned();
    for (stage, (pending, others)) in pipeline.stages.iter().zip(tallies) {
        let (name, style) = (&stage.name, if pending.is_empty() { "solid" } else { "filled" });
        dot += &format!(
            "  \"{name}\" [label=\"{name}\\n{}\\n{} of {} to run\", style={style}];\n",
            stage.kind.name,
            pending.len(),
            pending.len() + others
        );
        dot.extend(
            stage
                .inputs
                .iter()
                .map(|&input| format!("  \"{}\" -> \"{name}\";\n", pipeline.stages[input].name)),
        );
    }
    dot + "}\n"
}
