//! The traditional method, as the reference: every internode of the tree is laid in its place, one
//! by one.

use bevy::math::Isometry3d;

use super::counts::OrganCounts;
use super::model::TreeModel;
use super::snapshot::TreeSnapshot;
use super::stem::{Attachment, Internode, SubstructureId, thicken};
use crate::input::{Problem, Result};

/// The most internodes that it lays, which then take 2.4 GB.
const MOST_INTERNODES: u64 = 50_000_000;

/// All the internodes of a tree: each stem from its base, and then what it bears.
pub fn internode_by_internode(snapshot: &TreeSnapshot) -> Result<Vec<Internode>> {
    let mut internodes = Vec::new();
    if snapshot.counts.metamers > MOST_INTERNODES
        || internodes
            .try_reserve_exact(snapshot.counts.metamers as usize)
            .is_err()
    {
        let cause = format!(
            "{} internodes are too many to lay one by one; the limit is {MOST_INTERNODES}, memory allowing",
            snapshot.counts.metamers
        );
        return Err(Problem::new(
            cause,
            "use `--method substructure`, or a lower age",
        ));
    }
    if snapshot.cycle() > 0 {
        grow(
            snapshot,
            SubstructureId::tree(0),
            Isometry3d::IDENTITY,
            &mut internodes,
            &mut Vec::new(),
        );
    }
    Ok(internodes)
}

/// Lays an axis and all that it bears, and returns the pipes at its base. `buds` is a stack that
/// all axes share.
fn grow(
    snapshot: &TreeSnapshot,
    name: SubstructureId,
    from: Isometry3d,
    internodes: &mut Vec<Internode>,
    buds: &mut Vec<Attachment>,
) -> f32 {
    let first = internodes.len();
    let first_bud = buds.len();
    snapshot.lay(name, from, internodes, buds);
    let end = internodes.len();
    for bud in first_bud..buds.len() {
        let Attachment { name, on, place } = buds[bud];
        let borne_m2 = grow(snapshot, name, place, internodes, buds);
        internodes[first + on as usize].pipe_m2 += borne_m2;
    }
    buds.truncate(first_bud);
    thicken(&mut internodes[first..end])
}

impl OrganCounts {
    /// Counts the organs of laid internodes, without the recurrence.
    pub fn tally(model: &TreeModel, internodes: &[Internode]) -> Self {
        let mut counts = Self {
            metamers_by_age: vec![0; model.ages.len()],
            metamers: internodes.len() as u64,
            ..Self::default()
        };
        for internode in internodes {
            let state =
                &model.ages[usize::from(internode.age)].metamers[usize::from(internode.state)];
            counts.metamers_by_age[usize::from(internode.age)] += 1;
            counts.leaves += u64::from(state.leaves);
            counts.fruits += u64::from(state.fruits);
        }
        counts
    }
}
