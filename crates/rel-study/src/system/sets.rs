//! Minimal cut sets, path sets and prime implicants.

use rel_structure::{Count, MinimalSets};
use rel_study_derive::answer;
use serde::{Serialize, Serializer, ser};
use serde_json::value::RawValue;

use super::Subject;
use crate::document::row;
use crate::session::Session;
use crate::words::some_of;
use crate::{Cell, Document, Grid, Result};

/// The minimal sets of failures that fail the system while all else works.
#[answer]
pub struct CutSets {
    /// Their exact number.
    #[serde(serialize_with = "as_integer")]
    pub cut_set_count: Option<Count>,
    /// The likeliest.
    pub cut_sets: Option<Vec<ListedSet>>,
}

/// The minimal sets of components that keep the system working, if it has such sets.
#[answer]
pub struct PathSets {
    /// Their exact number.
    #[serde(serialize_with = "as_integer")]
    pub path_set_count: Option<Count>,
    /// The likeliest.
    pub path_sets: Option<Vec<ListedSet>>,
}

/// One minimal set.
#[answer]
pub struct ListedSet {
    /// Its members.
    pub components: Vec<String>,
    /// The probability that all of a cut set fail, or all of a path set work. It is NaN if the
    /// model lacks a probability.
    pub probability: f64,
}

/// The least combinations of failed and working components that fail the system.
#[answer]
pub struct Implicants {
    /// Their exact number.
    #[serde(serialize_with = "as_integer")]
    pub prime_implicant_count: Option<Count>,
    /// The likeliest.
    pub prime_implicants: Option<Vec<ListedImplicant>>,
}

/// One prime implicant.
#[answer]
pub struct ListedImplicant {
    /// The components that have failed.
    pub failed: Vec<String>,
    /// Those that work.
    pub working: Vec<String>,
    /// The probability of that. It is NaN if the model lacks a probability.
    pub probability: f64,
}

/// A bare integer of any length.
fn as_integer<S: Serializer>(count: &Option<Count>, to: S) -> Result<S::Ok, S::Error> {
    let Some(count) = count else { return to.serialize_none() };

    match count.to_u128().and_then(|count| u64::try_from(count).ok()) {
        Some(small) => to.serialize_u64(small),
        None => RawValue::from_string(count.to_string()).map_err(ser::Error::custom)?.serialize(to),
    }
}

fn names(members: &[usize], subject: &Subject) -> Vec<String> {
    members.iter().map(|&member| subject.system.components()[member].clone()).collect()
}

fn listed(sets: MinimalSets, subject: &Subject, list: usize) -> Result<(Count, Vec<ListedSet>)> {
    let is_known = subject.has_probabilities();
    let likeliest = sets.likeliest(&subject.chances()?)?.take(list).map(|set| ListedSet {
        components: names(&set.members, subject),
        probability: if is_known { set.probability } else { f64::NAN },
    });

    Ok((sets.count(), likeliest.collect()))
}

/// Each set has its failed or working members, its negated members and its probability.
fn present(
    kind: &str,
    sets: &[(&[String], &[String], f64)],
    subject: &Subject,
    document: &mut Document,
) {
    let is_known = subject.has_probabilities();
    let caption = format!("the likeliest{}", subject.when());
    let header: &[&str] = if is_known { &[&caption, "probability"] } else { &["the shortest"] };
    let mut shown = Grid::new("sets", header).for_readers();
    let mut whole = Grid::new("sets", &[kind, "probability"]).for_programs();

    for &(members, negated, probability) in sets {
        let written = |name: &dyn Fn(&str) -> String| -> Vec<String> {
            let negated = negated.iter().map(|member| format!("not {}", name(member)));
            members.iter().map(|member| name(member)).chain(negated).collect()
        };
        let mut cells = row![match &written(&|name| subject.labelled(name))[..] {
            [] => "(nothing)".to_owned(),
            names => some_of(names),
        }];
        cells.extend(is_known.then_some(Cell::Probability(probability)));
        shown.push(cells);
        whole.probability(written(&str::to_owned).join(", "), probability);
    }
    document.table(shown);
    document.table(whole);
}

fn present_sets(
    kind: &str,
    count: &Count,
    sets: &[ListedSet],
    subject: &Subject,
    document: &mut Document,
) {
    let sets: Vec<_> =
        sets.iter().map(|set| (&set.components[..], &[][..], set.probability)).collect();
    document.say(format!("Minimal {kind}s: {count}"));
    present(kind, &sets, subject, document);
}

impl CutSets {
    pub(super) fn find(subject: &Subject, list: usize) -> Result<Self> {
        let (count, sets) = listed(subject.system.minimal_failures()?, subject, list)?;
        Ok(Self { cut_set_count: Some(count), cut_sets: Some(sets) })
    }

    pub(super) fn of(subject: &Subject, list: usize, session: &mut Session) -> Result<Self> {
        Ok(session
            .or_warn(Self::find(subject, list))?
            .unwrap_or(Self { cut_set_count: None, cut_sets: None }))
    }

    pub(super) fn present(&self, subject: &Subject, document: &mut Document) {
        if let (Some(count), Some(sets)) = (&self.cut_set_count, &self.cut_sets) {
            present_sets("cut set", count, sets, subject, document);
        }
    }
}

impl PathSets {
    pub(super) fn of(subject: &Subject, list: usize, session: &mut Session) -> Result<Self> {
        let found = subject.system.path_sets().and_then(|sets| listed(sets, subject, list));
        let (path_set_count, path_sets) = session.or_warn(found)?.unzip();
        Ok(Self { path_set_count, path_sets })
    }

    pub(super) fn present(&self, subject: &Subject, document: &mut Document) {
        if let (Some(count), Some(sets)) = (&self.path_set_count, &self.path_sets) {
            present_sets("path set", count, sets, subject, document);
        }
    }
}

impl Implicants {
    pub(super) fn of(subject: &Subject, list: usize, session: &mut Session) -> Result<Self> {
        let is_known = subject.has_probabilities();
        let found = subject.system.prime_implicants().and_then(|all| {
            let likeliest =
                all.likeliest(&subject.chances()?)?.take(list).map(|implicant| ListedImplicant {
                    failed: names(&implicant.failed, subject),
                    working: names(&implicant.working, subject),
                    probability: if is_known { implicant.probability } else { f64::NAN },
                });
            Ok((all.count(), likeliest.collect()))
        });

        let (prime_implicant_count, prime_implicants) = session.or_warn(found)?.unzip();
        Ok(Self { prime_implicant_count, prime_implicants })
    }

    pub(super) fn present(&self, subject: &Subject, document: &mut Document) {
        if let (Some(count), Some(all)) = (&self.prime_implicant_count, &self.prime_implicants) {
            let sets: Vec<_> = all
                .iter()
                .map(|one| (&one.failed[..], &one.working[..], one.probability))
                .collect();
            document.say(format!("Prime implicants: {count}"));
            present("prime implicant", &sets, subject, document);
        }
    }
}
