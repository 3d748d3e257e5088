//! The options that read a table as a record of warranty returns.

use rel_io::{DataTable, PeriodLength, Reading, Returns};
use rel_stats::LifeData;
use rel_study_derive::Options;

use crate::session::Session;
use crate::{Data, Result, Table};

const RETURNS: &str = "Warranty returns";

/// The length of a warranty, and a list of claims to go with a list of sales.
#[derive(Debug, Clone, Default, PartialEq, Options)]
pub struct WarrantyRecords {
    /// No unit is watched past this age, and only failures up to it are claims.
    #[option(value = "AGE", heading = RETURNS)]
    pub(super) warranty: Option<f64>,
    /// A list of claims, which makes the main table a list of sales.
    #[option(heading = RETURNS)]
    claims: Option<Data>,
    /// The unit of age for dated sales and claims: day, week, month (the default), quarter or year.
    #[option(value = "LENGTH", requires = "claims", heading = RETURNS)]
    period: Option<PeriodLength>,
}

/// A way to read a table that is no record of returns.
type Reader = fn(&DataTable) -> Result<(LifeData, Reading)>;

impl WarrantyRecords {
    pub(super) fn has_claims(&self) -> bool {
        self.claims.is_some()
    }

    /// The table that the settings name. The roles of claims are not sought in it.
    pub(crate) fn open(&self, settings: &Table, session: &mut Session) -> Result<DataTable> {
        match self.claims {
            Some(_) => session.open(&settings.for_roles(&|role| !is_of_claims(role))?),
            None => session.open(settings),
        }
    }

    /// The lives within the warranty, and the record of returns if they come from one.
    pub(crate) fn lives(
        &self,
        settings: &Table,
        table: &DataTable,
        otherwise: Reader,
        session: &mut Session,
    ) -> Result<(LifeData, Option<Returns>)> {
        let (mut returns, reading) = match &self.claims {
            Some(file) => {
                let claims = settings.for_roles(&is_of_claims)?.for_whole_of(file);
                table.returns_with_claims(&session.open_file(&claims)?, self.period)?
            }
            None if table.holds_returns() => table.returns()?,
            None => {
                let data = session.note(otherwise(table)?);
                return Ok((self.within(data)?, None));
            }
        };

        if let Some(age) = self.warranty {
            returns = returns.with_warranty(age).map_err(|error| error.at("`warranty`"))?;
        }
        Ok((session.note(returns.life_data(reading)?), Some(returns)))
    }

    pub(crate) fn within(&self, data: LifeData) -> Result<LifeData> {
        match self.warranty {
            Some(age) => data.censored_at(age).map_err(|error| error.at("`warranty`")),
            None => Ok(data),
        }
    }
}

fn is_of_claims(role: &str) -> bool {
    role == "returned" || role.starts_with("claim_")
}
