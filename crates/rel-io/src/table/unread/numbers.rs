//! Columns of numbers that may count units or bound their ages.

use rel_num::{Choice, Error, Result, Warning, sort};

use crate::codes;
use crate::table::field::Field;
use crate::table::names::{self, GROUPS, Role, is_among};
use crate::table::selection::{Selection, is_row_number, none_as};
use crate::table::words::Status;

/// ln 0.001: how seldom chance may put a column on one side of the times in every row.
const UNLIKELY: f64 = -6.9;
/// ln 0.02: a pattern that chance gives more often than that is not even warned of.
const SUSPECT: f64 = -3.9;

/// Refuses a first column called `number` or `n` that only rises, as serial numbers do.
pub(in crate::table) fn check_count(field: &Field) -> Result<()> {
    let is_vague = field.index == 0 && field.has_key("n number") && !field.is_given;
    let rises = |numbers: Vec<f64>| numbers.len() > 3 && numbers.is_sorted_by(|a, b| a < b);
    if is_vague && field.sample_numbers().is_some_and(rises) {
        let name = field.quoted();
        return Err(Error::invalid(format_args!(
            "{name} could count the units of each row, or name them"
        ))
        .with_remedy("say which")
        .offer(none_as("count").labelled("if it names them"))
        .offer(field.as_role("count")));
    }
    Ok(())
}

/// The first rows as they will be read.
pub(in crate::table) struct Sample {
    /// The age at which each row ends, and how. NaN where it cannot be read.
    pub ends: Vec<(f64, Status)>,
    /// Whether each row is a failure at a known age.
    pub is_exact: Vec<bool>,
    /// The units of each row, if a column counts them.
    pub counts: Option<Vec<f64>>,
    /// Whether the rows are intervals, each of which begins where the one before ends.
    pub is_schedule: bool,
    /// Whether the table can say that a unit did not fail.
    pub has_status: bool,
}

impl Sample {
    fn has_suspensions(&self) -> bool {
        self.ends.iter().any(|end| end.1 == Status::Suspended)
    }

    /// Whether the times rise in equal steps, as periods do and lives do not.
    fn is_in_periods(&self) -> bool {
        let steps: Vec<f64> = self.ends.windows(2).map(|pair| pair[1].0 - pair[0].0).collect();
        steps.len() >= 3
            && steps.iter().all(|step| *step > 0.0 && (step / steps[0] - 1.0).abs() < 1e-9)
    }

    fn rises(&self) -> bool {
        self.ends.is_sorted_by(|a, b| a.0 < b.0)
    }

    /// Whether these numbers are mostly 1 for failures and far larger for suspensions.
    fn is_counted_by(&self, numbers: &[f64]) -> bool {
        let of = |is_suspended: bool| -> Vec<f64> {
            let rows = self.ends.iter().zip(numbers);
            rows.filter(|(end, _)| (end.1 == Status::Suspended) == is_suspended)
                .map(|row| *row.1)
                .collect()
        };
        let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
        let [failed, suspended] = [false, true].map(of);
        let ones = failed.iter().filter(|&&count| count == 1.0).count();
        failed.len() >= 3
            && numbers.iter().all(|&count| count >= 1.0)
            && 5 * ones >= 3 * failed.len()
            && mean(&suspended) >= (3.0 * mean(&failed)).max(5.0)
    }

    /// Whether `low` never passes `high`, though by chance it would, and lies anywhere below it.
    /// The same age in another unit, or a fixed share of it, does not.
    fn is_bounded(low: &[f64], high: &[f64], ln_chance: f64) -> bool {
        let mut sorted = low.to_vec();
        sort::numbers(&mut sorted);
        let share_below =
            |high: &f64| sorted.partition_point(|low| low <= high) as f64 / low.len() as f64;
        let chance: f64 = high.iter().map(|high| share_below(high).ln()).sum();

        let ratios = || low.iter().zip(high).map(|(low, high)| low / high);
        chance < ln_chance
            && ratios().any(|ratio| ratio > 0.75)
            && ratios().any(|ratio| ratio < 0.4)
    }
}

