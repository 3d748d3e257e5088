//! The parts of Open-PSA beyond one fault tree, and tested or fitted components in TOML.

use std::fs;

use rel_io::{ModelReader, Result, codes};
use rel_structure::{DEFAULT_MAX_NODES, RiskModel};

fn risk(body: &str) -> Result<RiskModel> {
    ModelReader::new().text("model", format!("<opsa-mef>{body}</opsa-mef>"))?.read_risk()
}

fn event(name: &str, probability: &str) -> String {
    format!("<define-basic-event name='{name}'>{probability}</define-basic-event>")
}

fn float(value: f64) -> String {
    format!("<float value='{value}'/>")
}

#[track_caller]
fn assert_close(got: f64, want: f64) {
    assert!((got - want).abs() <= 1e-12 * want, "{got:e} is not {want:e}");
}

fn probability(model: &RiskModel, top: &str, time: f64) -> f64 {
    let top = model.top_event(Some(top)).unwrap();
    let chances = top.chances(Some(time)).unwrap();
    top.structure().compile().unwrap().evaluate(&chances).unwrap().unreliability()
}

#[track_caller]
fn assert_refused(model: Result<RiskModel>, phrase: &str) {
    let message = model.map(drop).unwrap_err().to_string();
    assert!(message.contains(phrase), "{phrase:?} not in {message:?}");
}

#[test]
fn a_name_means_the_nearest_definition_and_keeps_its_label() {
    let tree = |name: &str, chance: f64| {
        let pump = event("pump", &format!("<label> Pump &amp;\n motor </label>{}", float(chance)));
        format!(
            "<define-fault-tree name='{name}'><define-component name='skid' role='private'><define-gate name='out'><event name='pump'/></define-gate>{pump}</define-component></define-fault-tree>"
        )
    };
    let both = |second: &str| {
        format!(
            "{}{}<define-gate name='top'><and><gate name='east.skid.out'/><gate name='{second}'/></and></define-gate>",
            tree("east", 0.1),
            tree("west", 0.3)
        )
    };

    let model = risk(&both("west.skid.out")).unwrap();
    assert_close(probability(&model, "top", 0.0), 0.03);
    assert_eq!(model.label("west.skid.pump"), Some("Pump & motor"));
    assert_refused(risk(&both("out")), "private");
}

#[test]
fn units_of_time_are_converted_once() {
    let rate = |unit: &str, value: f64| {
        format!("<define-parameter name='rate' unit='{unit}'>{}</define-parameter>", float(value))
    };
    let law = |rate: &str, time: &str| {
        event("x", &format!("<exponential>{rate}<system-mission-time {time}/></exponential>"))
    };
    let plain = "<parameter name='rate'/>";
    let unused =
        "<define-parameter name='shift' unit='hours'><float value='8'/></define-parameter>";
    let by_hand = &format!("<div>{plain}{}</div>", float(8760.0));

    for (body, hazard, warns) in [
        (rate("years-1", 0.05) + &law(plain, "unit='hours'"), 0.05 * 24.0 / 8760.0, false),
        (rate("hours-1", 1e-6) + &law(plain, "unit='years'"), 1e-6 * 24.0 * 8760.0, false),
        (rate("fit", 500.0) + &law(plain, ""), 500e-9 * 24.0, false),
        (rate("years-1", 0.05) + &law(plain, ""), 0.05 * 24.0, true),
        (rate("years-1", 0.05) + &law(by_hand, "unit='hours'"), 0.05 * 24.0 / 8760.0, true),
        (
            rate("years-1", 0.05)
                + &law(
                    &format!("<div>{plain}{}{}</div>", float(365.0), float(24.0)),
                    "unit='hours'",
                ),
            0.05 * 24.0 / 8760.0,
            true,
        ),
        (
            rate("years-1", 0.05)
                + unused
                + &event("x", &format!("<exponential>{plain}{}</exponential>", float(2.0))),
            0.1,
            true,
        ),
        (rate("years-1", -f64::exp_m1(-0.1)) + unused + &event("x", plain), 0.1, false),
    ] {
        let model = risk(&body).unwrap();
        assert_close(probability(&model, "x", 24.0), -f64::exp_m1(-hazard));
        assert_eq!(
            model.coded_warnings().iter().any(|warning| warning.code() == codes::TIME_UNIT_ASSUMED),
            warns
        );
    }
}

