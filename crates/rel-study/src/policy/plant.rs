//! A plant over a horizon, its variants, and its cheapest crews and stocks.

use rel_maint::{
    PartOutlook, PeriodSpread, Plant, PlantDifference, PlantFigures, PlantStudy, ResourceOutlook,
    Spread,
};
use rel_num::sort;
use rel_plot::{Axis, Chart, Series};
use rel_stats::{Confidence, Estimate};
use rel_study_derive::answer;

use crate::document::{Estimates, row};
use crate::session::Session;
use crate::words::{number, probability};
use crate::{ByName, Cell, Document, Drawing, Grid, Result};

/// What a plant will do.
#[answer]
pub struct PlantAnswer {
    /// Its means from new to the horizon.
    pub horizon: PlantHorizon,
    /// Each part over that time.
    pub components: ByName<PartOutlook>,
    /// Each crew.
    pub crews: ByName<ResourceOutlook>,
    /// Each shelf.
    pub spares: ByName<ResourceOutlook>,
    /// The variants that were asked for.
    #[optional]
    pub variants: Option<ByName<PlantDifference>>,
    /// The cheapest levels for the target, unless none were found.
    #[optional]
    pub cheapest: Option<Option<CheapestLevels>>,
}

/// A plant from new to a horizon.
#[answer]
pub struct PlantHorizon {
    /// The horizon.
    pub time: f64,
    /// Whether the means are all exact. The spread, the causes and the curve are always simulated.
    pub exact: bool,
    /// The number of histories that were simulated.
    pub runs: u64,
    /// Their seed.
    pub seed: u64,
    /// The confidence of the bounds.
    pub confidence: Confidence,
    /// The means.
    #[serde(flatten)]
    pub figures: PlantFigures,
    /// The spread from one period to another.
    pub periods: Option<PeriodSpread>,
    /// The chance of being down at the times that were asked for.
    pub at: Vec<PlantAtTime>,
    /// The mean availability in each of 50 equal steps of the horizon.
    pub curve: Vec<f64>,
}

/// A plant at one time.
#[answer]
pub struct PlantAtTime {
    /// The time.
    pub time: f64,
    /// The chance that it is down.
    pub unavailability: Estimate,
}

/// The crews and stocks that meet a target of availability for the least cost.
#[answer]
pub struct CheapestLevels {
    /// The target.
    pub target: f64,
    /// The size of each crew, and the stock of each shelf.
    pub levels: ByName<u32>,
    /// What keeping them costs per unit of time, unless none has a cost.
    pub standing_cost: Option<f64>,
    /// The plant's figures with them.
    #[serde(flatten)]
    pub figures: PlantFigures,
}

impl PlantAnswer {
    pub(super) fn of(
        plant: &Plant,
        study: &PlantStudy,
        variants: Vec<(String, Plant)>,
        target: Option<f64>,
        session: &mut Session,
    ) -> Result<Self> {
        let outlook = plant.outlook(study)?;
        session.warn(outlook.warnings);

        let (names, variants): (Vec<String>, Vec<Plant>) = variants.into_iter().unzip();
        let differences =
            (!variants.is_empty()).then(|| plant.compare(&variants, study)).transpose()?;
        let mut cheapest = None;
        if let Some(target) = target {
            cheapest =
                Some(session.or_warn(plant.cheapest(target, study))?.map(|found| CheapestLevels {
                    target,
                    levels:
                        plant.resources().map(|resource| resource.0).zip(found.levels).collect(),
                    standing_cost: found.standing_cost,
                    figures: found.figures,
                }));
        }

        let at = study
            .times
            .iter()
            .zip(outlook.down_at)
            .map(|(&time, unavailability)| PlantAtTime { time, unavailability });
        Ok(Self {
            horizon: PlantHorizon {
                time: study.horizon,
                exact: outlook.is_exact,
                runs: outlook.runs,
                seed: study.seed,
                confidence: study.confidence,
                figures: outlook.figures,
                periods: outlook.periods,
                at: at.collect(),
                curve: outlook.curve,
            },
            components: plant.structure().components().iter().zip(outlook.parts).collect(),
            crews: outlook.crews.into_iter().collect(),
            spares: outlook.shelves.into_iter().collect(),
            variants: differences.map(|differences| names.into_iter().zip(differences).collect()),
            cheapest,
        })
    }

    pub(super) fn present(&self, document: &mut Document) {
        self.horizon.present(document);
        self.present_causes(document);
        self.variants.iter().for_each(|variants| present_variants(variants, document));

        if let Some(Some(CheapestLevels { target, levels, standing_cost, figures })) =
            &self.cheapest
        {
            let levels: Vec<String> =
                levels.iter().map(|(name, level)| format!("{name}={level}")).collect();
            let cost = standing_cost
                .map(|cost| format!(", and cost {} per unit of time to keep", number(cost)));
            document.say(format!(
                "The {} crews and stocks that are shown to reach an availability of {} are {}. \
                 They give {}{}.",
                if cost.is_some() { "cheapest" } else { "fewest" },
                probability(*target),
                levels.join(", "),
                probability(figures.availability.value),
                cost.unwrap_or_default()
            ));
        }
    }

