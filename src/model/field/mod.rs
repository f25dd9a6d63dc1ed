//! Where plots, landmarks and plants stand, and which sample plant each one shows. A standing plant is not an
//! entity: all about it follows from its row and its place in the row.

mod grove;
mod layout;
mod lodging;
#[cfg(feature = "viewer")]
mod places;
mod stand;

pub use grove::check_groves;
pub use layout::FieldLayout;
pub use lodging::LodgedPatches;
#[cfg(any(test, feature = "viewer"))]
pub use stand::Stand;
pub use stand::StandingPlant;
#[cfg(feature = "viewer")]
pub use {
    places::{Frontage, Place, PlaceKind},
    stand::{Patch, vigour},
};

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::paper_example;

    fn spots(stand: &Stand, share: f32) -> Vec<stand::StandingPlant> {
        stand
            .spots(&stand.whole(), share)
            .filter(|spot| spot.rank < share)
            .collect()
    }

    #[test]
    fn a_plot_holds_its_density_and_shows_every_sample_alike() {
        let stand = &FieldLayout::new(&paper_example()).stands[0];
        let all = spots(stand, 1.0);
        assert_eq!(all.len(), 4 * 4 * 200);
        assert!(
            all.iter()
                .all(|spot| stand.area.inflate(0.03).contains(spot.position))
        );
        for sample in 0..16 {
            assert!((150..250).contains(&all.iter().filter(|spot| spot.sample == sample).count()));
        }
    }

    #[test]
    fn thinning_keeps_its_share_and_moves_no_plant() {
        let stand = &FieldLayout::new(&paper_example()).stands[0];
        let all = spots(stand, 1.0);
        for share in [0.7, 0.25, 0.09] {
            let kept = spots(stand, share);
            assert_eq!(
                kept,
                all.iter()
                    .copied()
                    .filter(|spot| spot.rank < share)
                    .collect::<Vec<_>>()
            );
            assert!((kept.len() as f32 / all.len() as f32 / share - 1.0).abs() < 0.05);
        }
    }

    #[cfg(feature = "viewer")]
    #[test]
    fn gaps_are_short_runs_of_a_row_that_take_few_plants_and_none_of_a_small_plot() {
        let gaps = |side_m| {
            let mut scenario = paper_example();
            scenario.plots[0].size_m = (side_m, side_m);
            let stand = &FieldLayout::new(&scenario).stands[0];
            Vec::from_iter(spots(stand, 1.0).iter().map(|spot| stand.is_in_gap(spot)))
        };
        let large = gaps(20.0);
        let missing = large.iter().filter(|&&is_in_gap| is_in_gap).count();
        assert!(
            (0.01..0.025).contains(&(missing as f32 / large.len() as f32)),
            "{missing}"
        );
        let runs = large.windows(2).filter(|pair| !pair[0] && pair[1]).count();
        assert!((6..20).contains(&(missing / runs)), "{missing} in {runs}");
        assert!(!gaps(2.4).contains(&true));
    }

    #[test]
    fn hills_hold_their_plants_together() {
        let mut scenario = paper_example();
        scenario.plots[0].plants_per_m2 = 100.0;
        scenario.plots[0].plants_per_hill = 5;
        let all = spots(&FieldLayout::new(&scenario).stands[0], 1.0);
        assert_eq!(all.len(), 1600);
        assert!(all.iter().all(|a| {
            all.iter()
                .filter(|b| a.position.distance(b.position) < 0.09)
                .count()
                == 5
        }));
    }

    #[test]
    fn plots_and_their_aprons_never_overlap() {
        let mut scenario = paper_example();
        let plot = scenario.plots[0].clone();
        scenario.plots = (1..20)
            .map(|n| crate::model::scenario::PlotPlan {
                size_m: (f64::from(n % 5 + 1), f64::from(n % 3 + 1)),
                ..plot.clone()
            })
            .collect();
        let field = FieldLayout::new(&scenario);
        for (index, (stand, apron)) in field.stands.iter().zip(&field.aprons).enumerate() {
            assert_eq!(apron.union(stand.area.inflate(0.39)), *apron);
            assert!(
                field.aprons[..index].iter().all(|other| other
                    .intersect(*apron)
                    .size()
                    .min_element()
                    < 1e-4)
            );
        }
    }
}
