//! The shared sorts against the standard one.

use rel_num::{Random, sort};

#[test]
fn the_shared_sorts_are_stable_and_agree_with_the_standard_one() {
    let mut random = Random::new(1);
    for count in [0, 1, 2, 3, 10, 57, 400] {
        let items: Vec<(f64, usize)> =
            (0..count).map(|index| ((random.uniform() * 12.0).floor() - 6.0, index)).collect();
        let mut expected = items.clone();
        expected.sort_by(|a, b| a.0.total_cmp(&b.0));

        let mut by_number = items.clone();
        sort::by_number(&mut by_number, |item| item.0);
        assert_eq!(by_number, expected);

        let mut by_key = items;
        sort::by_key(&mut by_key, |item| item.0 as i64);
        assert_eq!(by_key, expected);
    }
}
