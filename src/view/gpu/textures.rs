//! Makes textures and samplers on the device.

use bevy::math::UVec2;
use wgpu::util::{DeviceExt, TextureDataOrder};
use wgpu::*;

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