#[test]
fn a_parameter_cannot_be_computed_from_another_unit() {
    let body = "<define-parameter name='yearly' unit='years-1'><float value='0.05'/></define-parameter>
        <define-parameter name='hourly' unit='hours-1'><mul><parameter name='yearly'/><float value='1e-4'/></mul></define-parameter>";
    assert_refused(
        risk(&(body.to_owned() + &event("x", "<parameter name='hourly'/>"))),
        "another unit",
    );
}

const TREES: &str = "
<define-initiating-event name='quake' event-tree='front'/>
<define-rule name='shake'><if><test-initiating-event name='quake'/>
  <set-parameter name='p'><mul><float value='5'/><parameter name='p'/></mul></set-parameter></if></define-rule>
<define-event-tree name='front'>
  <define-functional-event name='trip'/>
  <define-sequence name='safe'/><define-sequence name='never'/>
  <define-sequence name='onward'><event-tree name='back'/></define-sequence>
  <define-branch name='go'><rule name='shake'/><sequence name='onward'/></define-branch>
  <initial-state><fork functional-event='trip'>
    <path state='yes'><collect-formula><not><event name='a'/></not></collect-formula><sequence name='safe'/></path>
    <path state='no'><collect-formula><event name='a'/></collect-formula><branch name='go'/></path>
  </fork></initial-state>
</define-event-tree>
<define-event-tree name='back'>
  <define-sequence name='melt'/>
  <initial-state><collect-formula><event name='b'/></collect-formula>
    <collect-expression><ite><test-functional-event name='trip' state='no'/><float value='0.2'/><float value='1'/></ite></collect-expression>
    <sequence name='melt'/></initial-state>
</define-event-tree>
<define-parameter name='p'><float value='0.1'/></define-parameter>
<define-basic-event name='a'><parameter name='p'/></define-basic-event>
<define-basic-event name='b'><parameter name='p'/></define-basic-event>";

#[test]
fn a_path_follows_branches_rules_and_links() {
    let model = risk(TREES).unwrap();
    let found = model.sequences(&model.trees()[0], None, DEFAULT_MAX_NODES).unwrap();
    assert_eq!(
        found.iter().map(|sequence| sequence.name.as_str()).collect::<Vec<_>>(),
        ["safe", "never", "melt"]
    );
    for (sequence, want) in found.iter().zip([0.9, 0.0, 0.1 * 0.5 * 0.2]) {
        assert_close(sequence.exact().unwrap(), want);
    }

    assert_refused(
        risk(&TREES.replace("<event-tree name='back'/>", "<event-tree name='front'/>")),
        "cycle",
    );
    assert_refused(
        risk(&TREES.replace(
            "<sequence name='onward'/></define-branch>",
            "<branch name='go'/></define-branch>",
        )),
        "cycle",
    );
}

#[test]
fn branches_that_double_without_end_are_refused() {
    let branch = |at: usize| {
        let path =
            |state: &str| format!("<path state='{state}'><branch name='b{}'/></path>", at + 1);
        format!(
            "<define-branch name='b{at}'><fork functional-event='f'>{}{}</fork></define-branch>",
            path("x"),
            path("y")
        )
    };
    let branches: String = (0..60).map(branch).collect();
    let tree = format!(
        "<define-event-tree name='t'><define-functional-event name='f'/><define-sequence name='s'/>{branches}\
         <define-branch name='b60'><sequence name='s'/></define-branch>\
         <initial-state><branch name='b0'/></initial-state></define-event-tree>"
    );
    assert_refused(risk(&tree), "100000 paths");
}

#[test]
fn a_phase_of_an_alignment_switches_house_events() {
    let body = event("a", &float(0.1))
        + "<define-house-event name='h'/><define-gate name='top'><or><event name='a'/><event name='h'/></or></define-gate>
           <define-alignment name='year'><define-phase name='run' time-fraction='0.9'/>
           <define-phase name='stop' time-fraction='0.1'><set-house-event name='h'><constant value='true'/></set-house-event></define-phase>
           </define-alignment>";
    let model = risk(&body).unwrap();
    for ((_, _, changes), want) in model.alignments()[0].phases().iter().zip([0.1, 1.0]) {
        assert_close(probability(&model.changed(changes).unwrap(), "top", 0.0), want);
    }
    assert_refused(risk(&body.replace("'0.9'", "'0.8'")), "sum of the time fractions");
}

