//! One workload, done by both sides.

use reliability::num::format::rounded;
use serde::Serialize;

use super::external;
use super::timing::{Timed, Work, time};
use crate::Result;

pub(super) enum Peer<'a> {
    /// Called from this process.
    Here(&'static str, Work<'a>),
    /// A name, and its workload in `peers.py`.
    Python(&'static str, &'static str),
    /// A workload in `peers.R`.
    R(&'static str),
}

impl Peer<'_> {
    fn time(&self) -> Result<(&'static str, Timed)> {
        Ok(match self {
            Self::Here(name, work) => (name, time(work)?),
            Self::Python(name, workload) => (name, external::python(workload)?),
            Self::R(workload) => ("R survival", external::r(workload)?),
        })
    }
}

#[derive(Debug, Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Target {
    /// The least ratio of the peer's time to ours.
    Ratio(f64),
    /// The most seconds.
    Seconds(f64),
}

pub(super) struct Row<'a> {
    pub name: String,
    pub ours: Work<'a>,
    pub target: Target,
    /// The fastest of these is reported.
    pub peers: Vec<Peer<'a>>,
    /// The relative difference from a peer that counts as agreement.
    pub tolerance: f64,
    /// Where a peer is inexact: a precise workload in `peers.py`, and the error allowed from it.
    /// The peer is then held to its median difference.
    pub reference: Option<(&'static str, f64)>,
}

#[derive(Debug, Serialize)]
pub(super) struct Outcome {
    pub workload: String,
    pub seconds: f64,
    pub peer: Option<&'static str>,
    pub peer_seconds: Option<f64>,
    pub ratio: Option<f64>,
    pub target: Target,
    pub meets_target: bool,
    pub difference: Option<f64>,
    pub error: Option<f64>,
    pub agrees: bool,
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
        Self {
            name: name.into(),
            ours: Box::new(ours),
            target,
            peers: Vec::new(),
            tolerance: 0.0,
            reference: None,
        }
    }

    pub(super) fn against(self, peers: impl IntoIterator<Item = Peer<'a>>, tolerance: f64) -> Self {
        Self { peers: peers.into_iter().collect(), tolerance, ..self }
    }

    pub(super) fn exact_to(self, reference: &'static str, tolerance: f64) -> Self {
        Self { reference: Some((reference, tolerance)), ..self }
    }

    pub(super) fn measure(self) -> Result<Outcome> {
        let ours = time(&self.ours)?;
        let peers: Vec<_> = self.peers.iter().map(Peer::time).collect::<Result<_>>()?;
        let fastest = peers.iter().min_by(|a, b| a.1.seconds.total_cmp(&b.1.seconds));
        let last = ours.answer.len().saturating_sub(1);
        let rank = if self.reference.is_some() { last / 2 } else { last };
        let from =
            |answer: &[f64], rank: usize| differences(&ours.answer, answer).map(|all| all[rank]);
        let difference = fastest.map(|peer| from(&peer.1.answer, rank)).transpose()?;
        let error = self
            .reference
            .map(|(workload, _)| from(&external::python(workload)?.answer, last))
            .transpose()?;
        let ratio = fastest.map(|peer| peer.1.seconds / ours.seconds);
        Ok(Outcome {
            workload: self.name,
            seconds: ours.seconds,
            peer: fastest.map(|peer| peer.0),
            peer_seconds: fastest.map(|peer| peer.1.seconds),
            ratio,
            target: self.target,
            meets_target: match self.target {
                Target::Ratio(least) => ratio.is_some_and(|ratio| ratio >= least),
                Target::Seconds(most) => ours.seconds <= most,
            },
            difference,
            error,
            agrees: difference.is_none_or(|difference| difference <= self.tolerance)
                && error.zip(self.reference).is_none_or(|(error, reference)| error <= reference.1),
        })
    }
}

fn duration(seconds: f64) -> String {
    let (factor, unit) = [(1.0, "s"), (1e3, "ms")]
        .into_iter()
        .find(|unit| seconds * unit.0 >= 1.0)
        .unwrap_or((1e6, "µs"));
    format!("{} {unit}", rounded(seconds * factor, 3))
}

impl Outcome {
    pub(super) const HEADER: [&str; 7] =
        ["Workload", "Our time", "Fastest peer", "Its time", "Ratio", "Target", "Difference"];

    pub(super) fn cells(&self) -> Vec<String> {
        let target = match self.target {
            Target::Ratio(ratio) => format!("{ratio}x"),
            Target::Seconds(seconds) => duration(seconds),
        };
        let difference =
            self.difference.map(|difference| format!("{difference:.0e}").replace("0e0", "0"));
        let error = self.error.map(|error| format!("our error {error:.0e}"));
        let fault = (!self.agrees).then(|| "DISAGREES".to_owned());
        vec![
            self.workload.clone(),
            duration(self.seconds),
            self.peer.unwrap_or_default().to_owned(),
            self.peer_seconds.map(duration).unwrap_or_default(),
            self.ratio.map(|ratio| format!("{}x", rounded(ratio, 3))).unwrap_or_default(),
            if self.meets_target { target } else { target + ", missed" },
            [difference, error, fault].into_iter().flatten().collect::<Vec<_>>().join("; "),
        ]
    }
}
