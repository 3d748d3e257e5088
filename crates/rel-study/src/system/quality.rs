//! `quality-budget`: a budget spent on the quality of components.

use rel_dist::Life;
use rel_dist::text::Call;
use rel_plot::Chart;
use rel_structure::{DEFAULT_MAX_NODES, QualityBudget, Upgrade};
use rel_study_derive::{Options, answer};

use crate::document::row;
use crate::session::Session;
use crate::words::number;
use crate::{ByName, Cell, Data, Document, Drawing, Error, Grid, Present, Result};

/// Shares a budget among better components, for the longest mean life of a system.
#[derive(Debug, Clone, Options)]
pub struct QualityBudgetRequest {
    /// The model, as for the study `system`, with a life for each component.
    #[option(positional, required, whole)]
    files: Vec<Data>,
    /// Components that are bought at one quality, as `left,right=cost(price=2, fixed=1,
    /// exponent=1)`. For its life to be multiplied by f, each costs fixed + price f^exponent.
    #[option(required, whole, value = "NAMES=COST")]
    upgrade: Vec<String>,
    /// The money for all the upgrades.
    #[option(value = "COST")]
    budget: f64,
}

/// The best way found to spend the budget.
#[answer]
pub struct QualityBudgetAnswer {
    /// The system's mean life.
    pub mean_life: f64,
    /// Its mean life with the lives of the model.
    pub mean_life_as_given: f64,
    /// What is bought, under the names of each upgrade's components.
    pub upgrades: ByName<BoughtQuality>,
    /// The most by which an upgrade's share of the money differs from its share of the marginal
    /// gain. At an optimum they are equal.
    pub error: f64,
}

/// The quality of one upgrade.
#[answer]
pub struct BoughtQuality {
    /// The factor on the lives of its components.
    pub factor: f64,
    /// What they cost in all.
    pub cost: f64,
}

impl QualityBudgetRequest {
    pub(crate) fn solve(&self, session: &mut Session) -> Result<QualityBudgetAnswer> {
        let model = session.model_reader(&self.files)?.read()?;
        if !model.has_lives() {
            return Err(Error::invalid("quality stretches lives, and this model has none"));
        }
        let max_nodes = DEFAULT_MAX_NODES.min(session.context.max_nodes);
        let life = model.structure().compile_within(max_nodes)?.life(model.lives())?;

        let mut names = Vec::new();
        let mut upgrades = Vec::new();
        for text in &self.upgrade {
            let (name, upgrade) = upgrade(text).map_err(|error| error.at("`upgrade`"))?;
            names.push(name);
            upgrades.push(upgrade);
        }
        let design = QualityBudget::new(&life, upgrades)?.optimize(self.budget)?;

        let bought = design.factors.iter().zip(&design.costs);
        let bought = bought.map(|(&factor, &cost)| BoughtQuality { factor, cost });
        Ok(QualityBudgetAnswer {
            mean_life: design.mean_life,
            mean_life_as_given: life.mean(),
            upgrades: names.into_iter().zip(bought).collect(),
            error: design.error,
        })
    }
}

/// The names as they were written, and the upgrade.
fn upgrade(text: &str) -> Result<(&str, Upgrade)> {
    let parts = text.split_once('=').filter(|(_, cost)| cost.trim().starts_with("cost("));
    let Some((names, cost)) = parts else {
        let error = Error::invalid(format_args!("{text:?} is not an upgrade"));
        return Err(error.with_remedy("write pump=cost(price=2, fixed=1, exponent=1)"));
    };

    let mut call: Call = cost.parse()?;
    let fixed = call.optional_number("fixed")?.unwrap_or(0.0);
    let upgrade = Upgrade::new(names.split(',').map(str::trim), fixed, call.number("price")?)?
        .with_exponent(call.optional_number("exponent")?.unwrap_or(1.0))?;
    call.finish()?;
    Ok((names.trim(), upgrade))
}

impl Present for QualityBudgetAnswer {
    fn present(&self, document: &mut Document) {
        let [best, given] = [self.mean_life, self.mean_life_as_given].map(number);
        document.lead(format!("The best design found has a mean life of {best}."));
        document.say(format!(
            "With the lives of the model it is {given}. The shares of the money are balanced to \
             {}.",
            Cell::Number(self.error, 1)
        ));

        let mut grid = Grid::new("upgrades", &["components", "factor on life", "cost"]);
        for (name, bought) in self.upgrades.iter() {
            grid.push(row![name, bought.factor, bought.cost]);
        }
        document.table(grid);

        let costs = self.upgrades.iter().map(|(name, bought)| (name, bought.cost));
        document.draw(&Drawing::ready(Chart::bars("Money spent", costs)));
    }
}
