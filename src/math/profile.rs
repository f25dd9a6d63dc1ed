//! Functions given as a table of points.

use serde::Deserialize;

/// Straight lines between `(x, y)` points, level beyond the first and the last.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(try_from = "Vec<(f64, f64)>")]
pub struct Profile(Vec<(f64, f64)>);

impl TryFrom<Vec<(f64, f64)>> for Profile {
    type Error = &'static str;

    fn try_from(points: Vec<(f64, f64)>) -> Result<Self, Self::Error> {
        let finite = points.iter().all(|(x, y)| x.is_finite() && y.is_finite());
        if points.is_empty() || !finite || !points.is_sorted_by(|a, b| a.0 < b.0) {
            return Err("a table needs at least one (x, y) point, with x rising");
        }
        Ok(Self(points))
    }
}

impl Default for Profile {
    /// 0 everywhere.
    fn default() -> Self {
        Self(vec![(0.0, 0.0)])
    }
}

impl Profile {
    /// The value at `x`.
    pub fn at(&self, x: f64) -> f64 {
        let next = self.0.partition_point(|point| point.0 <= x);
        let (x0, y0) = self.0[next.saturating_sub(1)];
        match self.0.get(next) {
            Some(&(x1, y1)) if next > 0 => y0 + (y1 - y0) * (x - x0) / (x1 - x0),
            _ => y0,
        }
    }

    /// The `x` of the last point.
    pub fn end(&self) -> f64 {
        self.0[self.0.len() - 1].0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_interpolates_inside_and_is_level_outside() {
        let profile = Profile::try_from(vec![(1.0, 10.0), (3.0, 20.0)]).unwrap();
        assert_eq!(
            [0.0, 1.0, 2.0, 3.0, 9.0].map(|x| profile.at(x)),
            [10.0, 10.0, 15.0, 20.0, 20.0]
        );
    }

    #[test]
    fn empty_and_unordered_tables_are_refused() {
        assert!(Profile::try_from(vec![]).is_err());
        assert!(Profile::try_from(vec![(2.0, 0.0), (2.0, 1.0)]).is_err());
    }
}
