//! Acceleration factors, against those of Nachlas's chapter 6.

use rel_dist::{BOLTZMANN, Conditions, RateLaw, StressLaw, StressProfile, Temperature};

use crate::assert_close;

/// The book's Boltzmann constant is a little high, which is the same as a little less energy.
const AS_PRINTED: f64 = BOLTZMANN / 8.623e-5;

fn at(kelvin: f64) -> Conditions {
    Conditions::at(Temperature::from_kelvin(kelvin).unwrap())
}

#[test]
fn constant_and_stepped_stress() {
    let (in_use, test) = (
        at(328.0).with_stress("voltage", 5.0).unwrap(),
        at(368.0).with_stress("Voltage", 8.0).unwrap(),
    );
    let steps = StressProfile::new().hold(at(368.0), 80.0).unwrap().hold(at(383.0), 40.0).unwrap();
    for (scale, want) in [(AS_PRINTED, [21.638, 72.029, 21.475]), (1.0, [21.682, 72.203, 21.519])] {
        assert_close(
            RateLaw::arrhenius(0.8 * scale).unwrap().factor(&at(328.0), &at(368.0)).unwrap(),
            want[0],
            3e-5,
        );
        let eyring = RateLaw::eyring_with_voltage(0.8 * scale, 0.2, 0.008 * scale).unwrap();
        assert_close(eyring.factor(&in_use, &test).unwrap(), want[1], 1e-5);
        assert_close(
            steps.mean_factor(&RateLaw::arrhenius(0.7 * scale).unwrap(), &at(328.0)).unwrap(),
            want[2],
            3e-5,
        );
    }
    let product: RateLaw = "product(eyring(energy=0.8), power(exponent=2))".parse().unwrap();
    let thermal = StressLaw::Eyring.factor(0.8, 328.0 - 273.15, 368.0 - 273.15).unwrap();
    assert_close(product.factor(&in_use, &test).unwrap(), 2.56 * thermal, 1e-13);
    assert!(product.factor(&at(328.0), &test).unwrap_err().to_string().contains("no voltage"));
    assert!(
        RateLaw::arrhenius(0.8)
            .unwrap()
            .factor(&in_use, &test)
            .unwrap_err()
            .to_string()
            .contains("voltage")
    );
}

#[test]
fn a_thermal_cycle_with_an_energy_that_varies() {
    let curve = |from: f64, by: f64| move |t: f64| Ok(at(from + by * (t / 200.0).powf(2.5)));
    let cycle = StressProfile::new().follow(curve(294.0, 74.0), 200.0).unwrap();
    let cycle = cycle.hold(at(368.0), 800.0).unwrap().follow(curve(368.0, -74.0), 200.0).unwrap();
    let law: RateLaw =
        format!("arrhenius(energy={}, fade=0.00264)", 1.843 * AS_PRINTED).parse().unwrap();
    let factor = cycle.mean_factor(&law, &at(328.0)).unwrap();
    assert_close(factor, 167.51, 3e-5);
    let age = |time| cycle.equivalent_age(&law, &at(328.0), time).unwrap();
    assert_close(age(3.0 * 1200.0 + 300.0), 3600.0 * factor + age(300.0), 1e-13);
}

#[test]
fn a_ramp_and_awkward_times() {
    let volts = |level| Conditions::default().with_stress("voltage", level).unwrap();
    let (ramp, law) = (
        StressProfile::new().ramp(volts(0.0), volts(10.0), 6.0).unwrap(),
        RateLaw::inverse_power("voltage", 2.0).unwrap(),
    );
    assert_close(ramp.equivalent_age(&law, &volts(5.0), 6.0).unwrap(), 8.0, 1e-13);
    for time in [f64::NAN, -1.0, f64::INFINITY] {
        assert!(ramp.equivalent_age(&law, &volts(5.0), time).is_err());
    }
    assert!(StressProfile::new().mean_factor(&law, &volts(5.0)).is_err());
}

#[test]
fn a_linear_law_takes_the_temperature_in_celsius() {
    let at =
        |celsius| rel_dist::Conditions::at(rel_dist::Temperature::from_celsius(celsius).unwrap());
    let law = rel_dist::RateLaw::log_linear("temperature", 0.01).unwrap();
    crate::assert_close(law.factor(&at(55.0), &at(95.0)).unwrap(), (-0.4f64).exp(), 1e-13);
}
