//! Binary glTF 2.0. Each distinct plant is stored once; a material stands for each kind of organ, under vertex colours.

use std::sync::LazyLock;

use bevy::color::Srgba;
use bevy::prelude::{Transform, Vec3A};
use serde_json::{Value, json};

use super::PendingFile;
use super::model::{Part, PlantMeshes, Shape, Tally, side_by_side};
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

/// The description of a file, as it is put together. Each plant's bytes are written as it is meshed, so they are never all in memory.
#[derive(Default)]
struct Plan {
    views: Vec<Value>,
    accessors: Vec<Value>,
    meshes: Vec<Value>,
    nodes: Vec<Value>,
    bytes: usize,
    kinds: Vec<&'static str>,
    /// The node of each plant.
    plants: Vec<usize>,
    tally: Tally,
}

fn has_short_indices(parts: &[Part]) -> bool {
    parts[parts.len() - 1].corners.end - parts[0].corners.start < usize::from(u16::MAX)
}

fn push<T>(list: &mut Vec<T>, value: T) -> usize {
    list.push(value);
    list.len() - 1
}

impl Plan {
    fn view(&mut self, length: usize, mut view: Value) -> usize {
        view["buffer"] = 0.into();
        view["byteOffset"] = self.bytes.into();
        view["byteLength"] = length.into();
        self.bytes += length.next_multiple_of(4);
        push(&mut self.views, view)
    }

    fn accessor(
        &mut self,
        (view, offset): (usize, usize),
        count: usize,
        kind: &str,
        component: u32,
    ) -> usize {
        push(
            &mut self.accessors,
            json!({"bufferView": view, "byteOffset": offset, "count": count, "type": kind, "componentType": component}),
        )
    }

    /// One primitive for a run of parts.
    fn primitive(&mut self, shape: &Shape, vertices: usize, parts: &[Part]) -> Value {
        let first = &parts[0];
        let last = &parts[parts.len() - 1];
        let corners = first.corners.start..last.corners.end;
        let mut field = |offset: usize, kind, component| {
            self.accessor(
                (vertices, corners.start * CORNER_BYTES + offset),
                corners.len(),
                kind,
                component,
            )
        };
        let [position, normal, colour, label] = [
            field(0, "VEC3", FLOAT),
            field(12, "VEC3", FLOAT),
            field(24, "VEC4", SHORT),
            field(32, "SCALAR", FLOAT),
        ];
        let (low, high) = shape.corners[corners]
            .iter()
            .map(|corner| Vec3A::from(corner.position))
            .fold((Vec3A::MAX, Vec3A::MIN), |(low, high), at| {
                (low.min(at), high.max(at))
            });
        self.accessors[position]["min"] = json!(low.to_array());
        self.accessors[position]["max"] = json!(high.to_array());
        self.accessors[colour]["normalized"] = true.into();
        let count = 3 * (last.triangles.end - first.triangles.start);
        let is_short = has_short_indices(parts);
        let view = self.view(
            count * if is_short { 2 } else { 4 },
            json!({"target": INDICES}),
        );
        let indices = self.accessor(
            (view, 0),
            count,
            "SCALAR",
            if is_short { SHORT } else { INTEGER },
        );
        let known = self.kinds.iter().position(|kind| *kind == first.kind);
        let material = known.unwrap_or_else(|| push(&mut self.kinds, first.kind));
        json!({"attributes": {"POSITION": position, "NORMAL": normal, "COLOR_0": colour, "_LABEL": label}, "indices": indices, "material": material})
    }

