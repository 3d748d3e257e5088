//! `warranty`: the claims under a warranty, and the period to offer.

use rel_dist::{AnyBivariate, AnyLife};
use rel_maint::{Market, TwoDimensionalWarranty, Warranty};
use rel_num::check;
use rel_plot::{Axis, Chart, Series};
use rel_renewal::{Computed, Repair};
use rel_study_derive::{Options, Words, answer};

use crate::parts::evenly;
use crate::session::Session;
use crate::words::number;
use crate::{Cell, Document, Drawing, Error, Grid, LifeSource, Present, Result, Sampling};

const PROFIT: &str = "The most profitable period (amounts are shares of the price)";

/// What a buyer gets for a failure.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Words)]
#[non_exhaustive]
pub enum WarrantyTerms {
    /// A failed unit is replaced, and the period starts again.
    Renewing,
    /// Failed units are replaced or repaired until the period from the sale ends.
    Fixed,
    /// A failure is refunded the unused share of the price.
    ProRata,
}

/// The claims under a warranty, and the period to offer.
#[derive(Debug, Clone, Options)]
pub struct WarrantyRequest {
    /// What a buyer gets for a failure.
    #[option(positional)]
    terms: WarrantyTerms,
    /// The life of a new unit; with `usage`, its joint life in age and usage.
    life: LifeSource,
    /// The period.
    #[option(value = "T", required_unless = "target margin")]
    period: Option<f64>,
    /// The warranty also ends at this usage.
    #[option(value = "U", requires = "period", conflicts = "repair refund-exponent margin target")]
    usage: Option<f64>,
    /// Instead of a period: find the one with these expected claims, or this expected refund.
    #[option(value = "X", conflicts = "period margin")]
    target: Option<f64>,
    /// The cost of a claim, or of a full refund.
    #[option(value = "COST")]
    claim_cost: Option<f64>,
    /// Under a fixed warranty, what a failed unit gets: `perfect`, `minimal`, `kijima1(q=)` and so
    /// on.
    repair: Option<Repair>,
    /// Under a pro-rata warranty, the refund at age t is 1 - (t / period)^R.
    #[option(value = "R")]
    refund_exponent: Option<f64>,
    /// A claim at the time t after the sale counts exp(-rate t) times in costs, profits and the
    /// target.
    #[option(value = "RATE", conflicts = "usage")]
    discount_rate: Option<f64>,
    /// What a sale earns before claims.
    #[option(value = "SHARE", requires = "claim-cost", heading = PROFIT)]
    #[option(requires_any = "demand repurchase")]
    margin: Option<f64>,
    /// A period T brings BASE + GAIN T^EXPONENT sales.
    #[option(value = "BASE,GAIN,EXPONENT", requires = "margin", heading = PROFIT)]
    demand: Vec<f64>,
    /// A failure at t brings another sale with the probability CHANCE (t / T)^EXPONENT.
    #[option(value = "CHANCE,EXPONENT", requires = "margin", heading = PROFIT)]
    #[option(conflicts = "demand")]
    repurchase: Vec<f64>,
    /// Charge the claims once, and not for each unit sold.
    #[option(requires = "demand", heading = PROFIT)]
    claims_charged_once: bool,
    /// A simulation, as a check.
    #[option(flatten, optional)]
    sampling: Sampling,
}

/// What a warranty costs for each unit sold.
#[answer]
pub struct WarrantyAnswer {
    /// The life, as text.
    pub life: String,
    /// What a buyer gets for a failure.
    pub terms: WarrantyTerms,
    /// The period.
    pub period: f64,
    /// The usage at which it ends too.
    #[optional]
    pub usage: Option<f64>,
    /// The mean number of claims, under a renewing or fixed warranty.
    #[optional]
    pub expected_claims: Option<f64>,
    /// The mean refund as a share of the price, under a pro-rata warranty.
    #[optional]
    pub expected_refund: Option<f64>,
    /// The numerical error of either.
    pub error: f64,
    /// Either as a present value, if there is a discount rate.
    #[optional]
    pub present_value: Option<Computed>,
    /// Either as simulated, or its present value if there is one.
    #[optional]
    pub simulation: Option<Computed>,
    /// The mean cost of the claims, discounted if there is a rate.
    #[optional]
    pub expected_cost: Option<f64>,
    /// The mean profit, in prices.
    #[optional]
    pub profit: Option<f64>,
    rounded_life: String,
    chart: Drawing,
}

