//! What a kit's files are called: `NAME.ENGINE.PART`, or `NAME.ENGINE.tile7.PART`. Unreal would take `_x0_y0` for its own tiles.

/// Terrain3D takes no more.
pub const MOST_TEXTURES: usize = 32;

const ENGINES: [&str; 4] = ["unity", "unreal", "godot", "blender"];
const PARTS: [&str; 17] = [
    "txt",
    "kit.json",
    "cs",
    "gd",
    "py",
    "heights.raw",
    "heights.png",
    "heights.f32",
    "colors.png",
    "water.glb",
    "water.obj",
    "things.csv",
    "things.f32",
    "weights.u8",
    "terrain3d_height.exr",
    "terrain3d_control.exr",
    "terrain3d_color.png",
];

/// All that any kit may have.
fn parts() -> impl Iterator<Item = String> {
    let numbered = (0..MOST_TEXTURES).flat_map(|index| ["splat", "layer"].map(|name| format!("{name}{index}.png")));
    PARTS.into_iter().map(Into::into).chain(numbered)
}

pub fn suffix_of(engine: &str, part: &str) -> String {
    format!(".{engine}.{part}")
}

pub fn prefix_of_tile(index: Option<usize>) -> String {
    index.map(|index| format!("tile{index}.")).unwrap_or_default()
}

/// The name before it, if the file is called like one of a kit.
pub fn owner_of_kit_file(file_name: &str) -> Option<&str> {
    ENGINES.into_iter().find_map(|engine| {
        let (owner, rest) = file_name.rsplit_once(&suffix_of(engine, ""))?;
        let numbered = rest.strip_prefix("tile").and_then(|rest| rest.split_once('.'));
        let part = numbered.filter(|(number, _)| number.parse::<u32>().is_ok()).map_or(rest, |(_, part)| part);
        parts().any(|own| own == part).then_some(owner)
    })
}

/// All that one tile may have, or else the kit itself.
pub fn suffixes_of(engine: &str, tile: Option<usize>) -> impl Iterator<Item = String> {
    parts().map(move |part| suffix_of(engine, &(prefix_of_tile(tile) + &part)))
}
