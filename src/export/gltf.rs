//! Binary glTF 2.0. Each distinct plant is stored once; a material stands for each kind of organ, under vertex colours.

use bevy::color::Srgba;
use bevy::math::Vec3;
use serde_json::{Value, json};

use super::Draft;
use super::model::{Model, Part, Shape};
use crate::input::{Problem, Result};

/// More plants than this are instanced by an extension, and not by a node for each.
const MOST_NODES: usize = 20_000;
const INSTANCING: &str = "EXT_mesh_gpu_instancing";
const FLOAT: u32 = 5126;
const SHORT: u32 = 5123;
const INTEGER: u32 = 5125;
const VERTICES: u32 = 34962;
const INDICES: u32 = 34963;
/// A position, a normal, a colour and a label.
const CORNER_BYTES: usize = 12 + 12 + 8 + 4;

/// The description of a file, as it is put together. Its bytes follow later, so they are never all in memory.
#[derive(Default)]
struct Plan {
    views: Vec<Value>,
    accessors: Vec<Value>,
    meshes: Vec<Value>,
    nodes: Vec<Value>,
    bytes: usize,
    kinds: Vec<&'static str>,
}

fn push(list: &mut Vec<Value>, value: Value) -> usize {
    list.push(value);
    list.len() - 1
}

impl Plan {
    fn view(&mut self, length: usize, mut view: Value) -> usize {
        (view["buffer"], view["byteOffset"], view["byteLength"]) = (0.into(), self.bytes.into(), length.into());
        self.bytes += length;
        push(&mut self.views, view)
    }

    fn accessor(&mut self, (view, offset): (usize, usize), count: usize, kind: &str, component: u32) -> usize {
        push(
            &mut self.accessors,
            json!({"bufferView": view, "byteOffset": offset, "count": count, "type": kind, "componentType": component}),
        )
    }

    /// One primitive for a run of parts.
    fn primitive(&mut self, shape: &Shape, [vertices, indices]: [usize; 2], parts: &[Part]) -> Value {
        let (first, last) = (&parts[0], &parts[parts.len() - 1]);
        let corners = first.corners.start..last.corners.end;
        let mut field = |offset: usize, kind, component| {
            self.accessor((vertices, corners.start * CORNER_BYTES + offset), corners.len(), kind, component)
        };
        let [position, normal, colour, label] =
            [field(0, "VEC3", FLOAT), field(12, "VEC3", FLOAT), field(24, "VEC4", SHORT), field(32, "SCALAR", FLOAT)];
        let (low, high) = shape.corners[corners]
            .iter()
            .fold((Vec3::MAX, Vec3::MIN), |(low, high), corner| (low.min(corner.position), high.max(corner.position)));
        (self.accessors[position]["min"], self.accessors[position]["max"]) =
            (json!(low.to_array()), json!(high.to_array()));
        self.accessors[colour]["normalized"] = true.into();
        let indices = self.accessor(
            (indices, 12 * first.triangles.start),
            3 * (last.triangles.end - first.triangles.start),
            "SCALAR",
            INTEGER,
        );
        let material = self.kinds.iter().position(|kind| *kind == first.kind);
        json!({"attributes": {"POSITION": position, "NORMAL": normal, "COLOR_0": colour, "_LABEL": label}, "indices": indices, "material": material})
    }

    /// The node of a plant with all its copies.
    fn plant(&mut self, shape: &Shape, copies: &[bevy::prelude::Transform], layout: Layout) -> usize {
        let views = [
            self.view(CORNER_BYTES * shape.corners.len(), json!({"byteStride": CORNER_BYTES, "target": VERTICES})),
            self.view(12 * shape.triangles.len(), json!({"target": INDICES})),
        ];
        let primitives: Vec<_> = layout.runs(shape).map(|parts| self.primitive(shape, views, parts)).collect();
        if layout == Layout::Organs {
            let organ = |(part, primitive): (&Part, Value)| {
                let mesh = push(&mut self.meshes, json!({"name": part.name, "primitives": [primitive]}));
                push(
                    &mut self.nodes,
                    json!({"name": format!("{}_{}", shape.name, part.name), "mesh": mesh, "extras": {"label": part.label}}),
                )
            };
            let children: Vec<_> = shape.parts.iter().zip(primitives).map(organ).collect();
            return push(
                &mut self.nodes,
                json!({"name": shape.name, "children": children, "translation": copies[0].translation.to_array()}),
            );
        }
        let names = Value::from_iter(
            shape.parts.iter().filter(|part| part.label > 0).map(|part| (part.label.to_string(), part.name.clone())),
        );
        let mesh =
            push(&mut self.meshes, json!({"name": shape.name, "primitives": primitives, "extras": {"organs": names}}));
        let mut node = json!({"name": shape.name});
        if layout == Layout::Instances && !copies.is_empty() {
            let [translation, rotation] = [(12, "VEC3"), (16, "VEC4")].map(|(bytes, kind)| {
                let view = self.view(bytes * copies.len(), json!({}));
                self.accessor((view, 0), copies.len(), kind, FLOAT)
            });
            (node["mesh"], node["extensions"]) =
                (mesh.into(), json!({INSTANCING: {"attributes": {"TRANSLATION": translation, "ROTATION": rotation}}}));
        } else if !copies.is_empty() {
            let standing = copies.iter().zip(1..).map(|(copy, number)| {
                let (name, rotation) = (format!("{}_copy_{number}", shape.name), copy.rotation.normalize().to_array());
                push(&mut self.nodes, json!({"name": name, "mesh": mesh, "translation": copy.translation.to_array(), "rotation": rotation, "scale": copy.scale.to_array()}))
            });
            node["children"] = standing.collect();
        }
        push(&mut self.nodes, node)
    }
}

