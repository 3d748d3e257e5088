//! `rel warranty`.

use clap::{Args, ValueEnum};
use reliability::dist::{AnyBivariate, AnyLife};
use reliability::maint::{Market, TwoDimensionalWarranty, Warranty};
use reliability::num::check;
use reliability::plot::{Axis, Chart, Series};
use reliability::renewal::{Computed, Repair};
use reliability::{Error, Result};

use super::plan::SimulateArgs;
use crate::arguments::LifeArg;
use crate::output::Output;
use crate::text::{Table, number};

const PROFIT: &str = "The most profitable period (amounts are shares of the price)";

#[derive(Debug, Clone, Copy, PartialEq, ValueEnum)]
enum Terms {
    /// A failed unit is replaced, and the period starts again
    Renewing,
    /// Failed units are replaced or repaired until the period from the sale ends
    Fixed,
    /// A failure is refunded the unused share of the price
    ProRata,
}

#[derive(Debug, Args)]
pub(crate) struct WarrantyArgs {
    #[arg(value_enum)]
    terms: Terms,
    /// The life of a new unit; with --usage, its joint life in age and usage
    #[arg(long)]
    life: String,
    /// The period
    #[arg(long, value_name = "T", allow_negative_numbers = true, required_unless_present_any = ["target", "margin"])]
    period: Option<f64>,
    /// The warranty also ends at this usage
    #[arg(long, value_name = "U", allow_negative_numbers = true, requires = "period", conflicts_with_all = ["repair", "refund_exponent", "margin"])]
    usage: Option<f64>,
    /// Instead of a period: find the one with these expected claims, or this expected refund
    #[arg(long, value_name = "X", allow_negative_numbers = true, conflicts_with_all = ["period", "margin"])]
    target: Option<f64>,
    /// The cost of a claim, or of a full refund
    #[arg(long, value_name = "COST", allow_negative_numbers = true)]
    claim_cost: Option<f64>,
    /// Under a fixed warranty, what a failed unit gets: perfect, minimal, kijima1(q=) and so on
    #[arg(long)]
    repair: Option<Repair>,
    /// Under a pro-rata warranty, the refund at age t is 1 - (t / period)^R
    #[arg(long, value_name = "R")]
    refund_exponent: Option<f64>,
    /// What a sale earns before claims
    #[arg(long, value_name = "SHARE", requires = "claim_cost", requires = "market", help_heading = PROFIT)]
    margin: Option<f64>,
    /// A period T brings BASE + GAIN T^EXPONENT sales
    #[arg(long, value_name = "BASE,GAIN,EXPONENT", value_delimiter = ',', group = "market", requires = "margin", help_heading = PROFIT)]
    demand: Vec<f64>,
    /// A failure at t brings another sale with the probability CHANCE (t / T)^EXPONENT
    #[arg(long, value_name = "CHANCE,EXPONENT", value_delimiter = ',', group = "market", requires = "margin", help_heading = PROFIT)]
    repurchase: Vec<f64>,
    /// Charge the claims once, and not for each unit sold
    #[arg(long, requires = "demand", help_heading = PROFIT)]
    claims_charged_once: bool,
    #[command(flatten)]
    simulate: SimulateArgs,
}

