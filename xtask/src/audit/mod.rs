//! `cargo xtask audit`: policies and processes on drawn lives and costs, each held to its
//! simulator, and each optimum to a scan.

mod draw;
mod evidence;
mod policies;
mod processes;
mod products;
mod subjects;

use std::time::Duration;

use clap::Args;

use crate::table;
use draw::Draw;
use evidence::{Evidence, Fault};
use subjects::SUBJECTS;

/// How many of the slowest draws are listed.
const SLOWEST: usize = 5;
/// An answer that takes longer than this is listed as it is found.
const SLOW: Duration = Duration::from_secs(1);

#[derive(Debug, Args)]
pub(crate) struct AuditArgs {
    /// The number of draws, which the subjects take in turn
    #[arg(long, default_value_t = 2000)]
    draws: u64,
    /// The number of the first draw, which is also its seed
    #[arg(long, default_value_t = 0)]
    first: u64,
    /// Only the subjects whose name has this text
    #[arg(long, default_value = "")]
    only: String,
}

/// What one draw showed.
struct Finding {
    number: u64,
    subject: &'static str,
    inputs: String,
    evidence: Evidence,
}

impl Finding {
    fn has(&self, fault: Fault) -> bool {
        self.evidence.faults.iter().any(|(found, _)| *found == fault)
    }

    fn print(&self, text: &str) {
        println!("draw {}, {}: {text}\n    {}", self.number, self.subject, self.inputs);
    }
}

impl AuditArgs {
    fn findings(&self) -> Vec<Finding> {
        let mut findings = Vec::new();
        for number in self.first..self.first + self.draws {
            let (subject, check) = SUBJECTS[number as usize % SUBJECTS.len()];
            if !subject.contains(&self.only) {
                continue;
            }

            let mut draw = Draw::new(number);
            let mut evidence = Evidence::default();
            if let Err(error) = check(&mut draw, &mut evidence) {
                evidence.faults.push((Fault::Refused, error.to_string()));
            }

            let finding = Finding { number, subject, inputs: draw.inputs(), evidence };
            for (fault, text) in &finding.evidence.faults {
                finding.print(&format!("{fault:?}: {text}"));
            }
            if finding.evidence.slowest > SLOW {
                finding.print(&format!("Slow: {}", seconds(finding.evidence.slowest)));
            }
            findings.push(finding);
        }
        findings
    }

    pub(crate) fn run(&self) -> crate::Result {
        let mut findings = self.findings();

        let row = |subject: &str| {
            let own = || findings.iter().filter(|finding| finding.subject == subject);
            let count = |fault| own().filter(|finding| finding.has(fault)).count().to_string();
            let times = || own().map(|finding| finding.evidence.slowest);
            vec![
                subject.to_owned(),
                own().count().to_string(),
                count(Fault::Wrong),
                count(Fault::Understated),
                count(Fault::Refused),
                count(Fault::Unchecked),
                times().filter(|&time| time > SLOW).count().to_string(),
                seconds(times().max().unwrap_or_default()),
            ]
        };
        let header = [
            "subject",
            "draws",
            "wrong",
            "understated",
            "refused",
            "unchecked",
            "over 1 s",
            "slowest",
        ];
        table::print(&header, SUBJECTS.map(|(subject, _)| row(subject)));

        findings.sort_by_key(|finding| std::cmp::Reverse(finding.evidence.slowest));
        for finding in findings.iter().take(SLOWEST) {
            finding.print(&seconds(finding.evidence.slowest));
        }

        match findings.iter().filter(|finding| finding.has(Fault::Wrong)).count() {
            0 => Ok(()),
            wrong => Err(format!("{wrong} draws gave a wrong value").into()),
        }
    }
}

fn seconds(duration: Duration) -> String {
    format!("{:.2} s", duration.as_secs_f64())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slice_of_the_audit_finds_nothing_wrong() {
        let slice = AuditArgs { draws: SUBJECTS.len() as u64, first: 0, only: String::new() };
        for finding in slice.findings() {
            assert!(!finding.has(Fault::Wrong) && !finding.has(Fault::Understated));
        }
    }
}
