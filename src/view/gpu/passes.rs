//! Opens render passes on a canvas or a map of shadows, and makes the buffers that they read.

use bevy::math::URect;
use bytemuck::Pod;
use wgpu::util::DeviceExt;
use wgpu::*;

/// The textures that a frame is drawn into. Depth is reversed, as Bevy's is.
pub struct Canvas<'a> {
    pub colour: RenderPassColorAttachment<'a>,
    pub depth: RenderPassDepthStencilAttachment<'a>,
    pub format: TextureFormat,
    pub samples: u32,
    /// The part to draw in, in pixels, if not the whole.
    pub viewport: Option<URect>,
}

impl Canvas<'_> {
    /// Records pass `index` of `count`. Only the first may clear the canvas, and only the last resolves its samples.
    pub fn pass(
        &self,
        device: &Device,
        (index, count): (usize, usize),
        draw: impl FnOnce(&mut RenderPass),
    ) -> CommandBuffer {
        let mut colour = self.colour.clone();
        let mut depth = self.depth.clone();
        colour.resolve_target.take_if(|_| index + 1 < count);
        if index > 0 {
            colour.ops = attachment_ops(LoadOp::Load);
            depth.depth_ops = Some(attachment_ops(LoadOp::Load));
        }
        record(device, &[Some(colour)], depth, |pass| {
            if let Some(area) = self.viewport.map(|viewport| viewport.as_rect()) {
                pass.set_viewport(
                    area.min.x,
                    area.min.y,
                    area.width(),
                    area.height(),
                    0.0,
                    1.0,
                );
            }
            draw(pass);
        })
    }
}

/// Records a pass on a map of shadows. The first, of index 0, clears it.
pub fn shadow_pass(
    device: &Device,
    map: &TextureView,
    index: usize,
    draw: impl FnOnce(&mut RenderPass),
) -> CommandBuffer {
    let load = if index == 0 {
        LoadOp::Clear(1.0)
    } else {
        LoadOp::Load
    };
    let depth = RenderPassDepthStencilAttachment {
        view: map,
        depth_ops: Some(attachment_ops(load)),
        stencil_ops: None,
    };
    record(device, &[], depth, draw)
}

fn record(
    device: &Device,
    colours: &[Option<RenderPassColorAttachment>],
    depth: RenderPassDepthStencilAttachment,
    draw: impl FnOnce(&mut RenderPass),
) -> CommandBuffer {
    let mut encoder = device.create_command_encoder(&CommandEncoderDescriptor::default());
    draw(&mut encoder.begin_render_pass(&RenderPassDescriptor {
        label: Some("phytomer_field"),
        color_attachments: colours,
        depth_stencil_attachment: Some(depth),
        ..Default::default()
    }));
    encoder.finish()
}

/// Loads or clears an attachment, and keeps what is drawn.
pub fn attachment_ops<T>(load: LoadOp<T>) -> Operations<T> {
    Operations {
        load,
        store: StoreOp::Store,
    }
}

pub fn buffer<T: Pod>(device: &Device, items: &[T], usage: BufferUsages) -> Buffer {
    device.create_buffer_init(&util::BufferInitDescriptor {
        label: None,
        contents: bytemuck::cast_slice(items),
        usage,
    })
}

pub fn bind<const N: usize>(
    device: &Device,
    layout: &BindGroupLayout,
    resources: [BindingResource; N],
) -> BindGroup {
    let entries: Vec<_> = (0..)
        .zip(resources)
        .map(|(binding, resource)| BindGroupEntry { binding, resource })
        .collect();
    device.create_bind_group(&BindGroupDescriptor {
        label: None,
        layout,
        entries: &entries,
    })
}
