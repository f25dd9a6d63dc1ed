//! The window's controls as a list. The page lays unseen elements over the canvas from it, so that
//! screen readers can name them and a tap on a text box can raise the on-screen keyboard.

use bevy_egui::egui::accesskit::{Node, NodeId, Role, Toggled, TreeUpdate};
use serde::Serialize;

/// A tree of organs can list thousands.
const MOST_CONTROLS: usize = 600;

/// `Control` of web/messages.d.ts.
#[derive(Clone, PartialEq, Serialize)]
pub struct Control {
    /// An ARIA role, or "text".
    role: &'static str,
    name: String,
    value: Option<String>,
    /// Left, top, width and height, in CSS pixels.
    area: [i32; 4],
    disabled: bool,
    pressed: Option<bool>,
    focused: bool,
}

/// In the order of drawing. `zoom` is the CSS pixels in one of egui's points.
pub fn list(tree: &TreeUpdate, zoom: f64) -> Vec<Control> {
    let nodes: std::collections::HashMap<NodeId, &Node> =
        tree.nodes.iter().map(|(id, node)| (*id, node)).collect();
    let mut controls = Vec::new();
    let mut waiting = Vec::from_iter(tree.tree.as_ref().map(|tree| tree.root));
    while let Some(id) = waiting.pop().filter(|_| controls.len() < MOST_CONTROLS) {
        if let Some(node) = nodes.get(&id) {
            let label = node
                .labelled_by()
                .first()
                .and_then(|label| nodes.get(label)?.value());
            controls.extend(control(node, label, id == tree.focus, zoom));
            waiting.extend(node.children().iter().rev());
        }
    }
    controls
}

fn control(node: &Node, label: Option<&str>, focused: bool, zoom: f64) -> Option<Control> {
    let role = match node.role() {
        Role::Label => "text",
        Role::Button | Role::RadioButton | Role::ComboBox => "button",
        Role::CheckBox => "checkbox",
        Role::Slider => "slider",
        Role::SpinButton => "spinbutton",
        Role::TextInput | Role::MultilineTextInput => "textbox",
        _ => return None,
    };
    let number = node.numeric_value().map(|number| number.to_string());
    let mut value = number.or(node.value().map(str::to_owned));
    let shown = value.take_if(|_| matches!(node.role(), Role::Label | Role::ComboBox));
    let own = node
        .label()
        .or(node.placeholder())
        .filter(|name| !name.is_empty());
    let name: Vec<_> = label.or(own).into_iter().chain(shown.as_deref()).collect();
    let bounds = node.bounds()?;
    let area = [bounds.x0, bounds.y0, bounds.width(), bounds.height()];
    Some(Control {
        role,
        name: name.join(": "),
        value,
        area: area.map(|points| (points * zoom).round() as i32),
        disabled: node.is_disabled(),
        pressed: node.toggled().map(|toggled| toggled == Toggled::True),
        focused,
    })
}
