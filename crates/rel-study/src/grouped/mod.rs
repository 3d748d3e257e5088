//! The option `by`: one study for each group of a table's rows.

mod comparison;
mod presentation;
mod summary;

use comparison::Compared;
pub use comparison::GroupComparison;
use rel_io::{DataTable, Reading};
use rel_num::parallel;
use rel_stats::{Confidence, Estimate, UnfailedBound};
use rel_study_derive::answer;
use serde::Serialize;

use crate::request::Options;
use crate::session::Session;
use crate::words::some_of;
use crate::{
    AnalyzeRequest, AnyAnswer, Arguments, ByName, Command, Context, Error, ErrorKind, FitRequest,
    ForecastRequest, Level, OptionSpec, Outcome, RepairsRequest, Result, Study, SurvivalRequest,
    Table, Value, ValueKind, Warning, WarrantyRecords, codes,
};

/// The name of the option.
pub(crate) const BY: &str = "by";
/// So many groups may each give a warning of one kind, and the rest are only named.
const MOST_WARNED_OF: usize = 3;

/// A study that is run on each group of rows, in parallel. The method `by` of a request makes one.
///
/// ```
/// use rel_study::{Context, Data, FitRequest};
///
/// let rows = "make,hours\nA,410\nA,530\nA,640\nA,760\nB,880\nB,1190\nB,1300\nB,1550\n";
/// let outcome = FitRequest::new(Data::bytes("seals", rows)).by(["make"]).run(&Context::new())?;
///
/// let comparison = outcome.answer().comparison.as_ref().unwrap();
/// assert!(comparison.common_life.is_some_and(|test| test.p_value < 0.01));
/// # Ok::<(), rel_study::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct GroupedRequest {
    command: &'static Command,
    arguments: Arguments,
}

/// Gives each of these requests the method `by`, and its command the option.
macro_rules! groupable {
    ($($request:ident),+) => {
        $(impl $request {
            /// Runs the study on each group of rows that have the same texts in these columns.
            pub fn by(&self, columns: impl IntoIterator<Item = impl AsRef<str>>) -> GroupedRequest {
                let columns = columns.into_iter().map(|column| Value::from(column.as_ref()));
                let arguments = self.to_arguments().with(BY, Value::List(columns.collect()));
                GroupedRequest::new(Self::command(), arguments)
            }
        })+

        /// The option, if this command takes it.
        pub(crate) fn option_of(command: &Command) -> Option<OptionSpec> {
            let help = "Answer for each group of rows that agree in these columns, and compare them.";
            let option = OptionSpec::new(BY, help, ValueKind::Text).shown_as("COLUMN,...").list();
            [$($request::command().name),+].contains(&command.name).then_some(option)
        }
    };
}

groupable!(AnalyzeRequest, FitRequest, SurvivalRequest, RepairsRequest, ForecastRequest);

/// A plain request has no place for the option, and must not drop it in silence.
pub(crate) fn require_none(arguments: &Arguments) -> Result<()> {
    match arguments.get(BY) {
        Some(_) => Err(Error::invalid("`by` makes a request for each group, and not one")
            .with_remedy("run the command with these options")),
        None => Ok(()),
    }
}

/// What each group gives alone, and how they compare.
#[answer]
pub struct GroupsAnswer {
    /// The confidence.
    #[serde(flatten)]
    pub level: Level,
    /// The columns that define the groups.
    pub by: Vec<String>,
    /// The groups, in the order of their first rows.
    pub groups: ByName<Group>,
    /// The tests between the groups, where they hold lives.
    #[optional]
    pub comparison: Option<GroupComparison>,
    compared: Compared,
}

/// The result of one group.
#[derive(Debug, Clone, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Group {
    /// It has an answer.
    Answered(Box<AnsweredGroup>),
    /// It has none.
    Unanswered(UnansweredGroup),
}

/// A group that has an answer.
#[answer]
pub struct AnsweredGroup {
    /// What the study gives for these rows alone.
    #[serde(flatten)]
    pub outcome: Outcome<AnyAnswer>,
    /// For `fit`, `survival` and `forecast`, the age by which a tenth have failed.
    #[optional]
    pub b10: Option<Estimate>,
}

/// A group that has no answer.
#[answer]
pub struct UnansweredGroup {
    /// Why not, with the remedy.
    pub error: String,
    /// The number of units, if they could be read as lives.
    #[optional]
    pub units: Option<u64>,
    /// The number that failed.
    #[optional]
    pub failures: Option<u64>,
    /// If none failed: the least life that they can have with a shape like the other groups'.
    #[optional]
    pub bound: Option<UnfailedBound>,
}

impl GroupedRequest {
    pub(crate) fn new(command: &'static Command, arguments: Arguments) -> Self {
        Self { command, arguments }
    }

    /// Reads the table once, and runs the study on each group.
    ///
    /// # Errors
    ///
    /// If the request is not valid, the table cannot be split, or no group has an answer.
    pub fn run(&self, context: &Context) -> Result<Outcome<GroupsAnswer>> {
        self.command.conduct(self.arguments.clone(), context, |session| self.solve(session))
    }

