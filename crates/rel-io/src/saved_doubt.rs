//! The doubt in a saved fit.

use std::fmt;

use rel_dist::AnyLife;
use rel_num::SymmetricMatrix;
use rel_structure::UncertainLife;
use serde::de::{MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

#[derive(Deserialize)]
struct Saved {
    distribution: Option<String>,
    #[serde(default)]
    parameters: Names,
    covariance: Option<Vec<Vec<f64>>>,
    fit: Option<Box<Saved>>,
}

/// The keys of an object in the order written, which is that of the covariance.
#[derive(Default)]
struct Names(Vec<String>);

impl<'de> Deserialize<'de> for Names {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        from.deserialize_map(Self::default())
    }
}

impl<'de> Visitor<'de> for Names {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("parameters by name")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some((name, serde::de::IgnoredAny)) = map.next_entry()? {
            self.0.push(name);
        }
        Ok(self)
    }
}

/// The text of a life, cut at the values of its fitted parameters.
struct Template {
    /// The text before each value, and the number of its parameter.
    pieces: Vec<(String, usize)>,
    rest: String,
    values: Vec<f64>,
}

impl Template {
    fn new(text: &str, names: &[String]) -> Option<Self> {
        let mut template =
            Self { pieces: Vec::new(), rest: String::new(), values: vec![f64::NAN; names.len()] };
        for part in text.split_inclusive(['(', ',', ')']) {
            let fitted = part.split_once('=').and_then(|(name, value)| {
                Some((names.iter().position(|known| known == name.trim())?, value))
            });
            let Some((number, value)) = fitted else {
                template.rest += part;
                continue;
            };

            let (value, end) = value.split_at_checked(value.len().checked_sub(1)?)?;
            template.values[number] = value.parse().ok()?;
            let before = std::mem::replace(&mut template.rest, end.to_owned());
            template.pieces.push((format!("{before}{}=", names[number]), number));
        }

        let is_whole = template.pieces.len() == names.len()
            && template.values.iter().all(|value| value.is_finite());
        is_whole.then_some(template)
    }

    fn life(&self, values: &[f64]) -> Option<AnyLife> {
        let pieces =
            self.pieces.iter().map(|(before, number)| format!("{before}{:e}", values[*number]));
        (pieces.collect::<String>() + &self.rest).parse().ok()
    }

    fn is_positive(&self, number: usize) -> bool {
        let mut values = self.values.clone();
        values[number] = -values[number];
        self.values[number] > 0.0 && self.life(&values).is_none()
    }
}

/// The parameters as jointly normal, in logarithms where they must be positive. There is none
/// unless the result holds their covariance.
pub(crate) fn saved_doubt(name: &str, text: &str) -> Option<UncertainLife> {
    let saved: Saved = serde_json::from_str(text).ok()?;
    let saved = if saved.distribution.is_some() { saved } else { *saved.fit? };
    let template = Template::new(&saved.distribution?, &saved.parameters.0)?;
    let count = template.values.len();
    let covariance = saved
        .covariance
        .filter(|rows| rows.len() == count && rows.iter().all(|row| row.len() == count))?;

    // The correlations are factored, since the variances may differ by many powers of ten.
    let errors: Vec<f64> = (0..count).map(|at| covariance[at][at].sqrt()).collect();
    let correlations = SymmetricMatrix::from_fn(count, |i, j| match errors[i] * errors[j] {
        0.0 => 0.0,
        product => covariance[i][j] / product,
    });
    let axes = Some(correlations).filter(SymmetricMatrix::is_finite)?.eigen()?;
    let is_positive: Vec<bool> = (0..count).map(|number| template.is_positive(number)).collect();

    Some(UncertainLife::new(name, count, move |normals| {
        let drawn = |at: usize| {
            let along = axes
                .iter()
                .zip(normals)
                .map(|((variance, axis), normal)| variance.max(0.0).sqrt() * axis[at] * normal);
            let (value, shift) = (template.values[at], errors[at] * along.sum::<f64>());
            if is_positive[at] { value * (shift / value).exp() } else { value + shift }
        };
        template.life(&(0..count).map(drawn).collect::<Vec<_>>())
    }))
}
