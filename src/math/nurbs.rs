//! B-spline bases and NURBS surfaces.

use bevy::math::{Vec3, Vec4};

const MAX_ORDER: usize = 4;

/// A B-spline basis of degree 3 at most.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Basis {
    pub degree: usize,
    /// The knots, never falling; `degree + 1` more than there are control points.
    pub knots: &'static [f32],
}

impl Basis {
    /// How many control points the basis weighs.
    pub fn len(&self) -> usize {
        self.knots.len() - self.degree - 1
    }

    /// The control points that matter at `t`, each with its share (the Cox-de Boor recursion).
    pub fn at(&self, t: f32) -> impl Iterator<Item = (usize, f32)> + Clone + use<> {
        let degree = self.degree;
        let knots = self.knots;
        let span =
            (knots.partition_point(|&knot| knot <= t).max(1) - 1).clamp(degree, self.len() - 1);
        let mut shares = [0.0; MAX_ORDER];
        shares[0] = 1.0;
        for order in 1..=degree {
            let mut carried = 0.0;
            for (i, share) in shares.iter_mut().enumerate().take(order) {
                let low = knots[span + 1 + i - order];
                let high = knots[span + 1 + i];
                let part = *share / (high - low);
                *share = carried + (high - t) * part;
                carried = (t - low) * part;
            }
            shares[order] = carried;
        }
        (span - degree..=span).zip(shares)
    }
}

/// A NURBS surface whose net has `COLUMNS` points in each row, and one weight for each column.
#[derive(Clone, Debug, PartialEq)]
pub struct Surface<const COLUMNS: usize> {
    /// The control net, row by row.
    pub rows: Vec<[Vec3; COLUMNS]>,
    /// The weight of each column.
    pub weights: [f32; COLUMNS],
    /// The basis from row to row.
    pub along: Basis,
    /// The basis within a row.
    pub across: Basis,
}

impl<const COLUMNS: usize> Surface<COLUMNS> {
    /// The cross-section at `v` along the surface, as a function of the position `u` across it.
    #[cfg(test)]
    pub fn section(&self, v: f32) -> impl Fn(f32) -> Vec3 + use<COLUMNS> {
        let row = self.row(v);
        let across = self.across;
        move |u| Self::point(&row, across.at(u))
    }

    /// The point of a cross-section, from the shares that `across` gives its control points.
    pub fn point(row: &[Vec4; COLUMNS], shares: impl Iterator<Item = (usize, f32)>) -> Vec3 {
        let sum: Vec4 = shares.map(|(j, share)| row[j] * share).sum();
        sum.truncate() / sum.w
    }

    /// The weighted control points of the cross-section at `v`.
    pub fn row(&self, v: f32) -> [Vec4; COLUMNS] {
        let mut row = [Vec4::ZERO; COLUMNS];
        for (i, share) in self.along.at(v) {
            for ((sum, point), weight) in row.iter_mut().zip(self.rows[i]).zip(self.weights) {
                *sum += point.extend(1.0) * (weight * share);
            }
        }
        row
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const CUBIC: Basis = Basis {
        degree: 3,
        knots: &[0.0, 0.0, 0.0, 0.0, 0.5, 1.0, 1.0, 1.0, 1.0],
    };

    #[test]
    fn shares_are_never_negative_and_sum_to_one() {
        for step in 0..=50 {
            let shares: Vec<f32> = CUBIC
                .at(step as f32 / 50.0)
                .map(|(_, share)| share)
                .collect();
            assert!(shares.iter().all(|&share| share >= 0.0));
            assert!((shares.iter().sum::<f32>() - 1.0).abs() < 1e-6);
        }
    }

    #[test]
    fn a_clamped_curve_meets_its_ends_and_a_value_worked_by_hand() {
        let points = [0.0, 4.0, 8.0, 0.0, 2.0];
        assert_eq!(
            [0.0, 0.5, 1.0].map(|t| CUBIC.at(t).map(|(i, share)| points[i] * share).sum::<f32>()),
            [0.0, 5.0, 2.0]
        );
    }
}
