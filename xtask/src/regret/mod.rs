//! `cargo xtask regret`: what the replacement decision costs under known lives.

mod lives;

use clap::Args;
use lives::KINDS;
use rayon::prelude::*;
use rel_num::Random;
use reliability::maint::ReplacementDecision;
use reliability::prelude::*;
use reliability::stats::LifePosterior;

use crate::{Result, table};

const SIZES: [usize; 4] = [10, 30, 100, 500];
/// The ends of the classes in which stated probabilities are checked.
const PROBABILITIES: [f64; 7] = [0.0, 0.5, 0.7, 0.85, 0.95, 0.99, 1.0];

#[derive(Debug, Args)]
pub(crate) struct RegretArgs {
    /// The samples of each kind of life and size
    #[arg(long, default_value_t = 200)]
    samples: usize,
    /// The seed of the lives and the samples
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Weigh each life with a tenth of the points, as for the work orders of a large plant
    #[arg(long)]
    quick: bool,
}

/// One sample, and how the advice from it fared under the true life.
struct Trial {
    kind: usize,
    units: usize,
    regret: f64,
    /// That of the best age of a Weibull fit.
    usual_regret: f64,
    decision: Stated,
    saving: f64,
}

/// What a decision said of itself.
struct Stated {
    replaces: bool,
    probability: f64,
    saving: Estimate,
    regret: f64,
}

impl Trial {
    fn run(index: usize, seed: u64, is_quick: bool) -> Result<Self> {
        let mut random = Random::stream(seed, index as u64);
        let kind = index % KINDS.len();
        let units = SIZES[index / KINDS.len() % SIZES.len()];
        let life = lives::life(kind, &mut random)?;
        let data = lives::sample(&life, units, &mut random)?;
        let costs = Costs::new(1.0, lives::between(&mut random, 3.0, 30.0))?;

        let posterior = LifePosterior::builder().with_quick(is_quick).run(&data)?;
        let decision = ReplacementDecision::new(&posterior, costs)?;
        let usual = AgeReplacement::new(Weibull::fit(&data)?.life(), costs).optimize()?;

        let truth = AgeReplacement::new(&life, costs);
        let cost = |age: Option<f64>| -> Result<f64> {
            Ok(truth.evaluate(age.unwrap_or(f64::INFINITY))?.cost_rate)
        };
        let least = cost(truth.optimize()?.interval())?;

        Ok(Self {
            kind,
            units,
            regret: cost(decision.interval())? / least - 1.0,
            usual_regret: cost(usual.interval())? / least - 1.0,
            saving: 1.0 - cost(decision.interval())? / cost(None)?,
            decision: Stated {
                replaces: decision.interval().is_some(),
                probability: decision.probability_of_saving(),
                saving: decision.saving(),
                regret: decision.regret(),
            },
        })
    }
}

impl RegretArgs {
    pub(crate) fn run(&self) -> Result {
        let count = self.samples * KINDS.len() * SIZES.len();
        let trial =
            |index| Trial::run(index, self.seed, self.quick).map_err(|error| error.to_string());
        let trials: Vec<Trial> =
            (0..count).into_par_iter().map(trial).collect::<std::result::Result<_, _>>()?;

        print_regrets(&trials);
        print_calibration(&trials);
        Ok(())
    }
}

/// The mean of a figure over some trials, as a percentage.
fn percent(trials: &[&Trial], figure: impl Fn(&Trial) -> f64) -> String {
    let total: f64 = trials.iter().map(|trial| figure(trial)).sum();
    format!("{:.1}%", 100.0 * total / trials.len() as f64)
}

fn print_regrets(trials: &[Trial]) {
    let row = |label: String, belongs: &dyn Fn(&Trial) -> bool| {
        let group: Vec<&Trial> = trials.iter().filter(|trial| belongs(trial)).collect();
        vec![
            label,
            percent(&group, |trial| trial.regret),
            percent(&group, |trial| trial.decision.regret),
            percent(&group, |trial| trial.usual_regret),
        ]
    };

    let of_kinds = (0..KINDS.len()).map(|kind| row(KINDS[kind].to_owned(), &|t| t.kind == kind));
    let of_sizes = SIZES.map(|units| row(format!("{units} units"), &|t| t.units == units));
    table::print(
        &["samples", "the decision", "as it expected", "a Weibull's best age"],
        of_kinds.chain(of_sizes).chain([row("all".to_owned(), &|_| true)]),
    );
}

fn print_calibration(trials: &[Trial]) {
    let row = |class: &[f64]| {
        let belongs = |trial: &&Trial| {
            let Stated { replaces, probability, .. } = trial.decision;
            replaces && probability > class[0] && probability <= class[1]
        };
        let group: Vec<&Trial> = trials.iter().filter(belongs).collect();
        vec![
            format!("{} to {}", class[0], class[1]),
            group.len().to_string(),
            percent(&group, |trial| trial.decision.probability),
            percent(&group, |trial| f64::from(trial.saving > 0.0)),
            percent(&group, |trial| trial.decision.saving.value),
            percent(&group, |trial| trial.saving),
            percent(&group, |trial| f64::from(trial.decision.saving.contains(trial.saving))),
        ]
    };

    table::print(
        &[
            "probability of saving",
            "plans",
            "stated",
            "saved",
            "expected saving",
            "true saving",
            "within its bounds",
        ],
        PROBABILITIES.windows(2).map(row),
    );
}
