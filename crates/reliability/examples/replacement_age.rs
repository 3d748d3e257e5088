//! From failure records to a replacement age.

use reliability::maint::ReplacementAdvice;
use reliability::prelude::*;

fn main() -> reliability::Result<()> {
    let hours = [1210.0, 1890.0, 2050.0, 2340.0, 2600.0, 2710.0, 2980.0, 3150.0, 3400.0, 3400.0];
    let failed = [true, true, false, true, true, true, true, true, false, false];

    let fit = Weibull::fit(&LifeData::right_censored(&hours, &failed)?)?;
    println!("{:.4}, with a B10 life of {:.3}", fit.life(), fit.quantile(0.10)?);

    let costs = Costs::new(1.0, 10.0)?;
    let plan = AgeReplacement::new(fit.life(), costs).optimize()?;
    match plan.interval() {
        Some(age) => println!("Replace at {age:.0} hours, to save {:.0}%.", 100.0 * plan.saving()),
        None => println!("Run to failure."),
    }

    let advice = ReplacementAdvice::new(&fit, costs)?;
    println!("The data put the best age at {:.3}.", advice.interval);
    Ok(())
}
