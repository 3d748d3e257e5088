//! References and smart pointers to a life are lives.

use std::sync::Arc;

use super::Life;

/// Forwards every method of [`Life`] to `$inner`, so that none falls back on its default.
macro_rules! delegate_life {
    ($this:ident => $inner:expr) => {
        $crate::life::delegate_life!($this => $inner;
            cumulative_hazard(t: f64) -> f64;
            hazard(t: f64) -> f64;
            support() -> $crate::Support;
            atoms() -> Vec<$crate::Atom>;
            breakpoints() -> Vec<f64>;
            landmarks() -> Vec<f64>;
            hazard_shape() -> Option<$crate::HazardShape>;
            reliability(t: f64) -> f64;
            cdf(t: f64) -> f64;
            pdf(t: f64) -> f64;
            ln_reliability(t: f64) -> f64;
            ln_cdf(t: f64) -> f64;
            ln_pdf(t: f64) -> f64;
            hazard_increment(age: f64, duration: f64) -> f64;
            inverse_cumulative_hazard(h: f64) -> f64;
            quantile(probability: f64) -> $crate::Result<f64>;
            inverse_reliability(reliability: f64) -> $crate::Result<f64>;
            median() -> f64;
            mean() -> f64;
            variance() -> f64;
            moment(order: u32) -> f64;
            restricted_mean(t: f64) -> f64;
            mean_residual_life(age: f64) -> f64;
            sample(random: &mut $crate::Random) -> f64;
            sample_into(seed: u64, out: &mut [f64]) -> ();
            cumulative_hazard_into(times: &[f64], out: &mut [f64]) -> ();
            hazard_into(times: &[f64], out: &mut [f64]) -> ();
            reliability_into(times: &[f64], out: &mut [f64]) -> ();
            cdf_into(times: &[f64], out: &mut [f64]) -> ();
            pdf_into(times: &[f64], out: &mut [f64]) -> ();
        );
    };
    ($this:ident => $inner:expr; $($method:ident($($name:ident: $type:ty),*) -> $output:ty;)+) => {
        $(
            #[inline]
            fn $method(&self, $($name: $type),*) -> $output {
                let $this = self;
                $inner.$method($($name),*)
            }
        )+
    };
}

pub(crate) use delegate_life;

impl<L: Life + ?Sized> Life for &L {
    delegate_life!(life => (**life));
}

impl<L: Life + ?Sized> Life for Box<L> {
    delegate_life!(life => (**life));
}

impl<L: Life + ?Sized> Life for Arc<L> {
    delegate_life!(life => (**life));
}
