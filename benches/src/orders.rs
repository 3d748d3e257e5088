//! A large plant's work orders.

use std::fmt::Write;

use reliability::io::date_text;
use reliability::prelude::*;

const UNITS: usize = 100;
/// The first of January 2015, in days since 1970.
const START: f64 = 16_436.0;
/// The days in which a position has about ten orders.
const SPAN: f64 = 3300.0;

/// About a thousand orders for each component, as CSV. The components have Weibull lives of shapes
/// from 0.8 to 3.5, and about a quarter of their orders are preventive.
pub fn csv(components: usize) -> String {
    let mut text = "Asset,Component,Date,Type,Cost,Downtime\n".to_owned();
    let mut random = Random::new(17);
    for component in 0..components {
        let shape = 0.8 + 2.7 * random.uniform();
        for unit in 0..UNITS {
            let mut date = START - (400.0 * random.uniform()).ceil();
            loop {
                let life = 400.0 * random.exponential().powf(1.0 / shape);
                let planned = 250.0 + 500.0 * random.uniform();
                date += life.min(planned).ceil();
                if date > START + SPAN {
                    break;
                }

                let (kind, usual) = if life < planned { ("CM", 5000.0) } else { ("PM", 900.0) };
                let cost = usual * (0.5 + random.uniform());
                let downtime = 10.0 * random.exponential();
                let day = date_text(date);
                // Writing to a string cannot fail.
                let _ = writeln!(text, "A{unit},C{component},{day},{kind},{cost:.2},{downtime:.1}");
            }
        }
    }
    text
}
