//! Follows the tree on every level of several worlds.

use crate::nodes::{FLANKS, Nodes, ROOT, WAYS, grown};
use crate::view::level_for;
use crate::{Country, Design, Land, Rules, Uplift};
use heightmap_field::{Cache, HeightField, Monitor};
use heightmap_sheet::{Area, positions};

fn land(country: Country, side: f64, depth: f32, seed: u64) -> Land {
    let (monitor, cells) = (Monitor::default(), 65);
    let mut ground =
        HeightField { columns: cells, rows: cells, spacing: [side / 64.0; 2], heights: vec![0.0; cells * cells] };
    let (places, height) = (positions(&(0..65), side / 64.0), country.height_for(side) as f32);
    Uplift { country, size: [side; 2], height, seed }
        .fill(&places, &places, &mut ground.heights, monitor.whole())
        .unwrap();
    let rules = Rules {
        depth,
        lakes: 4,
        inflow: if country == Country::Valley { (10.0 * side * side) as f32 } else { 0.0 },
        seed,
        ..Rules::default()
    };
    Land::new(&ground, &Design::default(), &rules, monitor.whole()).unwrap()
}

fn lands() -> [Land; 5] {
    [
        land(Country::Mountains, 12_000.0, 0.6, 1),
        land(Country::Mountains, 30_000.0, 0.0, 2),
        land(Country::Valley, 16_000.0, 1.0, 3),
        land(Country::Continents, 500_000.0, 0.6, 4),
        land(Country::Continents, 40_000.0, 0.1, 5),
    ]
}

fn nodes(land: &Land, level: u32, area: &Area, cache: &Cache) -> Nodes {
    land.nodes(level, area, cache, Monitor::default().whole()).unwrap()
}

/// Cells of the base: a lake's or a sea's shore, the largest river on land, the summit and a corner.
fn places_of_interest(land: &Land) -> Vec<[i64; 2]> {
    let (base, pools) = (&land.base, land.pools.over(&land.base.area, 0));
    let is_wet = |index: usize| base.ceiling[index] < pools[index];
    let most = |key: &dyn Fn(usize) -> f32| (0..base.count()).max_by(|&a, &b| key(a).total_cmp(&key(b))).unwrap();
    let shore = most(&|index| if index > 0 && is_wet(index) && !is_wet(index - 1) { pools[index] } else { f32::MIN });
    let river = most(&|index| if is_wet(index) { 0.0 } else { base.catchment[index] });
    [shore, river, most(&|index| base.ground[index]), 0].map(|index| base.cell_of(index)).into()
}

fn for_each_window(mut check: impl FnMut(&Land, u32, &Area, &Cache)) {
    for land in lands() {
        let cache = Cache::new(200 << 20);
        for place in places_of_interest(&land) {
            for level in 0..=level_for(land.cell, [0.1; 2]) {
                check(&land, level, &grown(&place.map(|own| own << level..(own << level) + 1), 40), &cache);
            }
        }
    }
}

#[test]
fn every_node_drains_downhill_into_a_stream_no_smaller_until_the_sea_or_the_edge() {
    let mut followed = 0;
    for_each_window(|land, level, area, cache| {
        let nodes = nodes(land, level, area, cache);
        let inner = nodes.streams(|_, _| true);
        let mut is_sure: Vec<_> = (0..nodes.count()).map(|index| inner.binary_search(&index).is_err()).collect();
        for &index in &inner {
            let (way, cell) = (nodes.receiver[index], nodes.cell_of(index));
            assert!(nodes.ground[index].abs() < 1e4 && nodes.water[index].abs() < 1e4, "level {level}, {cell:?}");
            if way == ROOT {
                let of_base = cell.map(|own| own >> level);
                let is_beyond = (0..2).any(|axis| !grown(&land.base.area, -1)[axis].contains(&of_base[axis]));
                let is_in_sea = nodes.ceiling[index] < 0.0;
                assert!(is_beyond || is_in_sea, "a dead end on level {level}, at {cell:?}");
                is_sure[index] = true;
                continue;
            }
            let receiver = nodes.toward(index, way);
            assert!(nodes.water[receiver] <= nodes.water[index], "a climb on level {level}, at {cell:?}");
            assert!(nodes.catchment[receiver] >= nodes.catchment[index], "it shrinks on level {level}, at {cell:?}");
            if let Some(&[one, other]) = usize::from(way).checked_sub(4).map(|corner| &FLANKS[corner]) {
                let across = WAYS.iter().position(|&own| own == [-WAYS[one][0], WAYS[other][1]]).unwrap() as u8;
                let [one, other] = [one, other].map(|flank| nodes.receiver[nodes.toward(index, flank as u8)]);
                assert!(one != across && other != across ^ 1, "two streams cross on level {level}, at {cell:?}");
            }
            followed += 1;
        }
        for mut index in inner {
            let mut path = Vec::new();
            while !is_sure[index] {
                path.push(index);
                assert!(path.len() <= nodes.count(), "a ring on level {level}");
                index = nodes.toward(index, nodes.receiver[index]);
            }
            path.into_iter().for_each(|index| is_sure[index] = true);
        }
    });
    assert!(followed > 400_000, "{followed}");
}

#[test]
fn nodes_do_not_depend_on_anything_beyond_their_margin() {
    for_each_window(|land, level, area, cache| {
        if level > 0 {
            // With nothing to spare, and at an odd place, unlike the tiles.
            let (own, area) = (land.level(level), grown(area, -27));
            let alone = own.refine(nodes(land, level - 1, &own.parents_of(&area), cache), &land.pools).part(&area);
            assert!(
                format!("{alone:?}") == format!("{:?}", nodes(land, level, &area, cache)),
                "level {level}, {area:?}"
            );
        }
    });
}