    /// The node of a plant with all its copies.
    fn plant(&mut self, shape: &Shape, copies: &[Transform], layout: Layout) -> usize {
        let vertices = self.view(
            CORNER_BYTES * shape.corners.len(),
            json!({"byteStride": CORNER_BYTES, "target": VERTICES}),
        );
        let primitives: Vec<_> = layout
            .runs(shape)
            .map(|parts| self.primitive(shape, vertices, parts))
            .collect();
        if layout == Layout::Organs {
            let organ = |(part, primitive): (&Part, Value)| {
                let mesh = push(
                    &mut self.meshes,
                    json!({"name": part.name, "primitives": [primitive]}),
                );
                push(
                    &mut self.nodes,
                    json!({"name": format!("{}_{}", shape.name, part.name), "mesh": mesh, "extras": {"label": part.label}}),
                )
            };
            let children: Vec<_> = shape.parts.iter().zip(primitives).map(organ).collect();
            return push(
                &mut self.nodes,
                json!({"name": shape.name, "children": children}),
            );
        }
        let names = Value::from_iter(
            shape
                .parts
                .iter()
                .filter(|part| part.label > 0)
                .map(|part| (part.label.to_string(), part.name.clone())),
        );
        let mesh = push(
            &mut self.meshes,
            json!({"name": shape.name, "primitives": primitives, "extras": {"organs": names}}),
        );
        let mut node = json!({"name": shape.name});
        if layout == Layout::Instances && !copies.is_empty() {
            let [translation, rotation] = [(12, "VEC3"), (16, "VEC4")].map(|(bytes, kind)| {
                let view = self.view(bytes * copies.len(), json!({}));
                self.accessor((view, 0), copies.len(), kind, FLOAT)
            });
            node["mesh"] = mesh.into();
            node["extensions"] = json!({INSTANCING: {"attributes": {"TRANSLATION": translation, "ROTATION": rotation}}});
        } else if !copies.is_empty() {
            let standing = copies.iter().zip(1..).map(|(copy, number)| {
let name = format!("{}_copy_{number}", shape.name);
let rotation = copy.rotation.normalize().to_array();
                push(&mut self.nodes, json!({"name": name, "mesh": mesh, "translation": copy.translation.to_array(), "rotation": rotation, "scale": copy.scale.to_array()}))
            });
            node["children"] = standing.collect();
        }
        push(&mut self.nodes, node)
    }

    /// The file's JSON.
    fn text(self, layout: Layout) -> Vec<u8> {
        let material = |kind| json!({"name": kind, "doubleSided": true, "pbrMetallicRoughness": {"metallicFactor": 0.0, "roughnessFactor": 0.7}});
        let mut root = json!({
            "asset": {"version": "2.0", "generator": "Phytomer"}, "scene": 0, "scenes": [{"nodes": self.plants}],
            "materials": Value::from_iter(self.kinds.iter().map(material)), "buffers": [{"byteLength": self.bytes}],
        });
        for (name, list) in [
            ("nodes", self.nodes),
            ("meshes", self.meshes),
            ("accessors", self.accessors),
            ("bufferViews", self.views),
        ] {
            root[name] = list.into();
        }
        if layout == Layout::Instances {
            root["extensionsUsed"] = json!([INSTANCING]);
            root["extensionsRequired"] = json!([INSTANCING]);
        }
        serde_json::to_vec(&root).expect("its keys are strings")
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
        shape
            .parts
            .chunk_by(move |a, b| self != Self::Organs && a.kind == b.kind)
    }
}

fn floats<const N: usize>(bytes: &mut Vec<u8>, values: [f32; N]) {
    bytes.extend_from_slice(values.map(f32::to_le_bytes).as_flattened());
}

/// A plant's bytes, in the order of its views.
fn pack(shape: &Shape, copies: &[Transform], layout: Layout, bytes: &mut Vec<u8>) {
    static LINEAR: LazyLock<[u32; 256]> = LazyLock::new(|| {
        std::array::from_fn(|level| {
            (Srgba::gamma_function(level as f32 / 255.0) * 65535.0).round() as u32
        })
    });
    let linear = &*LINEAR;
    bytes.resize(CORNER_BYTES * shape.corners.len(), 0);
    for part in &shape.parts {
        let slots = bytes.as_chunks_mut::<4>().0.as_chunks_mut().0[part.corners.clone()].iter_mut();
        for (slot, corner) in slots.zip(&shape.corners[part.corners.clone()]) {
            let [red, green, blue] = corner.colour.map(|level| linear[usize::from(level)]);
            let [x, y, z] = corner.position.to_array().map(f32::to_bits);
            let [i, j, k] = corner.normal.to_array().map(f32::to_bits);
            *slot = [
                x,
                y,
                z,
                i,
                j,
                k,
                red | green << 16,
                blue | 0xffff << 16,
                (part.label as f32).to_bits(),
            ]
            .map(u32::to_le_bytes);
        }
    }
    for parts in layout.runs(shape) {
        let triangles =
            &shape.triangles[parts[0].triangles.start..parts[parts.len() - 1].triangles.end];
        let first = parts[0].corners.start as u32;
        let indices = triangles.as_flattened().iter().map(|index| index - first);
        match has_short_indices(parts) {
            true => bytes.extend(indices.flat_map(|index| (index as u16).to_le_bytes())),
            false => bytes.extend(indices.flat_map(u32::to_le_bytes)),
        }
        bytes.resize(bytes.len().next_multiple_of(4), 0);
    }
    if layout == Layout::Instances {
        for copy in copies.iter() {
            floats(bytes, copy.translation.to_array());
        }
        for copy in copies.iter() {
            floats(bytes, copy.rotation.to_array());
        }
    }
}

