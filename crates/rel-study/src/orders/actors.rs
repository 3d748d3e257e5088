//! The bad actors: components and units ranked by cost, failures and downtime.

use rel_maint::OrderTally;
use rel_plot::{Chart, jack_knife_chart};
use rel_stats::{Confidence, Estimate};
use rel_study_derive::answer;

use crate::document::Entries;
use crate::words::{amount, capitalized, percent};
use crate::{Cell, Document, Drawing};

/// The rows of a ranking that a reader is shown.
const SHOWN: usize = 20;

/// The events of a component, of a unit or of the whole plant.
#[answer]
pub struct OrderTotals {
    /// The corrective events.
    pub failures: u64,
    /// The preventive events.
    pub preventive: u64,
    /// The cost of them all, if any has one.
    pub cost: Option<f64>,
    /// Their downtime, likewise.
    pub downtime: Option<f64>,
    /// The mean running time between failures of one position or unit, with the bounds of a
    /// constant rate.
    pub mtbf: Option<Estimate>,
    /// The mean downtime of a failure.
    pub mttr: Option<Estimate>,
}

impl OrderTotals {
    pub(super) fn of(tally: &OrderTally, confidence: Confidence) -> Self {
        Self {
            failures: tally.failures(),
            preventive: tally.preventive(),
            cost: tally.cost(),
            downtime: tally.downtime(),
            mtbf: tally.mtbf(confidence),
            mttr: tally.mttr(confidence),
        }
    }

    /// The cost or, where the plant has none on record, the failures.
    pub(super) fn burden(&self, has_costs: bool) -> f64 {
        if has_costs { self.cost.unwrap_or(0.0) } else { self.failures as f64 }
    }

    fn entries(&self) -> Entries {
        let mut row = Entries::default();
        row.cell("failures", self.failures);
        row.cell("preventive", self.preventive);
        row.cell("cost", self.cost.map(|cost| Cell::Number(cost, 3)));
        row.cell("downtime", self.downtime.map(|time| Cell::Number(time, 3)));
        row.estimate("MTBF", self.mtbf);
        row.estimate("MTTR", self.mttr);
        row
    }
}

/// Sorts from the greatest key to the least, and keeps the order of ties.
pub(super) fn sort_falling<T>(items: &mut [T], key: &dyn Fn(&T) -> f64) {
    rel_num::sort::by(items, |a, b| key(b).total_cmp(&key(a)));
}

/// The costliest first, and among equals those with the most failures.
pub(super) fn ranked<T>(all: &[T], tally: fn(&T) -> &OrderTally) -> Vec<&T> {
    let mut ranking: Vec<&T> = all.iter().collect();
    sort_falling(&mut ranking, &|item| tally(item).failures() as f64);
    sort_falling(&mut ranking, &|item| tally(item).cost().unwrap_or(0.0));
    ranking
}

/// A ranking of components or of units.
pub(super) struct Actors<'a> {
    /// `component` or `unit`.
    pub subject: &'static str,
    /// The name of its table.
    pub name: &'static str,
    pub rows: Vec<(&'a str, &'a OrderTotals)>,
    pub downtime_unit: &'a str,
}

impl Actors<'_> {
    pub(super) fn present(&self, document: &mut Document) {
        let entries: Vec<_> = self.rows.iter().map(|row| (row.0, row.1.entries())).collect();
        document.say(self.worst());
        document.overview(self.name, self.subject, &entries, SHOWN);
        if self.rows.len() < 2 {
            return;
        }

        let has_costs = self.rows.iter().any(|row| row.1.cost.is_some());
        let measure = if has_costs { "Cost" } else { "Failures" };
        let bars = self.rows.iter().map(|(name, totals)| (*name, totals.burden(has_costs)));
        document
            .draw(&Drawing::ready(Chart::pareto(format!("{measure} by {}", self.subject), bars)));

        let point = |&(name, totals): &(&str, &OrderTotals)| {
            let mean = totals.mttr?.value;
            (mean > 0.0).then(|| (name.to_owned(), totals.failures as f64, mean))
        };
        let points: Vec<_> = self.rows.iter().filter_map(point).collect();
        if points.len() > 1 {
            document.explain(
                "To the right are those that fail often, and at the top those that are slow to \
                 repair. Along a diagonal the total downtime is the same.",
            );
            document.draw(&Drawing::ready(jack_knife_chart(&points, self.downtime_unit)));
        }
    }

    /// The worst by each measure, in a sentence each.
    fn worst(&self) -> String {
        type Measure = fn(&OrderTotals) -> Option<f64>;
        let measures: [(&str, Measure, &str); 3] = [
            ("the greatest cost", |totals| totals.cost, ""),
            ("the most failures", |totals| Some(totals.failures as f64), ""),
            ("the most downtime", |totals| totals.downtime, self.downtime_unit),
        ];

        let mut sentences = Vec::new();
        for (what, measure, unit) in measures {
            let values = self.rows.iter().filter_map(|row| Some((row.0, measure(row.1)?)));
            let total: f64 = values.clone().map(|row| row.1).sum();
            let named = values.filter(|row| row.0 != super::NO_COMPONENT && row.1 > 0.0);
            if let Some((name, most)) = named.reduce(|a, b| if b.1 > a.1 { b } else { a }) {
                let size = format!("{} {unit}", amount(most));
                let share = percent(most / total);
                let subject = capitalized(self.subject);
                sentences
                    .push(format!("{subject} {name} has {what}: {} ({share}).", size.trim_end()));
            }
        }
        sentences.join(" ")
    }
}
