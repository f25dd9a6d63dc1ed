//! The micro automata, and the processes that their states drive: expansion, senescence and the rest.

use bevy::ecs::query::QueryData;
use bevy::ecs::system::SystemParam;
use bevy::prelude::*;

use super::automaton::{Signals, start};
use super::sizing::{expand, final_size};
use crate::model::environment::calendar::STEPS_PER_DAY;
use crate::model::plant::{
    Active, Axis, Blades, Calendar, Crop, EarlierBody, Expansion, ExtraAgeing, FinalSize, Fruit,
    InSeason, LeafClock, Metamers, NextTransition, Organ, OrganBody, OrganLife, OrganOf, Organs,
    Pace, Stages, StressEffects, ThermalTime, Watched,
};
use crate::model::species::{OrganKind, OrganPlan, Process, Species};

/// The most that rolling or pallor changes in a step.
const LOOK_PER_STEP: f32 = 1.0 / 32.0;

/// Spawns an organ of a metamer, born at `gdd`.
pub fn spawn_organ(
    commands: &mut Commands,
    species: &Species,
    organ: Organ,
    metamer: Entity,
    gdd: f64,
) -> Entity {
    if organ.kind == OrganKind::Blade {
        commands
            .entity(metamer)
            .entry::<Blades>()
            .and_modify(|mut blades| blades.left += 1);
    }
    let parts = (
        organ,
        OrganLife(start(&species.organs[organ.plan].life, organ.key, gdd)),
        OrganOf(metamer),
    );
    if organ.kind.is_fruit() {
        commands.spawn((parts, Fruit::default()))
    } else {
        commands.spawn(parts)
    }
    .id()
}

/// Keeps each body as it was before this step.
pub fn remember_bodies(mut organs: Query<(&OrganBody, &mut EarlierBody), Changed<OrganBody>>) {
    organs
        .iter_mut()
        .for_each(|(body, mut earlier)| earlier.bypass_change_detection().0 = *body);
}

type ChangedAxis = Or<(Changed<LeafClock>, Changed<Stages>)>;

/// Has the organs of an axis look ahead again, once its clock or its stage has changed.
pub fn cancel_agendas(
    axes: Query<&Metamers, ChangedAxis>,
    metamers: Query<&Organs>,
    mut agendas: Query<&mut NextTransition, With<Active>>,
) {
    for organ in axes
        .iter()
        .flat_map(|own| metamers.iter_many(&own[..]))
        .flat_map(|organs| organs.iter())
    {
        agendas
            .get_mut(organ)
            .into_iter()
            .for_each(|mut agenda| agenda.plot = None);
    }
}

/// An organ whose automaton runs.
#[derive(QueryData)]
#[query_data(mutable)]
pub struct Living {
    entity: Entity,
    organ: &'static Organ,
    metamer: &'static OrganOf,
    life: &'static mut OrganLife,
    agenda: &'static mut NextTransition,
    body: &'static mut OrganBody,
    size: &'static mut FinalSize,
    expansion: &'static mut Expansion,
    wear: &'static mut ExtraAgeing,
    fruit: Option<&'static mut Fruit>,
}

type Field<'a> = (&'a Crop, &'a ThermalTime, &'a StressEffects);

