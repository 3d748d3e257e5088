//! The words, the table and the charts of all the groups together.

use rel_num::format::rounded;
use rel_plot::{Axis, Chart, contours_chart, groups_chart, survival_chart};
use rel_stats::{Estimate, GroupDifference};

use super::summary::{self, B10};
use super::{Group, GroupComparison, GroupsAnswer};
use crate::document::{Entries, bounded, row};
use crate::words::{capitalized, number, some_of, test_result, with_unit};
use crate::{AnalyzeAnswer, AnyAnswer, Cell, Document, Drawing, Grid, Present};

/// More groups than this cannot be told apart on one plot.
const FEW: usize = 6;
/// Up to this many groups each have a chart of their own in a report.
const MOST_APART: usize = 24;
/// The rows of the table that a reader is shown.
const MOST_LISTED: usize = 100;

impl Present for GroupsAnswer {
    fn present(&self, document: &mut Document) {
        let rows = summary::rows(&self.groups);

        document.lead(self.headline(&rows));
        document.say(format!("Each estimate has its {} bounds in brackets.", self.level));
        document.overview("groups", &self.by.join(" / "), &rows, MOST_LISTED);
        self.present_unfailed(document);
        if let Some(comparison) = &self.comparison {
            document.heading("Do the groups differ?");
            comparison.present(self.risk(), document);
        }

        self.draw_together(&rows, document);
        self.draw_apart(document);
    }
}

impl GroupsAnswer {
    /// The chance of finding a difference where there is none.
    fn risk(&self) -> f64 {
        1.0 - self.level.confidence
    }

    fn headline(&self, rows: &[(&str, Entries)]) -> String {
        let comparison = self.comparison.as_ref();
        let Some(test) = comparison.and_then(|tests| tests.common_life.or(tests.log_rank)) else {
            let answered = self.groups.iter().filter(|it| matches!(it.1, Group::Answered(_)));
            return format!("Groups with an answer: {} of {}.", answered.count(), rows.len());
        };
        if test.p_value >= self.risk() {
            return "The data show no difference in life between the groups.".to_owned();
        }

        match ranked(rows, B10).first().filter(|worst| worst.1.value.is_finite()) {
            Some((name, _)) => {
                format!("The groups differ in life, and {name} has the shortest B10 life.")
            }
            None => "The groups differ in life.".to_owned(),
        }
    }

    fn present_unfailed(&self, document: &mut Document) {
        let mut names = Vec::new();
        let mut shapes = String::new();
        for (name, group) in self.groups.iter() {
            if let Group::Unanswered(group) = group
                && let Some(bound) = group.bound
            {
                names.push(name.to_owned());
                let [least, greatest] =
                    [bound.least_shape, bound.greatest_shape].map(|shape| rounded(shape, 2));
                shapes = match least == greatest {
                    true => format!("shape {least}"),
                    false => format!("any shape from {least} to {greatest}, as the others suggest"),
                };
            }
        }

        if !names.is_empty() {
            document.say(format!(
                "Without a failure there is only a lower bound on life. For {} it holds for a \
                 Weibull of {shapes}.",
                some_of(&names)
            ));
        }
    }

    fn draw_together(&self, rows: &[(&str, Entries)], document: &mut Document) {
        let unit = document.unit();
        let lives = self.compared.named_lives();
        // Totals of running time have no ages to plot.
        let has_ages = rows.iter().any(|(_, entries)| entries.has("units"));
        let fits = self.compared.fits.clone().filter(|fits| fits.fits().len() > 0 && has_ages);
        let is_forecast = self.answers().any(|it| matches!(it.1, AnyAnswer::Forecast(_)));

        match fits.filter(|_| !is_forecast) {
            Some(fits) if fits.fits().len() <= FEW => {
                let for_contours = fits.clone();
                let its_unit = unit.clone();
                document.draw(&Drawing::new(move || groups_chart(&fits, &its_unit)));
                if self.comparison.as_ref().is_some_and(|tests| tests.common_shape.is_some()) {
                    document.explain("Groups whose contours lie apart differ in life.");
                    let unit = unit.clone();
                    document.draw(&Drawing::new(move || contours_chart(&for_contours, &unit)));
                }
            }
            None if self.compared.fits.is_none() && (1..=FEW).contains(&lives.len()) => {
                let confidence = self.compared.confidence;
                let unit = unit.clone();
                document.draw(&Drawing::new(move || {
                    let named: Vec<_> = lives.iter().map(|it| (it.0.as_str(), &it.1)).collect();
                    survival_chart(&named, confidence, &unit)
                }));
            }
            _ => {}
        }

        for column in ranked_columns(rows, is_forecast) {
            document.draw(&self.ranking_chart(rows, column, &unit));
        }
    }

