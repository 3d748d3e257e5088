//! From an accelerated test to the cost of a warranty.

use reliability::prelude::*;
use reliability::stats::Scale;

fn main() -> reliability::Result<()> {
    let hours =
        [2900.0, 4100.0, 5000.0, 5000.0, 820.0, 1300.0, 1750.0, 2400.0, 290.0, 410.0, 600.0, 770.0];
    let failed = hours.map(|time| time < 5000.0);
    let celsius = [[85.0; 4], [105.0; 4], [125.0; 4]].concat();
    let data = LifeData::right_censored_with(&hours, &failed, &[("temperature", &celsius)])?;

    let test = AcceleratedTest::new(Family::Weibull).stress("temperature", StressLaw::Arrhenius);
    let fit = test.fit(&data)?;
    println!("The activation energy is {:.3} eV.", fit.effect("temperature")?);

    let (in_use, two_years, claim_cost) = (fit.at(&[("temperature", 50.0)])?, 17_520.0, 80.0);
    let cost =
        |life: &AnyLife| Warranty::renewing(life).cost(two_years, claim_cost).unwrap_or(f64::NAN);
    println!(
        "A two-year warranty costs {:.3} for each unit sold.",
        in_use.estimate(cost, Scale::Log)?
    );
    Ok(())
}
