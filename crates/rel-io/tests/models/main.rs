//! Model files: what is read from them, and what is refused.

mod open_psa;
mod risk;
mod toml_system;

use rel_io::{ModelReader, Result};
use rel_structure::SystemModel;

fn read(text: &str) -> Result<SystemModel> {
    ModelReader::new().text("model", text)?.read()
}

#[track_caller]
fn assert_unreliability(model: Result<SystemModel>, time: Option<f64>, want: f64) {
    let model = model.unwrap();
    let system = model.structure().compile().unwrap();
    let got = system.evaluate(&model.chances(time).unwrap()).unwrap().unreliability();
    assert!((got - want).abs() <= 1e-13 * want, "{got:e} is not {want:e}");
}

#[track_caller]
fn assert_refused(text: &str, phrases: &[&str]) {
    let message = read(text).map(drop).unwrap_err().to_string();
    assert!(
        phrases.iter().all(|phrase| message.contains(phrase)),
        "{phrases:?} not in {message:?}"
    );
    assert!(!message.contains(char::is_control), "{message:?}");
}

/// Copies stretches of a valid file over one another, and wants no panic.
fn survives_mangling(text: &str) {
    let (mut random, mut accepted) = (rel_dist::Random::new(11), 0);
    for _ in 0..3000 {
        let mut letters: Vec<char> = text.chars().collect();
        let length = 1 + random.below(3) * random.below(12);
        let [from, to] = [(); 2].map(|()| random.below(letters.len() - length));
        letters.copy_within(from..from + length, to);
        accepted += usize::from(
            read(&String::from_iter(letters)).is_ok_and(|m| m.structure().compile().is_ok()),
        );
    }
    assert!((10..2000).contains(&accepted), "{accepted} were accepted");
}
