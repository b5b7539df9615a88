"""Seas, masks, units and places: what a file says of itself must be understood, or pointed out."""

import gzip
import zipfile

import numpy as np
import OpenEXR
import pytest
import rasterio
import rasterio.merge
import rasterio.shutil
from importing import ROOT, UTM, Imported, clean, from_origin, ground, true_spacing, write
from PIL import Image
from rasterio.transform import Affine
from scipy import ndimage

CASES = ROOT.parent / "shared/data/import-cases"
SIZE = (83, 50)
pytestmark = pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")


@pytest.mark.parametrize(
    "stage", ["landscape", "erode", "hydraulic_erosion", "fluvial_erosion", "rivers", "fill_depressions"]
)
def test_a_flat_sea_stays_sea(tmp_path, stage):
    found = Imported(tmp_path, CASES / "flat-sea.asc", job={"width": 257}, then=[stage])
    assert (found.heights <= 0).mean() == pytest.approx(0.47, abs=0.03)


def test_enlarging_makes_no_islets(tmp_path):
    assert ndimage.label(Imported(tmp_path, CASES / "one-peak.asc", job={"width": 65}).heights > 0)[1] == 1


def test_a_sea_without_data(tmp_path):
    assert '"holes": "sea"' in Imported(tmp_path, CASES / "no-data-sea.asc").said
    assert (clean(tmp_path, CASES / "no-data-sea.asc", holes="sea").heights <= 0).mean() == 0.5


@pytest.mark.parametrize(
    ("name", "keys", "lowest", "highest", "hint"),
    [
        ("mask-band.tif", {"holes": "fill"}, 500, 890, "no data in 20 of"),
        ("floats.raw", {}, 500, 795.5, ""),
        ("signed.raw", {"signed": True}, -200, 102, '"signed": true'),
        ("named-channels.exr", {}, 500, 890, ""),
        ("world-file.tif", {"units": "metres"}, 500, 890, '"units"'),
    ],
)
def test_the_heights_of_reported_files(tmp_path, name, keys, lowest, highest, hint):
    heights = clean(tmp_path, CASES / name, **keys).heights
    assert [heights.min(), heights.max()] == pytest.approx([lowest, highest], abs=0.5)
    assert hint in Imported(tmp_path, CASES / name).said


@pytest.mark.parametrize(
    ("name", "metres"), [("feet.tif", 3.048), ("esri-mercator.tif", 15), ("mars.tif", 593), ("world-file.tif", 30)]
)
def test_the_cells_of_reported_files(tmp_path, name, metres):
    assert Imported(tmp_path, CASES / name).spacing == pytest.approx([metres] * 2, rel=0.005)


@pytest.mark.parametrize("kind", ["internal", "beside", "alpha"])
@pytest.mark.parametrize("layout", [{}, {"tiled": True, "blockxsize": 32, "blockysize": 16, "compress": "deflate"}])
@pytest.mark.parametrize("dtype", ["u2", "f4"])
def test_masks_mark_holes(tmp_path, kind, layout, dtype):
    is_hole = np.zeros(SIZE[::-1], bool)
    is_hole[10:37, 29:45] = is_hole[-1, -1] = True
    heights, mask = np.where(is_hole, 7, ground()).astype(dtype), np.where(is_hole, 0, 255)
    if kind == "alpha":
        write(tmp_path / "a.tif", np.array([heights, mask], dtype), alpha="yes", **UTM, **layout)
    else:
        with (
            rasterio.Env(GDAL_TIFF_INTERNAL_MASK=kind == "internal"),
            rasterio.open(write(tmp_path / "a.tif", heights, **UTM, **layout), "r+") as file,
        ):
            file.write_mask(mask.astype("u1"))
            file.build_overviews([2])
    assert np.array_equal(clean(tmp_path, tmp_path / "a.tif", holes="sea").heights, np.where(is_hole, 0, heights))


