//! What was measured on one workload, and its line in the table.

use reliability::num::format::rounded;
use serde::Serialize;

#[derive(Debug, Clone, Copy, Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Target {
    /// The least ratio of the fastest peer's time to ours.
    Ratio(f64),
    /// The most seconds.
    Seconds(f64),
}

#[derive(Debug, Serialize)]
pub(super) struct Rival {
    pub name: &'static str,
    pub seconds: f64,
    pub ratio: f64,
    pub difference: f64,
    pub agrees: bool,
}

#[derive(Debug, Serialize)]
pub(super) struct Outcome {
    pub workload: String,
    pub seconds: f64,
    /// The fastest first.
    pub peers: Vec<Rival>,
    pub target: Target,
    pub meets_target: bool,
    pub error: Option<f64>,
    pub agrees: bool,
}

fn duration(seconds: f64) -> String {
    let (factor, unit) = [(1.0, "s"), (1e3, "ms")]
        .into_iter()
        .find(|unit| seconds * unit.0 >= 1.0)
        .unwrap_or((1e6, "µs"));
    format!("{} {unit}", rounded(seconds * factor, 3))
}

pub(super) fn times(ratio: f64) -> String {
    format!("{}x", rounded(ratio, 3))
}

impl Outcome {
    pub(super) const HEADER: [&str; 8] = [
        "Workload",
        "Our time",
        "Fastest peer",
        "Its time",
        "Ratio",
        "Target",
        "Difference",
        "Other peers",
    ];

    pub(super) fn cells(&self) -> Vec<String> {
        let target = match self.target {
            Target::Ratio(ratio) => format!("{ratio}x"),
            Target::Seconds(seconds) => duration(seconds),
        };
        let fastest = self.peers.first();
        let difference = fastest.map(|peer| format!("{:.0e}", peer.difference).replace("0e0", "0"));
        let error = self.error.map(|error| format!("our error {error:.0e}"));
        let fault = (!self.agrees).then(|| "DISAGREES".to_owned());
        let others =
            self.peers.iter().skip(1).map(|peer| format!("{} {}", peer.name, times(peer.ratio)));
        vec![
            self.workload.clone(),
            duration(self.seconds),
            fastest.map(|peer| peer.name.to_owned()).unwrap_or_default(),
            fastest.map(|peer| duration(peer.seconds)).unwrap_or_default(),
            fastest.map(|peer| times(peer.ratio)).unwrap_or_default(),
            if self.meets_target { target } else { target + ", missed" },
            [difference, error, fault].into_iter().flatten().collect::<Vec<_>>().join("; "),
            others.collect::<Vec<_>>().join(", "),
        ]
    }
}
