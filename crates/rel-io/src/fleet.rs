//! A table of assets, each with its life and its costs.

use rel_dist::{AnyLife, Weibull};
use rel_maint::Costs;
use rel_num::{Error, Result, check};

use crate::{DataTable, Reading};

const NAMES: [&str; 5] = ["asset", "name", "id", "unit", "serial"];

/// One row of a fleet table.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Asset {
    /// Its name, or else its line in the file.
    pub name: String,
    /// The life of a new one.
    pub life: AnyLife,
    /// Its costs.
    pub costs: Costs,
    /// The age of the one in service, if the table gives it.
    pub age: Option<f64>,
}

impl DataTable {
    /// Reads `planned_cost`, `failure_cost`, and either a `life` as text or a Weibull's `shape` and
    /// `scale`. The columns `location`, `asset` and `age` are optional.
    ///
    /// ```
    /// let text = "asset,shape,scale,planned_cost,failure_cost\nP1,2.5,1000,1,5\n";
    /// let (assets, _) = rel_io::TableOptions::new().parse(text)?.fleet()?;
    /// assert_eq!(assets[0].life.to_string(), "weibull(shape=2.5, scale=1000)");
    /// # Ok::<(), rel_io::Error>(())
    /// ```
    pub fn fleet(&self) -> Result<(Vec<Asset>, Reading)> {
        let lines = self.lines()?;
        let named = NAMES.into_iter().find(|name| self.has_column(name));
        let aged = self.has_column("age").then_some("age");
        let names = named.map_or_else(
            || Ok(lines.iter().map(|line| format!("line {line}")).collect()),
            |name| self.texts(name),
        )?;
        let ages =
            aged.map_or_else(|| Ok(vec![None; lines.len()]), |age| self.optional_numbers(age))?;
        let (planned, failure) = (self.numbers("planned_cost")?, self.numbers("failure_cost")?);
        let (lives, of_life) = self.lives()?;
        let asset = |(row, (name, life)): (usize, (String, Result<AnyLife>))| {
            let age = ages[row].map(|age| check::non_negative("age", age)).transpose();
            let asset = || {
                Ok(Asset {
                    name,
                    life: life?,
                    costs: Costs::new(planned[row], failure[row])?,
                    age: age?,
                })
            };
            asset().map_err(|error: Error| error.at(format_args!("line {}", lines[row])))
        };
        let assets = names.into_iter().zip(lives).enumerate().map(asset).collect::<Result<_>>()?;
        Ok((
            assets,
            self.reading(
                &[named.as_slice(), of_life, &["planned_cost", "failure_cost"], aged.as_slice()]
                    .concat(),
            )?,
        ))
    }

    fn lives(&self) -> Result<(Vec<Result<AnyLife>>, &'static [&'static str])> {
        if !self.has_column("shape") {
            return Ok((self.texts("life")?.iter().map(|text| text.parse()).collect(), &["life"]));
        }
        if self.has_column("life") {
            return Err(Error::invalid("the table gives both a life and a shape")
                .with_remedy("keep one of them"));
        }
        let (shapes, scales) = (self.numbers("shape")?, self.numbers("scale")?);
        let (locations, names): (_, &[&str]) = if self.has_column("location") {
            (self.optional_numbers("location")?, &["shape", "scale", "location"])
        } else {
            (vec![None; shapes.len()], &["shape", "scale"])
        };
        let life = |row: usize| {
            Ok(Weibull::new(shapes[row], scales[row])?
                .with_location(locations[row].unwrap_or(0.0))?
                .into())
        };
        Ok(((0..shapes.len()).map(life).collect(), names))
    }
}
