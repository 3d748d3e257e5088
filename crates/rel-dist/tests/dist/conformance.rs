use rel_dist::conformance::check;
use rel_dist::{Life, Support};

use crate::{LIVES, assert_close, life};

#[test]
fn every_built_in_life_conforms() {
    let fault =
        |text: &&str| check(&life(text), 1e-10).err().map(|error| format!("{text}: {error}"));
    let faults: Vec<String> = LIVES.iter().filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// Uniform on `[0, width]`, with its hazard wrong by `factor`.
#[derive(Debug)]
struct Uniform {
    width: f64,
    factor: f64,
}

impl Life for Uniform {
    fn cumulative_hazard(&self, t: f64) -> f64 {
        -(-(t / self.width).clamp(0.0, 1.0)).ln_1p()
    }

    fn hazard(&self, t: f64) -> f64 {
        if (0.0..self.width).contains(&t) { self.factor / (self.width - t) } else { 0.0 }
    }

    fn support(&self) -> Support {
        Support::new(0.0, self.width)
    }
}

#[test]
fn a_users_life_gets_the_rest_by_default_at_any_scale() {
    for width in [1e-90, 1.0, 3e70] {
        let life = Uniform { width, factor: 1.0 };
        assert_close(life.mean(), width / 2.0, 1e-12);
        assert_close(life.variance(), width * width / 12.0, 1e-12);
        assert_close(life.quantile(1e-20).unwrap(), 1e-20 * width, 1e-14);
        assert_close(life.mean_residual_life(0.6 * width), 0.2 * width, 1e-12);
        assert_close(life.restricted_mean(0.5 * width), 0.375 * width, 1e-12);
        check(&life, 1e-9).unwrap();
    }
}

#[test]
fn the_suite_catches_a_wrong_hazard() {
    assert!(check(&Uniform { width: 1.0, factor: 1.0001 }, 1e-9).is_err());
}
