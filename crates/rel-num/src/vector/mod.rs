//! Kernels over slices, which use the widest vector instructions that the processor has.
//!
//! `exp` and `ln` are within two units in the last place, and treat zeros, infinities, subnormal
//! numbers and NaN as the standard library does. Where slices differ in length, the shortest
//! counts. Sums are taken in a fixed order, whatever the width of the vectors.

// Dispatch copies each function, visibility and all, into its own body.
#![allow(unreachable_pub)]

pub(crate) mod elementary;

use elementary::multiply_add;

const LANES: usize = 16;

/// Compiles a kernel for each instruction set, with `FUSED` saying whether it has multiply-add.
macro_rules! kernel {
    (
        $(#[$doc:meta])*
        pub fn $name:ident($($argument:tt)*) $(-> $output:ty)?, $fused:ident, $body:block
    ) => {
        $(#[$doc])*
        #[cfg_attr(
            not(feature = "no-avx512"),
            multiversion::multiversion(targets(
                "x86_64+avx512f+avx512dq+avx512vl+avx512bw+avx2+fma",
                "x86_64+avx2+fma"
            ))
        )]
        #[cfg_attr(feature = "no-avx512", multiversion::multiversion(targets("x86_64+avx2+fma")))]
        pub fn $name($($argument)*) $(-> $output)? {
            const $fused: bool = cfg!(target_arch = "aarch64")
                || multiversion::target::target_cfg_f!(target_feature = "fma");
            $body
        }
    };
}

kernel! {
    /// Replaces each `x` by `e^x`.
    pub fn exp(values: &mut [f64]), FUSED, {
        for x in values {
            *x = elementary::exp::<FUSED>(*x);
        }
    }
}

kernel! {
    /// Replaces each `x` by `e^x - 1`.
    pub fn exp_m1(values: &mut [f64]), FUSED, {
        for x in values {
            *x = elementary::exp_m1::<FUSED>(*x);
        }
    }
}

kernel! {
    /// Replaces each `x` by `ln x`.
    pub fn ln(values: &mut [f64]), FUSED, {
        for x in values {
            *x = elementary::ln::<FUSED>(*x);
        }
    }
}

kernel! {
    /// Replaces each `x` by `ln(1 + x)`.
    pub fn ln_1p(values: &mut [f64]), FUSED, {
        for x in values {
            *x = elementary::ln_1p::<FUSED>(*x);
        }
    }
}

kernel! {
    /// Replaces each `x` by the normal tail beyond `|x|` over the density there, to 3e-15.
    pub fn mills_ratio(values: &mut [f64]), FUSED, {
        for x in values {
            *x = elementary::mills_ratio::<FUSED>(x.abs());
        }
    }
}

kernel! {
    /// Writes `ln(factor x)` for each `x`.
    pub fn ln_scaled(values: &[f64], factor: f64, out: &mut [f64]), FUSED, {
        for (out, x) in out.iter_mut().zip(values) {
            *out = elementary::ln::<FUSED>(factor * x);
        }
    }
}

kernel! {
    /// Writes `e^(slope x + intercept)` for each `x`.
    pub fn exp_affine(values: &[f64], slope: f64, intercept: f64, out: &mut [f64]), FUSED, {
        for (out, &x) in out.iter_mut().zip(values) {
            *out = elementary::exp::<FUSED>(multiply_add::<FUSED>(slope, x, intercept));
        }
    }
}

kernel! {
    /// Adds `factor x` to each element of `out`.
    pub fn add_scaled(values: &[f64], factor: f64, out: &mut [f64]), FUSED, {
        for (out, &x) in out.iter_mut().zip(values) {
            *out = multiply_add::<FUSED>(factor, x, *out);
        }
    }
}

/// As many numbers as [`mix_rows`] works on at once.
pub type Row = [f64; LANES];

