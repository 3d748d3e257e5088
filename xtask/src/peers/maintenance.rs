//! The rows on repairable units and policies.

use rel_benches::{policies, repairable};
use reliability::maint::ScheduleForm;
use reliability::prelude::*;

use super::external::save;
use super::outcome::Outcome;
use super::outcome::Target::{Ratio, Seconds};
use super::row::{Peer, Row};
use crate::Result;

fn save_histories(histories: &[Vec<f64>]) -> Result {
    let (mut units, mut times, mut events) = (Vec::new(), Vec::new(), Vec::new());
    for (unit, failures) in histories.iter().enumerate() {
        for (time, event) in
            failures.iter().map(|&time| (time, 1.0)).chain([(repairable::HORIZON, 0.0)])
        {
            units.push(unit as f64);
            times.push(time);
            events.push(event);
        }
    }
    save("kijima", &[("unit", &units), ("time", &times), ("event", &events)])
}

pub(super) fn repair() -> Result<Vec<Outcome>> {
    let histories = repairable::kijima_histories()?;
    save_histories(&histories)?;
    // The count at time 0 is left out: it has no relative error.
    let counts = |shape, repair: Repair| {
        move || Ok(repairable::expected_failures(shape, repair)?.split_off(1))
    };
    let fit = || {
        Ok(repairable::kijima_fit(&histories)?.iter().map(|parameter| parameter.1.value).collect())
    };
    let rows = [
        Row::new("renewal function, Weibull shape 2", Ratio(10.0), counts(2.0, Repair::Perfect))
            .against(Peer::Python("RePyability", "renewal", "2"), 1e-5)
            .against(Peer::Python("ReLife", "relife-renewal", "2"), 1e-5)
            .exact_to("renewal-series-2", 1e-9),
        Row::new("renewal function, Weibull shape 0.5", Ratio(10.0), counts(0.5, Repair::Perfect))
            .against(Peer::Python("RePyability", "renewal", "0.5"), 1e-4)
            .against(Peer::Python("ReLife", "relife-renewal", "0.5"), 1e-4)
            .exact_to("renewal-series-0.5", 1e-9),
        Row::new("Kijima I fit, 1,100 failures", Ratio(10.0), fit)
            .against(Peer::Python("SurPyval", "kijima-fit", "kijima"), 1e-2),
        Row::new("Kijima I expected failures", Ratio(20.0), counts(2.0, Repair::kijima1(0.4)?))
            .against(Peer::Python("SurPyval", "kijima-simulated", "10000"), 1e-2)
            .exact_to("kijima-extrapolated", 1e-7),
    ];
    rows.into_iter().map(Row::measure).collect()
}

pub(super) fn policies() -> Result<Vec<Outcome>> {
    let costs = policies::fleet_costs(10_000);
    let (planned, failure): (Vec<f64>, Vec<f64>) = costs.iter().copied().unzip();
    save("fleet", &[("planned", &planned), ("failure", &failure)])?;
    let block = |repair: Repair| move || Ok(vec![policies::block(repair)?.cost_rate()]);
    let inspection = |form| move || Ok(vec![policies::inspection(form)?.cost_rate()]);
    let rows = [
        Row::new("best age of 10,000 assets", Ratio(30.0), || Ok(policies::fleet(&costs)?))
            .against(Peer::Python("ReLife", "fleet", "fleet"), 1e-5)
            .exact_to("fleet-roots", 1e-8),
        Row::new("best block interval", Seconds(0.01), block(Repair::Perfect)),
        Row::new("best block interval, Kijima I", Seconds(0.01), block(Repair::kijima1(0.4)?)),
        Row::new("best block interval, Kijima II", Seconds(0.01), block(Repair::kijima2(0.4)?)),
        Row::new("best periodic inspection", Seconds(2.0), inspection(ScheduleForm::PERIODIC)),
        Row::new(
            "best inspection by wear",
            Seconds(2.0),
            inspection(ScheduleForm::linear(None, None, None)?),
        ),
        Row::new("best opportunistic ages of a pair", Seconds(2.0), || {
            Ok(vec![policies::opportunistic()?.cost_rate()])
        }),
    ];
    rows.into_iter().map(Row::measure).collect()
}
