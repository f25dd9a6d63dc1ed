//! NURBS control nets, laid over the organ in focus.

use bevy::math::Vec3;
use bevy_egui::egui::{Color32, Painter, Pos2, Stroke};

use super::theme;
use super::viewer::Viewer;
use crate::math::Surface;
use crate::model::plant::{OrganOf, Organs};
use crate::model::shape::{Form, Placement, joined};
use crate::model::simulation::Simulation;

const NET: Color32 = Color32::from_rgb(120, 200, 255);

/// Draws the nets of the boll in focus, or else of the leaf of its metamer. A cereal's has all ten rows
/// once its collar is out, and until then the blade's five.
pub fn draw(
    painter: &Painter,
    viewer: &Viewer,
    simulation: &Simulation,
    project: impl Fn(Vec3) -> Option<Pos2>,
) -> Option<()> {
    let (world, focus) = (simulation.world(), viewer.focus(simulation)?);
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
        nets.iter()
            .for_each(|net| draw_net(painter, net, |point| project(placement.point(point))));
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
        points
            .windows(2)
            .for_each(|pair| _ = painter.line_segment([pair[0], pair[1]], stroke));
        points
            .iter()
            .for_each(|&point| _ = painter.circle_filled(point, 2.2, stroke.color.to_opaque()));
    };
    let thin = Stroke::new(1.0_f32, NET.gamma_multiply(0.7));
    net.rows
        .iter()
        .for_each(|row| line(&mut row.iter().copied(), thin));
    (0..COLUMNS).for_each(|column| line(&mut net.rows.iter().map(|row| row[column]), thin));
    line(
        &mut net.rows.iter().map(|row| row[COLUMNS / 2]),
        Stroke::new(1.6_f32, theme::GOLD),
    );
}
