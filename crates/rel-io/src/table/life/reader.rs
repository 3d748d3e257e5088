//! Finds the columns of life data, accounts for the others, and reads the rows.

use rel_num::{Choice, Error, ErrorKind, Result, Warning};
use rel_stats::Observation;

use super::form::Form;
use super::linked::{Linked, Step};
use super::row;
use crate::codes;
use crate::table::cell::Cell;
use crate::table::field::Field;
use crate::table::kind;
use crate::table::names::Role;
use crate::table::orders::holds_orders;
use crate::table::selection::{RowCount, Selection};
use crate::table::sequence::{Events, Repeats};
use crate::table::status::{Statuses, time_and_status};
use crate::table::units::{Units, unit_of};
use crate::table::unread::{self, Lookalikes, Sample};
use crate::table::words::Status;

pub(super) struct LifeReader<'s> {
    pub selection: &'s Selection<'s>,
    pub form: Form<'s>,
    pub statuses: Option<Statuses<'s>>,
    count: Option<Field<'s>>,
    entry: Option<Field<'s>>,
    right_truncation: Option<Field<'s>>,
}

impl<'s> LifeReader<'s> {
    /// Takes the columns that life data are read from.
    pub(super) fn new(selection: &'s Selection<'s>) -> Result<Self> {
        if kind::is_exposure(selection) {
            return Err(Error::invalid("totals of running time can give only a constant rate")
                .with_remedy("fit the exponential, or list each unit's age")
                .offer(Choice::run("fit").and("dist", "exponential")));
        }
        let form = Form::find(selection).map_err(|error| match holds_orders(selection) {
            true => error.offer(Choice::run("work-orders").labelled("if the rows are work orders")),
            false => error,
        })?;
        let count = form.count_column(selection)?;
        let statuses = if form.takes_status() { Statuses::find(selection)? } else { None };
        let entry = form.entry_column(selection)?;
        let right_truncation = selection.take(Role::RightTruncation)?;
        Ok(Self { selection, form, statuses, count, entry, right_truncation })
    }