/// How plants become nodes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Layout {
    /// A named node for each organ.
    Organs,
    /// A node for each standing plant.
    Plants,
    /// A node for each distinct plant.
    Instances,
}

impl Layout {
    fn runs(self, shape: &Shape) -> impl Iterator<Item = &[Part]> {
        shape.parts.chunk_by(move |a, b| self != Self::Organs && a.kind == b.kind)
    }
}

fn floats<const N: usize>(bytes: &mut Vec<u8>, values: [f32; N]) {
    bytes.extend_from_slice(values.map(f32::to_le_bytes).as_flattened());
}

/// Writes a model; with `by_organ`, of plants that have one copy each.
pub fn write(model: &Model, by_organ: bool, draft: &mut Draft) -> Result<()> {
    let layout = if by_organ {
        Layout::Organs
    } else if model.total(|_| 1) > MOST_NODES {
        Layout::Instances
    } else {
        Layout::Plants
    };
    let mut plan = Plan { kinds: model.kinds(), ..Plan::default() };
    let plants: Vec<_> =
        model.shapes.iter().zip(&model.copies).map(|(shape, copies)| plan.plant(shape, copies, layout)).collect();
    let material = |kind| json!({"name": kind, "doubleSided": true, "pbrMetallicRoughness": {"metallicFactor": 0.0, "roughnessFactor": 0.7}});
    let mut root = json!({
        "asset": {"version": "2.0", "generator": "Phytomer"}, "scene": 0, "scenes": [{"nodes": plants}],
        "materials": Value::from_iter(plan.kinds.iter().map(material)), "buffers": [{"byteLength": plan.bytes}],
    });
    for (name, list) in
        [("nodes", plan.nodes), ("meshes", plan.meshes), ("accessors", plan.accessors), ("bufferViews", plan.views)]
    {
        root[name] = list.into();
    }
    if layout == Layout::Instances {
        (root["extensionsUsed"], root["extensionsRequired"]) = (json!([INSTANCING]), json!([INSTANCING]));
    }
    let mut text = root.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');
    let length = u32::try_from(28 + text.len() + plan.bytes)
        .map_err(|_| Problem::new("a .glb file holds at most 4 GB", "use `--detail medium`, or fewer sample plants"))?;
    let number = |value: usize| (value as u32).to_le_bytes();
    draft.write(
        &[
            &b"glTF"[..],
            &number(2),
            &length.to_le_bytes(),
            &number(text.len()),
            b"JSON",
            &text,
            &number(plan.bytes),
            b"BIN\0",
        ]
        .concat(),
    )?;

    let linear: [u32; 256] =
        std::array::from_fn(|level| (Srgba::gamma_function(level as f32 / 255.0) * 65535.0).round() as u32);
    let mut bytes = Vec::new();
    for (shape, copies) in model.shapes.iter().zip(&model.copies) {
        bytes.clear();
        for (part, corner) in shape
            .parts
            .iter()
            .flat_map(|part| shape.corners[part.corners.clone()].iter().map(move |corner| (part, corner)))
        {
            let [red, green, blue] = corner.colour.map(|level| linear[usize::from(level)]);
            let ([x, y, z], [i, j, k]) =
                (corner.position.to_array().map(f32::to_bits), corner.normal.to_array().map(f32::to_bits));
            bytes.extend_from_slice(
                [x, y, z, i, j, k, red | green << 16, blue | 0xffff << 16, (part.label as f32).to_bits()]
                    .map(u32::to_le_bytes)
                    .as_flattened(),
            );
        }
        for parts in layout.runs(shape) {
            let triangles = &shape.triangles[parts[0].triangles.start..parts[parts.len() - 1].triangles.end];
            triangles.iter().for_each(|triangle| {
                bytes.extend_from_slice(
                    triangle.map(|index| (index - parts[0].corners.start as u32).to_le_bytes()).as_flattened(),
                )
            });
        }
        if layout == Layout::Instances {
            copies.iter().for_each(|copy| floats(&mut bytes, copy.translation.to_array()));
            copies.iter().for_each(|copy| floats(&mut bytes, copy.rotation.to_array()));
        }
        draft.write(&bytes)?;
    }
    Ok(())
}
