//! Serde forms that earlier releases wrote. The tests of `rel` read the files beside them.

use std::fmt::Debug;
use std::str::FromStr;

use reliability::prelude::*;
use serde::de::DeserializeOwned;
use serde_json::{Value, from_value, json};

fn assert_same<T: DeserializeOwned + FromStr<Err: Debug> + PartialEq + Debug>(line: &Value) {
    let from_text: T = line["text"].as_str().unwrap().parse().unwrap();
    assert_eq!(from_value::<T>(line["serde"].clone()).unwrap(), from_text);
}

#[test]
fn stored_forms_mean_what_their_text_says() {
    for line in include_str!("format_1/forms.jsonl").lines() {
        let line: Value = serde_json::from_str(line).unwrap();
        match line["type"].as_str().unwrap() {
            "life" => assert_same::<AnyLife>(&line),
            "bivariate" => assert_same::<AnyBivariate>(&line),
            "repair" => assert_same::<Repair>(&line),
            "block" => assert_same::<Block>(&line),
            "stress law" => assert_same::<StressLaw>(&line),
            "gamma process" => assert_same::<GammaProcess>(&line),
            other => panic!("{other}"),
        }
    }
}

#[test]
fn stored_values_without_a_text_form_keep_their_numbers() {
    let chance: Chance = from_value(json!({"reliability": 1.0, "unreliability": 1e-24})).unwrap();
    assert_eq!(chance.unreliability(), 1e-24);
    let states: StateDistribution = from_value(json!([0.25, 0.75])).unwrap();
    assert_eq!(states, StateDistribution::new([0.25, 0.75]).unwrap());
    let temperature: Temperature = from_value(json!({"kelvin": 300.0})).unwrap();
    assert_eq!(temperature.kelvin(), 300.0);
}
