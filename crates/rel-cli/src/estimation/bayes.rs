//! `rel bayes`.

use clap::Args;
use reliability::Result;
use reliability::stats::{LifeData, Posterior, Prior};
use serde_json::json;

use super::present;
use crate::arguments::{ConfidenceArgs, QueryArgs};
use crate::estimates::Estimates;
use crate::output::Output;
use crate::table::TableArgs;
use crate::text::{Table, number};

#[derive(Debug, Args)]
pub(crate) struct BayesArgs {
    /// The known Weibull shape, in H(t) = t^shape / theta; 1 is the exponential
    #[arg(long, default_value_t = 1.0)]
    shape: f64,
    /// The prior is exp(-exposure / theta) / theta^exponent. More values give a table of sensitivity
    #[arg(long, value_name = "A,...", value_delimiter = ',', default_value = "0")]
    prior_exposure: Vec<f64>,
    /// One more than the failures for which the prior stands; with exposure 0, 1 is Jeffreys' prior
    #[arg(long, value_name = "C,...", value_delimiter = ',', default_value = "1")]
    prior_exponent: Vec<f64>,
    #[command(flatten)]
    query: QueryArgs,
    #[command(flatten)]
    confidence: ConfidenceArgs,
    #[command(flatten)]
    table: TableArgs,
}

impl BayesArgs {
    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        let data = self.table.life_data(&[], &[], out)?;
        let (confidence, prior) = (
            self.confidence.read(out)?,
            Prior::new(self.prior_exposure[0], self.prior_exponent[0])?,
        );
        let posterior = Posterior::new(&data, self.shape, prior)?.with_confidence(confidence);
        let mut rows = Estimates::default();
        present::counts(&data, out);
        out.set("shape", self.shape);
        out.set("prior", prior);
        present::estimates(&posterior, &self.query, &mut rows, out)?;
        let [shape, exposure, exponent] =
            [self.shape, prior.exposure(), prior.exponent()].map(number);
        out.line("");
        out.line(format!(
            "H(t) = t^{shape} / theta, with the prior exp(-{exposure} / theta) / theta^{exponent}."
        ));
        out.line(format!(
            "Posterior means and standard deviations, with {confidence} credible intervals."
        ));
        out.table(&rows.table());
        if self.prior_exposure.len() * self.prior_exponent.len() > 1 {
            self.sensitivity(&data, out)
        } else {
            Ok(())
        }
    }

    fn sensitivity(&self, data: &LifeData, out: &mut Output) -> Result<()> {
        let means =
            Posterior::sensitivity(data, self.shape, &self.prior_exposure, &self.prior_exponent)?;
        let cells = |first: String, values: &[f64]| {
            [first].into_iter().chain(values.iter().map(|&x| number(x))).collect::<Vec<_>>()
        };
        let mut table = Table::new(cells("exponent \\ exposure".to_owned(), &self.prior_exposure));
        for (&exponent, row) in self.prior_exponent.iter().zip(&means) {
            table.row(cells(number(exponent), row));
        }
        out.line("");
        out.line("The posterior mean of theta under each prior:");
        out.table(&table);
        out.set("sensitivity", json!({"exposures": self.prior_exposure, "exponents": self.prior_exponent, "theta": means}));
        Ok(())
    }
}
