//! `cargo xtask accuracy`: the distribution functions against the values of `reference_values.py`.

use clap::Args;
use reliability::prelude::*;

use crate::{Result, shell, table};

const VALUES: &str = "crates/rel-dist/tests/dist/reference.tsv";
const REGIONS: [&str; 5] = ["far left", "left", "centre", "right", "far right"];

#[derive(Debug, Args)]
pub(crate) struct AccuracyArgs {
    /// Give a row for each function of each family
    #[arg(long)]
    full: bool,
}

struct Point<'a> {
    family: &'a str,
    region: usize,
    function: &'a str,
    error: f64,
}

fn evaluate(life: &AnyLife, function: &str, x: f64) -> Result<f64> {
    Ok(match function {
        "cdf" => life.cdf(x),
        "ln_cdf" => life.ln_cdf(x),
        "reliability" => life.reliability(x),
        "pdf" => life.pdf(x),
        "hazard" => life.hazard(x),
        "cumulative_hazard" => life.cumulative_hazard(x),
        "inverse_cumulative_hazard" => life.inverse_cumulative_hazard(x),
        "mean_residual_life" => life.mean_residual_life(x),
        _ => return Err(format!("{VALUES} names an unknown function, {function}").into()),
    })
}

fn point(line: &str) -> Result<Point<'_>> {
    let [life, region, function, argument, value] = line.split('\t').collect::<Vec<_>>()[..] else {
        return Err(format!("{VALUES} has a line without five cells: {line}").into());
    };
    let (got, want): (f64, f64) =
        (evaluate(&life.parse()?, function, argument.parse()?)?, value.parse()?);
    let error = if got == want { 0.0 } else { (got / want - 1.0).abs() };
    Ok(Point {
        family: life.split('(').next().unwrap_or(life),
        region: REGIONS.iter().position(|&name| name == region).ok_or("an unknown region")?,
        function,
        error: if error.is_nan() { f64::INFINITY } else { error },
    })
}

fn print_worst(title: &str, points: &[Point], group: impl Fn(&Point) -> String) {
    let mut rows: Vec<(String, [Option<f64>; 5])> = Vec::new();
    for point in points {
        let name = group(point);
        let row = rows.iter().position(|row| row.0 == name).unwrap_or_else(|| {
            rows.push((name, [None; 5]));
            rows.len() - 1
        });
        let worst = &mut rows[row].1[point.region];
        *worst = Some(point.error.max(worst.unwrap_or(0.0)));
    }
    let cell = |worst: Option<f64>| {
        worst.map_or(String::new(), |error| format!("{error:.0e}").replace("0e0", "0"))
    };
    let rows =
        rows.into_iter().map(|(name, worst)| [name].into_iter().chain(worst.map(cell)).collect());
    table::print(&[&[title], &REGIONS[..]].concat(), rows);
}

impl AccuracyArgs {
    pub(crate) fn run(self) -> Result {
        let text = std::fs::read_to_string(shell::root().join(VALUES))?;
        let points: Vec<Point> = text.lines().skip(1).map(point).collect::<Result<_>>()?;
        println!("The worst relative errors among {} values.\n", points.len());
        if self.full {
            print_worst("Function", &points, |point| {
                format!("{} `{}`", point.family, point.function)
            });
        } else {
            print_worst("Function", &points, |point| format!("`{}`", point.function));
            print_worst("Family", &points, |point| point.family.to_owned());
        }
        Ok(())
    }
}