#[test]
fn an_include_stays_in_the_folder_and_is_bounded() {
    let above = tempfile::tempdir().unwrap();
    let folder = above.path().join("model");
    fs::create_dir_all(folder.join("data")).unwrap();
    let write = |name: &str, body: &str| {
        fs::write(folder.join(name), format!("<opsa-mef>{body}</opsa-mef>")).unwrap()
    };
    let include =
        |name: &str| format!("<xi:include href='{name}' xpointer='xpointer(/opsa-mef/*)'/>");
    let read = |body: &str| {
        write("top.xml", body);
        ModelReader::new().file(folder.join("top.xml"))?.read_risk()
    };

    write("a.xml", &event("a", "<xi:include href='data/number.xml'/>"));
    write("data/inner.xml", "<include file='../a.xml'/>");
    fs::write(folder.join("data/number.xml"), float(0.25)).unwrap();
    assert_close(probability(&read(&include("data/inner.xml")).unwrap(), "a", 0.0), 0.25);
    assert_refused(risk(&include("a.xml")), "given as text");

    write("../above.xml", "");
    let absolute = folder.join("a.xml").display().to_string();
    for outside in ["../above.xml", "data/../../above.xml", &absolute, "file:a.xml"] {
        assert_refused(read(&include(outside)), "outside the model's folder");
    }
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(above.path().join("above.xml"), folder.join("link.xml"))
            .unwrap();
        assert_refused(read(&include("link.xml")), "outside the model's folder");
    }

    assert_refused(read(&include("./top.xml")), "cycle");
    for level in 0..20 {
        write(&format!("{level}.xml"), &include(&format!("{}.xml", level + 1)).repeat(2));
    }
    write("20.xml", "");
    assert_refused(read(&include("0.xml")), "10000 includes");
}

#[test]
fn a_saved_fit_brings_its_doubt() {
    let saved = r#"{"distribution": "weibull(shape=2, scale=100)", "parameters": {"shape": {}, "scale": {}}, "covariance": [[0, 0], [0, 900]]}"#;
    let reader = ModelReader::new()
        .text("plant/model.toml", "components.pump = '@fit.json'\nsystem.structure = 'pump'")
        .unwrap();
    let model = reader.read_risk_with(&mut |path| {
        assert_eq!(path, std::path::Path::new("plant/fit.json"));
        Ok(saved.to_owned())
    });

    let top = model.unwrap().top_event(None).unwrap();
    let doubt =
        top.uncertainty(&top.structure().compile().unwrap(), Some(50.0), 40_000, 1).unwrap();
    // One standard error lower, the scale is 100 exp(-0.3).
    assert!(
        (doubt.quantile(0.841_344_746) / -f64::exp_m1(-0.25 * 0.6f64.exp()) - 1.0).abs() < 0.02
    );
}

#[test]
fn the_keys_of_a_tested_part_go_together() {
    let read = |keys: &str| {
        ModelReader::new()
            .text("model", format!("components.a = {{ {keys} }}\nsystem.structure = 'a'"))?
            .read_risk()
    };
    let life = "life = 'exponential(rate=1e-3)'";

    let model =
        read(&format!("{life}, test_interval = 100, first_test = 30, coverage = 0.5")).unwrap();
    assert_close(probability(&model, "a", 150.0), -f64::exp_m1(-0.5e-3 * (20.0 + 150.0)));
    assert_refused(read(&format!("{life}, coverage = 0.5")), "test_interval");
    assert_refused(
        read(&format!("{life}, test_interval = 9, full_test_interval = 90")),
        "coverage",
    );
    assert_refused(
        read(&format!("{life}, test_interval = 9, repair_time = 'fixed(value=1)'")),
        "exponential",
    );
    let revealed = read(&format!(
        "{life}, repair_time = 'exponential(mean=10)' }}\ncomponents.b = {{ {life}, \
         test_interval = 9"
    ))
    .unwrap();
    assert_close(probability(&revealed, "a", 1e6), 1.0 / 101.0);
    assert_refused(read("reliability = 0.9, test_interval = 9"), "needs a life");
}
