//! One piece of a curve: a Chebyshev series in the logarithm of the time since an origin.

use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::LazyLock;

use nalgebra::{SMatrix, SVector};

use crate::quad::GaussLegendre;

/// The terms of a panel's slope, and the nodes at which its equation holds.
pub(super) const TERMS: usize = 16;

pub(super) type Series = [f64; TERMS];

/// Radau's nodes on `(0, 1]`. With the right end among them, errors are damped and not passed on.
pub(super) static NODES: LazyLock<Series> = LazyLock::new(|| {
    from_fn(|j| 0.5 + 0.5 * (2.0 * PI * (TERMS - 1 - j) as f64 / (2 * TERMS - 1) as f64).cos())
});

/// The times `from..=to`, as positions from 0 to 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Span {
    pub from: f64,
    pub to: f64,
    /// From the origin to `from`.
    pub reach: f64,
    /// The width in the logarithm.
    pub stretch: f64,
}

impl Span {
    pub(super) fn new(from: f64, to: f64, reach: f64) -> Self {
        Self { from, to, reach, stretch: ((to - from) / reach).ln_1p() }
    }

    pub(super) fn time(&self, position: f64) -> f64 {
        if position == 1.0 {
            self.to
        } else {
            self.from + self.reach * (self.stretch * position).exp_m1()
        }
    }

    pub(super) fn position(&self, t: f64) -> f64 {
        (((t - self.from) / self.reach).ln_1p() / self.stretch).clamp(0.0, 1.0)
    }

    pub(super) fn since_origin(&self, t: f64) -> f64 {
        self.reach + (t - self.from)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Panel {
    pub span: Span,
    /// The value at the left end.
    pub start: f64,
    /// The derivative by position.
    pub slope: Series,
    /// The integral of `slope`, which is 0 at the left end.
    rise: [f64; TERMS + 1],
}

impl Panel {
    pub(super) fn new(span: Span, start: f64, slope: Series) -> Self {
        let term = |k: usize| slope.get(k).map_or(0.0, |&c| if k == 0 { 2.0 * c } else { c });
        let mut rise: [f64; TERMS + 1] =
            from_fn(|k| if k == 0 { 0.0 } else { (term(k - 1) - term(k + 1)) / (4 * k) as f64 });
        rise[0] = -chebyshev(&rise, 0.0);
        Self { span, start, slope, rise }
    }

    /// The panel through `start` and the values at the nodes.
    pub(super) fn through(span: Span, start: f64, values: Series) -> Self {
        static FIT: LazyLock<SMatrix<f64, TERMS, TERMS>> = LazyLock::new(|| {
            let unit =
                |k| Panel::new(Span::new(0.0, 1.0, 1.0), 0.0, from_fn(|i| f64::from(i == k)));
            let rises = SMatrix::<f64, TERMS, TERMS>::from_fn(|node, k| {
                chebyshev(&unit(k).rise, NODES[node])
            });
            rises.try_inverse().unwrap_or(rises)
        });
        Self::new(span, start, (*FIT * SVector::from(values.map(|value| value - start))).into())
    }

    pub(super) fn value(&self, t: f64) -> f64 {
        self.start + chebyshev(&self.rise, self.span.position(t))
    }

    pub(super) fn derivative(&self, t: f64) -> f64 {
        let t = t.clamp(self.span.from, self.span.to);
        chebyshev(&self.slope, self.span.position(t))
            / self.span.stretch
            / self.span.since_origin(t)
    }

    /// From the left end to `t`.
    pub(super) fn integral(&self, t: f64) -> f64 {
        let Span { reach, stretch, .. } = self.span;
        let weighted = |x: f64| {
            (self.start + chebyshev(&self.rise, x)) * reach * (stretch * x).exp() * stretch
        };
        GaussLegendre::of_points(32).integrate(weighted, 0.0, self.span.position(t))
    }

    pub(super) fn end(&self) -> f64 {
        self.start + chebyshev(&self.rise, 1.0)
    }

    /// About how far the value moves.
    pub(super) fn variation(&self) -> f64 {
        2.0 * self.rise[1..].iter().map(|term| term.abs()).sum::<f64>()
    }

    /// Whether the terms have stopped falling, as they do when all that is left is noise.
    pub(super) fn has_levelled(&self) -> bool {
        self.rise[TERMS / 2..].iter().all(|term| term.abs() <= 10.0 * self.tail())
    }

    /// The size of the last terms, which stands for those left out.
    pub(super) fn tail(&self) -> f64 {
        self.rise[TERMS].abs() + self.rise[TERMS - 1].abs()
    }
}

/// Clenshaw's sum at a position from 0 to 1.
fn chebyshev(series: &[f64], position: f64) -> f64 {
    let x = 2.0 * position - 1.0;
    let (next, after) =
        series[1..].iter().rfold((0.0, 0.0), |(next, after), c| (c + 2.0 * x * next - after, next));
    series[0] + x * next - after
}

/// The sum of a series at many points of `[-1, 1]`, in a form that vectorises.
pub(super) fn sums<const Q: usize>(series: &Series, x: &[f64; Q]) -> [f64; Q] {
    let (mut next, mut after) = ([0.0; Q], [0.0; Q]);
    for &c in series[1..].iter().rev() {
        for i in 0..Q {
            (next[i], after[i]) = (c - after[i] + 2.0 * x[i] * next[i], next[i]);
        }
    }
    from_fn(|i| series[0] + x[i] * next[i] - after[i])
}

/// Adds `Σ weight T_k(x)` to each moment `k`.
pub(super) fn add_moments<const Q: usize>(x: &[f64; Q], weights: &[f64; Q], moments: &mut Series) {
    let (mut term, mut before): ([f64; Q], [f64; Q]) = (*weights, from_fn(|i| weights[i] * x[i]));
    for moment in moments {
        let mut lanes = [0.0; 4];
        for four in term.chunks_exact(4) {
            lanes = from_fn(|lane| lanes[lane] + four[lane]);
        }
        *moment += (lanes[0] + lanes[1]) + (lanes[2] + lanes[3]);
        for i in 0..Q {
            (term[i], before[i]) = (2.0 * x[i] * term[i] - before[i], term[i]);
        }
    }
}
