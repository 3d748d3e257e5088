//! Plants of redundant pairs, and a chain of unlike parts.

use reliability::Result;
use reliability::maint::{Crew, Part, Plant, PlantOutlook, PlantStudy};
use reliability::prelude::*;
use reliability::renewal::MarkovModel;

/// So many parts in pairs, all in series, with a crew for every ten pairs.
pub fn pairs(parts: usize) -> Result<Plant> {
    let mut part = Part::new(Weibull::new(1.8, 4000.0)?);
    part.repair_time = Some(Lognormal::new(3.0, 0.5)?.into());
    part.crew = Some("fitters".into());

    let pair = |pair: usize| Block::parallel([format!("a{pair}"), format!("b{pair}")]);
    let structure = Structure::new(Block::series((0..parts / 2).map(pair)))?;
    let crew = Crew::new(parts.div_ceil(20) as u32);
    Ok(Plant::new(&structure, vec![part; parts])?.with_crew("fitters", crew))
}

/// Ten years in hours, for so many histories.
pub fn ten_years(plant: &Plant, runs: u64) -> Result<PlantOutlook> {
    let mut study = PlantStudy::new(87_600.0);
    study.runs = Some(runs);
    plant.outlook(&study)
}

/// Unlike parts with one crew, which mends the first that has failed. Two may be down.
pub fn crew_chain(parts: u32) -> Result<MarkovModel> {
    let names: Vec<String> = (0..1_usize << parts).map(|state| format!("s{state}")).collect();
    let mut builder = MarkovModel::builder();
    for (state, name) in names.iter().enumerate() {
        for part in (0..parts).filter(|part| state >> part & 1 == 0) {
            builder.transition(
                name,
                &names[state | 1 << part],
                1e-3 * (1.0 + f64::from(part) / 10.0),
            )?;
        }
        if state > 0 {
            let first = f64::from(state.trailing_zeros());
            builder.transition(name, &names[state & (state - 1)], 0.1 / (1.0 + first / 20.0))?;
        }
    }

    let up = names.iter().enumerate().filter(|(state, _)| state.count_ones() <= 2);
    builder.build("s0", &up.map(|(_, name)| name).collect::<Vec<_>>())
}