@pytest.mark.parametrize(
    "flavour",
    [{"geotiff_version": "1.0"}, {"geotiff_version": "1.1"}, {"geotiff_keys_flavor": "ESRI_PE"}, "prj", "xml"],
)
@pytest.mark.parametrize(
    ("crs", "transform"),
    [
        ("EPSG:2229", from_origin(6.5e6, 1.8e6, 10, 10)),
        ("EPSG:2222", from_origin(7e5, 9e5, 10, 10)),
        ("EPSG:2229+5703", from_origin(6.5e6, 1.8e6, 10, 10)),
        ("EPSG:26911+6360", from_origin(5e5, 4e6, 10, 10)),
        ("EPSG:27700", from_origin(4e5, 3e5, 50, 50)),
        ("+proj=utm +zone=11 +datum=WGS84 +units=km", from_origin(500, 4000, 0.03, 0.02)),
        ("EPSG:3857", from_origin(850_000, 8_400_000, 30, 30)),
        ("EPSG:3395", from_origin(850_000, -8_400_000, 30, 30)),
        ("+proj=merc +lat_ts=41 +datum=WGS84", from_origin(0, 6e6, 30, 30)),
        ("EPSG:4087", from_origin(850_000, 6_000_000, 30, 30)),
        ("EPSG:4326", from_origin(7.5, 61.0, 1 / 1200, 1 / 3600)),
        ("EPSG:4269+5703", from_origin(-110, 40, 1 / 3600, 1 / 3600)),
        ("EPSG:4807", from_origin(1, 50, 0.001, 0.001)),
    ],
)
def test_coordinate_systems(tmp_path, flavour, crs, transform):
    options = {"prj": {"driver": "AAIGrid"}, "xml": {"profile": "BASELINE"}}.get(str(flavour), flavour)
    found = clean(tmp_path, write(tmp_path / "a.map", ground(), crs=crs, transform=transform, **options), units="m")
    assert found.spacing == pytest.approx(true_spacing(crs, transform, SIZE), rel=0.005)


@pytest.mark.parametrize("driver", ["GTiff", "AAIGrid"])
@pytest.mark.parametrize(("crs", "radius"), [("IAU_2015:49900", 3_396_190), ("+proj=longlat +R=1737400", 1_737_400)])
def test_other_planets(tmp_path, driver, crs, radius):
    file = write(tmp_path / "a.map", ground(), driver, crs=crs, transform=from_origin(10, 60.25, 0.01, 0.01))
    assert clean(tmp_path, file).spacing == pytest.approx(radius * np.radians([0.005, 0.01]), rel=1e-3)


def test_what_is_not_understood_is_pointed_out_if_it_sizes_the_world(tmp_path):
    in_degrees = from_origin(7.5, 61.0, 1 / 1200, 1 / 3600)
    found = Imported(tmp_path, write(tmp_path / "a.tif", ground(), transform=in_degrees))
    assert found.spacing == pytest.approx(true_spacing("EPSG:4326", in_degrees, SIZE), rel=1e-3)
    assert "taken as degrees" in found.said and "world.size" in found.said
    clean(tmp_path, tmp_path / "a.tif", job={"world": {"size": [100, 100]}})
    file = write(tmp_path / "b.tif", ground(), crs="ESRI:54030", transform=from_origin(1e7, 7e6, 30, 30))
    assert "not known to keep lengths" in Imported(tmp_path, file).said
    write(tmp_path / "c.asc", ground(), "AAIGrid", **UTM).with_suffix(".prj").write_text("somewhere")
    assert 'c.prj" beside it is left out' in Imported(tmp_path, tmp_path / "c.asc").said


def test_a_map_with_east_on_the_left(tmp_path):
    file = write(tmp_path / "a.tif", ground(), crs="EPSG:32611", transform=Affine(-30, 0, 5e5, 0, -20, 4e6))
    assert "flip_x" in Imported(tmp_path, file).said
    found = clean(tmp_path, file, flip_x=True)
    assert np.array_equal(found.heights, ground()[:, ::-1].astype("f4")) and found.spacing == [30, 20]


@pytest.mark.parametrize(
    ("name", "options"),
    [("a.tif", {"profile": "BASELINE", "tfw": "yes"}), ("a.png", {"driver": "PNG", "worldfile": "yes"})],
)
def test_world_files(tmp_path, name, options):
    heights = ground().astype("u2")
    with rasterio.Env(GDAL_PAM_ENABLED=False):
        file = write(tmp_path / name, heights, transform=UTM["transform"], **options)
    assert '"units"' in Imported(tmp_path, file).said
    found = clean(tmp_path, file, units="metres")
    assert np.array_equal(found.heights, heights) and found.spacing == [30, 20]