    /// The columns of a table that has one time in each row.
    pub(super) fn events(&self) -> Option<Events<'s>> {
        let Form::Times(time) = &self.form else { return None };
        Some(Events {
            time: time.clone(),
            statuses: self.statuses.clone(),
            entry: self.entry.clone(),
            count: self.count.clone(),
        })
    }

    /// The same, if the rows of a unit could be steps along a clock. Times between failures are
    /// not, though a unit has several.
    fn steps(&self) -> Option<Events<'s>> {
        self.events().filter(|events| Role::of(events.time.name()) != Some(Role::Gap))
    }

    /// If there is one, [`read`](Self::read) judges the units in place of [`check`](Self::check).
    fn repeats(&self) -> Option<Repeats<'s>> {
        self.steps().and(self.selection.peek(Role::Unit)).and_then(Repeats::new)
    }

    /// Refuses a reading that a setting or an unread column speaks against.
    pub(super) fn check(&self) -> Result<()> {
        let selection = self.selection;
        selection.check()?;
        self.count.iter().try_for_each(unread::check_count)?;
        if let Form::Times(time) = &self.form {
            unread::check_units_of_time(selection, time)?;
        }
        if self.statuses.is_none() {
            unread::check_codes(selection)?;
            if !matches!(self.form, Form::AtRisk { .. } | Form::Inspected { .. }) {
                unread::check_status_names(selection)?;
            }
        }

        if let Some(events) = self.steps().filter(|_| self.repeats().is_none()) {
            kind::require_separate_lives(selection, &events, true)?;
        }
        if matches!(self.form, Form::Dates(_)) {
            kind::require_separate_dates(selection)?;
        }
        if matches!(self.form, Form::Times(_) | Form::Intervals { .. })
            && selection.unexplained().next().is_some()
        {
            let sample = self.sample();
            // A plain list of times has every other column watched for a status as it is read.
            if sample.has_status || matches!(self.form, Form::Intervals { .. }) {
                unread::check_censoring(selection, &sample, self.statuses.as_ref())?;
            }
            unread::check_numbers(selection, &sample)?;
        }
        Ok(())
    }

    fn sample(&self) -> Sample {
        let mut statuses = self.statuses.clone();
        let mut observations = Vec::new();
        for row in self.selection.sample_rows() {
            let status = statuses.as_mut().and_then(|statuses| statuses.peek(&row));
            let mut seen = Observation::failure(f64::NAN);
            let _ = self.form.observe(&row, status, |observation| {
                seen = observation;
                Ok(())
            });
            observations.push(seen);
        }

        let end = |seen: &Observation| match seen.upper() {
            f64::INFINITY => (seen.lower(), Status::Suspended),
            upper => (upper, Status::Failed),
        };
        let spans: Vec<_> = observations
            .iter()
            .filter(|seen| seen.lower() < seen.upper() && seen.failed())
            .collect();
        Sample {
            ends: observations.iter().map(end).collect(),
            is_exact: observations.iter().map(|seen| seen.lower() == seen.upper()).collect(),
            counts: self.count.as_ref().and_then(Field::sample_counts),
            is_schedule: spans.len() > 2
                && spans.windows(2).all(|pair| pair[0].upper() == pair[1].lower()),
            has_status: self.statuses.is_some(),
        }
    }

    /// Gives `add` each observation, with the row that it came from.
    #[inline]
    pub(super) fn read(
        &self,
        mut add: impl FnMut(&[Cell<'s>], Observation) -> Result<()>,
    ) -> Result<RowCount> {
        let is_plain_list =
            matches!(self.form, Form::Times(_) | Form::Dates(_) | Form::Meter { .. });
        let mut statuses = self.statuses.clone();
        let mut lookalikes = Lookalikes::new(self.selection, statuses.is_some() || !is_plain_list);
        let linked = Linked::new(self.selection, &self.form)?;
        let mut units = match &self.form {
            Form::Meter { unit, .. } => unit.clone().map(Units::new),
            _ => None,
        };

        let mut repeats = self.repeats();
        let mut index = 0;
        let rows = self.selection.read_rows(|row| {
            index += 1;
            lookalikes.watch(row);
            if let Some(repeats) = &mut repeats {
                repeats.watch(row);
            }
            let status = statuses.as_mut().map(|statuses| statuses.read(row)).transpose()?;
            let count = self.count.as_ref().map_or(Ok(1), |field| field.count(row))?;
            let entry = self.entry.as_ref().map_or(Ok(None), |field| field.optional(row))?;
            let limit = self.right_truncation.as_ref().map_or(Ok(None), |field| field.end(row))?;
            let mut add = |mut observation: Observation| {
                observation = observation.with_count(observation.count().saturating_mul(count));
                if let Some(entry) = entry {
                    observation = observation.with_entry(entry);
                }
                if let Some(limit) = limit {
                    observation = observation.with_right_truncation(limit);
                }
                add(row, observation)
            };

            match (&linked, &self.form) {
                (Linked::Meter(earlier), Form::Meter { meter, .. }) => {
                    unit_of(&mut units, row)?;
                    let (reading, status) = time_and_status(meter, row, status)?;
                    add(row::at(reading - earlier[index - 1], status))
                }
                (Linked::AtRisk(observations), form) => {
                    Step::read(form, row)?;
                    observations[index - 1].iter().copied().try_for_each(add)
                }
                (_, form) => form.observe(row, status, add),
            }
        });

        // That the rows are a history explains why one of them could not be read as a life.
        let is_faulty = rows.as_ref().is_err_and(|error| error.kind() == ErrorKind::InvalidInput);
        if let Some((repeats, events)) = repeats.zip(self.steps()) {
            kind::require_separate_lives(self.selection, &events, repeats.is_found || is_faulty)?;
        }
        let rows = rows?;
        lookalikes.check(rows.read)?;
        if statuses.is_none() && matches!(self.form, Form::Dates(_)) {
            let text = "there is no status column, so every removal counts as a failure";
            self.selection.warn(Warning::new(codes::REMOVALS_AS_FAILURES, text));
        }
        Ok(rows)
    }
}