    fn present_causes(&self, document: &mut Document) {
        let mut parts: Vec<(&str, &PartOutlook)> = self.components.iter().collect();
        sort::by_number(&mut parts, |(_, part)| -part.downtime.value);
        let has_plans = parts.iter().any(|(_, part)| part.replacements.is_some());
        let header = ["part", "failures", "downtime that it began", "std. error", "replacements"];
        let mut grid =
            Grid::new("components", &header[..4 + usize::from(has_plans)]).first(Grid::LISTED);
        for &(name, part) in &parts {
            let mut cells =
                row![name, part.failures.value, part.downtime.value, error(part.downtime)];
            cells.extend(
                has_plans.then(|| part.replacements.map_or(0.0, |count| count.value).into()),
            );
            grid.push(cells);
        }
        document.table(grid);

        let mut grid = Grid::new(
            "resources",
            &[
                "crew or spare",
                "level",
                "served at once",
                "downtime that waiting adds",
                "std. error",
            ],
        );
        for (name, resource) in self.crews.iter().chain(self.spares.iter()) {
            grid.push(row![
                name,
                u64::from(resource.level),
                Cell::Probability(resource.served_at_once.unwrap_or(f64::NAN)),
                resource.downtime.value,
                error(resource.downtime)
            ]);
        }
        document.table(grid);

        let bars = parts.iter().take(Grid::LISTED).map(|(name, part)| (*name, part.downtime.value));
        let chart = Chart::bars("Which parts stop the plant", bars)
            .with_x_axis(Axis::linear("Downtime in the outages that it began"));
        document.draw(&Drawing::ready(chart));
    }
}

fn error(estimate: Estimate) -> Cell {
    Cell::Number(estimate.se.unwrap_or(f64::NAN), 3)
}

fn present_variants(variants: &ByName<PlantDifference>, document: &mut Document) {
    let mut changes = Estimates::default();
    for (name, variant) in variants.iter() {
        changes.add(format!("{name}: availability"), variant.availability_change);
        if variant.production_change != variant.availability_change {
            changes.add(format!("{name}: production"), variant.production_change);
        }
        variant.cost_change.into_iter().for_each(|cost| changes.add(format!("{name}: cost"), cost));
    }
    document.table(changes.of("change under each variant"));
}

impl PlantHorizon {
    fn present(&self, document: &mut Document) {
        let PlantFigures { availability, unavailability, failures, production, cost, .. } =
            self.figures;
        let has_demand = production != availability;
        let (time, runs) = (number(self.time), self.runs);
        document.say(match (self.exact, unavailability.se) {
            (true, _) => format!(
                "From new to time {time}. The means are exact, and their spread and causes are \
                 from {runs} histories."
            ),
            (_, Some(0.0)) => format!(
                "From new to time {time}. The availability is exact, and the rest is from {runs} \
                 histories."
            ),
            _ => format!(
                "From new to time {time}, in {runs} histories, with {} bounds.",
                self.confidence
            ),
        });

        let mut means = Estimates::default();
        means.add("availability", availability);
        means.add("unavailability", unavailability);
        means.add("outages", failures);
        if has_demand {
            means.add("share of demand met", production);
        }
        cost.into_iter().for_each(|cost| means.add("cost", cost));
        self.at
            .iter()
            .for_each(|at| means.add(format!("down at {}", number(at.time)), at.unavailability));
        document.table(means);

        if let Some(periods) = &self.periods {
            let caption = format!("in one period of {}", number(periods.length));
            let mut grid = Grid::new(
                "periods",
                &[&caption, "mean", "std. deviation", "1 in 10 below", "median", "1 in 10 above"],
            );
            let spreads = [
                ("availability", Some(periods.availability)),
                ("outages", Some(periods.failures)),
                ("share of demand met", has_demand.then_some(periods.production)),
                ("cost", periods.cost),
            ];
            for (name, spread) in spreads {
                if let Some(Spread { mean, sd, low, median, high, .. }) = spread {
                    let [mean, low, median, high] =
                        [mean, low, median, high].map(Cell::Probability);
                    grid.push(row![name, mean, Cell::Number(sd, 3), low, median, high]);
                }
            }
            document.table(grid);
        }

        let step = self.time / self.curve.len() as f64;
        let points = self
            .curve
            .iter()
            .enumerate()
            .map(|(index, &share)| (step * (index as f64 + 0.5), share));
        let chart = Chart::new("Availability over time")
            .with_x_axis(Axis::linear("Time").with_min(0.0))
            .with_y_axis(Axis::linear("Availability").with_percent().with_max(1.0))
            .series(Series::line(points))
            .horizontal(availability.value, format!("Mean: {}", probability(availability.value)));
        document.draw_main(&Drawing::ready(chart));
    }
}
