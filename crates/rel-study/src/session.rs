//! What one run of a study reads and has to warn of.

use std::path::PathBuf;

use rel_dist::AnyLife;
use rel_io::{DataTable, ModelReader, Reading};
use rel_stats::LifeData;
use rel_structure::RiskModel;

use crate::data::Source;
use crate::{Context, Data, Error, ErrorKind, LifeSource, Result, Table, Warning, WarningCode};

/// The most bytes in a model, and in a saved result.
const MAX_MODEL_BYTES: u64 = 64 << 20;
const MAX_RESULT_BYTES: u64 = 256 << 20;

/// The account of a run, apart from its answer.
#[derive(Debug, Clone, Default)]
pub(crate) struct Record {
    pub reading: Option<Reading>,
    pub warnings: Vec<Warning>,
    /// Every table, model and saved result that was read.
    pub sources: Vec<Data>,
    /// Empty where it is not known.
    pub time_unit: String,
}

impl Record {
    pub(crate) fn warn(&mut self, warning: Warning) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    /// The files on the disk that were read, which no output may replace.
    pub(crate) fn paths(&self) -> Vec<PathBuf> {
        let path = |data: &Data| match &data.0 {
            Source::Path(path) => Some(path.clone()),
            _ => None,
        };
        self.sources.iter().filter_map(path).collect()
    }
}

/// A study's way to its context while it runs.
pub(crate) struct Session<'a> {
    pub context: &'a Context,
    pub record: Record,
}

impl<'a> Session<'a> {
    pub(crate) fn new(context: &'a Context) -> Self {
        Self { context, record: Record::default() }
    }

    pub(crate) fn warn(&mut self, warnings: impl IntoIterator<Item = Warning>) {
        for warning in warnings {
            self.record.warn(warning);
        }
    }

    /// A side result that does not exist, or is too costly, becomes a warning and spoils no other.
    pub(crate) fn or_warn<T>(&mut self, result: Result<T>) -> Result<Option<T>> {
        match result {
            Err(error)
                if !matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Cancelled) =>
            {
                self.record.warn(Warning::from(&error));
                Ok(None)
            }
            other => other.map(Some),
        }
    }

    pub(crate) fn time_unit(&self) -> String {
        self.record.time_unit.clone()
    }

    fn source(&mut self, data: &Data) -> Result<Source> {
        let data = self.context.resolve(data)?;
        self.record.sources.push(data.clone());
        Ok(data.0)
    }

    /// Opens a table. What is then read from it goes through [`Self::note`].
    pub(crate) fn open(&mut self, table: &Table) -> Result<DataTable> {
        self.record.time_unit = table.time_unit.clone().unwrap_or_default();
        match &self.context.table {
            Some(group) => Ok(group.clone()),
            None => self.open_file(table),
        }
    }

    /// Opens a table beside the main one, for which no group's rows stand in.
    pub(crate) fn open_file(&mut self, table: &Table) -> Result<DataTable> {
        let mut options = table.options()?;
        if let Some(max_bytes) = self.context.max_bytes {
            options = options.with_max_bytes(max_bytes);
        }

        match self.source(&table.file)? {
            Source::Path(path) => options.open(path),
            Source::Bytes { name, contents } => options.parse_named(&name, contents.to_vec()),
            Source::Columns(columns) => options.from_columns(&columns),
        }
    }

    /// Keeps the account of what was read, and hands on the data.
    pub(crate) fn note<T>(&mut self, (data, reading): (T, Reading)) -> T {
        self.warn(reading.coded_warnings());
        if self.record.time_unit.is_empty() {
            self.record.time_unit = reading.time_unit.clone().unwrap_or_default();
        }
        self.record.reading = Some(reading);
        data
    }

    pub(crate) fn life_data(&mut self, table: &Table) -> Result<LifeData> {
        self.life_data_with(table, &[], &[])
    }

    pub(crate) fn life_data_with(
        &mut self,
        table: &Table,
        covariates: &[&str],
        labels: &[&str],
    ) -> Result<LifeData> {
        let read = self.open(table)?.life_data_with(covariates, labels)?;
        Ok(self.note(read))
    }

    fn text(&mut self, data: &Data, max_bytes: u64) -> Result<String> {
        let max_bytes = max_bytes.min(self.context.max_bytes.unwrap_or(u64::MAX));
        match self.source(data)? {
            Source::Path(path) => rel_io::read_text(path, max_bytes),
            Source::Bytes { name, contents } => {
                rel_io::decode_text(contents.to_vec()).map_err(|error| error.at(name))
            }
            Source::Columns(_) => Err(Error::invalid("a model is a file, and not columns")),
        }
    }

    pub(crate) fn model_text(&mut self, file: &Data) -> Result<String> {
        self.text(file, MAX_MODEL_BYTES)
    }

    pub(crate) fn model_reader(&mut self, files: &[Data]) -> Result<ModelReader> {
        let mut reader = ModelReader::new();
        for file in files {
            reader = reader.text(file.name(), self.model_text(file)?)?;
        }
        Ok(reader)
    }

    /// All that the files of a model define, with the files that they name.
    pub(crate) fn risk_model(&mut self, reader: &ModelReader) -> Result<RiskModel> {
        reader.read_risk_with(&mut |path| self.model_text(&Data::path(path)))
    }

    pub(crate) fn plant(&mut self, files: &[Data]) -> Result<rel_maint::Plant> {
        self.model_reader(files)?.read_plant_with(&mut |path| self.model_text(&Data::path(path)))
    }

    pub(crate) fn life(&mut self, life: &LifeSource) -> Result<AnyLife> {
        rel_io::parse_life_with(life.text(), |path| {
            rel_io::parse_saved_life(path, &self.text(&Data::path(path), MAX_RESULT_BYTES)?)
        })
    }

    /// A life for a process, which takes it as conditioned on being positive.
    pub(crate) fn positive_life(&mut self, life: &LifeSource) -> Result<AnyLife> {
        let life = self.life(life)?;
        self.warn(rel_renewal::coded_conditioning_warning(&life));
        Ok(life)
    }
}

/// The error's words after `opening`, with its choices.
pub(crate) fn as_warning(code: WarningCode, opening: &str, error: &Error) -> Warning {
    let warning = Warning::new(code, format_args!("{opening}{error}"));
    error.choices().iter().cloned().fold(warning, Warning::offer)
}
