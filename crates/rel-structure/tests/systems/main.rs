//! Systems against enumeration, closed forms and simulation.

mod design;
mod enumeration;
mod known;
mod large;
mod lives;
mod random;
mod risk;
mod robustness;
mod safety;
mod warnings;

#[track_caller]
fn close(got: f64, want: f64, tolerance: f64) {
    let agrees = got == want || (got - want).abs() <= tolerance * want.abs();
    assert!(agrees, "{got:e} is not {want:e} within {tolerance:e}");
}

fn system(text: &str) -> rel_structure::System {
    rel_structure::System::new(text.parse::<rel_structure::Block>().unwrap()).unwrap()
}

fn names(count: usize) -> Vec<String> {
    (0..count).map(|index| format!("c{index}")).collect()
}

fn alike(reliability: f64, count: usize) -> Vec<rel_structure::Chance> {
    vec![rel_structure::Chance::working(reliability).unwrap(); count]
}

fn bridge() -> rel_structure::System {
    system(
        "network(s, t, link(s, a, c1), link(s, b, c2), link(a, b, c3), link(a, t, c4), link(b, t, \
         c5))",
    )
}
