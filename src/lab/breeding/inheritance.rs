//! What offspring get from their two parents. This is the infinitesimal model of quantitative
//! genetics, for fixed lines: no dominance and no linkage. All its numbers are assumed.

use crate::lab::file::{Breeding, Control};
use crate::lab::trial::ControlValues;
use crate::math::Key;

/// What each unit of difference between the parents adds to their offspring's standard deviation.
const SPREAD_BY_DIFFERENCE: f64 = 0.12;
/// The half width of the even distribution whose standard deviation is 1.
const EVEN_HALF_WIDTH: f64 = 1.732;
/// The share of its own band of the distribution within which an offspring may fall.
const JITTER: f64 = 0.6;

/// The numbers below `count`, in the order that a key draws.
pub fn shuffled(key: Key, count: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by_key(|index| key.child(*index as u64).unit().to_bits());
    order
}

/// The traits of each offspring: the parents' mean, and a deviation. A nursery stands for a large
/// family, so each trait's deviations take one band each of the distribution, and none is all bad luck.
pub fn offspring(
    breeding: &Breeding,
    controls: &[Control],
    [mother, father]: [&ControlValues; 2],
    key: Key,
) -> Vec<ControlValues> {
    let count = breeding.founders.len();
    let mut family = vec![ControlValues::new(); count];
    for control in controls {
        let name = &control.name;
        let Some(least_spread) = breeding.traits.get(name) else {
            continue;
        };
        let (a, b) = (mother[name], father[name]);
        let spread = least_spread + SPREAD_BY_DIFFERENCE * (a - b).abs();
        let key = key.named(name);
        let mut stream = key.named("jitter").stream();
        for (child, band) in family.iter_mut().zip(shuffled(key, count)) {
            let place = (band as f64 + 0.5 + JITTER * (stream.unit() - 0.5)) / count as f64;
            let deviation = spread * EVEN_HALF_WIDTH * (2.0 * place - 1.0);
            child.insert(name.clone(), control.snapped(a.midpoint(b) + deviation));
        }
    }
    family
}
