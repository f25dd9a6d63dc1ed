//! Textures: the computed noise, and making them on the device.

use bevy::math::{IVec2, UVec2, Vec2};
use wgpu::util::{DeviceExt, TextureDataOrder};
use wgpu::*;

use crate::math::{Key, ease, mix};

pub const NOISE_SIDE: u32 = 512;

fn descriptor(
    size: UVec2,
    format: TextureFormat,
    usage: TextureUsages,
) -> TextureDescriptor<'static> {
    let size = Extent3d {
        width: size.x,
        height: size.y,
        depth_or_array_layers: 1,
    };
    TextureDescriptor {
        label: None,
        size,
        mip_level_count: 1,
        sample_count: 1,
        dimension: TextureDimension::D2,
        format,
        usage,
        view_formats: &[],
    }
}

/// A texture to draw into.
pub fn target(
    device: &Device,
    size: UVec2,
    samples: u32,
    format: TextureFormat,
    usage: TextureUsages,
) -> Texture {
    device.create_texture(&TextureDescriptor {
        sample_count: samples,
        ..descriptor(size, format, usage | TextureUsages::RENDER_ATTACHMENT)
    })
}

/// Uploads linear pixels whose sides are powers of 2, with their mipmaps.
pub fn upload(
    device: &Device,
    queue: &Queue,
    size: UVec2,
    mut pixels: Vec<[u8; 4]>,
) -> TextureView {
    let mip_level_count = size.min_element().ilog2() + 1;
    let mut start = 0;
    for level in 1..mip_level_count {
        let width = (size.x >> level) as usize;
        let finer = start;
        start = pixels.len();
        for index in 0..(size >> level).element_product() as usize {
            let corner = finer + 4 * width * (index / width) + 2 * (index % width);
            let block = [0, 1, 2 * width, 2 * width + 1].map(|offset| pixels[corner + offset]);
            pixels.push(std::array::from_fn(|channel| {
                ((block
                    .iter()
                    .map(|pixel| u32::from(pixel[channel]))
                    .sum::<u32>()
                    + 2)
                    / 4) as u8
            }));
        }
    }
    let descriptor = TextureDescriptor {
        mip_level_count,
        ..descriptor(
            size,
            TextureFormat::Rgba8Unorm,
            TextureUsages::TEXTURE_BINDING,
        )
    };
    device
        .create_texture_with_data(
            queue,
            &descriptor,
            TextureDataOrder::MipMajor,
            pixels.as_flattened(),
        )
        .create_view(&TextureViewDescriptor::default())
}

/// Uploads rows of numbers for a shader to look up, four to a texel.
pub fn table<Row: bytemuck::Pod>(device: &Device, queue: &Queue, rows: &[Row]) -> TextureView {
    let size = UVec2::new(
        (size_of::<Row>() / size_of::<[f32; 4]>()) as u32,
        rows.len() as u32,
    );
    let descriptor = descriptor(
        size,
        TextureFormat::Rgba32Float,
        TextureUsages::TEXTURE_BINDING,
    );
    device
        .create_texture_with_data(
            queue,
            &descriptor,
            TextureDataOrder::MipMajor,
            bytemuck::cast_slice(rows),
        )
        .create_view(&TextureViewDescriptor::default())
}

/// A smooth sampler that repeats, and one that compares depths.
pub fn samplers(device: &Device) -> [Sampler; 2] {
    let linear = SamplerDescriptor {
        mag_filter: FilterMode::Linear,
        min_filter: FilterMode::Linear,
        ..Default::default()
    };
    let address_mode_u = AddressMode::Repeat;
    let address_mode_v = AddressMode::Repeat;
    let smooth = SamplerDescriptor {
        address_mode_u,
        address_mode_v,
        mipmap_filter: MipmapFilterMode::Linear,
        ..linear.clone()
    };
    [
        smooth,
        SamplerDescriptor {
            compare: Some(CompareFunction::LessEqual),
            ..linear
        },
    ]
    .map(|descriptor| device.create_sampler(&descriptor))
}

fn lattice(cell: IVec2, cells: i32) -> Key {
    Key::new(cells as u64)
        .child((cell.y.rem_euclid(cells) * cells + cell.x.rem_euclid(cells)) as u64)
}

/// Smooth noise from 0 to 1 that repeats after `cells` cells.
fn billow(at: Vec2, cells: i32) -> f32 {
    let scaled = at * cells as f32;
    let value = |x, y| lattice(scaled.as_ivec2() + IVec2::new(x, y), cells).unit() as f32;
    let [x, y] = scaled.fract().to_array().map(|share| ease(0.0, 1.0, share));
    mix(
        mix(value(0, 0), value(1, 0), x),
        mix(value(0, 1), value(1, 1), x),
        y,
    )
}

/// The height of scattered rounded clods, from 0 to 1.
fn clods(at: Vec2, cells: i32) -> f32 {
    let scaled = at * cells as f32;
    let height = |cell: IVec2| {
        let [x, y, size] = [0, 1, 2].map(|draw| lattice(cell, cells).child(draw).unit() as f32);
        let radius = 0.1 + 0.6 * size * size;
        (radius * radius - scaled.distance_squared(cell.as_vec2() + Vec2::new(x, y)))
            .max(0.0)
            .sqrt()
            / 0.7
    };
    (0..9)
        .map(|index| height(scaled.as_ivec2() + IVec2::new(index % 3 - 1, index / 3 - 1)))
        .fold(0.0, f32::max)
}

/// A tile that repeats: crumbly relief in red, its slopes in green and blue, and cloudy patches in alpha.
/// Every channel's mean is one half.
pub fn noise() -> Vec<[u8; 4]> {
    let side = NOISE_SIDE as usize;
    let points = || {
        (0..side * side)
            .map(|index| Vec2::new((index % side) as f32, (index / side) as f32) / side as f32)
    };
    let relief = |at: Vec2| {
        let rough = at + (Vec2::new(billow(at, 61), billow(at, 67)) - 0.5) * 0.012 + 1.0;
        0.5 * clods(rough, 23)
            + 0.3 * clods(rough, 59)
            + 0.25 * billow(at, 31)
            + 0.2 * billow(at, 149)
    };
    let cloud = |at: Vec2| {
        [
            (5, 0.34),
            (11, 0.25),
            (23, 0.17),
            (47, 0.11),
            (97, 0.08),
            (199, 0.05),
        ]
        .iter()
        .map(|&(cells, weight)| weight * billow(at, cells))
        .sum()
    };
    let centred = |values: Vec<f32>, gain: f32| {
        let mean = values.iter().sum::<f32>() / values.len() as f32;
        values
            .into_iter()
            .map(|value| 0.5 + gain * (value - mean))
            .collect::<Vec<_>>()
    };
    let relief = centred(points().map(relief).collect(), 1.15);
    let cloud = centred(points().map(cloud).collect(), 1.7);
    let at = |x: usize, y: usize| relief[y % side * side + x % side];
    let pixel = |index: usize| {
        let x = index % side + side;
        let y = index / side + side;
        let slopes =
            [at(x + 1, y) - at(x - 1, y), at(x, y + 1) - at(x, y - 1)].map(|rise| 0.5 + 1.1 * rise);
        [relief[index], slopes[0], slopes[1], cloud[index]].map(|value| (value * 255.0) as u8)
    };
    (0..side * side).map(pixel).collect()
}
