//! How often the prediction intervals of a warranty forecast hold the returns that come.

use rayon::prelude::*;
use reliability::prelude::*;
use reliability::stats::{Shipment, Shipments};

use crate::table;

/// The periods on record, those that are forecast, and the length of the warranty.
const PAST: usize = 12;
const AHEAD: usize = 12;
const WARRANTY: usize = 24;
/// The units shipped in each period, before and after the end of the record.
const UNITS: u64 = 1000;
const SHAPES: [f64; 2] = [0.8, 2.0];
/// The returns to be expected on record.
const RETURNS: [f64; 3] = [10.0, 50.0, 500.0];
/// The first and the last period of each forecast that is scored.
const SPANS: [(&str, usize, usize); 3] =
    [("next period", 1, 1), ("twelfth period", AHEAD, AHEAD), ("all twelve", 1, AHEAD)];

/// The Weibull of this shape under which so many returns are on record, while those are a small
/// share.
fn life(shape: f64, returns: f64) -> reliability::Result<Weibull> {
    let exposure: f64 = (1..=PAST).map(|age| UNITS as f64 * (age as f64).powf(shape)).sum();
    Weibull::new(shape, (exposure / returns).powf(1.0 / shape))
}

/// A record, and the returns in each period after it.
fn sample(life: &Weibull, random: &mut Random) -> reliability::Result<(Shipments, Vec<u64>)> {
    let mut shipments = Vec::new();
    let mut to_come = vec![0; AHEAD + 1];
    for shipped in 0..PAST + AHEAD {
        let mut shipment = Shipment::new("", UNITS, PAST as f64 - shipped as f64);
        let mut working = UNITS;
        for age in 1..=WARRANTY.min(PAST + AHEAD - shipped) {
            let chance = -(-life.hazard_increment(age as f64 - 1.0, 1.0)).exp_m1();
            let returns = random.binomial(working, chance);
            working -= returns;
            match (shipped + age).checked_sub(PAST) {
                Some(period @ 1..) => to_come[period] += returns,
                _ => shipment.add_returns(age as f64 - 1.0, age as f64, returns)?,
            }
        }
        shipments.push(shipment);
    }
    Ok((Shipments::new(shipments)?.with_warranty(WARRANTY as f64)?, to_come))
}

/// For each span, whether its returns lay within the prediction interval. A refusal is a miss.
fn hits(life: &Weibull, seed: u64, index: u64) -> reliability::Result<[bool; 3]> {
    let (shipments, to_come) = sample(life, &mut Random::stream(seed, index))?;
    let fit = Family::Weibull.fit(&shipments.life_data()?);

    Ok(SPANS.map(|(_, first, last)| {
        let actual: u64 = to_come[first..=last].iter().sum();
        let forecast = fit.as_ref().ok().and_then(|fit| {
            fit.forecast_between(&shipments.fleet(), first as f64 - 1.0, last as f64).ok()
        });
        forecast.is_some_and(|forecast| (forecast.fewest..=forecast.most).contains(&actual))
    }))
}

pub(super) fn run(samples: u64) -> crate::Result {
    let mut rows = Vec::new();
    for shape in SHAPES {
        for returns in RETURNS {
            let life = life(shape, returns)?;
            let all = (0..samples).into_par_iter().map(|i| hits(&life, returns as u64, i));
            let all = all.collect::<reliability::Result<Vec<_>>>()?;

            let mut row = vec![shape.to_string(), returns.to_string()];
            for span in 0..SPANS.len() {
                let count = all.iter().filter(|hits| hits[span]).count();
                row.push(format!("{:.1}", 100.0 * count as f64 / samples as f64));
            }
            rows.push(row);
        }
    }

    let header = [&["Shape", "Returns on record"][..], &SPANS.map(|span| span.0)].concat();
    table::print(&header, rows);
    println!("Per cent of {samples} records whose returns lay within the 95% prediction interval.");
    Ok(())
}
