//! From fitted parts to a system, and to the interval at which to replace it whole.

use reliability::prelude::*;

fn main() -> reliability::Result<()> {
    let valve =
        Lognormal::fit(&LifeData::complete(&[5200.0, 7400.0, 8100.0, 11_000.0, 15_500.0])?)?;
    let pump = Weibull::fit(&LifeData::type_one(&[1900.0, 2700.0, 3300.0, 3900.0], 6, 4200.0)?)?;

    let system = System::new("series(valve, parallel(left, right))".parse::<Block>()?)?;
    let parts: [&dyn Life; 3] = [valve.life(), pump.life(), pump.life()];
    let life = system.life(parts)?;
    println!(
        "The system of {:?} has a mean life of {:.0} hours.",
        system.components(),
        life.mean()
    );

    let plan = BlockReplacement::new(&life, Costs::new(1.0, 8.0)?).optimize()?;
    match plan.interval() {
        Some(interval) => {
            println!("Replace it every {interval:.0} hours, to save {:.0}%.", 100.0 * plan.saving())
        }
        None => println!("Run it to failure."),
    }
    Ok(())
}
