//! Wear that builds up at random, and the time at which it reaches a level.

mod any;
mod gamma;
mod wiener;

pub use any::AnyWear;
pub use gamma::{GammaPassage, GammaProcess};
use rel_num::{Error, Random, Result, check, format};
pub use wiener::WienerProcess;

use crate::text::Call;

/// The wear at each time, from none at time 0.
fn path(times: &[f64], seed: u64, increment: impl Fn(f64, &mut Random) -> f64) -> Result<Vec<f64>> {
    let (mut random, mut before, mut wear) = (Random::new(seed), 0.0, 0.0);
    let next = |&time: &f64| {
        wear += increment(check::non_negative("the step to a time", time - before)?, &mut random);
        before = time;
        Ok(wear)
    };
    times.iter().map(next).collect()
}

/// The wear that is still to come.
fn margin(level: f64, measured: f64) -> Result<f64> {
    if check::finite("the measured wear", measured)? < check::finite("level", level)? {
        return Ok(level - measured);
    }
    Err(Error::parameter(
        "the measured wear",
        measured,
        format_args!("below the level, {}", format::exact(level)),
    ))
}

fn parse<T>(text: &str, name: &str, read: fn(&mut Call) -> Result<T>) -> Result<T> {
    let mut call: Call = text.parse()?;
    if call.name() != name {
        return Err(Error::invalid(format_args!(
            "expected {name}(...), but found {}",
            call.name()
        )));
    }
    read(&mut call)
        .and_then(|process| call.finish().map(|()| process))
        .map_err(|error| error.at(name))
}
