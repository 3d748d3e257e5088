//! The general report.

use rel_plot::{Chart, Report};

use crate::markup::{HOSTILE, assert_sound};

#[test]
fn all_text_stays_text() {
    let html = Report::new(HOSTILE)
        .with_subtitle(HOSTILE)
        .with_verdict(HOSTILE, HOSTILE)
        .figure(HOSTILE, HOSTILE, HOSTILE)
        .caution(HOSTILE)
        .section(HOSTILE)
        .paragraph(HOSTILE)
        .list([HOSTILE])
        .table([HOSTILE], [[HOSTILE, HOSTILE]])
        .chart(&Chart::new(HOSTILE))
        .with_footer(HOSTILE)
        .to_html();
    assert_sound(&html);
    assert_eq!(html.matches("&lt;script&gt;").count(), 18);
}

#[test]
fn numbers_are_aligned_to_the_right() {
    let html = Report::new("").table(["a", "b", "c"], [["1", "2.5", "fits"]]).to_html();
    assert!(html.contains(r#"<td>1</td><td class="number">2.5</td><td>fits</td>"#));
}
