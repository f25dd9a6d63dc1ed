//! The Logistic growth curve.

/// `a / (1 + b exp(-c t))`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Logistic {
    /// The size approached in the end.
    pub a: f64,
    /// Sets the size at `t` = 0, which is `a / (1 + b)`.
    pub b: f64,
    /// The relative growth rate, per unit of `t`.
    pub c: f64,
}

impl Logistic {
    /// The curve that is halfway up at `t` = 0.5, with the given relative rate.
    pub fn centred(rate: f64) -> Self {
        Self {
            a: 1.0,
            b: libm::exp(rate / 2.0),
            c: rate,
        }
    }

    /// The size at time `t`.
    pub fn at(self, t: f64) -> f64 {
        self.a / (1.0 + self.b * libm::exp(-self.c * t))
    }

    /// The curve from `t` = 0 to 1, rescaled to run from exactly 0 to exactly 1, so that an organ
    /// neither pops into being nor grows for ever.
    pub fn ramp(self) -> Ramp {
        let start = self.a / (1.0 + self.b);
        Ramp {
            curve: self,
            start,
            rise: self.at(1.0) - start,
        }
    }
}

/// A Logistic curve that runs from 0 to 1 as `t` does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ramp {
    curve: Logistic,
    start: f64,
    rise: f64,
}

impl Default for Ramp {
    fn default() -> Self {
        Logistic::centred(1.0).ramp()
    }
}

impl Ramp {
    /// Exactly 0 up to `t` = 0, and exactly 1 from `t` = 1.
    pub fn share(&self, t: f64) -> f64 {
        match t {
            ..=0.0 => 0.0,
            1.0.. => 1.0,
            _ => (self.curve.at(t) - self.start) / self.rise,
        }
    }

    /// The inverse of [`Self::share`], between 0 and 1.
    pub fn time_of_share(&self, share: f64) -> f64 {
        let Logistic { a, b, c } = self.curve;
        -libm::log((a / (self.start + share * self.rise) - 1.0) / b) / c
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_curve_matches_a_value_worked_by_hand() {
        let curve = Logistic {
            a: 20.0,
            b: 3.0,
            c: 0.5,
        };
        assert!((curve.at(2.0) - 9.507_34).abs() < 1e-5);
    }

    #[test]
    fn the_share_rises_from_nothing_to_all_and_is_fastest_in_the_middle() {
        let curve = Logistic::centred(6.0).ramp();
        assert_eq!([curve.share(-1.0), curve.share(0.0)], [0.0, 0.0]);
        assert_eq!([curve.share(1.0), curve.share(2.0)], [1.0, 1.0]);
        assert!((curve.share(0.5) - 0.5).abs() < 1e-12);
        assert!(curve.share(0.55) - curve.share(0.45) > 3.0 * curve.share(0.1));
    }
}
