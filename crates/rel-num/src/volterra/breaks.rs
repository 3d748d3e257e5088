//! The times at which a function is not smooth, and how they recur.

use std::cmp::Ordering;

/// A break of a higher order is mild enough for the step control to find.
const MAX_ORDER: u8 = 3;

#[derive(Debug, Clone, Copy)]
pub(super) struct Break {
    pub time: f64,
    /// 0 for a jump, 1 for a kink or an infinite slope, and more for what is smoother.
    pub order: u8,
    /// The product of the jumps of the kernel that have passed it on.
    pub weight: f64,
}

/// The earliest is the greatest, and so the first out of a heap.
impl Ord for Break {
    fn cmp(&self, other: &Self) -> Ordering {
        other.time.total_cmp(&self.time)
    }
}

impl PartialOrd for Break {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Break {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Break {}

impl Break {
    pub(super) const START: Self = Self { time: 0.0, order: 0, weight: 1.0 };

    pub(super) fn all(
        times: impl IntoIterator<Item = f64>,
        order: u8,
    ) -> impl Iterator<Item = Self> {
        let valid = times.into_iter().filter(|time| (0.0..f64::INFINITY).contains(time));
        valid.map(move |time| Self { time: time + 0.0, order, weight: 1.0 })
    }

    /// Where a kernel with these breaks and this drift repeats this one.
    pub(super) fn echoes(self, kernel: &[Self], drift: f64) -> impl Iterator<Item = Self> {
        let echo = move |other: &Self| Self {
            time: other.time + drift * self.time,
            order: self.order + other.order,
            weight: self.weight * other.weight,
        };
        // Many kinks would breed faster than they matter.
        let max_order = if kernel.len() > 30 {
            1
        } else if kernel.len() > 6 {
            2
        } else {
            MAX_ORDER
        };
        kernel.iter().map(echo).filter(move |echo| echo.order <= max_order && echo.weight > 1e-14)
    }
}
