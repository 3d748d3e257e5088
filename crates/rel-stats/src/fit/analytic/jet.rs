//! Numbers that carry their first and second derivatives: forward automatic differentiation.

use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

/// Below this size of argument, a quotient's derivatives come from its series, as the closed forms
/// would cancel.
const SERIES_RADIUS: f64 = 0.1;
/// The next term is then below 1e-16 of the second derivative.
const SERIES_TERMS: i32 = 21;

/// A value with its gradient and Hessian in `N` coordinates. With none it is a plain number.
#[derive(Debug, Clone, Copy)]
pub(super) struct Jet<const N: usize> {
    pub value: f64,
    pub gradient: [f64; N],
    pub hessian: [[f64; N]; N],
}

impl<const N: usize> Jet<N> {
    #[inline]
    pub(super) fn constant(value: f64) -> Self {
        Self { value, gradient: [0.0; N], hessian: [[0.0; N]; N] }
    }

    pub(super) fn coordinate(index: usize, value: f64) -> Self {
        Self { gradient: from_fn(|i| f64::from(i == index)), ..Self::constant(value) }
    }

    /// A function of this number, from its value, slope and curvature here.
    #[inline(always)]
    pub(super) fn chain(mut self, [value, slope, curvature]: [f64; 3]) -> Self {
        for i in 0..N {
            let bend = curvature * self.gradient[i];
            for j in 0..N {
                self.hessian[i][j] = slope * self.hessian[i][j] + bend * self.gradient[j];
            }
        }
        for i in 0..N {
            self.gradient[i] *= slope;
        }
        Self { value, ..self }
    }

    #[inline(always)]
    pub(super) fn exp(self) -> Self {
        self.chain([self.value.exp(); 3])
    }

    #[inline(always)]
    pub(super) fn ln(self) -> Self {
        let slope = 1.0 / self.value;
        self.chain([self.value.ln(), slope, -slope * slope])
    }

    #[inline(always)]
    pub(super) fn recip(self) -> Self {
        let value = 1.0 / self.value;
        self.chain([value, -value * value, 2.0 * value * value * value])
    }

    #[inline(always)]
    pub(super) fn exp_m1(self) -> Self {
        let slope = self.value.exp();
        self.chain([self.value.exp_m1(), slope, slope])
    }

    #[inline(always)]
    pub(super) fn ln_1p(self) -> Self {
        let slope = 1.0 / (1.0 + self.value);
        self.chain([self.value.ln_1p(), slope, -slope * slope])
    }

    /// `ln(1 - e^-x)`.
    #[inline(always)]
    pub(super) fn ln_failed(self) -> Self {
        let slope = 1.0 / self.value.exp_m1();
        self.chain([rel_num::special::ln_1m_exp(-self.value), slope, -slope * (1.0 + slope)])
    }

    /// `ln(e^self + e^other)`.
    #[inline(always)]
    pub(super) fn ln_add_exp(self, other: Self) -> Self {
        let [greater, less] = if self.value > other.value { [self, other] } else { [other, self] };
        let gap = less - greater;
        let odds = gap.value.exp();
        let share = odds / (1.0 + odds);
        greater + gap.chain([odds.ln_1p(), share, share * (1.0 - share)])
    }

    /// `(e^x - 1) / x`.
    #[inline]
    pub(super) fn exp_m1_over_x(self) -> Self {
        let x = self.value;
        if x.abs() < SERIES_RADIUS {
            return self.chain(series(x, |k| 1.0 / (k + 1.0)));
        }
        let numerator = x.exp_m1();
        self.chain(over_x(x, [numerator, numerator + 1.0, numerator + 1.0]))
    }

    /// `(e^x - 1 - x) / x^2`.
    #[inline]
    pub(super) fn exp_remainder(self) -> Self {
        let x = self.value;
        if x.abs() < SERIES_RADIUS {
            return self.chain(series(x, |k| 1.0 / (k + 2.0))) * 0.5;
        }
        let growth = x.exp_m1();
        self.chain(over_x(x, over_x(x, [growth - x, growth, growth + 1.0])))
    }

    /// `ln(1 + x) / x`.
    #[inline]
    pub(super) fn ln_1p_over_x(self) -> Self {
        let x = self.value;
        if x.abs() < SERIES_RADIUS {
            return self.chain(series(x, |k| -k / (k + 1.0)));
        }
        let slope = 1.0 / (1.0 + x);
        self.chain(over_x(x, [x.ln_1p(), slope, -slope * slope]))
    }
}

/// The value and derivatives of `f(x) / x`, from those of `f`.
fn over_x(x: f64, f: [f64; 3]) -> [f64; 3] {
    let value = f[0] / x;
    let slope = (f[1] - value) / x;
    [value, slope, (f[2] - 2.0 * slope) / x]
}

/// Those of a power series that starts at 1, and whose coefficient `k` is `ratio(k)` times the
/// last.
#[inline]
fn series(x: f64, ratio: impl Fn(f64) -> f64) -> [f64; 3] {
    let [mut value, mut slope, mut curvature] = [1.0, 0.0, 0.0];
    for k in (1..=SERIES_TERMS).rev() {
        let ratio = ratio(f64::from(k));
        curvature = ratio * (2.0 * slope + x * curvature);
        slope = ratio * (value + x * slope);
        value = 1.0 + ratio * x * value;
    }
    [value, slope, curvature]
}

impl<const N: usize> Add for Jet<N> {
    type Output = Self;

    #[inline(always)]
    fn add(mut self, other: Self) -> Self {
        self.value += other.value;
        for i in 0..N {
            self.gradient[i] += other.gradient[i];
            for j in 0..N {
                self.hessian[i][j] += other.hessian[i][j];
            }
        }
        self
    }
}

impl<const N: usize> Add<f64> for Jet<N> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: f64) -> Self {
        Self { value: self.value + other, ..self }
    }
}

impl<const N: usize> Sub for Jet<N> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self + other * -1.0
    }
}

impl<const N: usize> Mul<f64> for Jet<N> {
    type Output = Self;

    #[inline(always)]
    fn mul(mut self, factor: f64) -> Self {
        self.value *= factor;
        for i in 0..N {
            self.gradient[i] *= factor;
            for j in 0..N {
                self.hessian[i][j] *= factor;
            }
        }
        self
    }
}

impl<const N: usize> Mul for Jet<N> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let mut product = self * other.value + other * self.value;
        product.value = self.value * other.value;
        for i in 0..N {
            for j in 0..N {
                product.hessian[i][j] +=
                    self.gradient[i] * other.gradient[j] + other.gradient[i] * self.gradient[j];
            }
        }
        product
    }
}
