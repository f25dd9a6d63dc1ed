//! The three automata as diagrams, with their present states lit.

use bevy::prelude::{App, InMut, Res};
use bevy_egui::egui::Key;
use bevy_egui::egui::epaint::CubicBezierShape;
use bevy_egui::egui::text::{LayoutJob, TextWrapping};
use bevy_egui::egui::{
    Align2, Color32, FontId, Painter, Pos2, Rect, Sense, Shape, Stroke, StrokeKind, Ui, Vec2, vec2,
};

use crate::app::explore::panels::{AppPanelsExt, SidePage};
use crate::app::selection::Selection;
use crate::app::widgets::theme;
use crate::model::plant::{Apex, AutomatonState, Stages};
use crate::model::species::{Automaton, Clock, Condition, Count, State, TRAITS};
use crate::model::subject::Playback;

const NODE: Vec2 = vec2(76.0, 14.0);
const ROW: f32 = 20.0;
/// Room on the left for the transitions that skip states.
const GUTTER: f32 = 22.0;

pub fn plugin(app: &mut App) {
    let page = SidePage {
        name: "Automata",
        help: "The three automata, with their present states lit (M)",
        key: Key::M,
        ..SidePage::FOR_CROPS
    };
    app.add_page(page, show);
}

fn show(InMut(ui): InMut<Ui>, playback: Res<Playback>, selection: Res<Selection>) {
    let Some(simulation) = playback.simulation() else {
        return;
    };
    let machines = selection.focus(simulation).and_then(|found| {
        Some((
            found,
            simulation
                .world()
                .entity(found.organ.axis)
                .get_components::<(&Stages, Option<&Apex>)>()
                .ok()?,
        ))
    });
    let Some((found, (stages, apex))) = machines else {
        ui.weak("The automata start when the seed has germinated.");
        return;
    };
    let species = &simulation.scenario().plots[selection.plot].cultivar.species;
    ui.weak(format!(
        "Following {}",
        found.address(selection.plot, selection.plant)
    ));
    ui.spacing_mut().item_spacing.y = 1.0;
    theme::section(ui, "Macro: the plant's stages", true, |ui| {
        diagram(ui, &species.stages, stages.machine)
    });
    if let Some((automaton, apex)) = species.topology.metamers().zip(apex) {
        theme::section(ui, "Child: the axis's metamers", true, |ui| {
            diagram(ui, automaton, apex.machine)
        });
    }
    theme::section(ui, "Micro: the organ's life", true, |ui| {
        diagram(ui, &species.organs[found.organ.plan].life, found.life.0)
    });
}

/// The states from top to bottom, each with the condition of its first exit beside it.
pub fn diagram<Does: Default>(ui: &mut Ui, automaton: &Automaton<Does>, machine: AutomatonState) {
    let (area, _) = ui.allocate_exact_size(
        vec2(
            ui.available_width(),
            ROW * automaton.states.len() as f32 - 4.0,
        ),
        Sense::hover(),
    );
    let painter = ui.painter_at(area);
    let node =
        |state: usize| Rect::from_min_size(area.min + vec2(GUTTER, 2.0 + ROW * state as f32), NODE);
    for (index, state) in automaton.states.iter().enumerate() {
        let is_lit = index == machine.state;
        let (fill, ink, line) = if is_lit {
            (theme::GOLD, theme::WELL, theme::GOLD)
        } else {
            (theme::RAISED, theme::TEXT, theme::MUTED.gamma_multiply(0.7))
        };
        for exit in &state.exits {
            arrow(&painter, node(index), node(exit.to.index), line);
        }
        let rim = if automaton.ends_in(index) {
            Stroke::new(1.5_f32, theme::MUTED)
        } else {
            Stroke::NONE
        };
        painter.rect(node(index), 8, fill, rim, StrokeKind::Outside);
        painter.text(
            node(index).center(),
            Align2::CENTER_CENTER,
            &state.name,
            FontId::proportional(11.5),
            ink,
        );
        let summary = state.exits.first().map_or("the end".to_owned(), |exit| {
            format!("until {}", conditions(automaton, state, &exit.when))
        });
        let mut job = LayoutJob::simple_singleline(
            summary,
            FontId::proportional(11.0),
            if is_lit { theme::TEXT } else { theme::MUTED },
        );
        job.wrap = TextWrapping::truncate_at_width(area.right() - node(index).right() - 8.0);
        let words = painter.layout_job(job);
        painter.galley(
            node(index).right_center() + vec2(8.0, -words.size().y / 2.0),
            words,
            theme::MUTED,
        );
        let row = Rect::from_x_y_ranges(area.x_range(), node(index).y_range());
        ui.interact(row, ui.id().with(index), Sense::hover())
            .on_hover_ui(|ui| describe(ui, automaton, index, machine));
    }
}

