//! NURBS control nets, laid over the organ in focus.

use bevy::math::Vec3;
use bevy_egui::egui::{Color32, Painter, Pos2, Stroke};

use crate::app::selection::Selection;
use crate::app::widgets::theme;
use crate::math::Surface;
use crate::model::plant::{OrganOf, Organs};
use crate::model::shape::{Form, Placement, joined};
use crate::model::simulation::Simulation;

const NET: Color32 = Color32::from_rgb(120, 200, 255);

/// Draws the nets of the boll in focus, or else of the leaf of its metamer. A cereal's has all ten rows
/// once its collar is out, and until then the blade's five.
pub fn draw(
    painter: &Painter,
    selection: &Selection,
    simulation: &Simulation,
    project: impl Fn(Vec3) -> Option<Pos2>,
) -> Option<()> {
    let world = simulation.world();
    let focus = selection.focus(simulation)?;
    let shape = |organ| world.get::<Form>(organ).zip(world.get::<Placement>(organ));
    if let Some((Form::Boll(boll), placement)) = shape(focus.entity) {
        draw_net(painter, &boll.quarter(), |point| {
            project(placement.point(boll.seat(0.0).point(point)))
        });
        return Some(());
    }
    let organs = simulation.children::<Organs>(world.get::<OrganOf>(focus.entity)?.0);
    let shapes = || organs.iter().filter_map(|&organ| shape(organ));
    let sheath = shapes().find_map(|(form, placement)| {
        if let Form::Sheath(sheath) = form {
            Some((sheath, placement))
        } else {
            None
        }
    });
    for (form, own) in shapes() {
        let (nets, placement) = match (form, sheath) {
            (Form::Blade(blade), Some((sheath, placement))) if blade.exposed == 1.0 => {
                (vec![joined(sheath, blade)], placement)
            }
            (Form::Blade(blade), _) => (vec![blade.net()], own),
            (Form::Lamina(lamina), _) => (lamina.nets(), own),
            _ => continue,
        };
        for net in nets.iter() {
            draw_net(painter, net, |point| project(placement.point(point)));
        }
    }
    Some(())
}

fn draw_net<const COLUMNS: usize>(
    painter: &Painter,
    net: &Surface<COLUMNS>,
    project: impl Fn(Vec3) -> Option<Pos2>,
) {
    let line = |points: &mut dyn Iterator<Item = Vec3>, stroke: Stroke| {
        let points: Vec<Pos2> = points.filter_map(&project).collect();
        for pair in points.windows(2) {
            painter.line_segment([pair[0], pair[1]], stroke);
        }
        for &point in points.iter() {
            painter.circle_filled(point, 2.2, stroke.color.to_opaque());
        }
    };
    let thin = Stroke::new(1.0_f32, NET.gamma_multiply(0.7));
    for row in &net.rows {
        line(&mut row.iter().copied(), thin);
    }
    for column in 0..COLUMNS {
        line(&mut net.rows.iter().map(|row| row[column]), thin);
    }
    line(
        &mut net.rows.iter().map(|row| row[COLUMNS / 2]),
        Stroke::new(1.6_f32, theme::GOLD),
    );
}
