//! The 21-point Gauss-Kronrod rule on one panel.

use std::cmp::Ordering;

use super::Integral;
use crate::special::ln_ratio;

/// Node, Kronrod weight and Gauss weight; the rule is symmetric about its last node, 0.
const RULE: [(f64, f64, f64); 11] = [
    (0.995_657_163_025_808_1, 0.011_694_638_867_371_874, 0.0),
    (0.973_906_528_517_171_7, 0.032_558_162_307_964_725, 0.066_671_344_308_688_14),
    (0.930_157_491_355_708_2, 0.054_755_896_574_351_995, 0.0),
    (0.865_063_366_688_984_5, 0.075_039_674_810_919_96, 0.149_451_349_150_580_6),
    (0.780_817_726_586_416_9, 0.093_125_454_583_697_6, 0.0),
    (0.679_409_568_299_024_4, 0.109_387_158_802_297_64, 0.219_086_362_515_982_04),
    (0.562_757_134_668_604_7, 0.123_491_976_262_065_84, 0.0),
    (0.433_395_394_129_247_2, 0.134_709_217_311_473_34, 0.269_266_719_309_996_35),
    (0.294_392_862_701_460_2, 0.142_775_938_577_060_09, 0.0),
    (0.148_874_338_981_631_22, 0.147_739_104_901_338_49, 0.295_524_224_714_752_87),
    (0.0, 0.149_445_554_002_916_9, 0.0),
];

/// Panels are ordered by their error.
pub(super) struct Panel {
    from: f64,
    to: f64,
    pub integral: Integral,
}

impl Panel {
    pub(super) fn new(f: &mut dyn FnMut(f64) -> f64, from: f64, to: f64) -> Self {
        // In a very narrow panel a node can round onto an end, where `f` may be infinite.
        let (low, high) = (from.next_up(), to.next_down());
        let mut f = |x: f64| f(x.min(high).max(low));
        let integral = if spans_magnitudes(from, to) {
            let (centre, half) = (from.sqrt() * to.sqrt(), 0.5 * ln_ratio(to, from));
            apply(|u| {
                let x = centre * (half * u).exp();
                f(x) * x * half
            })
        } else {
            let (centre, half) = (0.5 * from + 0.5 * to, 0.5 * to - 0.5 * from);
            apply(|u| f(centre + half * u) * half)
        };
        Self { from, to, integral }
    }

    /// The two parts, or `None` once their nodes would run into their ends.
    pub(super) fn split(&self, f: &mut dyn FnMut(f64) -> f64) -> Option<[Self; 2]> {
        let Self { from, to, .. } = *self;
        let at = if from == 0.0 {
            to / 64.0
        } else if spans_magnitudes(from, to) {
            from.sqrt() * to.sqrt()
        } else {
            0.5 * from + 0.5 * to
        };
        let has_room = at - from > (4.0 * f64::EPSILON * at.abs()).max(1e-305);
        has_room.then(|| [Self::new(f, from, at), Self::new(f, at, to)])
    }
}

/// Such a panel is integrated in the logarithm, where power laws are smooth.
fn spans_magnitudes(from: f64, to: f64) -> bool {
    from > 0.0 && to > 8.0 * from
}

fn apply(mut f: impl FnMut(f64) -> f64) -> Integral {
    let values = RULE.map(|(node, ..)| if node == 0.0 { [f(0.0); 2] } else { [f(-node), f(node)] });
    let kronrod = |g: &dyn Fn(f64) -> f64| -> f64 {
        let terms = RULE.iter().zip(&values).map(|(&(node, weight, _), pair)| {
            weight * if node == 0.0 { g(pair[0]) } else { g(pair[0]) + g(pair[1]) }
        });
        terms.sum()
    };
    let value = kronrod(&|y| y);
    let gauss: f64 =
        RULE.iter().zip(&values).map(|(rule, pair)| rule.2 * (pair[0] + pair[1])).sum();
    let variation = kronrod(&|y| (y - 0.5 * value).abs());
    // The difference measures the Gauss rule; the Kronrod rule converges half as fast again.
    let relative = (200.0 * (value - gauss).abs() / variation).min(1.0);
    let error = variation * relative * relative.sqrt();
    Integral { value, error, magnitude: kronrod(&f64::abs) }
}

impl Ord for Panel {
    fn cmp(&self, other: &Self) -> Ordering {
        self.integral.error.total_cmp(&other.integral.error)
    }
}

impl PartialOrd for Panel {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Panel {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Panel {}
