//! `rel bivariate-renewal`.

use clap::Args;
use reliability::Result;
use reliability::dist::AnyBivariate;
use reliability::num::format;
use reliability::renewal::BivariateRenewal;

use super::renewal::counts;
use super::set_fields;
use crate::output::Output;
use crate::text::{Table, number};

#[derive(Debug, Args)]
pub(crate) struct BivariateArgs {
    /// The age and usage at failure: fgm, hunter, bivariate-normal, marshall-olkin or stochastic-usage
    #[arg(long)]
    life: AnyBivariate,
    /// The limit on age
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    age: f64,
    /// The limit on usage
    #[arg(long, value_name = "U", allow_negative_numbers = true)]
    usage: f64,
    /// The age and usage that a repair takes up, for the availability
    #[arg(long, value_name = "LIFE")]
    repair_time: Option<AnyBivariate>,
    /// The distribution of the count
    #[arg(long, conflicts_with = "repair_time")]
    counts: bool,
    /// The relative error allowed
    #[arg(long, default_value = "1e-5")]
    tolerance: f64,
}

impl BivariateArgs {
    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        let process = BivariateRenewal::new(&self.life)?.with_tolerance(self.tolerance);
        out.line(format!(
            "{}, within the age {} and the usage {}.",
            self.life,
            number(self.age),
            number(self.usage)
        ));
        let mut table = Table::default();
        let error = if let Some(repair_time) = &self.repair_time {
            let state = process.availability(repair_time, self.age, self.usage)?;
            table
                .value("expected failures", state.expected_failures)
                .value("expected repairs", state.expected_repairs);
            table
                .value("up at the first limit reached", state.at_first_limit)
                .value("up through both limits", state.availability);
            set_fields(state, out);
            state.error
        } else {
            let count = process.expected_failures(self.age, self.usage)?;
            table.value("expected failures", count.value);
            out.set("expected_failures", count.value);
            out.set("error", count.error);
            count.error
        };
        out.table(table.row(["error", &format::rounded(error, 1)]));
        if self.counts {
            counts(&process.count_distribution(self.age, self.usage)?, "failures", out)?;
        }
        Ok(())
    }
}