def with_band(path, heights, **traits):
    with rasterio.open(write(path, heights, **UTM), "r+") as file:
        for name, values in traits.items():
            setattr(file, name, values)
    return path


@pytest.mark.parametrize(
    ("unit", "metres"),
    [("cm", 0.01), ("mm", 0.001), ("ft", 0.3048), ("Foot_US", 1200 / 3937), ("us-ft", 1200 / 3937), ("Meter", 1)],
)
def test_units_of_heights(tmp_path, unit, metres):
    file = with_band(tmp_path / "a.tif", ground(), units=[unit])
    assert np.allclose(clean(tmp_path, file).heights, ground() * metres, rtol=5e-7)
    assert np.allclose(clean(tmp_path, file, units="km", max=1e9).heights, ground() * 1000, rtol=5e-7)


def test_an_unknown_unit_is_pointed_out(tmp_path):
    said = Imported(tmp_path, with_band(tmp_path / "a.tif", ground(), units=["cubit"])).said
    assert "cubit" in said and '"units"' in said


def test_each_band_has_its_own_name_scale_and_unit(tmp_path):
    traits = {"scales": [2, 1, 1, 1, 0.5], "offsets": [9, 0, 0, 0, -3], "units": ["m", "m", "m", "m", "cm"]}
    file = with_band(tmp_path / "a.tif", np.array([ground()] * 5), descriptions=[*"abcd", "bed rock"], **traits)
    last = (ground() * 0.5 - 3) / 100
    for channel, heights in [(1, ground() * 2 + 9), ("green", ground()), (5, last), ("bed rock", last)]:
        assert np.allclose(clean(tmp_path, file, channel=channel).heights, heights)
    assert '"bed rock"' in Imported(tmp_path, file, channel=6).said


def test_depths(tmp_path):
    file = write(tmp_path / "a.tif", ground(), crs="EPSG:32611+5715", transform=UTM["transform"])
    assert np.allclose(clean(tmp_path, file).heights, -ground())
    assert np.allclose(clean(tmp_path, file, depths=False).heights, ground())
    file = with_band(tmp_path / "b.tif", ground(), descriptions=["Depth"])
    assert '"depths": true' in Imported(tmp_path, file).said
    assert np.allclose(clean(tmp_path, file, depths=True).heights, -ground())


@pytest.mark.parametrize(("others", "name"), [(["debris", "A"], "height"), (["AO.R", "AO.G"], "R"), (["A"], "Z")])
def test_exr_channels(tmp_path, others, name):
    heights = ground().astype("f4")
    OpenEXR.File({}, {name: heights} | {other: heights / 9 for other in others}).write(str(tmp_path / "a.exr"))
    assert np.array_equal(clean(tmp_path, tmp_path / "a.exr").heights, heights)
    assert np.array_equal(clean(tmp_path, tmp_path / "a.exr", channel=others[0]).heights, heights / 9)


def test_null_cells(tmp_path):
    (tmp_path / "a.asc").write_text("ncols 3\nnrows 1\ncellsize 30\nNODATA_value null\n4 null 6\n")
    assert clean(tmp_path, tmp_path / "a.asc", holes="sea").heights.tolist() == [[4, 0, 6]]


@pytest.mark.parametrize(
    ("dtype", "bits"), [("u1", 5), ("u2", 10), ("u2", 12), ("u2", 14), ("u4", 19), ("u4", 24), ("f4", 24)]
)
@pytest.mark.parametrize("endianness", ["little", "big"])
@pytest.mark.parametrize("layout", [{}, {"tiled": True, "blockxsize": 32, "blockysize": 16, "compress": "lzw"}])
def test_any_number_of_bits(tmp_path, dtype, bits, endianness, layout):
    heights = (ground() / 2048 * 2**bits).astype(dtype)
    file = write(tmp_path / "a.tif", heights, nbits=bits, endianness=endianness, **UTM, **layout)
    with rasterio.open(file) as written:
        assert np.array_equal(clean(tmp_path, file, max=1e9).heights, written.read(1))


