//! Open-PSA fault trees.

use rel_io::ModelReader;

use crate::{assert_refused, assert_unreliability, read, survives_mangling};

const EVENTS: &str = r#"<model-data>
<define-basic-event name="a"><label>A &amp; more</label><float value="0.1"/></define-basic-event>
<define-basic-event name="b"><float value="2e-1"/></define-basic-event>
<define-basic-event name="c"><mul><parameter name="p"/><int value="3"/></mul></define-basic-event>
<define-parameter name="p"><float value="0.1"/></define-parameter>
<define-house-event name="on"><constant value="true"/></define-house-event>
<define-house-event name="off"/>
</model-data>"#;
const AB: &str = r#"<basic-event name="a"/><event name="b"/>"#;

fn tree(formula: &str, more: &str) -> String {
    format!(
        "<?xml version=\"1.0\"?>\n<opsa-mef><define-fault-tree name=\"tree\">\n\
         <define-gate name=\"top\">{formula}</define-gate>{more}</define-fault-tree>\
         {EVENTS}</opsa-mef>"
    )
}

fn event(expression: &str) -> String {
    tree(
        r#"<event name="x"/>"#,
        &format!(r#"<define-basic-event name="x">{expression}</define-basic-event>"#),
    )
}

#[test]
fn every_gate() {
    let c = r#"<event name="c" type="basic-event"/>"#;
    for (formula, want) in [
        (format!("<and>{AB}</and>"), 0.02),
        (format!("<or>{AB}</or>"), 0.28),
        (format!("<xor>{AB}</xor>"), 0.26),
        (format!("<nand>{AB}</nand>"), 0.98),
        (format!("<nor>{AB}</nor>"), 0.72),
        (format!("<iff>{AB}</iff>"), 0.74),
        (format!("<imply>{AB}</imply>"), 0.92),
        (format!("<atleast min='2'>{AB}{c}</atleast>"), 0.098),
        (format!("<cardinality min='1' max='2'>{AB}{c}</cardinality>"), 0.49),
        (format!("<and>{c}<not><or>{AB}</or></not></and>"), 0.216),
        (format!("<and>{c}<house-event name='on'/></and>"), 0.3),
        (format!("<or>{c}<event name='off'/><constant value='false'/></or>"), 0.3),
        (format!("<or>{c}<event name='on'/></or>"), 1.0),
    ] {
        assert_unreliability(read(&tree(&formula, "")), None, want);
    }
    let inner = format!("<define-gate name='inner'><or>{AB}</or></define-gate>");
    assert_unreliability(read(&tree("<gate name='inner'/>", &inner)), None, 0.28);
}

#[test]
fn laws_at_a_fixed_time_and_at_the_mission_time() {
    let want = -(-1e-17_f64).exp_m1();
    let exponential =
        |time| event(&format!("<exponential><float value='1e-20'/>{time}</exponential>"));
    assert_unreliability(read(&exponential("<float value='1000'/>")), None, want);
    assert_unreliability(read(&exponential("<system-mission-time/>")), Some(1000.0), want);
    let weibull =
        "<Weibull><int value='10'/><int value='2'/><int value='1'/><int value='6'/></Weibull>";
    assert_unreliability(read(&event(weibull)), None, -(-0.25_f64).exp_m1());
}

#[test]
fn a_beta_factor_group() {
    let members = "<basic-event name='x'/><basic-event name='y'/>";
    let group = format!(
        "<define-CCF-group name='both' model='beta-factor'><members>{members}</members>\
         <distribution><float value='0.1'/></distribution>\
         <factor level='2'><float value='0.2'/></factor></define-CCF-group>"
    );
    let text = tree(&format!("<and>{members}</and>"), &group);
    assert_unreliability(read(&text), None, 0.02 + 0.98 * 0.08 * 0.08);
    assert_unreliability(
        read(&text.replace("beta-factor", "MGL")),
        None,
        0.02 + 0.98 * 0.08 * 0.08,
    );
    assert_refused(&text.replace("beta-factor", "gamma-factor"), &["gamma-factor", "MGL"]);
}

#[test]
fn several_files_and_several_tops() {
    let gates = format!(
        "<opsa-mef><define-gate name='x'><and>{AB}</and></define-gate>\
         <define-gate name='y'><or>{AB}</or></define-gate></opsa-mef>"
    );
    let reader = ModelReader::new().text("gates", gates).unwrap();
    let reader = reader.text("events", format!("<opsa-mef>{EVENTS}</opsa-mef>")).unwrap();
    assert_eq!(reader.read().unwrap_err().setting(), Some("top x"));
    assert_unreliability(reader.with_top("y").read(), None, 0.28);
}

#[test]
fn what_is_not_understood_is_refused_by_name() {
    assert_refused(
        &tree(&format!("<priority-and>{AB}</priority-and>"), ""),
        &["line 3", "<priority-and>"],
    );
    assert_refused(
        &tree("<event name='a'/>", "<define-substitution/>"),
        &["<define-substitution>"],
    );
    assert_refused(&tree("<event name='a'/>", "<define-extern-library/>"), &["extern"]);
    assert_refused(&event("<lognormal-deviate/>"), &["line 3", "lognormal-deviate"]);
    assert_refused(&event("<float value='1.5'/>"), &["line 3", "1.5"]);
    assert_refused(&event("<float value='0,5'/>"), &["not a number"]);
    assert_refused(&event(""), &["\"x\"", "no probability"]);
    assert_refused(&tree("<gate name='a'/>", ""), &["defined as a basic-event"]);
    assert_refused(&tree("<event name='d'/>", ""), &["line 3", "\"d\"", "not defined"]);
    assert_refused(&tree("<gate name='top'/>", ""), &["cycle: top -> top"]);
    assert_refused(&tree(&format!("<atleast min='3'>{AB}</atleast>"), ""), &["min 3"]);
    assert_refused(&tree(AB, ""), &["must hold 1"]);
    assert_refused(tree("<event name='a'/>", "").trim_end_matches("</opsa-mef>"), &["not closed"]);
    let looped = event("<parameter name='p'/>")
        .replace(r#"name="p"><float value="0.1"/>"#, r#"name="p"><parameter name="p"/>"#);
    assert_refused(&looped, &["cycle"]);
}

#[test]
fn entities_depth_and_control_codes() {
    let plain = tree("<event name='a'/>", "");
    let declared = |subset: &str| {
        plain.replace("<opsa-mef>", &format!("<!DOCTYPE opsa-mef {subset}><opsa-mef>"))
    };
    assert_unreliability(read(&declared("SYSTEM 'absent.dtd'")), None, 0.1);
    assert_refused(&declared("[<!ENTITY x SYSTEM 'absent.txt'>]"), &["entities"]);
    assert_refused(&declared("[<!ENTITY x 'ha'><!ENTITY y '&x;&x;'>]"), &["entities"]);
    assert_refused(&tree("<event name='&x;'/>", ""), &["entity"]);
    assert_refused(&tree(&"<not>".repeat(100_000), ""), &["200 deep"]);
    assert_refused(&plain.replace("name=\"top\"", "name=\"t&#x9b;2J\""), &["control code"]);
}

#[test]
fn mangled_files() {
    survives_mangling(&tree(
        &format!("<atleast min='2'>{AB}<not><event name='c'/></not></atleast>"),
        "",
    ));
}
