//! A part of a world, or a whole map.

use crate::pointers::{Buffer, Out, give, given};
use crate::status::{Failure, Status, guarded};
use bytemuck::cast_slice;
use heightmap_engine::{ChunkOptions, Mesh, MeshOptions, Thing, World};
use std::borrow::Cow;

pub struct Chunk {
    pub own: heightmap_engine::Chunk,
    pub texture_count: usize,
}

#[repr(C)]
struct Info {
    origin: [f64; 2],
    spacing: [f64; 2],
    mesh_translation: [f64; 3],
    width: i32,
    height: i32,
}

/// `parts` has a bit for each, in the header's order.
pub fn options(world: &World, parts: u32, max_error: f64) -> Result<ChunkOptions, Failure> {
    const PLAIN: [fn(ChunkOptions) -> ChunkOptions; 5] = [
        ChunkOptions::with_normals,
        ChunkOptions::with_water,
        ChunkOptions::with_splat,
        ChunkOptions::with_climate,
        ChunkOptions::with_things,
    ];
    if parts > u8::MAX.into() {
        return Err(Failure::of_argument("parts", format!("found {parts}, which has a bit that names nothing")));
    } else if !(0.0..f64::INFINITY).contains(&max_error) {
        return Err(Failure::of_argument("max_error", format!("found {max_error}; allowed: 0 or more")));
    }
    let [plain @ .., has_mesh, has_colors, lacks_skirts] = std::array::from_fn::<_, 8, _>(|bit| parts >> bit & 1 == 1);
    let wanted = PLAIN.into_iter().zip(plain).filter(|&(_, is_wanted)| is_wanted);
    let options = wanted.fold(ChunkOptions::default(), |options, (add, _)| add(options));
    let mesh =
        MeshOptions::default().with_color_rules(if has_colors { world.color_rules().into() } else { Vec::new() });
    let mesh = if max_error > 0.0 { mesh.with_max_error(max_error) } else { mesh };
    let options = if has_mesh { options.with_mesh(mesh) } else { options };
    Ok(if lacks_skirts { options.with_skirt_depth(0.0) } else { options })
}

/// As `heightmap_thing` lays it out.
fn bytes_of(things: &[Thing]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(40 * things.len());
    for thing in things {
        bytes.extend_from_slice(cast_slice(&thing.place));
        bytes.extend_from_slice(cast_slice(&[thing.height, thing.yaw, thing.tilt, thing.scale]));
        bytes.extend_from_slice(cast_slice(&[thing.kind as i32, 0]));
    }
    bytes
}

impl Chunk {
    fn list(&self, list: i32) -> Result<Cow<'_, [u8]>, Failure> {
        let chunk = &self.own;
        let of_mesh = |list: fn(&Mesh) -> &[u8]| chunk.mesh.as_ref().map_or(&[][..], list);
        Ok(Cow::Borrowed(match list {
            0 => cast_slice(&chunk.heights),
            1 => cast_slice(&chunk.normals),
            2 => &chunk.water,
            3 => cast_slice(&chunk.surface),
            4 => return Ok(self.weights()),
            5 => cast_slice(&chunk.temperature),
            6 => cast_slice(&chunk.rainfall),
            7 => &chunk.biomes,
            8 => return Ok(bytes_of(&chunk.things).into()),
            9 => of_mesh(|mesh| cast_slice(&mesh.positions)),
            10 => of_mesh(|mesh| cast_slice(&mesh.normals)),
            11 => of_mesh(|mesh| cast_slice(&mesh.tangents)),
            12 => of_mesh(|mesh| cast_slice(&mesh.uvs)),
            13 => of_mesh(|mesh| cast_slice(&mesh.colors)),
            14 => of_mesh(|mesh| cast_slice(&mesh.indices)),
            _ => return Err(Failure::of_argument("list", format!("found {list}; allowed: 0 to 14"))),
        }))
    }

    fn weights(&self) -> Cow<'_, [u8]> {
        match &self.own.splat[..] {
            [four] if self.texture_count == 4 => four.as_flattened().into(),
            fours => {
                let mut all = vec![0; if fours.is_empty() { 0 } else { self.own.heights.len() * self.texture_count }];
                for (cell, weights) in all.chunks_mut(self.texture_count.max(1)).enumerate() {
                    weights
                        .iter_mut()
                        .enumerate()
                        .for_each(|(texture, own)| *own = fours[texture / 4][cell][texture % 4]);
                }
                all.into()
            }
        }
    }
}

#[unsafe(no_mangle)]
extern "C" fn heightmap_chunk_free(chunk: Option<Box<Chunk>>) {
    drop(chunk);
}

#[unsafe(no_mangle)]
extern "C" fn heightmap_chunk_describe(chunk: Option<&Chunk>, info: Out<Info>) -> Status {
    guarded(|| {
        give("info", info, || {
            let chunk = &given("chunk", chunk)?.own;
            Ok(Info {
                origin: chunk.origin,
                spacing: chunk.spacing,
                mesh_translation: chunk.mesh.as_ref().map_or([0.0; 3], |mesh| mesh.translation),
                width: chunk.width_in_cells as i32,
                height: chunk.height_in_cells as i32,
            })
        })
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn heightmap_chunk_read(
    chunk: Option<&Chunk>,
    list: i32,
    buffer: Buffer,
    capacity: usize,
    size: Out<usize>,
) -> Status {
    guarded(|| {
        let own = &given("chunk", chunk)?.list(list)?;
        // SAFETY: the capacity is the buffer's.
        unsafe { buffer.fill(capacity, size, own) }
    })
}