/// Refuses an unread column of numbers that behaves like one of the roles of life data.
pub(in crate::table) fn check_numbers<'s>(
    selection: &'s Selection<'s>,
    sample: &Sample,
) -> Result<()> {
    let is_loose = |field: &Field| {
        !is_row_number(field) && !matches!(Role::of(field.name()), Some(Role::Unit | Role::Mode))
    };
    let fields: Vec<Field> = selection.unexplained().filter(is_loose).collect();
    let whole: Vec<(&Field, Vec<f64>)> = fields
        .iter()
        .filter(|field| !field.has_stem("cost price temp volt") && !field.has_key(GROUPS))
        .filter_map(|field| Some((field, field.sample_counts()?)))
        .filter(|(_, counts)| counts.iter().any(|&count| count > 1.0))
        .collect();

    check_withdrawals(selection, sample, &fields)?;
    check_populations(selection, sample, &whole)?;
    if sample.counts.is_none() && !selection.is_settled(Role::Count) {
        check_counts(selection, sample, &whole)?;
    }
    fields.iter().try_for_each(|field| check_truncation(selection, sample, field))
}

/// A table that counts failures, with the units that left beside them.
fn check_withdrawals(selection: &Selection, sample: &Sample, fields: &[Field]) -> Result<()> {
    const LEAVERS: &str = "removed removals retired lost losses unfailed numberremoved numberlost";

    let is_settled = [Role::Status, Role::Censored].iter().any(|&role| selection.is_settled(role));
    if is_settled || sample.has_status || sample.counts.is_none() {
        return Ok(());
    }
    let counts_leavers = |field: &&Field| {
        field.has_key(LEAVERS)
            && field.sample_counts().is_some_and(|counts| counts.iter().any(|&count| count > 0.0))
    };
    let Some(field) = fields.iter().find(counts_leavers) else { return Ok(()) };
    let Some(failures) = selection.suggesting(Role::Failed) else { return Ok(()) };

    let roles = format!("failures={},suspensions={}", failures.handle(), field.handle());
    let name = field.quoted();
    Err(Error::invalid(format_args!("{name} was not read, but could count suspensions"))
        .with_remedy("say whether it does")
        .offer(Choice::set("columns", roles))
        .offer(none_as("suspensions").labelled("if every unit failed")))
}

/// Refuses ages whose unit is named beside each, and is not always the same.
pub(in crate::table) fn check_units_of_time(selection: &Selection, time: &Field) -> Result<()> {
    let is_of_the_time = |field: &Field| {
        field.index == time.index + 1 && field.has_key("unit units uom")
            || field.has_key("timeunit timeunits")
    };
    for field in selection.unread().filter(is_of_the_time) {
        // Single letters may be the names of machines.
        let unit = |word: &str| names::unit_of_time(word).filter(|_| word.len() > 1);
        let units: Option<Vec<_>> = field.sample.iter().map(|cell| unit(cell.words())).collect();
        let units = units.unwrap_or_default();
        if let Some(other) = units.iter().find(|&unit| *unit != units[0]) {
            return Err(Error::invalid(format_args!(
                "{} says that some ages are in {}, and others in {other}",
                field.quoted(),
                units[0]
            ))
            .with_remedy("give all ages in one unit"));
        }
    }
    Ok(())
}

/// A table of failures alone, with the units that they came from in a column beside them.
fn check_populations(
    selection: &Selection,
    sample: &Sample,
    whole: &[(&Field, Vec<f64>)],
) -> Result<()> {
    let is_settled = [Role::AtRisk, Role::Inspected].iter().any(|&role| selection.is_settled(role));
    if is_settled || sample.has_status || sample.has_suspensions() || sample.ends.len() < 3 {
        return Ok(());
    }
    let counted = sample.counts.iter().map(|counts| (None, counts));
    let loose = whole.iter().filter(|_| sample.counts.is_none() && sample.rises());
    for (failed, failures) in counted.chain(loose.map(|(field, counts)| (Some(*field), counts))) {
        for (field, units) in
            whole.iter().filter(|other| Some(other.0.index) != failed.map(|f| f.index))
        {
            if !units.iter().zip(failures).all(|(units, failures)| units >= failures) {
                continue;
            }
            let dwindles = units.windows(2).zip(failures).all(|(pair, d)| pair[1] <= pair[0] - d);
            let is_population = match failed {
                None => dwindles || sample.rises(),
                Some(_) => dwindles && units.len() >= 4 || sample.is_in_periods(),
            };
            if !is_population {
                continue;
            }

            let choice = |role: &str| {
                let failed = failed.map(|failed| format!(",failures={}", failed.handle()));
                let roles = format!("{role}={}{}", field.handle(), failed.unwrap_or_default());
                Choice::set("columns", roles)
            };
            let mut choices = [
                choice("at_risk").labelled("if the same units were followed from row to row"),
                choice("inspected").labelled("if each unit was looked at once"),
            ];
            if !dwindles {
                choices.reverse();
            }
            let name = field.quoted();
            let error = Error::invalid(format_args!(
                "{name} was not read, but could count the units among which the failures came"
            ));
            let error = choices.into_iter().fold(error.with_remedy("say what it is"), Error::offer);
            return Err(error.offer(none_as("at_risk").labelled("if it is neither")));
        }
    }
    Ok(())
}