impl WarrantyTerms {
    fn liability(self) -> &'static str {
        match self {
            Self::ProRata => "Expected refund, as a share of the price",
            _ => "Expected claims for each unit sold",
        }
    }
}

impl WarrantyRequest {
    pub(crate) fn solve(&self, session: &mut Session) -> Result<WarrantyAnswer> {
        match self.period.zip(self.usage) {
            Some((period, usage)) => self.by_age_and_usage(period, usage),
            None => self.by_age(session),
        }
    }

    fn by_age(&self, session: &mut Session) -> Result<WarrantyAnswer> {
        let life = session.life(&self.life)?;
        let undiscounted = self.warranty(life.clone())?;
        let warranty =
            undiscounted.clone().with_discount_rate(self.discount_rate.unwrap_or(0.0))?;
        let market = self.market()?;
        session.warn(warranty.coded_warnings());

        let period = match (self.period, market) {
            (Some(period), _) => period,
            (None, Some(market)) => warranty.optimize(market)?.period,
            (None, None) => warranty.period_for(self.target.unwrap_or(f64::NAN))?,
        };
        let liability = undiscounted.liability(period)?;
        let present_value = self.discount_rate.map(|_| warranty.liability(period)).transpose()?;
        let simulation =
            self.sampling.asked().map(|runs| warranty.simulate(period, runs)).transpose()?;
        let profit = market.map(|market| warranty.profit(period, market)).transpose()?;

        let label = match (market, present_value) {
            (Some(_), _) => "Expected profit, in prices",
            (None, Some(_)) => "Present value of the claims on each unit sold",
            (None, None) => self.terms.liability(),
        };
        let chart = Drawing::new(move || {
            let height = |period| match market {
                Some(market) => warranty.profit(period, market),
                None => Ok(warranty.liability(period)?.value),
            };
            chart(&height, period, 80, ["Period", label])
        });
        let mut answer = self.answer(&life, period, liability, chart)?;
        if let Some(discounted) = present_value {
            answer.expected_cost = self.claim_cost.map(|cost| cost * discounted.value);
        }
        Ok(WarrantyAnswer { simulation, profit, present_value, ..answer })
    }

    fn by_age_and_usage(&self, period: f64, usage: f64) -> Result<WarrantyAnswer> {
        let life: AnyBivariate = self.life.text().parse()?;
        let warranty = match self.terms {
            WarrantyTerms::Renewing => TwoDimensionalWarranty::renewing(life.clone()),
            WarrantyTerms::Fixed => TwoDimensionalWarranty::fixed(life.clone()),
            WarrantyTerms::ProRata => {
                return Err(Error::invalid("a warranty by age and usage is renewing or fixed"));
            }
        };
        let claims = warranty.claims(period, usage)?;
        let simulation =
            self.sampling.asked().map(|runs| warranty.simulate(period, usage, runs)).transpose()?;

        let labels = ["Period, with the usage in proportion", self.terms.liability()];
        let chart = Drawing::new(move || {
            let height = |other: f64| Ok(warranty.claims(other, usage * other / period)?.value);
            // Each point is a whole solution in two dimensions.
            chart(&height, period, 8, labels)
        });
        Ok(WarrantyAnswer {
            simulation,
            usage: Some(usage),
            ..self.answer(&life, period, claims, chart)?
        })
    }

