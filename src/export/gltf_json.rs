//! The JSON of a glTF file. A material stands for each kind of organ, under vertex colours.

use bevy::prelude::{Transform, Vec3, Vec3A};
use serde_json::{Value, json};

use super::plant_mesh::{ExportMesh, MeshPart};

const INSTANCING: &str = "EXT_mesh_gpu_instancing";
// Component types and buffer targets.
const FLOAT: u32 = 5126;
const SHORT: u32 = 5123;
const INTEGER: u32 = 5125;
const VERTICES: u32 = 34962;
const INDICES: u32 = 34963;
/// A position, a normal, a colour and a label.
pub const VERTEX_BYTES: usize = 12 + 12 + 8 + 4;

/// How plants become nodes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum NodeLayout {
    /// A named node for each organ.
    Organs,
    /// A node for each standing plant.
    Plants,
    /// A node for each distinct plant.
    Instances,
}

impl NodeLayout {
    /// The parts of each primitive.
    pub fn runs(self, shape: &ExportMesh) -> impl Iterator<Item = &[MeshPart]> {
        shape
            .parts
            .chunk_by(move |a, b| self != Self::Organs && a.kind == b.kind)
    }
}

pub fn has_short_indices(parts: &[MeshPart]) -> bool {
    parts[parts.len() - 1].vertices.end - parts[0].vertices.start < usize::from(u16::MAX)
}

/// The lists of a file, which refer to each other by index.
#[derive(Default)]
pub struct GltfJson {
    views: Vec<Value>,
    accessors: Vec<Value>,
    meshes: Vec<Value>,
    nodes: Vec<Value>,
    /// The kind of organ of each material.
    kinds: Vec<&'static str>,
    /// The node of each plant.
    plants: Vec<usize>,
    /// The length of all the views so far.
    pub buffer_bytes: usize,
}

fn push<T>(list: &mut Vec<T>, value: T) -> usize {
    list.push(value);
    list.len() - 1
}

impl GltfJson {
    /// Describes a plant, whose views follow those of the last.
    pub fn add_plant(&mut self, shape: &ExportMesh, copies: &[Transform], layout: NodeLayout) {
        let interleaved = json!({"byteStride": VERTEX_BYTES, "target": VERTICES});
        let vertex_view = self.view(VERTEX_BYTES * shape.vertices.len(), interleaved);
        let primitives = layout
            .runs(shape)
            .map(|parts| self.primitive(shape, vertex_view, parts))
            .collect();
        let mut node = json!({"name": shape.name});
        if layout == NodeLayout::Organs {
            node["children"] = self.organ_nodes(shape, primitives);
        } else {
            let organs = shape.parts.iter().filter(|part| part.label > 0);
            let names: Value = organs
                .map(|part| (part.label.to_string(), part.name.clone()))
                .collect();
            let extras = json!({"organs": names});
            let mesh = json!({"name": shape.name, "primitives": primitives, "extras": extras});
            let mesh = push(&mut self.meshes, mesh);
            if layout == NodeLayout::Instances && !copies.is_empty() {
                node["mesh"] = mesh.into();
                node["extensions"] = self.instancing(copies.len());
            } else if !copies.is_empty() {
                node["children"] = self.copy_nodes(shape, mesh, copies);
            }
        }
        self.plants.push(push(&mut self.nodes, node));
    }

    /// Moves each plant, with all that is under its node.
    pub fn place_plants(&mut self, places: impl Iterator<Item = Vec3>) {
        for (&node, place) in self.plants.iter().zip(places) {
            self.nodes[node]["translation"] = json!(place.to_array());
        }
    }

    fn organ_nodes(&mut self, shape: &ExportMesh, primitives: Vec<Value>) -> Value {
        let organ = |(part, primitive): (&MeshPart, Value)| {
            let mesh = json!({"name": part.name, "primitives": [primitive]});
            let mesh = push(&mut self.meshes, mesh);
            let name = format!("{}_{}", shape.name, part.name);
            let node = json!({"name": name, "mesh": mesh, "extras": {"label": part.label}});
            push(&mut self.nodes, node)
        };
        shape.parts.iter().zip(primitives).map(organ).collect()
    }

