use rel_num::{Random, parallel, vector};

use crate::assert_close;

#[test]
fn kernels_agree_with_the_standard_library() {
    let mut random = Random::new(3);
    let mut inputs = vec![0.0, 1.0, -1.0, 5e-324, 709.7, 709.9, -744.0, -800.0, f64::MAX];
    inputs.extend([f64::NAN, f64::INFINITY, f64::NEG_INFINITY]);
    for spread in [1e-12, 0.3, 3.0, 300.0] {
        inputs.extend((0..5000).map(|_| random.normal() * spread));
        inputs.extend((0..5000).map(|_| (random.normal() * spread).exp()));
    }
    type Pair = (fn(&mut [f64]), fn(f64) -> f64);
    let pairs: [Pair; 4] = [
        (vector::exp, f64::exp),
        (vector::exp_m1, f64::exp_m1),
        (vector::ln, f64::ln),
        (vector::ln_1p, f64::ln_1p),
    ];
    for (kernel, scalar) in pairs {
        let mut outputs = inputs.clone();
        kernel(&mut outputs);
        for (&x, got) in inputs.iter().zip(outputs) {
            let want = scalar(x);
            let is_near = (got - want).abs() <= 2.0 * f64::EPSILON * want.abs() + 5e-324;
            assert!(
                is_near || got == want || (got.is_nan() && want.is_nan()),
                "{x:e}: {got:e}, {want:e}"
            );
        }
    }
}

#[test]
fn sums_cover_every_length() {
    for n in 0..40 {
        let x: Vec<f64> = (1..=n).map(f64::from).collect();
        let power = |k| x.iter().map(|x| x.powi(k)).sum::<f64>();
        assert_eq!(vector::power_sums(&x, &x), [1, 2, 3, 4].map(power));
        assert_eq!((vector::sum(&x), vector::dot(&x, &x)), (power(1), power(2)));
        assert!(n == 0 || vector::range(&x) == (1.0, f64::from(n)));
    }
}

#[test]
fn a_parallel_sum_is_the_same_on_any_number_of_threads() {
    let sum_on = |threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let work = |range: std::ops::Range<usize>| range.map(|i| ((i + 1) as f64).powi(-2)).sum();
        pool.install(|| parallel::fold(100_000, 1000, &work, &|a: f64, b| a + b))
    };
    assert_eq!(sum_on(1).to_bits(), sum_on(5).to_bits());
    assert_close(sum_on(2), std::f64::consts::PI.powi(2) / 6.0 - 1e-5 + 5e-11, 1e-13);
}

#[test]
fn the_vector_mills_ratio_matches_the_scalar_one() {
    let points: Vec<f64> =
        (-3000..3000).map(|i| (f64::from(i) / 200.0).sinh()).chain([1e150]).collect();
    let mut ratios = points.clone();
    vector::mills_ratio(&mut ratios);
    for (x, ratio) in points.iter().zip(ratios) {
        assert!(
            (ratio / rel_num::special::normal::mills_ratio(x.abs()) - 1.0).abs() < 3e-15,
            "{x}"
        );
    }
}
