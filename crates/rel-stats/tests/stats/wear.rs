//! Wear processes against simulation, closed forms and direct sums.

use rel_dist::{GammaProcess, Life, WienerProcess};
use rel_stats::{BoundsMethod, ErrorKind, PathShape, PseudoFailures, WearData, WearModel};

const TIMES: [f64; 8] = [0.0, 1.0, 2.0, 4.5, 5.0, 9.0, 10.0, 14.0];

fn data(paths: impl IntoIterator<Item = Vec<f64>>) -> WearData {
    let mut rows = WearData::builder();
    for (unit, values) in paths.into_iter().enumerate() {
        for (time, value) in TIMES.into_iter().zip(values) {
            rows.push(&unit.to_string(), time, value).unwrap();
        }
    }
    rows.build().unwrap()
}

fn gains(data: &WearData) -> Vec<(f64, f64)> {
    let of_path = |path: &rel_stats::WearPath| -> Vec<(f64, f64)> {
        path.times()
            .windows(2)
            .zip(path.values().windows(2))
            .map(|(t, x)| (t[1] - t[0], x[1] - x[0]))
            .collect()
    };
    data.paths().iter().flat_map(of_path).collect()
}

#[track_caller]
fn close(got: f64, want: f64, tolerance: f64) {
    assert!((got / want - 1.0).abs() <= tolerance, "{got:e} is not {want:e}");
}

#[test]
fn bounds_cover_the_truth() {
    let (gamma, wiener) =
        (GammaProcess::new(1.5, 4e6).unwrap(), WienerProcess::new(2.0, 1.0).unwrap());
    let b10 = [
        gamma.first_passage(5e-6).unwrap().quantile(0.1),
        wiener.first_passage(30.0).unwrap().quantile(0.1),
    ];
    let [of_gamma, of_wiener] = b10.map(Result::unwrap);
    let mut covered = [0; 4];
    for round in 0..200 {
        let seeds = || 10 * round..10 * round + 8;
        let fit =
            WearModel::Gamma.fit(&data(seeds().map(|s| gamma.path(&TIMES, s).unwrap()))).unwrap();
        covered[0] += i32::from(fit.parameter("rate").unwrap().contains(4e6));
        covered[1] += i32::from(fit.quantile(5e-6, 0.1).unwrap().contains(of_gamma));
        let fit =
            WearModel::Wiener.fit(&data(seeds().map(|s| wiener.path(&TIMES, s).unwrap()))).unwrap();
        covered[2] += i32::from(fit.parameter("drift").unwrap().contains(2.0));
        covered[3] += i32::from(fit.reliability(30.0, of_wiener).unwrap().contains(0.9));
    }
    assert!(covered.iter().all(|count| (180..=198).contains(count)), "{covered:?}");
}

#[test]
fn a_wiener_fit_has_a_closed_form_and_may_fall() {
    let falling = WienerProcess::new(-0.5, 0.3).unwrap();
    let data = data(
        (0..5).map(|seed| falling.path(&TIMES, seed).unwrap().iter().map(|x| 20.0 + x).collect()),
    );
    let fit = WearModel::Wiener.fit(&data).unwrap().with_bounds(BoundsMethod::Wald);
    let drift = gains(&data).iter().map(|gain| gain.1).sum::<f64>() / 70.0;
    let sigma =
        (gains(&data).iter().map(|(t, x)| (x - drift * t).powi(2) / t).sum::<f64>() / 35.0).sqrt();
    let parameters = fit.parameters().unwrap();
    close(parameters[0].1.value, drift, 1e-10);
    close(parameters[0].1.se.unwrap(), sigma / 70_f64.sqrt(), 1e-6);
    close(parameters[1].1.value, sigma, 1e-10);
    close(fit.remaining_life(12.0, 15.0).unwrap().mean(), -3.0 / drift, 1e-10);
    assert_eq!(fit.remaining_life(12.0, 11.0).unwrap_err().kind(), ErrorKind::NoAnswer);
    assert!(WearModel::Gamma.fit(&data).unwrap_err().to_string().contains("unit 0"));
}