    fn copy_nodes(&mut self, shape: &ExportMesh, mesh: usize, copies: &[Transform]) -> Value {
        let standing = |(copy, number): (&Transform, usize)| {
            let node = json!({
                "name": format!("{}_copy_{number}", shape.name),
                "mesh": mesh,
                "translation": copy.translation.to_array(),
                "rotation": copy.rotation.normalize().to_array(),
                "scale": copy.scale.to_array(),
            });
            push(&mut self.nodes, node)
        };
        copies.iter().zip(1..).map(standing).collect()
    }

    fn instancing(&mut self, copies: usize) -> Value {
        let [translation, rotation] = [(12, "VEC3"), (16, "VEC4")].map(|(bytes, kind)| {
            let view = self.view(bytes * copies, json!({}));
            self.accessor(view, 0, copies, kind, FLOAT)
        });
        json!({INSTANCING: {"attributes": {"TRANSLATION": translation, "ROTATION": rotation}}})
    }

    fn primitive(&mut self, shape: &ExportMesh, vertex_view: usize, parts: &[MeshPart]) -> Value {
        let first = &parts[0];
        let last = &parts[parts.len() - 1];
        let vertices = first.vertices.start..last.vertices.end;
        let mut attribute = |offset: usize, kind, component| {
            let offset = vertices.start * VERTEX_BYTES + offset;
            self.accessor(vertex_view, offset, vertices.len(), kind, component)
        };
        let position = attribute(0, "VEC3", FLOAT);
        let normal = attribute(12, "VEC3", FLOAT);
        let colour = attribute(24, "VEC4", SHORT);
        let label = attribute(32, "SCALAR", FLOAT);
        let (low, high) = shape.vertices[vertices]
            .iter()
            .map(|vertex| Vec3A::from(vertex.position))
            .fold((Vec3A::MAX, Vec3A::MIN), |(low, high), at| {
                (low.min(at), high.max(at))
            });
        self.accessors[position]["min"] = json!(low.to_array());
        self.accessors[position]["max"] = json!(high.to_array());
        self.accessors[colour]["normalized"] = true.into();
        let count = 3 * (last.triangles.end - first.triangles.start);
        let (bytes, component) = if has_short_indices(parts) {
            (2, SHORT)
        } else {
            (4, INTEGER)
        };
        let view = self.view(count * bytes, json!({"target": INDICES}));
        let indices = self.accessor(view, 0, count, "SCALAR", component);
        let known = self.kinds.iter().position(|kind| *kind == first.kind);
        let material = known.unwrap_or_else(|| push(&mut self.kinds, first.kind));
        let attributes =
            json!({"POSITION": position, "NORMAL": normal, "COLOR_0": colour, "_LABEL": label});
        json!({"attributes": attributes, "indices": indices, "material": material})
    }

    fn view(&mut self, length: usize, mut view: Value) -> usize {
        view["buffer"] = 0.into();
        view["byteOffset"] = self.buffer_bytes.into();
        view["byteLength"] = length.into();
        self.buffer_bytes += length.next_multiple_of(4);
        push(&mut self.views, view)
    }

    fn accessor(
        &mut self,
        view: usize,
        offset: usize,
        count: usize,
        kind: &str,
        component: u32,
    ) -> usize {
        let accessor = json!({
            "bufferView": view,
            "byteOffset": offset,
            "count": count,
            "type": kind,
            "componentType": component,
        });
        push(&mut self.accessors, accessor)
    }

    pub fn into_text(self, layout: NodeLayout) -> Vec<u8> {
        let matt = json!({"metallicFactor": 0.0, "roughnessFactor": 0.7});
        let material =
            |kind| json!({"name": kind, "doubleSided": true, "pbrMetallicRoughness": matt});
        let mut root = json!({
            "asset": {"version": "2.0", "generator": "Phytomer"},
            "scene": 0,
            "scenes": [{"nodes": self.plants}],
            "materials": Value::from_iter(self.kinds.iter().map(material)),
            "buffers": [{"byteLength": self.buffer_bytes}],
        });
        // `json!` would copy these long lists.
        root["nodes"] = self.nodes.into();
        root["meshes"] = self.meshes.into();
        root["accessors"] = self.accessors.into();
        root["bufferViews"] = self.views.into();
        if layout == NodeLayout::Instances {
            root["extensionsUsed"] = json!([INSTANCING]);
            root["extensionsRequired"] = json!([INSTANCING]);
        }
        serde_json::to_vec(&root).expect("its keys are strings")
    }
}
