use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rel_dist::prelude::*;

use crate::{LIVES, life};

#[test]
fn text_and_serde_read_back_exactly() {
    for text in LIVES {
        let original = life(text);
        assert_eq!(life(&original.to_string()), original);
        let json = serde_json::to_string(&original).unwrap();
        assert_eq!(serde_json::from_str::<AnyLife>(&json).unwrap(), original, "{json}");
    }
}

#[test]
fn deserialising_checks_as_constructors_do() {
    for (json, phrase) in [
        (r#"{"family": "weibull", "shape": -1, "scale": 5}"#, "shape is -1"),
        (r#"{"family": "weibull", "shape": 1}"#, "scale"),
        (r#"{"family": "gamma", "shape": 1, "rate": 1, "scale": 2}"#, "scale"),
        (r#"{"family": "hjorth", "delta": 0, "theta": 0, "beta": 2}"#, "theta"),
        (r#"{"family": "competing", "lives": []}"#, "at least 1"),
        (r#"{"family": "piecewise-constant", "times": [2, 1], "rates": [1, 1, 1]}"#, "times"),
    ] {
        let message = serde_json::from_str::<AnyLife>(json).unwrap_err().to_string();
        assert!(message.contains(phrase), "{message}");
    }
}

#[test]
fn bad_text_is_told_its_fault() {
    let deep = "competing(".repeat(100);
    for (text, phrase) in [
        ("weibull(shape=-1, scale=5)", "weibull: shape is -1, but must be positive"),
        ("weibull(2, 1000)", "name each parameter"),
        ("weibull(shape=2, scael=5)", "scale is missing, and scael is given"),
        ("weibull(shape=2, scale=5, shape=3)", "shape is given twice"),
        ("gamma(shape=2, scale=5, rate=3)", "rate is not expected"),
        ("wiebull(shape=2, scale=5)", "choose from exponential, weibull"),
        ("weibull(shape=2, scale=5", "expected ',' or ')' at character 25"),
        ("weibull(shape=2,5, scale=5)", "an argument has no name"),
        ("weibull(shape=two, scale=5)", "shape must be a number"),
        ("", "expected a name"),
        (&deep, "limit of 32"),
    ] {
        let message = text.parse::<AnyLife>().unwrap_err().to_string();
        assert!(message.contains(phrase), "{message}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_valid_numbers_read_back(shape: f64, scale: f64, location: f64) {
        if let Ok(weibull) = Weibull::new(shape.abs(), scale.abs()).and_then(|w| w.with_location(location)) {
            prop_assert_eq!(life(&weibull.to_string()), weibull.into());
            let json = serde_json::to_string(&weibull).unwrap();
            prop_assert_eq!(serde_json::from_str::<Weibull>(&json).unwrap(), weibull);
        }
    }
}
