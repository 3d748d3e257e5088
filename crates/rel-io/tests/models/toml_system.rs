//! Systems and networks in TOML.

use rel_io::ModelReader;

use crate::{assert_refused, assert_unreliability, read, survives_mangling};

const COMPONENTS: &str = "[components]\nb = 0.9\na = 0.8\nc = { unreliability = 0.3 }\n";

#[test]
fn every_way_to_give_a_structure() {
    for structure in [
        "[system]\nstructure = 'series(a, parallel(b, c))'",
        "[blocks]\npair = 'parallel(b, c)'\n[system]\nstructure = 'series(a, pair)'",
        "[system]\npath_sets = [['a', 'b'], ['a', 'c']]",
        "[system]\ncut_sets = [['a'], ['b', 'c']]",
        "[network]\nterminals = [1, 3]\nlinks = [[1, 2, 'a'], [2, 3, 'parallel(b, c)']]",
        "[network]\nterminals = ['s', 't']\nnodes = { t = 'a' }\n\
         one_way_links = [['s', 't', 'b'], ['s', 't', 'c'], ['t', 's', 'works()']]",
        "[network]\nterminals = ['s', 't']\nlinks = [['s', 't', 'b'], ['t', 's', 'c']]\n\
         [system]\nstructure = 'series(a, network)'",
    ] {
        let text = format!("{COMPONENTS}{structure}");
        assert_eq!(read(&text).unwrap().structure().components(), ["b", "a", "c"]);
        assert_unreliability(read(&text.replace('\n', "\r\n")), None, 1.0 - 0.8 * 0.97);
    }
}

#[test]
fn many_nines_keep_their_complement() {
    assert_unreliability(
        read("components.a = 0.999999999999\nsystem.structure = 'a'"),
        None,
        1e-12,
    );
}

#[test]
fn lives_states_costs_and_common_causes() {
    let text = "[components]\na = { life = 'exponential(rate=0.5)', cost = 2 }\n\
                b = { states = [0.1, 0.2, 0.7], cost = 1.5 }\n\
                [system]\nstructure = 'parallel(a, b)'";
    assert_eq!(read(text).unwrap().costs(), Some(&[2.0, 1.5][..]));
    assert_unreliability(read(text), Some(2.0), -0.1 * (-1.0_f64).exp_m1());
    let text = "components = { a = 0.9, b = 0.9 }\nsystem.structure = 'parallel(a, b)'\n\
                common_causes.flood = { members = ['a', 'b'], beta = 0.5 }";
    assert_unreliability(read(text), None, 0.05 + 0.95 * 0.0025);
}

#[test]
fn several_files_and_a_chosen_top() {
    let reader = ModelReader::new().text("parts", COMPONENTS).unwrap();
    let reader = reader.text("blocks", "[blocks]\npair = 'parallel(b, c)'").unwrap();
    assert_unreliability(reader.with_top("pair").read(), None, 0.03);
}

#[test]
fn faults_are_given_their_line() {
    let with = |rest: &str| format!("{COMPONENTS}{rest}");
    assert_refused(
        &with("[system]\nstructure = 'series(a, d)'"),
        &["model: line 6", "\"d\" is not defined"],
    );
    assert_refused(&with("[system]\nstructur = 'a'"), &["line 6", "structur"]);
    assert_refused(&with("d = 90"), &["line 5", "reliability is 90"]);
    assert_refused(&with("d = '0,9'"), &["line 5", "without quotes"]);
    assert_refused(&with("d = { rate = 1 }"), &["line 5", "rate"]);
    assert_refused(&with("d = 'weibull(shape=-1, scale=1)'"), &["line 5", "shape is -1"]);
    assert_refused(
        &with("[network]\nterminals = [1, 2]\nlinks = [[1, 2]]"),
        &["line 7", "a component"],
    );
    assert_refused(&with("\"\\u001b[2J\" = 1\n[system]\nstructure = 'a'"), &["control code"]);
    assert_refused(&with("[blocks]\nx = 'y'\ny = 'x'\n[system]\nstructure = 'a'"), &["cycle"]);
    assert_refused(&with("[system]\nstructure = 'a'\ncut_sets = [['a']]"), &["2 structures"]);
    assert_refused(&with(&format!("d = {}", "[".repeat(100_000))), &["line 5"]);
    assert_refused("", &["empty"]);
}

#[test]
fn mangled_files() {
    survives_mangling(&format!(
        "{COMPONENTS}[blocks]\npair = 'at_least(1, b, c)'\n[network]\nterminals = [1, 3]\n\
         links = [[1, 2, 'a'], [2, 3, 'pair']]\n\
         [common_causes]\nx = {{ members = ['a', 'b'], beta = 0.1 }}"
    ));
}

#[test]
fn a_plant_is_read_whole_or_refused_at_its_line() {
    let text = "[components]
        a = { life = 'exponential(mean=500)', repair_time = 'exponential(mean=50)', crew = 'fitters' }
        b = { life = 'exponential(mean=500)', repair_time = 'exponential(mean=50)', crew = 'fitters' }
        [crews]
        fitters = 1
        [standby.pumps]
        members = ['a', 'b']
        [system]
        structure = 'pumps'";
    let plant = |text: &str| rel_io::ModelReader::new().text("plant", text)?.read_plant();

    // A cold pair with one crew is down for the share r^2 / (1 + r + r^2) of a long time.
    let outlook = plant(text).unwrap().outlook(&rel_io::maint::PlantStudy::new(1e6)).unwrap();
    assert!((outlook.figures.unavailability.value * 111.0 - 1.0).abs() < 1e-3);

    for (right, wrong, phrases) in [
        ("crew = 'fitters'", "crew = 'riggers'", ["line 2", "riggers"]),
        ("crew = 'fitters'", "spare = 'seal'", ["line 2", "seal"]),
        ("crew = 'fitters'", "coverage = 0.5", ["line 2", "test_interval"]),
        ("crew = 'fitters'", "capacity = -1", ["line 2", "capacity"]),
        ("fitters = 1", "fitters = 0", ["line 5", "whole size"]),
        ("'b']", "'c']", ["line 6", "\"c\""]),
    ] {
        let message = plant(&text.replacen(right, wrong, 1)).unwrap_err().to_string();
        assert!(phrases.iter().all(|phrase| message.contains(phrase)), "{message}");
    }
    assert_refused(text, &["[standby]"]);
}
