//! Binary glTF 2.0. Each distinct plant is stored once, and its bytes are written as it is meshed,
//! so they are never all in memory.

use std::sync::LazyLock;

use bevy::color::Srgba;
use bevy::prelude::Transform;

use super::gltf_json::{GltfJson, NodeLayout, VERTEX_BYTES, has_short_indices};
use super::meshes::{MeshTally, PlantMeshes, side_by_side};
use super::plant_mesh::ExportMesh;
use crate::input::{PendingFile, Problem, Result};

/// More plants than this are instanced by an extension, and not by a node for each.
const MOST_NODES: usize = 20_000;

fn floats<const N: usize>(bytes: &mut Vec<u8>, values: [f32; N]) {
    bytes.extend_from_slice(values.map(f32::to_le_bytes).as_flattened());
}

/// A plant's bytes, in the order of its views.
fn pack(shape: &ExportMesh, copies: &[Transform], layout: NodeLayout, bytes: &mut Vec<u8>) {
    static LINEAR: LazyLock<[u32; 256]> = LazyLock::new(|| {
        std::array::from_fn(|level| {
            (Srgba::gamma_function(level as f32 / 255.0) * 65535.0).round() as u32
        })
    });
    let linear = &*LINEAR;
    bytes.resize(VERTEX_BYTES * shape.vertices.len(), 0);
    for part in &shape.parts {
        let slots =
            bytes.as_chunks_mut::<4>().0.as_chunks_mut().0[part.vertices.clone()].iter_mut();
        for (slot, vertex) in slots.zip(&shape.vertices[part.vertices.clone()]) {
            let [red, green, blue] = vertex.colour.map(|level| linear[usize::from(level)]);
            let [x, y, z] = vertex.position.to_array().map(f32::to_bits);
            let [i, j, k] = vertex.normal.to_array().map(f32::to_bits);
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
        let first = parts[0].vertices.start as u32;
        let indices = triangles.as_flattened().iter().map(|index| index - first);
        match has_short_indices(parts) {
            true => bytes.extend(indices.flat_map(|index| (index as u16).to_le_bytes())),
            false => bytes.extend(indices.flat_map(u32::to_le_bytes)),
        }
        bytes.resize(bytes.len().next_multiple_of(4), 0);
    }
    if layout == NodeLayout::Instances {
        for copy in copies.iter() {
            floats(bytes, copy.translation.to_array());
        }
        for copy in copies.iter() {
            floats(bytes, copy.rotation.to_array());
        }
    }
}

/// Writes every plant's bytes, and returns their description.
fn write_plants(
    plants: &PlantMeshes,
    layout: NodeLayout,
    file: &mut PendingFile,
) -> Result<(GltfJson, MeshTally)> {
    let mut json = GltfJson::default();
    let mut tally = MeshTally::default();
    let mut shape = ExportMesh::default();
    let mut bytes = Vec::new();
    let mut reach_m = 0.0;
    for (index, copies) in plants.copies.iter().enumerate() {
        (plants.make)(index, &mut shape);
        if shape.parts.is_empty() {
            continue;
        }
        json.add_plant(&shape, copies, layout);
        if json.buffer_bytes > u32::MAX as usize {
            return Err(too_large());
        }
        pack(&shape, copies, layout, &mut bytes);
        file.write(&bytes)?;
        let mut standing = copies.len();
        if layout == NodeLayout::Organs {
            reach_m = shape.reach_m().max(reach_m);
            standing = 1;
        }
        tally.plants += standing;
        tally.distinct += 1;
        tally.triangles += standing * shape.triangles.len();
    }
    if layout == NodeLayout::Organs {
        json.place_plants(side_by_side(tally.distinct, reach_m));
    }
    Ok((json, tally))
}

fn too_large() -> Problem {
    Problem::new(
        "a .glb file holds at most 4 GB",
        "use `--detail medium`, or fewer sample plants",
    )
}

/// Writes plants; with `by_organ`, each of them once, side by side.
pub fn write(plants: &PlantMeshes, by_organ: bool, file: &mut PendingFile) -> Result<MeshTally> {
    const HEADERS: usize = 28;
    let standing: usize = plants.copies.iter().map(Vec::len).sum();
    // The JSON comes first and is known last, so room is left for it. If that is too little, all is
    // written again.
    let (layout, guess) = match standing {
        _ if by_organ => (NodeLayout::Organs, 900 * plants.parts),
        ..=MOST_NODES => (NodeLayout::Plants, 40 * plants.parts + 200 * standing),
        _ => (NodeLayout::Instances, 40 * plants.parts),
    };
    let mut room = (guess + 6000 * plants.copies.len()).next_multiple_of(4);
    loop {
        file.seek(HEADERS + room)?;
        let (json, tally) = write_plants(plants, layout, file)?;
        let bytes = json.buffer_bytes;
        let mut text = json.into_text(layout);
        if text.len() > room {
            room = text.len().next_multiple_of(4);
            continue;
        }
        text.resize(room, b' ');
        let length = u32::try_from(HEADERS + room + bytes).map_err(|_| too_large())?;
        let number = |value: usize| (value as u32).to_le_bytes();
        file.seek(0)?;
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
        return file.write(&head.concat()).map(|()| tally);
    }
}
