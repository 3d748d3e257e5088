//! The effect of fixes that are made after a test, and remove only part of a failure mode.

use rel_num::{Error, Result, check};
use serde::Serialize;

/// The failure modes seen in a test of one design, and how far each will be fixed.
///
/// ```
/// let mut plan = rel_renewal::FixPlan::new(400.0)?;
/// plan.unfixed(10);
/// plan.fix(15.0, 3, 0.7)?;
/// plan.fix(120.0, 2, 0.8)?;
/// let projection = plan.project()?;
/// assert!(projection.demonstrated_mtbf < projection.projected_mtbf);
/// assert!(projection.projected_mtbf < projection.potential_mtbf);
/// # Ok::<(), rel_renewal::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct FixPlan {
    test_time: f64,
    unfixed: f64,
    /// The first time, the failures and the effectiveness of each mode.
    fixes: Vec<[f64; 3]>,
}

/// Mean times between failures before and after the fixes, by Crow's projection model.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Projection {
    /// As tested.
    pub demonstrated_mtbf: f64,
    /// After the fixes, allowing for the modes that have not yet shown themselves.
    pub projected_mtbf: f64,
    /// The limit, once every mode that can be fixed has been found and fixed as well as these.
    pub potential_mtbf: f64,
    /// The rate at which new modes were still being found at the end.
    pub discovery_rate: f64,
    /// The mean effectiveness of the fixes.
    pub mean_effectiveness: f64,
}

impl FixPlan {
    /// For a test of this length.
    pub fn new(test_time: f64) -> Result<Self> {
        Ok(Self {
            test_time: check::positive("the test time", test_time)?,
            unfixed: 0.0,
            fixes: Vec::new(),
        })
    }

    /// Adds failures of modes that will not be fixed.
    pub fn unfixed(&mut self, failures: u64) {
        self.unfixed += failures as f64;
    }

    /// Adds a mode that first showed at `first_time`. Its fix removes the share `effectiveness` of
    /// its rate.
    pub fn fix(&mut self, first_time: f64, failures: u64, effectiveness: f64) -> Result<()> {
        if check::positive("the first time of a mode", first_time)? > self.test_time {
            return Err(Error::parameter(
                "the first time of a mode",
                first_time,
                "within the test",
            ));
        }
        self.fixes.push([
            first_time,
            check::positive("failures", failures as f64)?,
            check::probability("effectiveness", effectiveness)?,
        ]);
        Ok(())
    }

    /// The projection, which needs two modes to tell how fast new ones come.
    pub fn project(&self) -> Result<Projection> {
        let sum = |term: &dyn Fn(&[f64; 3]) -> f64| self.fixes.iter().map(term).sum::<f64>();
        let (modes, time) = (self.fixes.len() as f64, self.test_time);
        let shape = (modes - 1.0) / sum(&|fix| (time / fix[0]).ln());
        if modes < 2.0 || !shape.is_finite() {
            return Err(Error::no_answer(
                "a projection needs two or more modes that will be fixed",
            ));
        }
        let (discovery_rate, mean_effectiveness) =
            (modes * shape / time, sum(&|fix| fix[2]) / modes);
        let remaining = (self.unfixed + sum(&|fix| (1.0 - fix[2]) * fix[1])) / time;
        Ok(Projection {
            demonstrated_mtbf: time / (self.unfixed + sum(&|fix| fix[1])),
            projected_mtbf: 1.0 / (remaining + mean_effectiveness * discovery_rate),
            potential_mtbf: 1.0 / remaining,
            discovery_rate,
            mean_effectiveness,
        })
    }
}

/// The failure rate in each of a series of test cycles, with fixes between them.
///
/// Each mode is its first rate and the effectiveness of its fix after each cycle. `unfixed` is the
/// rate that no fix touches.
///
/// ```
/// let rates = rel_renewal::rates_by_cycle(1.0, &[(4.0, &[0.5, 0.5]), (2.0, &[1.0])])?;
/// assert_eq!(rates, [7.0, 3.0, 2.0]);
/// # Ok::<(), rel_renewal::Error>(())
/// ```
pub fn rates_by_cycle(unfixed: f64, modes: &[(f64, &[f64])]) -> Result<Vec<f64>> {
    let cycles = 1 + modes.iter().map(|mode| mode.1.len()).max().unwrap_or(0);
    let mut rates = vec![check::non_negative("a rate", unfixed)?; cycles];
    for &(first, fixes) in modes {
        let mut left = check::non_negative("a rate", first)?;
        for (cycle, rate) in rates.iter_mut().enumerate() {
            *rate += left;
            left *= 1.0
                - check::probability("effectiveness", fixes.get(cycle).copied().unwrap_or(0.0))?;
        }
    }
    Ok(rates)
}