/// What organs read.
#[derive(SystemParam)]
pub struct Surroundings<'w, 's> {
    calendar: Res<'w, Calendar>,
    axes: Query<'w, 's, (&'static Axis, &'static LeafClock, &'static Stages)>,
    metamers: Query<'w, 's, &'static Blades>,
    plots: Query<'w, 's, Field<'static>, With<InSeason>>,
}

/// Runs each active organ's automaton to the end of the step.
pub fn advance_organs(
    mut commands: Commands,
    watched: Res<Watched>,
    mut organs: Query<Living, With<Active>>,
    around: Surroundings,
) -> Result {
    let is_watched = watched.0 || around.calendar.step_of_day() == STEPS_PER_DAY - 1;
    if !is_watched && around.plots.iter().all(|(_, time, _)| time.step_gdd == 0.0) {
        return Ok(());
    }
    let mut last_plot = (Entity::PLACEHOLDER, None);
    let mut outcome = Ok(());
    organs.iter_mut().for_each(|mut living| {
        let plot_of_axis = || {
            around
                .axes
                .get(living.organ.axis)
                .ok()
                .map(|(axis, ..)| axis.plot)
        };
        let Some(plot) = living.agenda.plot.or_else(plot_of_axis) else {
            return;
        };
        if plot != last_plot.0 {
            let is_calm = |stress: &StressEffects| {
                (stress.ageing, stress.pallor, stress.rolling) == (0.0, 0.0, 0.0)
            };
            last_plot = (
                plot,
                around
                    .plots
                    .get(plot)
                    .ok()
                    .map(|field| (field, is_calm(field.2))),
            );
        }
        let Some((field @ (_, time, _), is_calm)) = last_plot.1 else {
            return;
        };
        let pace = if is_calm {
            living.agenda.pace_until(time.gdd, &living.wear)
        } else {
            Pace::Stepping
        };
        if (pace == Pace::Stepping || pace == Pace::Coasting && is_watched)
            && let Err(error) = visit(
                &mut living,
                (pace, is_calm),
                (plot, field),
                &around,
                &mut commands,
            )
        {
            outcome = Err(error);
        }
    });
    outcome
}

/// One organ's step.
#[inline(never)]
fn visit(
    living: &mut LivingItem,
    (pace, is_calm): (Pace, bool),
    (plot, field): (Entity, Field),
    around: &Surroundings,
    commands: &mut Commands,
) -> Result {
    let (crop, time, stress) = field;
    let day = around.calendar.step / STEPS_PER_DAY;
    if living.expansion.day != day {
        living.expansion.rebase(&living.body, day);
    }
    if pace == Pace::Stepping {
        // One that has coasted until now first makes up the steps that it may have been spared, by its old agenda.
        if is_calm
            && living.agenda.pace == Pace::Coasting
            && living.agenda.wear_gdd == living.wear.0
            && around.calendar.step_of_day() > 0
        {
            let known = living.agenda.plot.replace(plot);
            advance(
                living,
                (
                    plot,
                    (
                        crop,
                        &ThermalTime {
                            gdd: time.earlier_gdd,
                            ..*time
                        },
                        stress,
                    ),
                ),
                around,
                commands,
            )?;
            living.agenda.plot = known;
        }
        if time.step_gdd == 0.0 {
            return Ok(());
        }
        living.expansion.rebase(&living.body, day);
    }
    advance(living, (plot, field), around, commands)
}

/// Runs an organ's automaton and its processes up to a thermal time.
fn advance(
    living: &mut LivingItem,
    (plot, (crop, time, stress)): (Entity, Field),
    around: &Surroundings,
    commands: &mut Commands,
) -> Result {
    let entity = living.entity;
    let organ = living.organ;
    let &OrganOf(metamer) = living.metamer;
    let LivingItem {
        life,
        agenda,
        body,
        size,
        expansion,
        wear,
        fruit,
        ..
    } = living;
    let agenda = agenda.bypass_change_detection();
    let Surroundings { axes, metamers, .. } = around;
    let species = &*crop.species;
    let plan = &crop.species.organs[organ.plan];
    if stress.ageing != 0.0 {
        wear.0 += stress.ageing * time.step_gdd * f64::from(body.grown);
    }
    // Fruits and stalks wait for others, which no agenda foresees.
    let is_stalk = matches!(organ.kind, OrganKind::Petiole | OrganKind::Stalk);
    agenda
        .plot
        .take_if(|_| is_stalk || fruit.is_some() || wear.0 != agenda.wear_gdd);
    let leaves = if stress.pallor > 0.0 {
        axes.get(organ.axis)?.1.leaves(time.gdd)
    } else {
        0.0
    };
    let mut now = showing_strain(**body, organ, leaves, stress);
    let mut grows_until_gdd =
        (now.grown < 1.0 && now.senesced == 0.0 && now.fallen == 0.0).then_some(time.gdd);
    let mut has_ended = false;
    loop {
        let machine = life.0;
        if agenda.plot.is_none() {
            let (axis, leaves, stages) = axes.get(organ.axis)?;
            let blades = if is_stalk {
                *metamers.get(metamer)?
            } else {
                default()
            };
            let kept_gdd = fruit.as_ref().and_then(|fruit| fruit.kept_gdd);
            let blades_fell_gdd = blades.fell_gdd.filter(|_| blades.left == 0);
            let signals = Signals {
                rank: organ.rank,
                wear_gdd: wear.0,
                kept_gdd,
                blades_fell_gdd,
                ..Signals::new(crop, leaves, stages)
            };
            let process = plan.life.states[machine.state]
                .does
                .and_then(|process| Some((process, signals.duration_gdd(&plan.life, machine)?)));
            *agenda = NextTransition {
                plot: Some(plot),
                wear_gdd: wear.0,
                next: signals.foresee(&plan.life, machine),
                process,
                ..*agenda
            };
            has_ended = plan.life.ends_in(machine.state);
            if let Some((Process::Expansion, duration_gdd)) =
                process.filter(|_| size.duration_gdd == 0.0)
            {
                **size = final_size(
                    crop,
                    organ,
                    axis,
                    leaves,
                    (machine.entered_gdd, duration_gdd),
                );
            }
        }
        agenda.pace = if plan.posture.opening.is_some() {
            Pace::Coasting
        } else {
            Pace::Still
        };
        let next = agenda.next.filter(|next| next.entered_gdd <= time.gdd);
        if let Some((process, duration_gdd)) = agenda.process {
            let progress = ((next.map_or(time.gdd, |next| next.entered_gdd) - machine.entered_gdd)
                / duration_gdd)
                .min(1.0);
            match process {
                Process::Senescence | Process::Falling => {
                    grows_until_gdd = grows_until_gdd.map(|gdd| gdd.min(machine.entered_gdd))
                }
                Process::Filling => fruit.iter_mut().for_each(|fruit| fruit.due = progress),
                _ => {}
            }
            carry_out(process, progress as f32, &mut now, stress);
            if progress < 1.0 || process == Process::Filling {
                agenda.pace = Pace::Coasting;
            }
        }
        let Some(next) = next else { break };
        life.0 = next;
        agenda.plot = None;
    }
    if let Some(to_gdd) = grows_until_gdd.filter(|_| size.duration_gdd > 0.0) {
        let to_gdd = if has_ended {
            to_gdd.min(life.0.entered_gdd)
        } else {
            to_gdd
        };
        expand(&mut now, (species, plan), size, (expansion, to_gdd), stress);
        let may_dip = [&plan.length_cm, &plan.width_cm]
            .iter()
            .any(|side| side.curve.is_some_and(|curve| curve.changes()));
        agenda.pace = if may_dip {
            Pace::Stepping
        } else {
            Pace::Coasting
        };
    }
    // A grammar may change its organs in any step.
    if species.topology.metamers().is_none()
        || is_stalk
        || fruit.is_some()
        || (now.pallor, now.rolled) != (0.0, 0.0)
    {
        agenda.pace = Pace::Stepping;
    }
    body.set_if_neq(settled_by_age(now, plan, size, time.gdd));
    if has_ended {
        retire(
            commands,
            entity,
            (organ.kind == OrganKind::Blade).then_some(metamer),
            life.0.entered_gdd,
        );
    }
    Ok(())
}

fn carry_out(process: Process, progress: f32, body: &mut OrganBody, stress: &StressEffects) {
    match process {
        Process::Expansion | Process::Setting => {}
        Process::Settling => body.settled = progress,
        Process::Flowering => body.flowered = progress,
        Process::Filling => body.filled = body.filled.max(progress * stress.plumpness),
        Process::Senescence => body.senesced = progress,
        Process::Shrivelling => body.shrivelled = progress,
        Process::Falling => body.fallen = progress,
    }
}

/// An organ whose angle is given by age settles by age, whatever its state.
fn settled_by_age(body: OrganBody, plan: &OrganPlan, size: &FinalSize, gdd: f64) -> OrganBody {
    match plan
        .posture
        .opening
        .as_ref()
        .filter(|_| size.duration_gdd > 0.0)
    {
        Some(by_age) => OrganBody {
            settled: ((gdd - size.start_gdd - size.lead_gdd) / by_age.end()).clamp(0.0, 1.0) as f32,
            ..body
        },
        None => body,
    }
}

/// Takes a finished organ out of the hot queries. A blade tells its metamer, for the next step to see.
fn retire(commands: &mut Commands, organ: Entity, blade_of: Option<Entity>, gdd: f64) {
    commands.entity(organ).remove::<Active>();
    if let Some(metamer) = blade_of {
        commands
            .entity(metamer)
            .entry::<Blades>()
            .and_modify(move |mut blades| {
                *blades = Blades {
                    left: blades.left - 1,
                    fell_gdd: Some(blades.fell_gdd.map_or(gdd, |last| last.max(gdd))),
                };
            });
    }
}

/// Drought rolls or wilts green leaves. Nitrogen moves to the newest leaves, so its lack shows most in the lowest.
fn showing_strain(
    mut body: OrganBody,
    organ: &Organ,
    leaves: f64,
    stress: &StressEffects,
) -> OrganBody {
    if body.senesced < 1.0 && body.fallen == 0.0 {
        let leaves_above = (leaves as f32 - f32::from(organ.rank)).clamp(0.0, 3.0);
        let approach =
            |shown: f32, due: f32| shown + (due - shown).clamp(-LOOK_PER_STEP, LOOK_PER_STEP);
        let wilts = matches!(organ.kind, OrganKind::Blade | OrganKind::Petiole);
        body.pallor = approach(body.pallor, stress.pallor * (0.4 + 0.2 * leaves_above));
        body.rolled = approach(body.rolled, if wilts { stress.rolling } else { 0.0 });
    }
    body
}
