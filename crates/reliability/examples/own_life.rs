//! A distribution of your own, through the renewal function and the policies.

use reliability::prelude::*;

/// Chance failures, and wear that grows with the cube of the age.
#[derive(Debug)]
struct ChanceAndWear {
    rate: f64,
    scale: f64,
}

impl Life for ChanceAndWear {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        let t = t.max(0.0);
        self.rate * t + (t / self.scale).powi(4)
    }

    fn hazard(&self, t: f64) -> f64 {
        if t < 0.0 { 0.0 } else { self.rate + 4.0 / self.scale * (t / self.scale).powi(3) }
    }
}

fn main() -> reliability::Result<()> {
    let life = ChanceAndWear { rate: 2e-4, scale: 1000.0 };
    println!("The mean life is {:.1}, and the B10 life {:.1}.", life.mean(), life.quantile(0.1)?);

    let failures = RepairProcess::new(&life, Repair::Perfect)?.solve(5000.0)?;
    println!("Expect {:.6} failures by 5000.", failures.expected_failures(5000.0));

    let costs = Costs::new(1.0, 10.0)?;
    let by_age = AgeReplacement::new(&life, costs).optimize()?;
    let by_block = BlockReplacement::new(&life, costs).optimize()?;
    println!(
        "Replacing by age saves {:.1}%, and by block {:.1}%.",
        100.0 * by_age.saving(),
        100.0 * by_block.saving()
    );
    Ok(())
}