fn check_counts(
    selection: &Selection,
    sample: &Sample,
    whole: &[(&Field, Vec<f64>)],
) -> Result<()> {
    let is_tabulated = sample.is_schedule || !sample.has_status && sample.is_in_periods();
    let behaves = |(_, counts): &&(&Field, Vec<f64>)| is_tabulated || sample.is_counted_by(counts);
    if let Some((field, _)) = whole.iter().find(behaves) {
        let name = field.quoted();
        return Err(Error::invalid(format_args!(
            "{name} was not read, but behaves like a count of the units in each row"
        ))
        .with_remedy("say whether it is one")
        .offer(field.as_role("count"))
        .offer(none_as("count").labelled("if each row is one unit")));
    }

    let is_named_so = |field: &&Field| {
        let is_measured = names::bracketed(field.name())
            .is_some_and(|unit| is_among(unit, "hz khz mhz ghz rpm g kg t lb lbs"));
        field.has_stem("qty quantit count freq weight multiplicit pcs pieces anzahl stück")
            && !field.has_stem("country county counter")
            && !is_measured
    };
    if let Some(field) = whole.iter().map(|entry| entry.0).find(is_named_so) {
        let text = format!(
            "each row was read as one unit; if {} counts units, name it as the count column",
            field.quoted()
        );
        selection.warn(Warning::new(codes::COUNT_NOT_READ, text).offer(field.as_role("count")));
    }
    Ok(())
}

fn check_truncation(selection: &Selection, sample: &Sample, field: &Field) -> Result<()> {
    let Some(numbers) = field.sample_numbers() else { return Ok(()) };
    let rows =
        numbers.iter().zip(&sample.ends).filter(|(age, end)| age.is_finite() && end.0.is_finite());
    let (ages, ends): (Vec<f64>, Vec<f64>) = rows.map(|(&age, end)| (age, end.0)).unzip();
    let is_of_other_things = field.has_stem("cost price")
        || names::bracketed(field.name())
            .is_some_and(|unit| names::is_unit(unit) && !names::is_time_unit(unit));
    if is_of_other_things || !ages.iter().any(|&age| age > 0.0) {
        return Ok(());
    }
    let pairs = || ages.iter().zip(&ends);
    // `Entry no` and `Entered by` speak of the record, and not of the unit's age.
    let is_reference =
        names::words(field.name()).iter().any(|word| is_among(word, "no number id code by"));
    let is_truncation = field.has_stem("trunc");

    if pairs().all(|(age, end)| age == end) {
        return Ok(());
    }

    let could_be_entry = !selection.has(Role::Entry)
        && !selection.is_settled(Role::Entry)
        && pairs().all(|(age, end)| (0.0..=*end).contains(age));
    let could_be_limit = !selection.is_settled(Role::RightTruncation)
        && !sample.has_suspensions()
        && pairs().all(|(age, end)| age >= end);
    let (role, meaning, is_named_so, [low, high]) = if could_be_entry {
        let is_named_so = field.has_stem("entry enter") && !is_reference
            || field.has_key("tl t0")
            || names::is_age_at_start(field.name());
        ("entry", "the age at which observation began", is_named_so, [&ages, &ends])
    } else if could_be_limit {
        let meaning = "the age by which a unit had to fail to be listed";
        ("right_truncation", meaning, field.has_key("tr"), [&ends, &ages])
    } else {
        return Ok(());
    };

    if !(is_truncation || is_named_so || Sample::is_bounded(low, high, UNLIKELY)) {
        if Sample::is_bounded(low, high, SUSPECT) {
            let text = format!("{} was not read, but could be {meaning}", field.quoted());
            let warning = Warning::new(codes::TRUNCATION_NOT_READ, text);
            selection.warn(warning.offer(field.as_role(role)));
        }
        return Ok(());
    }
    Err(Error::invalid(format_args!("{} was not read, but behaves like {meaning}", field.quoted()))
        .with_remedy("say whether it is that")
        .offer(field.as_role(role))
        .offer(none_as(role).labelled("if it is not")))
}