/// Writes every plant's bytes, and returns their description.
fn write_plants(stock: &PlantMeshes, layout: Layout, draft: &mut PendingFile) -> Result<Plan> {
    let mut plan = Plan::default();
    let mut shape = Shape::default();
    let mut bytes = Vec::new();
    let mut reach_m = 0.0;
    for (index, copies) in stock.copies.iter().enumerate() {
        (stock.make)(index, &mut shape);
        if shape.parts.is_empty() {
            continue;
        }
        let node = plan.plant(&shape, copies, layout);
        plan.plants.push(node);
        if plan.bytes > u32::MAX as usize {
            return Err(too_large());
        }
        pack(&shape, copies, layout, &mut bytes);
        draft.write(&bytes)?;
        let standing = if layout == Layout::Organs {
            reach_m = shape.reach_m().max(reach_m);
            1
        } else {
            copies.len()
        };
        let Tally {
            plants,
            distinct,
            triangles,
        } = plan.tally;
        plan.tally = Tally {
            plants: plants + standing,
            distinct: distinct + 1,
            triangles: triangles + standing * shape.triangles.len(),
        };
    }
    for (&node, place) in plan
        .plants
        .iter()
        .zip(side_by_side(plan.plants.len(), reach_m))
        .filter(|_| layout == Layout::Organs)
    {
        plan.nodes[node]["translation"] = json!(place.to_array());
    }
    Ok(plan)
}

fn too_large() -> Problem {
    Problem::new(
        "a .glb file holds at most 4 GB",
        "use `--detail medium`, or fewer sample plants",
    )
}

/// Writes plants; with `by_organ`, each of them once, side by side.
pub fn write(stock: &PlantMeshes, by_organ: bool, draft: &mut PendingFile) -> Result<Tally> {
    const HEADERS: usize = 28;
    let standing: usize = stock.copies.iter().map(Vec::len).sum();
    // The JSON comes first and is known last, so room is left for it. If that is too little, all is written again.
    let (layout, guess) = match standing {
        _ if by_organ => (Layout::Organs, 900 * stock.parts),
        ..=MOST_NODES => (Layout::Plants, 40 * stock.parts + 200 * standing),
        _ => (Layout::Instances, 40 * stock.parts),
    };
    let mut room = (guess + 6000 * stock.copies.len()).next_multiple_of(4);
    loop {
        draft.seek(HEADERS + room)?;
        let plan = write_plants(stock, layout, draft)?;
        let bytes = plan.bytes;
        let tally = plan.tally;
        let mut text = plan.text(layout);
        if text.len() > room {
            room = text.len().next_multiple_of(4);
            continue;
        }
        text.resize(room, b' ');
        let length = u32::try_from(HEADERS + room + bytes).map_err(|_| too_large())?;
        let number = |value: usize| (value as u32).to_le_bytes();
        draft.seek(0)?;
        let head = [
            &b"glTF"[..],
            &number(2),
            &length.to_le_bytes(),
            &number(room),
            b"JSON",
            &text,
            &number(bytes),
            b"BIN\0",
        ];
        return draft.write(&head.concat()).map(|()| tally);
    }
}
