//! The general chart.

use rel_plot::{Axis, Chart, Series};

use crate::markup::{HOSTILE, assert_sound, numbers, texts};

fn weibull_paper() -> Axis {
    Axis::probability("", |p| (-(-p).ln_1p()).ln())
}

#[test]
fn a_weibull_is_straight_on_its_paper() {
    let points = [30.0f64, 100.0, 450.0, 2000.0].map(|t| (t, -(-(t / 1e3).powi(2)).exp_m1()));
    let chart = Chart::new("").with_x_axis(Axis::logarithmic("")).with_y_axis(weibull_paper());
    let svg = chart.series(Series::points(points)).to_svg();
    let (x, y) = (numbers(&svg, "cx"), numbers(&svg, "cy"));
    let slope = |i: usize| (y[i] - y[0]) / (x[i] - x[0]);
    assert!((1..3).all(|i| (slope(i) / slope(3) - 1.0).abs() < 2e-3), "{x:?} {y:?}");
    for label in ["0.1%", "1%", "10%", "50%", "90%", "100", "1000"] {
        assert!(texts(&svg).contains(&label), "{label} in {:?}", texts(&svg));
    }
}

#[test]
fn ticks_are_round_and_distinct_at_any_magnitude() {
    let labels = |axis: Axis, low, high| {
        let svg = Chart::bars("", [("", low), ("", high)])
            .with_x_axis(axis.with_min(low).with_max(high))
            .to_svg();
        let texts = texts(&svg);
        texts[..texts.len() - 2].join("|").replace('\u{202f}', " ")
    };
    assert_eq!(labels(Axis::linear(""), 0.0, 0.65), "0|0.1|0.2|0.3|0.4|0.5|0.6");
    assert_eq!(
        labels(Axis::linear(""), -2e4, 4.5e4),
        "-20 000|-10 000|0|10 000|20 000|30 000|40 000"
    );
    assert_eq!(labels(Axis::linear(""), 0.0, 5.5e-200), "0|1e-200|2e-200|3e-200|4e-200|5e-200");
    assert_eq!(
        labels(Axis::linear("").with_percent(), 0.999_999_4, 1.0),
        "99.99994%|99.99995%|99.99996%|99.99997%|99.99998%|99.99999%|100%"
    );
    assert_eq!(labels(Axis::logarithmic(""), 1.0, 100.0), "1|2|5|10|20|50|100");
    assert_eq!(labels(Axis::logarithmic(""), 1e-290, 1e290), "1e-200|1e-100|1|1e100|1e200");
}

#[test]
fn any_numbers_and_text_give_sound_svg() {
    let values =
        [f64::NAN, f64::INFINITY, -f64::INFINITY, f64::MAX, -1e307, 1e307, 5e-324, 0.0, 0.5];
    let axes = [
        Axis::linear(HOSTILE),
        Axis::logarithmic(HOSTILE),
        weibull_paper(),
        Axis::probability("", |p| if p < 0.3 { f64::NAN } else { -1e308 / p }),
    ];
    for (axis, a, b) in
        axes.iter().flat_map(|x| values.map(|a| values.map(|b| (x, a, b)))).flatten()
    {
        let chart = Chart::new(HOSTILE)
            .with_subtitle(HOSTILE)
            .series(Series::steps([(a, b), (b, a)]).with_label(HOSTILE))
            .series(Series::points([(a, a), (b, b)]))
            .series(Series::band([(a, a, b), (b, b, a)]))
            .series(Series::line([]))
            .vertical(a, HOSTILE)
            .horizontal(b, HOSTILE)
            .marker(a, b, HOSTILE);
        assert_sound(
            &chart
                .with_x_axis(axis.clone())
                .with_y_axis(axis.clone().with_min(a).with_max(b))
                .to_svg(),
        );
        assert_sound(
            &Chart::bars("", [(HOSTILE, a), ("b", b)])
                .with_x_axis(axis.clone().with_max(a))
                .to_svg(),
        );
    }
    assert_sound(&Chart::new("").to_svg());
}

#[test]
fn a_long_series_is_thinned_and_keeps_its_spike() {
    let points = || (0..1_000_000).map(|i| (f64::from(i), if i == 654_321 { 1.0 } else { 0.0 }));
    let chart = Chart::new("").with_y_axis(Axis::linear("").with_min(0.0).with_max(1.0));
    let line = chart.clone().series(Series::line(points())).to_svg();
    assert!(line.contains(",0.0 "), "the spike reaches the top");
    let scribble = points().map(|(x, _)| (x.sin(), (x * 1.7).cos()));
    let all = chart.series(Series::line(scribble)).series(Series::points(points())).to_svg();
    assert!(line.len() < 30_000 && all.len() < 150_000, "{} and {}", line.len(), all.len());
}