impl WarrantyArgs {
    fn warranty<'a>(&self, life: &'a AnyLife) -> Result<Warranty<&'a AnyLife>> {
        match (self.terms, self.repair, self.refund_exponent) {
            (Terms::Renewing, None, None) => Ok(Warranty::renewing(life)),
            (Terms::Fixed, repair, None) => {
                Ok(Warranty::fixed_with_repair(life, repair.unwrap_or_default()))
            }
            (Terms::ProRata, None, exponent) => {
                Warranty::pro_rata_with_exponent(life, exponent.unwrap_or(1.0))
            }
            _ => Err(Error::invalid(
                "--repair belongs to a fixed warranty, and --refund-exponent to a pro-rata one",
            )),
        }
    }

    fn market(&self) -> Result<Option<Market>> {
        let Some((margin, claim_cost)) = self.margin.zip(self.claim_cost) else { return Ok(None) };
        let market = match (&self.demand[..], &self.repurchase[..]) {
            (&[base, gain, exponent], []) => {
                Market::sales(margin, claim_cost, base, gain, exponent)
            }
            ([], &[chance, exponent]) => Market::repurchase(margin, claim_cost, chance, exponent),
            _ => Err(Error::invalid("--demand takes three numbers, and --repurchase two")),
        }?;
        Ok(Some(if self.claims_charged_once { market.with_claims_charged_once() } else { market }))
    }

    fn names(&self) -> (&'static str, &'static str) {
        if self.terms == Terms::ProRata {
            ("expected_refund", "Expected refund, as a share of the price")
        } else {
            ("expected_claims", "Expected claims for each unit sold")
        }
    }

    pub(super) fn run(self, out: &mut Output) -> Result<()> {
        if let Some((period, usage)) = self.period.zip(self.usage) {
            return self.two_dimensional(period, usage, out);
        }
        let life = LifeArg::from(&*self.life).read(out)?;
        let (warranty, market) = (self.warranty(&life)?, self.market()?);
        let period = match (self.period, market) {
            (Some(period), _) => period,
            (None, Some(market)) => warranty.optimize(market)?.period,
            (None, None) => warranty.period_for(self.target.unwrap_or(f64::NAN))?,
        };
        warranty.warnings().iter().for_each(|warning| out.warn(warning));
        let (liability, simulated) = (
            warranty.liability(period)?,
            self.simulate.asked().map(|runs| warranty.simulate(period, runs)).transpose()?,
        );
        let mut table = self.report(&life, period, liability, simulated, out)?;
        if let Some(profit) = market.map(|market| warranty.profit(period, market)).transpose()? {
            out.set("profit", profit);
            table.value("expected profit, in prices", profit);
        }
        out.table(&table);
        let height = |period| {
            market.map_or_else(
                || Ok(warranty.liability(period)?.value),
                |market| warranty.profit(period, market),
            )
        };
        out.plot(|| {
            let points = (0..=80)
                .map(|step| period * f64::from(step) / 50.0)
                .map(|period| Ok((period, height(period)?)));
            let chart = Chart::new("Warranty")
                .with_x_axis(Axis::linear("Period").with_min(0.0))
                .with_y_axis(Axis::linear(if market.is_some() {
                    "Expected profit, in prices"
                } else {
                    self.names().1
                }));
            Ok(chart
                .series(Series::line(points.collect::<Result<Vec<_>>>()?))
                .marker(period, height(period)?, "period")
                .to_svg())
        })
    }

    fn two_dimensional(&self, period: f64, usage: f64, out: &mut Output) -> Result<()> {
        let life: AnyBivariate = self.life.parse()?;
        let warranty = match self.terms {
            Terms::Renewing => TwoDimensionalWarranty::renewing(life.clone()),
            Terms::Fixed => TwoDimensionalWarranty::fixed(life.clone()),
            Terms::ProRata => {
                return Err(Error::invalid("a warranty by age and usage is renewing or fixed"));
            }
        };
        let simulated =
            self.simulate.asked().map(|runs| warranty.simulate(period, usage, runs)).transpose()?;
        let mut table =
            self.report(&life, period, warranty.claims(period, usage)?, simulated, out)?;
        out.set("usage", usage);
        out.table(table.value("usage at which it ends", usage));
        Ok(())
    }

    fn report(
        &self,
        life: &dyn std::fmt::Display,
        period: f64,
        liability: Computed,
        simulated: Option<Computed>,
        out: &mut Output,
    ) -> Result<Table> {
        let ((key, label), mut table) = (self.names(), Table::default());
        let terms = self
            .terms
            .to_possible_value()
            .map(|terms| terms.get_name().to_owned())
            .unwrap_or_default();
        out.line(format!("A {terms} warranty on {life:.5}."));
        out.set("life", life.to_string());
        out.set("terms", terms);
        out.set("period", period);
        out.set(key, liability.value);
        out.set("error", liability.error);
        table.value("period", period).value(&label.to_lowercase(), liability.value);
        if let Some(simulated) = simulated {
            out.set("simulation", simulated);
            table.row([
                "simulated",
                &format!(
                    "{} +/- {}",
                    number(simulated.value),
                    reliability::num::format::rounded(simulated.error, 2)
                ),
            ]);
        }
        if let Some(claim_cost) = self.claim_cost {
            let cost = check::non_negative("claim cost", claim_cost)? * liability.value;
            out.set("expected_cost", cost);
            table.value("expected cost for each unit sold", cost);
        }
        Ok(table)
    }
}
