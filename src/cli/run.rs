//! `antenna run`

use clap::Args;

use super::compute::Compute;
use super::terminal::print;
use crate::run::failure::Failure;
use crate::run::shards::Shard;

/// Compute what the cache lacks, and write the pipeline's tables and figures
#[derive(Args)]
#[command(after_help = "\
Examples:
  antenna run pipelines/paper.yaml
  antenna run spectrum --set rate=htl --set 'x={from: 0.1, to: 10, count: 5, scale: log}'
  antenna run spectrum --stage kernel         an inner table, as out/kernel.csv
  antenna run study.yaml --remote /group/antenna")]
pub struct RunVerb {
    #[command(flatten)]
    compute: Compute,
    /// Only this stage and its inputs. Its table or figure is written, even if it is an inner one
    #[arg(long, value_name = "NAME")]
    stage: Option<String>,
    /// Only fill the cache, with one of N parts of the study; shared/N is what several parts need
    #[arg(long, value_name = "I/N", conflicts_with = "stage")]
    shard: Option<Shard>,
    /// Print every task and its status as JSON
    #[arg(long)]
    json: bool,
}

impl RunVerb {
    pub fn execute(self) -> Result<(), Failure> {
        let finished = self.compute.run(self.stage.as_deref(), self.shard, None)?;
        if self.json {
            print(finished.loaded.json(&finished.report, |_, _| ()))?;
        }
        finished.conclude()
    }
}