/// How a state is entered and left.
fn describe<Does: Default>(
    ui: &mut Ui,
    automaton: &Automaton<Does>,
    index: usize,
    machine: AutomatonState,
) {
    if index == machine.state {
        ui.label(format!("Entered at {:.0} °C·d.", machine.entered_gdd));
    }
    for (link, chance) in &automaton.initial {
        if link.index == index {
            ui.label(format!("The first state, with probability {chance}."));
        }
    }
    let state = &automaton.states[index];
    for exit in &state.exits {
        let when = conditions(automaton, state, &exit.when);
        ui.label(format!("To {} when {when}.", exit.to.name));
    }
    if state.exits.is_empty() {
        ui.label("The automaton ends here.");
    }
}

fn conditions<Does: Default>(
    automaton: &Automaton<Does>,
    state: &State<Does>,
    when: &[Condition],
) -> String {
    let unit = if state.clock.unwrap_or(automaton.clock) == Clock::Phyllochron {
        "phyllochron"
    } else {
        "degree-day"
    };
    let words = when
        .iter()
        .map(|condition| match (condition, &state.cycles) {
            (Condition::Cycles, Some(Count::Of(cycles))) if *cycles == 1.0 => {
                format!("1 {unit} has passed")
            }
            (Condition::Cycles, Some(Count::Of(cycles))) => format!("{cycles} {unit}s have passed"),
            (Condition::Cycles, Some(Count::Trait(link, share))) => {
                format!(
                    "{:.0}% of {} has passed",
                    100.0 * share,
                    TRAITS[link.index].label.to_lowercase()
                )
            }
            (Condition::Cycles, Some(Count::FinalLeaves)) => "every leaf has been made".to_owned(),
            (Condition::Cycles, Some(Count::Squaring(..))) => "it is due to flower".to_owned(),
            (Condition::Cycles, Some(Count::UntilFilled(..))) => "its seeds are full".to_owned(),
            _ => condition.to_string(),
        });
    words.collect::<Vec<_>>().join(" and ")
}

fn arrow(painter: &Painter, from: Rect, to: Rect, colour: Color32) {
    let stroke = Stroke::new(1.2_f32, colour);
    let head = |tip: Pos2, way: Vec2| {
        Shape::convex_polygon(
            vec![
                tip,
                tip - 5.0 * way + 3.0 * way.rot90(),
                tip - 5.0 * way - 3.0 * way.rot90(),
            ],
            colour,
            Stroke::NONE,
        )
    };
    let rows = (to.top() - from.top()) / ROW;
    if rows < 1.5 {
        painter.line_segment([from.center_bottom(), to.center_top()], stroke);
        painter.add(head(to.center_top(), Vec2::DOWN));
    } else {
        let out = vec2(-(10.0 + 6.0 * rows).min(GUTTER + 6.0), 0.0);
        let points = [
            from.left_center(),
            from.left_center() + out,
            to.left_center() + out,
            to.left_center() - vec2(4.0, 0.0),
        ];
        painter.add(CubicBezierShape::from_points_stroke(
            points,
            false,
            Color32::TRANSPARENT,
            stroke,
        ));
        painter.add(head(to.left_center(), Vec2::RIGHT));
    }
}