@pytest.mark.parametrize("name", ["N60E007.hgt", "N60E007.hgt.gz", "N60E007.SRTMGL1.hgt.zip"])
def test_srtm_as_it_is_handed_out(tmp_path, name):
    heights = (ground(1801, 3601) / 4).astype("i2")
    transform = from_origin(7 - 0.5 / 1800, 61 + 0.5 / 3600, 1 / 1800, 1 / 3600)
    source = write(tmp_path / "a.tif", heights, crs="EPSG:4326", transform=transform)
    rasterio.shutil.copy(source, plain := tmp_path / "N60E007.hgt", "SRTMHGT")
    (tmp_path / "N60E007.hgt.gz").write_bytes(gzip.compress(plain.read_bytes(), 1))
    with zipfile.ZipFile(tmp_path / "N60E007.SRTMGL1.hgt.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.write(plain, plain.name)
    found = clean(tmp_path, tmp_path / name)
    assert np.array_equal(found.heights, heights)
    assert found.spacing == pytest.approx(true_spacing("EPSG:4326", transform, (1801, 3601)), rel=1e-3)


def test_archives(tmp_path):
    plain = write(tmp_path / "a.asc", ground().astype("i2"), "AAIGrid", crs="EPSG:2229", transform=UTM["transform"])
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.write(plain, "dem/a.asc")
        archive.write(tmp_path / "a.prj", "dem/a.prj")
    assert clean(tmp_path, tmp_path / "a.zip", units="m").spacing == pytest.approx([9.144018, 6.096012])
    with zipfile.ZipFile(tmp_path / "a.zip", "a") as archive:
        archive.write(plain, "b.asc")
    assert "several maps" in Imported(tmp_path, tmp_path / "a.zip").said
    whole = write(tmp_path / "b.tif", ground(), **UTM).read_bytes()
    (tmp_path / "b.gz").write_bytes(gzip.compress(whole[:9000]) + gzip.compress(whole[9000:]))
    assert np.array_equal(clean(tmp_path, tmp_path / "b.gz").heights, ground().astype("f4"))
    (tmp_path / "c.r16.gz").write_bytes(gzip.compress(bytes(1 << 24), 9) * 97)
    assert "1.5 GiB" in Imported(tmp_path, tmp_path / "c.r16.gz").said


@pytest.mark.parametrize("mode", ["1", "L", "P", "RGB", "RGBA", "GDAL"])
def test_bmp(tmp_path, mode):
    file, shades = tmp_path / "a.bmp", (ground() / 8).astype("u1")
    if mode == "GDAL":
        write(file, shades, "BMP")
    else:
        Image.fromarray(shades).convert(mode).save(file)
    assert np.array_equal(clean(tmp_path, file).heights, np.array(Image.open(file).convert("L")))


@pytest.mark.parametrize(
    ("dtype", "options"),
    [
        ("c8", {}),
        ("u1", {"compress": "ccittfax4", "nbits": 1}),
        ("i2", {"driver": "HFA"}),
        ("i2", {"driver": "GPKG"}),
        ("u1", {"driver": "GIF"}),
        ("u2", {"driver": "JP2OpenJPEG"}),
    ],
)
def test_a_sound_file_is_never_called_damaged(tmp_path, dtype, options):
    found = Imported(tmp_path, write(tmp_path / "a.tif", (ground() > 900).astype(dtype), **UTM, **options))
    assert found.status == 2 and "cannot be read" in found.said and "damaged" not in found.said


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
def test_tiles_are_joined_as_gdal_joins_them(tmp_path):
    step, heights, files = 1 / 1200, (ground(2401, 2401) / 4).astype("i2"), []
    for name, column, row in [("S01W001", 0, 1), ("N00E000", 1, 0), ("N00W001", 0, 0)]:
        tile = heights[1200 * row :, 1200 * column :][:1201, :1201]
        transform = from_origin(column - 1 - step / 2, 1 - row + step / 2, step, step)
        source = write(tmp_path / f"{name}.tif", tile, crs="EPSG:4326", transform=transform)
        rasterio.shutil.copy(source, tmp_path / f"{name}.hgt", "SRTMHGT")
        files.append(source.with_suffix(".hgt") if files else source)
    [joined], _ = rasterio.merge.merge(files, nodata=0)
    assert np.array_equal(clean(tmp_path, files, holes="sea").heights, joined)
    part = clean(tmp_path, files, crop={"x": 1100, "y": 40, "width": 300, "height": 200})
    assert np.array_equal(part.heights, heights[40:240, 1100:1400])
    assert part.spacing == pytest.approx(true_spacing("EPSG:4326", from_origin(0, 0.9, step, step), SIZE), rel=1e-4)
