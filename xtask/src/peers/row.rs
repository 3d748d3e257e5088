//! One workload, done by both sides.

use super::external;
use super::outcome::{Outcome, Rival, Target};
use super::timing::{Timed, Work, time};
use crate::Result;

pub(super) enum Peer<'a> {
    /// Called from this process.
    Here(&'static str, Work<'a>),
    /// A name, its workload in `peers.py`, and that workload's table or number.
    Python(&'static str, &'static str, &'static str),
    /// A workload in `peers.R`, and its table.
    R(&'static str, &'static str),
}

impl Peer<'_> {
    fn time(&self) -> Result<(&'static str, Timed)> {
        Ok(match self {
            Self::Here(name, work) => (name, time(work)?),
            Self::Python(name, workload, input) => (name, external::python(workload, input)?),
            Self::R(workload, table) => ("R survival", external::r(workload, table)?),
        })
    }
}

pub(super) struct Row<'a> {
    pub name: String,
    pub ours: Work<'a>,
    pub target: Target,
    /// Each with the relative difference from it that counts as agreement.
    pub peers: Vec<(Peer<'a>, f64)>,
    /// Where the peers are inexact: a workload in `precise.py`, and the error allowed from
    /// it. The peers are then held to their median difference.
    pub reference: Option<(&'static str, f64)>,
}

/// The relative differences, least first.
fn differences(ours: &[f64], theirs: &[f64]) -> Result<Vec<f64>> {
    if ours.len() != theirs.len() || ours.is_empty() {
        return Err(format!("answers of {} and {} numbers", ours.len(), theirs.len()).into());
    }
    let difference = |(a, b): (&f64, &f64)| if a == b { 0.0 } else { ((a - b) / a).abs() };
    let mut differences: Vec<f64> = ours.iter().zip(theirs).map(difference).collect();
    differences.sort_by(f64::total_cmp);
    Ok(differences)
}

impl<'a> Row<'a> {
    pub(super) fn new(
        name: impl Into<String>,
        target: Target,
        ours: impl Fn() -> Result<Vec<f64>> + 'a,
    ) -> Self {
        Self { name: name.into(), ours: Box::new(ours), target, peers: Vec::new(), reference: None }
    }

    pub(super) fn against(mut self, peer: Peer<'a>, tolerance: f64) -> Self {
        self.peers.push((peer, tolerance));
        self
    }

    pub(super) fn exact_to(self, reference: &'static str, tolerance: f64) -> Self {
        Self { reference: Some((reference, tolerance)), ..self }
    }

    pub(super) fn measure(self) -> Result<Outcome> {
        let ours = time(&self.ours)?;
        let last = ours.answer.len().saturating_sub(1);
        let rank = if self.reference.is_some() { last / 2 } else { last };
        let from =
            |answer: &[f64], rank: usize| differences(&ours.answer, answer).map(|all| all[rank]);
        let rival = |(peer, tolerance): &(Peer, f64)| {
            let (name, Timed { seconds, answer }) = peer.time()?;
            let (ratio, difference) = (seconds / ours.seconds, from(&answer, rank)?);
            Ok(Rival { name, seconds, ratio, difference, agrees: difference <= *tolerance })
        };
        let mut peers: Vec<Rival> = self.peers.iter().map(rival).collect::<Result<_>>()?;
        peers.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        let error = self
            .reference
            .map(|(workload, _)| from(&external::python(workload, "")?.answer, last))
            .transpose()?;
        Ok(Outcome {
            workload: self.name,
            seconds: ours.seconds,
            target: self.target,
            meets_target: match self.target {
                Target::Ratio(least) => peers.first().is_some_and(|peer| peer.ratio >= least),
                Target::Seconds(most) => ours.seconds <= most,
            },
            error,
            agrees: peers.iter().all(|peer| peer.agrees)
                && error.zip(self.reference).is_none_or(|(error, reference)| error <= reference.1),
            peers,
        })
    }
}
