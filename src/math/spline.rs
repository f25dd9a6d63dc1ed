//! A uniform quadratic B-spline that is measured by its arc length.

use bevy::math::Vec3;
use smallvec::SmallVec;

/// A curve whose control polygon has equal legs. Each span is a parabola, whose length has a closed
/// form, so the curve can bend in any way and still be cut at an exact length.
#[derive(Clone, Debug, PartialEq)]
pub struct Spline {
    /// The control points, each with the arc length at which its own span ends.
    controls: SmallVec<[(Vec3, f32); 6]>,
    leg: f32,
}

/// One parabola of a spline.
#[derive(Clone, Copy, Debug)]
pub struct Span {
    /// Its middle control point.
    pub corner: Vec3,
    /// The arc length at its start.
    pub from: f32,
    /// The arc length at its end.
    pub to: f32,
}

/// The length from the middle of a span with legs of 1 to `u`, which is -1 at its start and 1 at
/// its end.
/// `sine` is that of half the angle between the legs.
fn arc(u: f32, sine: f32) -> f32 {
    let cosine = (1.0 - sine * sine).max(1e-6).sqrt();
    if sine < 0.3 {
        // The series is exact to the last digit here, and spares a logarithm.
        let z = (u * sine / cosine).powi(2);
        return u / 2.0
            * cosine
            * (1.0 + z * (1.0 / 6.0 - z * (1.0 / 40.0 - z * (1.0 / 112.0 - z * 5.0 / 1152.0))));
    }
    (u * speed(u, sine) + cosine * cosine / sine * libm::asinhf(u * sine / cosine)) / 4.0
}

fn speed(u: f32, sine: f32) -> f32 {
    (1.0 - sine * sine * (1.0 - u * u)).max(1e-6).sqrt()
}

impl Spline {
    /// Leaves `start` along the unit vector `heading`, and goes on for at least `length`. At each
    /// control point, `steer` takes that point and the heading, and gives the next heading.
    pub fn lay(
        start: Vec3,
        mut heading: Vec3,
        (length, leg): (f32, f32),
        mut steer: impl FnMut(Vec3, Vec3) -> Vec3,
    ) -> Self {
        let mut corner = start + heading * leg / 2.0;
        let mut laid = 0.0;
        let mut controls = SmallVec::with_capacity((length / leg) as usize + 3);
        controls.push((corner - heading * leg, 0.0));
        while laid < length {
            let next = steer(corner, heading);
            laid += 2.0 * leg * arc(1.0, next.distance(heading) / 2.0);
            controls.push((corner, laid));
            corner += next * leg;
            heading = next;
        }
        controls.push((corner, laid));
        Self { controls, leg }
    }

    /// Its spans, from its start.
    pub fn spans(&self) -> impl Iterator<Item = Span> {
        self.spans_from(0.0)
    }

    /// The same, without those that end before a distance along it.
    pub fn spans_from(&self, distance: f32) -> impl Iterator<Item = Span> {
        let inner = &self.controls[self.span_at(distance) - 1..self.controls.len() - 1];
        inner
            .array_windows()
            .map(|&[(_, from), (corner, to)]| Span { corner, from, to })
    }

    fn span_at(&self, distance: f32) -> usize {
        // No span is longer than a leg, so this is the span or one just before it.
        let last = self.controls.len() - 2;
        let guess = (distance / self.leg) as usize;
        (guess.max(1)..last)
            .find(|&span| self.controls[span].1 >= distance)
            .unwrap_or(last)
    }

    /// The control point of the span at a distance along it.
    pub fn corner(&self, distance: f32) -> Vec3 {
        self.controls[self.span_at(distance)].0
    }

    /// A height that the span at a distance along it stays above.
    pub fn lowest_near(&self, distance: f32) -> f32 {
        self.corner(distance).y - 0.51 * self.leg
    }

    /// The point and the heading at a distance along it (eq. 4 of the rice-root paper).
    pub fn at(&self, distance: f32) -> (Vec3, Vec3) {
        let span = self.span_at(distance);
        let [(before, from), (corner, to), (after, _)] =
            [span - 1, span, span + 1].map(|index| self.controls[index]);
        let incoming = corner - before;
        let outgoing = after - corner;
        let sine = outgoing.distance(incoming) / (2.0 * self.leg);
        let wanted = (distance - from.midpoint(to)) / self.leg;
        let mut u = 2.0 * wanted * self.leg / (to - from);
        // A sharp bend is run through unevenly: Newton's method finds the place.
        for _ in 0..if sine > 0.05 { 2 } else { 0 } {
            u -= 2.0 * (arc(u, sine) - wanted) / speed(u, sine);
        }
        let t = u.midpoint(1.0);
        let point = corner + (outgoing * t * t - incoming * (1.0 - t) * (1.0 - t)) / 2.0;
        (point, incoming.lerp(outgoing, t).normalize_or(Vec3::NEG_Y))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::{Basis, turn};

    fn coil(bend_rad: f32) -> Spline {
        Spline::lay(Vec3::ONE, Vec3::X, (10.0, 1.5), |_, heading| {
            turn(Vec3::new(0.6, 0.8, 0.0), bend_rad) * heading
        })
    }

    #[test]
    fn bending_keeps_the_length() {
        for bend_rad in [0.0, 0.03, 0.4, 1.6] {
            for length in [0.4, 3.3, 10.0] {
                let spline = coil(bend_rad);
                let points: Vec<_> = (0..=400u16)
                    .map(|step| spline.at(length * f32::from(step) / 400.0).0)
                    .collect();
                let measured: f32 = points.array_windows().map(|[a, b]| a.distance(*b)).sum();
                assert!(
                    (measured - length).abs() < 1e-3 && points[0].distance(Vec3::ONE) < 1e-5,
                    "{bend_rad} {measured}"
                );
            }
        }
    }

    #[test]
    fn it_is_the_curve_of_the_cox_de_boor_recursion() {
        let spline = coil(0.9);
        let basis = Basis {
            degree: 2,
            knots: &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0],
        };
        for (knot, span) in [2.0, 3.0, 4.0].into_iter().zip(spline.spans()) {
            for (t, distance) in [(0.0, span.from), (0.5, span.from.midpoint(span.to))] {
                let point: Vec3 = basis
                    .at(knot + t)
                    .map(|(index, share)| spline.controls[index].0 * share)
                    .sum();
                assert!(point.distance(spline.at(distance).0) < 1e-4);
            }
        }
    }
}
