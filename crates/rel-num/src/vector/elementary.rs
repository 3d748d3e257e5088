//! `exp` and `ln` without branches or tables, so that loops over them become vector code.

use std::f64::consts::{FRAC_1_SQRT_2, LOG2_E};

/// `ln 2` in two parts, the first short enough that its product with an exponent is exact.
const LN_2_HIGH: f64 = 0.693_147_180_369_123_8;
const LN_2_LOW: f64 = 1.908_214_929_270_587_7e-10;
/// Adding `1.5 * 2^52` rounds to a whole number and leaves it in the low bits.
const ROUNDER: f64 = 6_755_399_441_055_744.0;
const MANTISSA_BITS: u32 = 52;
const EXPONENT_BIAS: u64 = 1023;

#[inline(always)]
pub(super) fn multiply_add<const FUSED: bool>(a: f64, b: f64, c: f64) -> f64 {
    if FUSED { a.mul_add(b, c) } else { a * b + c }
}

/// A polynomial as its even and odd parts, whose two chains of operations run side by side.
#[inline(always)]
fn polynomial<const FUSED: bool, const N: usize>(x: f64, pairs: [[f64; 2]; N]) -> f64 {
    let square = x * x;
    let [mut even, mut odd] = pairs[N - 1];
    for i in (0..N - 1).rev() {
        even = multiply_add::<FUSED>(even, square, pairs[i][0]);
        odd = multiply_add::<FUSED>(odd, square, pairs[i][1]);
    }
    multiply_add::<FUSED>(odd, x, even)
}

/// Writes `e^x` as `a b (1 + p)` with `a` and `b` powers of two. Two factors reach the subnormal
/// and overflowing results that one could not.
#[inline(always)]
fn split_exp<const FUSED: bool>(x: f64) -> (f64, f64, f64) {
    const RECIPROCAL_FACTORIALS: [[f64; 2]; 6] = [
        [1.0 / 2.0, 1.0 / 6.0],
        [1.0 / 24.0, 1.0 / 120.0],
        [1.0 / 720.0, 1.0 / 5_040.0],
        [1.0 / 40_320.0, 1.0 / 362_880.0],
        [1.0 / 3_628_800.0, 1.0 / 39_916_800.0],
        [1.0 / 479_001_600.0, 1.0 / 6_227_020_800.0],
    ];
    let x = x.clamp(-746.0, 710.0);
    let rounded = multiply_add::<FUSED>(x, LOG2_E, ROUNDER);
    let k = rounded - ROUNDER;
    let r = multiply_add::<FUSED>(k, -LN_2_LOW, multiply_add::<FUSED>(k, -LN_2_HIGH, x));
    let p = multiply_add::<FUSED>(r * r, polynomial::<FUSED, 6>(r, RECIPROCAL_FACTORIALS), r);
    let exponents = rounded.to_bits().wrapping_add(2 * EXPONENT_BIAS);
    let half = exponents >> 1;
    let power_of_two = |biased: u64| f64::from_bits(biased << MANTISSA_BITS);
    (power_of_two(half), power_of_two(exponents.wrapping_sub(half)), p)
}

#[inline(always)]
pub(super) fn exp<const FUSED: bool>(x: f64) -> f64 {
    let (a, b, p) = split_exp::<FUSED>(x);
    multiply_add::<FUSED>(a, p, a) * b
}

#[inline(always)]
pub(super) fn exp_m1<const FUSED: bool>(x: f64) -> f64 {
    let (a, b, p) = split_exp::<FUSED>(x);
    let near = multiply_add::<FUSED>(a * b, p, a * b - 1.0);
    if x > 700.0 { multiply_add::<FUSED>(a, p, a) * b } else { near }
}

#[inline(always)]
pub(super) fn ln<const FUSED: bool>(x: f64) -> f64 {
    const ATANH_SERIES: [[f64; 2]; 5] = [
        [2.0 / 3.0, 2.0 / 5.0],
        [2.0 / 7.0, 2.0 / 9.0],
        [2.0 / 11.0, 2.0 / 13.0],
        [2.0 / 15.0, 2.0 / 17.0],
        [2.0 / 19.0, 2.0 / 21.0],
    ];
    const TWO_TO_52: f64 = (1u64 << MANTISSA_BITS) as f64;
    const LEAST_MANTISSA: u64 = FRAC_1_SQRT_2.to_bits();
    let is_subnormal = x < f64::MIN_POSITIVE;
    let normal = if is_subnormal { x * TWO_TO_52 } else { x };
    // x = 2^k (1 + f), with 1 + f between the square roots of 1/2 and 2.
    let shifted = normal.to_bits().wrapping_add(1f64.to_bits() - LEAST_MANTISSA);
    let bias = TWO_TO_52 + if is_subnormal { 1075.0 } else { 1023.0 };
    let k = f64::from_bits((shifted >> MANTISSA_BITS) | TWO_TO_52.to_bits()) - bias;
    let f = f64::from_bits((shifted & ((1 << MANTISSA_BITS) - 1)) + LEAST_MANTISSA) - 1.0;
    let s = f / (2.0 + f);
    let series = multiply_add::<FUSED>(s * s, polynomial::<FUSED, 5>(s * s, ATANH_SERIES), -f);
    let small = multiply_add::<FUSED>(s, series, k * LN_2_LOW) + f;
    let regular = multiply_add::<FUSED>(k, LN_2_HIGH, small);
    let outside = if x == 0.0 { f64::NEG_INFINITY } else { f64::NAN };
    let finite = if x > 0.0 { regular } else { outside };
    if x == f64::INFINITY { x } else { finite }
}

#[inline(always)]
pub(super) fn ln_1p<const FUSED: bool>(x: f64) -> f64 {
    let sum = 1.0 + x;
    let lost = (x - (sum - 1.0)) / sum;
    ln::<FUSED>(sum) + if lost.abs() < 1.0 { lost } else { 0.0 }
}

/// `(x + 5)` times Mills's ratio is smooth in `(x - 5) / (x + 5)`, and this is its Chebyshev fit.
#[inline(always)]
pub(crate) fn mills_ratio<const FUSED: bool>(x: f64) -> f64 {
    const FIT: [[f64; 2]; 12] = [
        [1.9280810471531575, -1.66786659518896],
        [1.2415470615738775, -0.7859110755465564],
        [0.4136447157321585, -0.17325473408686237],
        [0.05212550242204108, -0.007503282824110726],
        [-0.001999962068763271, 0.0013658591836822514],
        [-0.00014883252059344195, -0.00012473575030704642],
        [4.1812674011026156e-05, 9.975019887056722e-06],
        [-6.940506858753588e-06, -8.364769829555506e-07],
        [1.0865133209531299e-06, 9.714014063729512e-08],
        [-1.6895078588786814e-07, -1.7716963082651302e-08],
        [2.3233082810126316e-08, 3.314020668482012e-09],
        [-1.9658975117262993e-09, -3.5573872689803867e-10],
    ];
    let reciprocal = 1.0 / (x + 5.0);
    reciprocal * polynomial::<FUSED, 12>(multiply_add::<FUSED>(-10.0, reciprocal, 1.0), FIT)
}
