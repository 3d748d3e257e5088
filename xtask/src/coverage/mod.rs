//! `cargo xtask coverage`: how often 95% bounds hold the truth, in samples from a known Weibull.

mod models;
mod returns;

use clap::Args;
use rayon::prelude::*;
use reliability::prelude::*;
use reliability::stats::Replicates;

use crate::table;

const SHAPE: f64 = 2.0;
const FAILURES: [usize; 3] = [5, 20, 100];
/// Light censoring, and heavy.
const FRACTIONS_FAILED: [f64; 2] = [0.8, 0.1];
const QUANTITIES: [&str; 4] = ["shape", "B10 life", "reliability", "mean life"];
const METHODS: [&str; 6] = [
    "likelihood ratio",
    "Wald",
    "bootstrap",
    "parametric bootstrap",
    "chi-square, shape known",
    "Kaplan-Meier",
];

#[derive(Debug, Args)]
pub(crate) struct CoverageArgs {
    /// The samples of each design
    #[arg(long, default_value_t = 2000)]
    samples: u64,
    /// The resamples of each bootstrap
    #[arg(long, default_value_t = 400)]
    replicates: u32,
    /// Measure only the prediction intervals of warranty returns
    #[arg(long)]
    returns: bool,
    /// Measure only the checks and bounds of wear, regression and repair models
    #[arg(long)]
    models: bool,
}

/// The bounds on each of [`QUANTITIES`]; `None` where a method has none.
type Bounds = [Option<reliability::Result<Estimate>>; 4];

/// A test that stops at a set time, by which `failures` are expected.
struct Design {
    life: Weibull,
    units: usize,
    end: f64,
    /// Where the reliability is asked for: half of the expected failures have come by then.
    time: f64,
}

impl Design {
    fn new(failures: usize, fraction: f64) -> reliability::Result<Self> {
        let life = Weibull::new(SHAPE, 1000.0)?;
        let units = (failures as f64 / fraction).round() as usize;
        let fraction = failures as f64 / units as f64;
        Ok(Self {
            life,
            units,
            end: life.quantile(fraction)?,
            time: life.quantile(0.5 * fraction)?,
        })
    }

    fn quantity(&self, life: &Weibull, which: usize) -> f64 {
        match which {
            0 => life.shape(),
            1 => life.quantile(0.1).unwrap_or(f64::NAN),
            2 => life.reliability(self.time),
            _ => life.mean(),
        }
    }

    /// A sample with the two failures that a fit needs to be of any use.
    fn sample(&self, random: &mut Random) -> reliability::Result<LifeData> {
        loop {
            let lives = (0..self.units).map(|_| self.life.sample(random));
            let failures: Vec<f64> = lives.filter(|&life| life <= self.end).collect();
            if failures.len() >= 2 {
                return LifeData::type_one(&failures, self.units as u64, self.end);
            }
        }
    }

    fn bounds(&self, data: &LifeData, bootstrap: &Bootstrap) -> reliability::Result<[Bounds; 6]> {
        let (fit, known) = (Weibull::fit(data)?, Weibayes::new(data, SHAPE)?);
        let of_fit = |method| {
            let fit = fit.clone().with_bounds(method);
            [fit.parameter("shape"), fit.quantile(0.1), fit.reliability(self.time), fit.mean()]
                .map(Some)
        };
        let refit = |data: &LifeData| Ok(Weibull::fit(data)?.into_life());
        let of_replicates = |replicates: reliability::Result<Replicates<Weibull>>| {
            let estimate = |which| {
                replicates
                    .as_ref()
                    .map_err(Clone::clone)?
                    .estimate(|life| self.quantity(life, which))
            };
            [0, 1, 2, 3].map(estimate).map(Some)
        };
        Ok([
            of_fit(BoundsMethod::Likelihood),
            of_fit(BoundsMethod::Wald),
            of_replicates(bootstrap.nonparametric(data, refit)),
            of_replicates(bootstrap.parametric(data, fit.life(), refit)),
            [
                None,
                Some(known.quantile(0.1)),
                Some(known.reliability(self.time)),
                Some(Ok(known.mean())),
            ],
            [None, None, Some(KaplanMeier::new(data)?.reliability(self.time)), None],
        ])
    }
}

/// For each method and quantity in turn, whether the truth lay within the bounds. A refusal is a miss.
type Hits = Vec<Option<bool>>;

impl CoverageArgs {
    fn hits(&self, design: &Design, sample: u64) -> reliability::Result<Hits> {
        let data = design.sample(&mut Random::stream(design.units as u64, sample))?;
        let bounds =
            design.bounds(&data, &Bootstrap::new(sample).with_replicates(self.replicates))?;
        let is_hit = |(which, bounds): (usize, Option<reliability::Result<Estimate>>)| {
            Some(bounds?.is_ok_and(|bounds| bounds.contains(design.quantity(&design.life, which))))
        };
        Ok(bounds
            .into_iter()
            .flat_map(|bounds| bounds.into_iter().enumerate())
            .map(is_hit)
            .collect())
    }

    pub(crate) fn run(self) -> crate::Result {
        if self.models {
            models::run(self.samples);
            return Ok(());
        }
        if !self.returns {
            self.of_lives()?;
        }
        returns::run(self.samples)
    }

    fn of_lives(&self) -> crate::Result {
        let (mut header, mut columns) = (vec!["Bounds".to_owned(), "On".to_owned()], Vec::new());
        for (fraction, weight) in FRACTIONS_FAILED.into_iter().zip(["light", "heavy"]) {
            for failures in FAILURES {
                let design = Design::new(failures, fraction)?;
                let hits =
                    (0..self.samples).into_par_iter().map(|sample| self.hits(&design, sample));
                columns.push(hits.collect::<reliability::Result<Vec<Hits>>>()?);
                header.push(format!("{failures}, {weight}"));
            }
        }
        let row = |row: usize| {
            let percent = |samples: &Vec<Hits>| {
                let hits: Option<u32> = samples.iter().map(|hits| hits[row].map(u32::from)).sum();
                Some(format!("{:.1}", 100.0 * f64::from(hits?) / self.samples as f64))
            };
            let names = [METHODS[row / QUANTITIES.len()], QUANTITIES[row % QUANTITIES.len()]];
            names
                .into_iter()
                .map(|name| Some(name.to_owned()))
                .chain(columns.iter().map(percent))
                .collect()
        };
        let header: Vec<&str> = header.iter().map(String::as_str).collect();
        table::print(&header, (0..METHODS.len() * QUANTITIES.len()).filter_map(row));
        let se = 100.0 * (0.95 * 0.05 / self.samples as f64).sqrt();
        println!(
            "Per cent of {} samples; a figure near 95 has a standard error of {se:.1}.",
            self.samples
        );
        Ok(())
    }
}