    fn solve(&self, session: &mut Session) -> Result<GroupsAnswer> {
        let by: Vec<String> = self.arguments.list(BY, false)?;
        let columns: Vec<&str> = by.iter().map(|column| column.trim()).collect();
        if columns.is_empty() {
            return Err(Error::invalid("`by` names no column"));
        }
        let arguments = self.arguments.without(BY);
        let confidence = Confidence::read(&arguments)?;

        let records = WarrantyRecords::read(&arguments)?;
        let (tables, split) = records.open(&Table::read(&arguments)?, session)?.groups(&columns)?;
        let context = session.context;
        let outcomes = parallel::map_stage("groups", tables.len(), |index| {
            self.command.run(&arguments, &context.with_table(&tables[index].1))
        })?;
        require_an_answer(&tables, &outcomes)?;

        let compared = Compared::new(self.command, &arguments, &tables, context)?;
        session.note(((), account(split, &outcomes, &compared)));
        let comparison = compared.tests()?;
        let b10s = parallel::map(tables.len(), |index| {
            compared.b10(index, outcomes[index].as_ref().ok()?.answer())
        });

        let mut groups = ByName::default();
        let mut warnings = Vec::new();
        for (index, ((name, _), outcome)) in tables.iter().zip(outcomes).enumerate() {
            let group = match outcome {
                Ok(outcome) => {
                    warnings.extend(outcome.warnings().iter().map(|it| (name, it.clone())));
                    Group::Answered(Box::new(AnsweredGroup { outcome, b10: b10s[index] }))
                }
                Err(error) => {
                    let error = self.command.explain(&error, context);
                    let text = format!("no answer, since {error}");
                    warnings.push((name, Warning::new(codes::GROUP_UNANSWERED, text)));
                    Group::Unanswered(compared.unanswered(index, error))
                }
            };
            groups.push(name, group);
        }
        session.warn(gathered(&warnings, tables.len()));

        Ok(GroupsAnswer { level: confidence.into(), by, groups, comparison, compared })
    }
}

/// If every group fails, the fault is likely to be one of the whole table or of the request.
fn require_an_answer(
    tables: &[(String, DataTable)],
    outcomes: &[Result<Outcome<AnyAnswer>>],
) -> Result<()> {
    let mut errors = Vec::new();
    for ((name, _), outcome) in tables.iter().zip(outcomes) {
        match outcome {
            Ok(_) => return Ok(()),
            Err(error) => errors.push((name, error)),
        }
    }

    let of_input = errors.iter().find(|(_, error)| error.kind() == ErrorKind::InvalidInput);
    let Some(&(name, error)) = of_input.or(errors.first()) else { return Ok(()) };
    if errors.len() > 1 && errors.iter().all(|(_, other)| *other == error) {
        return Err(error.clone());
    }
    Err(error.clone().at(format_args!("no group has an answer; in {name}")))
}

/// The account of the split, with what the groups read from their rows.
fn account(
    mut whole: Reading,
    outcomes: &[Result<Outcome<AnyAnswer>>],
    compared: &Compared,
) -> Reading {
    let of_group = |index: usize| match &outcomes[index] {
        Ok(outcome) => outcome.input(),
        Err(_) => compared.reading(index),
    };
    let parts: Vec<&Reading> = (0..outcomes.len()).filter_map(of_group).collect();
    let Some(first) = parts.first() else { return whole };

    let skipped: u64 = parts.iter().map(|part| part.skipped).sum();
    whole.rows = whole.rows.saturating_sub(skipped);
    whole.skipped += skipped;
    whole.failures = parts.iter().map(|part| part.failures).reduce(add).flatten();
    whole.suspensions = parts.iter().map(|part| part.suspensions).reduce(add).flatten();
    whole.time_unit.clone_from(&first.time_unit);
    whole.ignored.retain(|name| first.ignored.contains(name));
    whole.columns.splice(0..0, first.columns.iter().cloned());
    whole
}

fn add(a: Option<u64>, b: Option<u64>) -> Option<u64> {
    Some(a?.saturating_add(b?))
}

/// The warnings of `total` parts of a study, each with its part's name. What several say is said
/// once, and of each kind only a few are given in full.
pub(crate) fn gathered(warnings: &[(&String, Warning)], total: usize) -> Vec<Warning> {
    let mut kinds = Vec::new();
    for (_, warning) in warnings {
        if !kinds.contains(&warning.code()) {
            kinds.push(warning.code());
        }
    }

    // A name must not open a sentence, where it would gain a capital.
    let place = |names: &str| format!("for {names}");
    let mut gathered = Vec::new();
    for code in kinds {
        let alike: Vec<_> = warnings.iter().filter(|entry| entry.1.code() == code).collect();
        if alike.iter().all(|entry| entry.1 == alike[0].1) {
            let names: Vec<String> = alike.iter().map(|entry| entry.0.clone()).collect();
            let warning = alike[0].1.clone();
            let is_of_all = total > 1 && alike.len() == total;
            gathered.push(if is_of_all { warning } else { warning.at(place(&some_of(&names))) });
            continue;
        }

        let shown = if alike.len() > MOST_WARNED_OF + 1 { MOST_WARNED_OF } else { alike.len() };
        gathered
            .extend(alike[..shown].iter().map(|(name, warning)| warning.clone().at(place(name))));
        let mut others: Vec<String> = alike[shown..].iter().map(|it| it.0.clone()).collect();
        others.dedup();
        if !others.is_empty() {
            let text = format!("the same kind of warning ({code}) holds for {}", some_of(&others));
            gathered.push(Warning::new(code, text));
        }
    }
    gathered
}
