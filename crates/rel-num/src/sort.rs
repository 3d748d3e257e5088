//! Stable sorts that are compiled once.
//!
//! The standard sort is compiled anew for every comparison, at some ten kilobytes and a fifth of a
//! second each. These share one copy, and call the comparison through a pointer. A sort that a
//! profile shows should use the standard one.

use std::cmp::Ordering;

/// Sorts numbers upwards, by [`f64::total_cmp`].
#[inline(never)]
pub fn numbers(values: &mut [f64]) {
    values.sort_by(f64::total_cmp);
}

/// Sorts indices upwards.
#[inline(never)]
pub fn indices(values: &mut [usize]) {
    values.sort_unstable();
}

/// Sorts items upwards by a number, which is computed once for each.
pub fn by_number<T>(items: &mut [T], number: impl Fn(&T) -> f64) {
    let order = order_of_numbers(items.len(), &|index| number(&items[index]));
    arrange(order, &mut |a, b| items.swap(a, b));
}

/// Sorts items upwards by a key.
pub fn by_key<T, K: Ord>(items: &mut [T], key: impl Fn(&T) -> K) {
    by(items, |a, b| key(a).cmp(&key(b)));
}

/// Sorts items by a comparison.
pub fn by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let order = order_of(items.len(), &|a, b| compare(&items[a], &items[b]));
    arrange(order, &mut |a, b| items.swap(a, b));
}

#[inline(never)]
fn order_of(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by(|&a, &b| compare(a, b));
    order
}

#[inline(never)]
fn order_of_numbers(count: usize, number: &dyn Fn(usize) -> f64) -> Vec<usize> {
    let mut pairs: Vec<(f64, usize)> = (0..count).map(|index| (number(index), index)).collect();
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    pairs.into_iter().map(|(_, index)| index).collect()
}

/// Brings the item at `order[place]` to each place, by following each cycle of the permutation.
#[inline(never)]
fn arrange(mut order: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..order.len() {
        let mut place = start;
        loop {
            let source = std::mem::replace(&mut order[place], place);
            if source == start || source == place {
                break;
            }
            swap(place, source);
            place = source;
        }
    }
}
