//! Numbers as text.

/// The shortest text that reads back as the same number, with an exponent only where that helps.
///
/// ```
/// assert_eq!(rel_num::format::exact(2000.0), "2000");
/// assert_eq!(rel_num::format::exact(1.5e-30), "1.5e-30");
/// ```
pub fn exact(value: f64) -> String {
    if value == 0.0 || !value.is_finite() || (1e-5..1e15).contains(&value.abs()) {
        format!("{value}")
    } else {
        format!("{value:e}")
    }
}

/// A number for a person to read: `digits` significant digits, or all that stand before the point.
///
/// ```
/// use rel_num::format::rounded;
/// assert_eq!(rounded(1.058445, 4), "1.058");
/// assert_eq!(rounded(26296.8, 4), "26297");
/// assert_eq!(rounded(6.18961e21, 4), "6.19e21");
/// assert_eq!(rounded(f64::INFINITY, 4), "infinite");
/// ```
pub fn rounded(value: f64, digits: usize) -> String {
    if value.is_nan() {
        return "-".to_owned();
    }
    if value.is_infinite() {
        return if value > 0.0 { "infinite" } else { "-infinite" }.to_owned();
    }
    if value == 0.0 {
        return "0".to_owned();
    }
    let decimals = digits.clamp(1, 17) - 1;
    let scientific = format!("{value:.decimals$e}");
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or((&scientific, "0"));
    match exponent.parse::<i32>().unwrap_or(0) {
        exponent @ -4..=8 => {
            let decimals = (decimals as i32 - exponent).max(0) as usize;
            without_trailing_zeros(&format!("{value:.decimals$}")).to_owned()
        }
        exponent => format!("{}e{exponent}", without_trailing_zeros(mantissa)),
    }
}

/// A probability for a person to read. Near 1 it gains digits, so that 0.999998 is not shown as 1.
///
/// ```
/// assert_eq!(rel_num::format::probability(0.99999812345, 3), "0.99999812");
/// ```
pub fn probability(value: f64, digits: usize) -> String {
    let nines = if value > 0.99 && value < 1.0 { -(1.0 - value).log10() } else { 0.0 };
    rounded(value, digits.saturating_add(nines as usize).min(16))
}

fn without_trailing_zeros(text: &str) -> &str {
    if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.') } else { text }
}