    fn warranty(&self, life: AnyLife) -> Result<Warranty<AnyLife>> {
        match (self.terms, self.repair, self.refund_exponent) {
            (WarrantyTerms::Renewing, None, None) => Ok(Warranty::renewing(life)),
            (WarrantyTerms::Fixed, repair, None) => {
                Ok(Warranty::fixed_with_repair(life, repair.unwrap_or_default()))
            }
            (WarrantyTerms::ProRata, None, exponent) => {
                Warranty::pro_rata_with_exponent(life, exponent.unwrap_or(1.0))
            }
            _ => Err(Error::invalid(
                "`repair` belongs to a fixed warranty, and `refund-exponent` to a pro-rata one",
            )),
        }
    }

    fn market(&self) -> Result<Option<Market>> {
        let Some((margin, claim_cost)) = self.margin.zip(self.claim_cost) else { return Ok(None) };
        let market = match (&self.demand[..], &self.repurchase[..]) {
            (&[base, gain, exponent], []) => {
                Market::sales(margin, claim_cost, base, gain, exponent)?
            }
            ([], &[chance, exponent]) => Market::repurchase(margin, claim_cost, chance, exponent)?,
            _ => return Err(Error::invalid("`demand` takes three numbers, and `repurchase` two")),
        };

        Ok(Some(if self.claims_charged_once { market.with_claims_charged_once() } else { market }))
    }

    /// An answer with only what every warranty has.
    fn answer(
        &self,
        life: &dyn std::fmt::Display,
        period: f64,
        liability: Computed,
        chart: Drawing,
    ) -> Result<WarrantyAnswer> {
        let is_refund = self.terms == WarrantyTerms::ProRata;
        let claim_cost = self.claim_cost.map(|cost| check::non_negative("claim cost", cost));

        Ok(WarrantyAnswer {
            life: life.to_string(),
            terms: self.terms,
            period,
            usage: None,
            expected_claims: (!is_refund).then_some(liability.value),
            expected_refund: is_refund.then_some(liability.value),
            error: liability.error,
            present_value: None,
            simulation: None,
            expected_cost: claim_cost.transpose()?.map(|cost| cost * liability.value),
            profit: None,
            rounded_life: format!("{life:.5}"),
            chart,
        })
    }
}

fn chart(
    height: &dyn Fn(f64) -> Result<f64>,
    period: f64,
    steps: u32,
    [across, up]: [&str; 2],
) -> Result<Chart> {
    let points = evenly(0.0, 1.6 * period, steps).map(|other| Ok((other, height(other)?)));
    let own = height(period)?;

    Ok(Chart::new("Warranty")
        .with_x_axis(Axis::linear(across).with_min(0.0))
        .with_y_axis(Axis::linear(up))
        .series(Series::line(points.collect::<Result<Vec<_>>>()?))
        .marker(period, own, format!("{} at {}", number(own), number(period))))
}

impl Present for WarrantyAnswer {
    fn present(&self, document: &mut Document) {
        let mut grid = Grid::values("warranty", "");
        grid.value("period", self.period);
        if let Some(usage) = self.usage {
            grid.value("usage at which it ends", usage);
        }
        grid.value(
            self.terms.liability().to_lowercase(),
            self.expected_claims.or(self.expected_refund),
        );
        if let Some(discounted) = self.present_value {
            grid.value("discounted to the sale", discounted.value);
        }
        if let Some(simulated) = self.simulation {
            grid.value("simulated", simulated.value);
            grid.value("its standard error", Cell::Number(simulated.error, 2));
        }
        if let Some(cost) = self.expected_cost {
            grid.value("expected cost for each unit sold", cost);
        }
        if let Some(profit) = self.profit {
            grid.value("expected profit, in prices", profit);
        }

        document.say(format!("A {} warranty on {}.", self.terms, self.rounded_life));
        document.table(grid);
        document.draw(&self.chart);
    }
}
