//! From one machine's repair history to the interval between overhauls.

use reliability::maint::Overhaul;
use reliability::prelude::*;

fn main() -> reliability::Result<()> {
    let failures =
        [410.0, 690.0, 880.0, 1010.0, 1170.0, 1240.0, 1350.0, 1390.0, 1480.0, 1520.0, 1590.0];
    let analysis = RepairAnalysis::new(&RepairData::one_unit(&failures, Some(1600.0))?)?;
    println!("{}", analysis.headline());

    // An overhaul costs as much as six repairs.
    let overhaul = Overhaul::new(&analysis, Costs::new(6.0, 1.0)?)?;
    println!("{}", overhaul.finding("hours"));
    overhaul.cautions("hours").iter().for_each(|caution| println!("Caution: {caution}."));
    Ok(())
}
