//! `rel growth`.

use clap::Args;
use reliability::plot::growth_chart;
use reliability::renewal::{FixPlan, GrowthTest};
use reliability::{ErrorKind, Result};
use serde_json::json;

use crate::arguments::ConfidenceArgs;
use crate::estimates::Estimates;
use crate::output::Output;
use crate::table::{TableArgs, record};
use crate::text::{Table, number};

#[derive(Debug, Args)]
pub(crate) struct GrowthArgs {
    /// The mean time between failures to reach
    #[arg(long, value_name = "MTBF", allow_negative_numbers = true)]
    target: Option<f64>,
    /// The total test time, if the test ran on after the last row
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    end: Option<f64>,
    /// Project the effect of fixes made after the test, from the columns mode and effectiveness
    #[arg(long)]
    project: bool,
    #[command(flatten)]
    confidence: ConfidenceArgs,
    #[command(flatten)]
    table: TableArgs,
}

impl GrowthArgs {
    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        let table = self.table.open(out)?;
        let test = GrowthTest::new(&record(table.repair_data()?, out))?;
        let test = self.end.into_iter().try_fold(test, GrowthTest::with_end)?;
        let confidence = self.confidence.read(out)?;
        let crow = test.crow_amsaa()?.with_confidence(confidence);
        let ending = if test.ends_at_failure() { "at a failure" } else { "at a set time" };
        out.line(format!("Crow-AMSAA: (t / scale)^shape failures in a test of {}, ended {ending}; {confidence} bounds.", number(test.end())));
        let mut rows = Estimates::default();
        out.set("test_time", test.end());
        out.set(
            "parameters",
            json!({"shape": rows.add("shape", crow.shape()), "scale": {"value": crow.scale(), "se": null, "lower": null, "upper": null}}),
        );
        out.set("unbiased_shape", crow.unbiased_shape());
        out.set("growth_rate", rows.add("growth rate", crow.growth_rate()));
        out.set("mtbf", rows.add("MTBF at the end", crow.mtbf()?));
        let time = match self.target.map(|target| crow.time_to_reach(target)).transpose() {
            Err(error) if error.kind() == ErrorKind::NoAnswer => {
                out.warn(error);
                None
            }
            time => time?,
        };
        out.set("time_to_target", time.map(|time| rows.add("test time to the target", time)));
        out.table(&rows.table());
        self.duane(&test, out);
        if self.project {
            project(&table.fix_plan(&test)?, out)?;
        }
        let chart = || {
            growth_chart(&test, &crow, time.map_or(0.0, |time| time.value.min(1e3 * test.end())))
        };
        out.plot(|| Ok(chart().horizontal(self.target.unwrap_or(f64::NAN), "Target").to_svg()))
    }

    fn duane(&self, test: &GrowthTest, out: &mut Output) {
        let Ok(line) = test.duane() else { return out.set("duane", ()) };
        let (mtbf, time) =
            (line.mtbf(test.end()), self.target.and_then(|target| line.time_to_reach(target).ok()));
        let mut table = Table::new(["Duane's line", ""]);
        table.value("growth rate", line.growth_rate()).value("MTBF at the end", mtbf);
        if let Some(time) = time {
            table.value("test time to the target", time);
        }
        out.table(&table);
        out.set("duane", json!({"coefficient": line.coefficient(), "growth_rate": line.growth_rate(), "mtbf": mtbf, "time_to_target": time}));
    }
}

fn project(plan: &FixPlan, out: &mut Output) -> Result<()> {
    let projection = plan.project()?;
    out.table(
        Table::new(["with fixes after the test", "MTBF"])
            .value("as tested", projection.demonstrated_mtbf)
            .value("projected", projection.projected_mtbf)
            .value("potential", projection.potential_mtbf),
    );
    out.set("projection", projection);
    Ok(())
}