#[test]
fn gains_below_the_resolution_are_censored() {
    let process = GammaProcess::new(0.6, 1.0).unwrap();
    let data = data((0..20).map(|seed| {
        process.path(&TIMES, seed).unwrap().iter().map(|x| (x * 10.0).round() / 10.0).collect()
    }));
    let fitter = WearModel::Gamma.fitter();
    assert_eq!(fitter.fit(&data).unwrap_err().setting(), Some("resolution 0.01"));
    let fit = fitter.with_resolution(0.1).fit(&data).unwrap();
    let direct = |shape_rate: f64, rate: f64| -> f64 {
        let term = |&(step, gain): &(f64, f64)| {
            let law = GammaProcess::new(shape_rate, rate).unwrap().increment(step).unwrap();
            if gain == 0.0 { law.ln_cdf(0.1) } else { law.ln_pdf(gain) }
        };
        gains(&data).iter().map(term).sum()
    };
    let (a, b) = fit.gamma_process().map(|process| (process.shape_rate(), process.rate())).unwrap();
    close(fit.log_likelihood(), direct(a, b), 1e-12);
    assert!([0.999, 1.001].iter().all(|f| direct(a * f, b).max(direct(a, b * f)) < direct(a, b)));
}

#[test]
fn pseudo_failures_of_exact_curves() {
    let time = |shape, curve: fn(f64) -> f64, level| {
        let found = PseudoFailures::new(&data([TIMES.map(curve).to_vec()]), shape, level).unwrap();
        (found.failures()[0].time, found.life_data().is_ok() && found.failures()[0].failed)
    };
    close(time(PathShape::Linear, |t| 1.0 + 0.5 * t, 21.0).0, 40.0, 1e-13);
    close(time(PathShape::Exponential, |t| 8.0 * 0.5_f64.powf(t / 10.0), 1.0).0, 30.0, 1e-13);
    close(time(PathShape::Power, |t| 3.0 * t.sqrt(), 30.0).0, 100.0, 1e-13);
    assert_eq!(time(PathShape::Linear, |t| 5.0 - 0.1 * t, 9.0), (14.0, false));
}

#[test]
fn awkward_measurements_are_fitted_or_refused() {
    let values = [0.0, 5e-324, 1e-300, 1.0, 2.0, 1e300, -1e308];
    let (mut random, mut fitted) = (rel_dist::Random::new(1), 0);
    for round in 0..400 {
        let mut any = || values[random.below(values.len())];
        let data = data([(0..round % 5 + 1)
            .scan(0.0_f64, |sum, _| Some(*sum + any()).inspect(|next| *sum = next.max(0.0)))
            .collect()]);
        for model in [WearModel::Gamma, WearModel::Wiener] {
            if let Ok(fit) = model.fit(&data) {
                fitted += 1;
                assert!(fit.log_likelihood().is_finite());
                assert!(
                    fit.reliability(any(), any()).iter().all(|r| (0.0..=1.0).contains(&r.value))
                );
            }
        }
        assert!(
            PseudoFailures::new(&data, PathShape::Linear, any())
                .iter()
                .all(|found| found.failures()[0].time >= 0.0)
        );
    }
    assert!(fitted > 10);
}

#[test]
fn a_start_far_from_zero_is_traced_back() {
    let times = [1.0, 2.0, 3.0, 4.0, 5.0];
    let fit = |start: f64| {
        let mut rows = WearData::builder();
        for unit in 0..8 {
            let path = WienerProcess::new(-1.0, 0.2).unwrap().path(&times, unit).unwrap();
            times.iter().zip(path).for_each(|(&time, wear)| {
                rows.push(&unit.to_string(), time, start + wear).unwrap()
            });
        }
        WearModel::Wiener.fit(&rows.build().unwrap()).unwrap()
    };
    assert!(fit(0.0).start() == 0.0 && fit(0.0).warnings().is_empty());
    close(fit(100.0).start(), 100.0, 3e-3);
    close(fit(100.0).life(80.0).unwrap().mean(), 20.0, 0.1);
    assert_eq!(fit(100.0).warnings().len(), 1);
}