    fn ranking_chart(&self, rows: &[(&str, Entries)], column: &str, unit: &str) -> Drawing {
        let mut ranking = ranked(rows, column);
        // The worst come first: the shortest lives, and the most failures.
        if column.starts_with("failures") || column.starts_with("expected") {
            ranking.reverse();
        }

        let name = capitalized(column);
        let axis = match column {
            B10 => Axis::logarithmic(with_unit(&name, unit)),
            _ => Axis::linear(&name),
        };
        let title = format!("{name} of each group, with {} bounds", self.level);
        let chart = Chart::intervals(title, ranking).with_x_axis(axis);
        Drawing::ready(if column == "shape" { chart.vertical(1.0, "") } else { chart })
    }

    fn answers(&self) -> impl Iterator<Item = (&str, &AnyAnswer)> {
        self.groups.iter().filter_map(|(name, group)| match group {
            Group::Answered(group) => Some((name, group.outcome.answer())),
            Group::Unanswered(_) => None,
        })
    }

    /// Each group's conclusion and main chart.
    fn draw_apart(&self, document: &mut Document) {
        if self.answers().count() > MOST_APART {
            return;
        }
        let is_of_totals =
            |it: &AnyAnswer| matches!(it, AnyAnswer::Fit(it) if it.fit.units.is_none());
        for (name, answer) in self.answers().filter(|group| !is_of_totals(group.1)) {
            let mut own = Document::default();
            own.time_unit = document.unit();
            answer.present(&mut own);

            document.heading(name);
            if let AnyAnswer::Analyze(analysis) = answer {
                document.explain(AnalyzeAnswer::headline(analysis));
            }
            document.draw(&Drawing::new(move || own.chart()));
        }
    }
}

/// The groups that have an estimate in this column, from the least to the greatest.
fn ranked<'r>(rows: &[(&'r str, Entries)], column: &str) -> Vec<(&'r str, Estimate)> {
    let of_row = |(name, entries): &(&'r str, Entries)| Some((*name, entries.estimate_in(column)?));
    let is_known = |row: &(&str, Estimate)| row.1.value.is_finite() || row.1.lower.is_finite();

    let mut ranking: Vec<_> = rows.iter().filter_map(of_row).filter(is_known).collect();
    rel_num::sort::by(&mut ranking, |a, b| a.1.value.total_cmp(&b.1.value));
    ranking
}

/// The estimates by which the groups are ranked in charts: the B10 life and the shape, or else the
/// last that was asked for.
fn ranked_columns<'r>(rows: &'r [(&str, Entries)], is_forecast: bool) -> Vec<&'r str> {
    let all: Vec<&str> = rows.iter().flat_map(|(_, entries)| entries.estimated()).collect();
    let is_count =
        |column: &&&str| column.starts_with("failures") || column.starts_with("expected");

    let mut columns: Vec<&str> = all.iter().rfind(is_count).copied().into_iter().collect();
    if !is_forecast {
        columns.extend([B10, "shape"].into_iter().filter(|column| all.contains(column)));
    }
    if columns.is_empty() {
        columns.extend(all.last());
    }
    columns
}

impl GroupComparison {
    fn present(&self, risk: f64, document: &mut Document) {
        if let Some(test) = &self.log_rank {
            document.say(format!("The log-rank test of one life: {}.", test_result(test)));
        }
        let Some(family) = self.family else { return };

        let mut words = format!("Likelihood-ratio tests, with the family {family} for each group.");
        if let Some(test) = &self.common_life {
            let verdict = if test.p_value < risk { "does not fit" } else { "could serve" };
            words += &format!(" One life for all {verdict} ({}).", test_result(test));
        }
        if let Some((test, shape)) = self.common_shape.zip(self.shape) {
            let name = self.shape_name;
            let result = test_result(&test);
            words += &match test.p_value < risk {
                true => format!(" One {name} for all does not fit ({result})."),
                false => format!(" They could share the {name} {} ({result}).", bounded(shape)),
            };
        }
        document.say(words);
        self.present_differences(document);
    }

    fn present_differences(&self, document: &mut Document) {
        let header = ["group", "differs from", "chi-square", "adjusted p"];
        let mut found = Grid::new("differences", &header).first(Grid::LISTED);
        for GroupDifference { group, other, test, adjusted_p_value, .. } in
            self.differences.iter().filter(|difference| difference.differs)
        {
            found.push(row![
                group.as_str(),
                other.as_deref().unwrap_or("all together"),
                Cell::Number(test.statistic, 3),
                Cell::Number(*adjusted_p_value, 2),
            ]);
        }

        // Of two groups, the test of one life has said it all.
        if self.differences.len() > 1 {
            let tests = number(self.differences.len() as f64);
            document.say(match found.rows().len() {
                0 => format!("No one difference stands out, with allowance for {tests} tests."),
                _ => format!("These differ, with Holm's allowance for {tests} tests:"),
            });
            document.table(found);
        }
    }
}