kernel! {
    /// For each step `[out, weight, first, second]` in turn, sets the row `out` to `w a + (1 - w)
    /// b` of the other three rows, with the same result on every processor.
    ///
    /// # Panics
    ///
    /// If a step names a row that is not there.
    pub fn mix_rows(steps: &[[u32; 4]], rows: &mut [Row]), _FUSED, {
        for step in steps {
            let weights = rows[step[1] as usize];
            let first = rows[step[2] as usize];
            let mut mixed = rows[step[3] as usize];
            for lane in 0..LANES {
                mixed[lane] = weights[lane] * first[lane] + (1.0 - weights[lane]) * mixed[lane];
            }
            rows[step[0] as usize] = mixed;
        }
    }
}

kernel! {
    /// The sum of the products.
    pub fn dot(a: &[f64], b: &[f64]) -> f64, FUSED, {
        let mut sums = [0.0; LANES];
        in_lanes(a, b, #[inline(always)] |a, b| {
            for lane in 0..LANES {
                sums[lane] = multiply_add::<FUSED>(a[lane], b[lane], sums[lane]);
            }
        });
        total(sums)
    }
}

kernel! {
    /// `Σ w x^k` for `k` from 0 to 3.
    pub fn power_sums(weights: &[f64], values: &[f64]) -> [f64; 4], FUSED, {
        let mut sums = [[0.0; LANES]; 4];
        in_lanes(weights, values, #[inline(always)] |w, x| {
            for lane in 0..LANES {
                let (first, square) = (w[lane] * x[lane], x[lane] * x[lane]);
                sums[0][lane] += w[lane];
                sums[1][lane] += first;
                sums[2][lane] = multiply_add::<FUSED>(first, x[lane], sums[2][lane]);
                sums[3][lane] = multiply_add::<FUSED>(first, square, sums[3][lane]);
            }
        });
        sums.map(total)
    }
}

/// The sum.
pub fn sum(values: &[f64]) -> f64 {
    let (groups, rest) = values.as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for group in groups {
        for lane in 0..LANES {
            sums[lane] += group[lane];
        }
    }
    total(sums) + rest.iter().sum::<f64>()
}

/// The least and the greatest value, passing over NaN; `(∞, -∞)` if there is none.
pub fn range(values: &[f64]) -> (f64, f64) {
    let (groups, rest) = values.as_chunks::<8>();
    let (mut least, mut greatest) = ([f64::INFINITY; 8], [f64::NEG_INFINITY; 8]);
    for group in groups {
        for lane in 0..8 {
            least[lane] = if group[lane] < least[lane] { group[lane] } else { least[lane] };
            greatest[lane] =
                if group[lane] > greatest[lane] { group[lane] } else { greatest[lane] };
        }
    }
    (
        least.iter().chain(rest).fold(f64::INFINITY, |a, &b| if b < a { b } else { a }),
        greatest.iter().chain(rest).fold(f64::NEG_INFINITY, |a, &b| if b > a { b } else { a }),
    )
}

/// Feeds two slices to `add` in full groups, the last one padded with zeros.
#[inline(always)]
fn in_lanes(a: &[f64], b: &[f64], mut add: impl FnMut(&[f64; LANES], &[f64; LANES])) {
    let len = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (a[..len].as_chunks(), b[..len].as_chunks());
    for (a, b) in a.iter().zip(b) {
        add(a, b);
    }
    if !a_rest.is_empty() {
        let padded = |rest: &[f64]| std::array::from_fn(|i| rest.get(i).copied().unwrap_or(0.0));
        add(&padded(a_rest), &padded(b_rest));
    }
}

/// Not inlined: seeing these additions makes the compiler give up the wide vectors above.
#[inline(never)]
fn total(mut sums: [f64; LANES]) -> f64 {
    for width in [8, 4, 2, 1] {
        for lane in 0..width {
            sums[lane] += sums[lane + width];
        }
    }
    sums[0]
}
