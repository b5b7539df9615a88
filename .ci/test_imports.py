"""Files that other libraries wrote must give their heights back."""

import itertools

import numpy as np
import OpenEXR
import pytest
import rasterio
import rasterio.shutil
from importing import ROOT, UTM, Imported, clean, from_origin, ground, true_spacing, write
from PIL import Image
from rasterio.transform import Affine

REAL_GROUND = ROOT.parent / "shared/data/real-ground"
pytestmark = pytest.mark.filterwarnings("ignore::rasterio.errors.NotGeoreferencedWarning")


def test_big_tujunga(tmp_path):
    found = clean(tmp_path, REAL_GROUND / "big-tujunga.tif")
    heights = found.heights
    assert (heights.shape, found.spacing) == ((643, 1197), [30, 30])
    assert [heights.min(), heights.max()] == [315, 2295]
    assert [heights[0, 0], heights[-1, -1], heights[300, 600]] == [945, 872, 1201]


def test_grand_canyon(tmp_path):
    file = REAL_GROUND / "grand-canyon.terrarium.png"
    heights = clean(tmp_path, file, encoding="terrarium").heights
    assert heights.shape == (256, 256)
    assert [heights.min(), heights.max(), heights[0, 0]] == pytest.approx([715.168, 2488.953, 1796.125], abs=5e-4)
    assert '"encoding": "terrarium"' in Imported(tmp_path, file).said
    assert '"encoding": "terrarium"' in Imported(tmp_path, file, encoding="terrain_rgb").said


@pytest.mark.parametrize(
    "dtype", ["uint8", "int8", "int16", "uint16", "int32", "uint32", "int64", "float32", "float64"]
)
@pytest.mark.parametrize("compress", ["none", "lzw", "deflate", "packbits", "zstd"])
def test_geotiff(tmp_path, dtype, compress):
    heights = (ground() - (0 if dtype.startswith("u") else 900)) / (8 if dtype.endswith("int8") else 1)
    heights = heights.astype(dtype)
    predictors = [1] if compress in ("none", "packbits") else [1, 2, 3] if dtype.startswith("f") else [1, 2]
    layouts = [{"blockysize": 7}, {"tiled": True, "blockxsize": 32, "blockysize": 16, "bigtiff": "yes"}]
    for predictor, layout, endianness in itertools.product(predictors, layouts, ["little", "big"]):
        options = {"compress": compress, "predictor": predictor, "endianness": endianness, **layout}
        found = clean(tmp_path, write(tmp_path / "a.tif", heights, **UTM, **options))
        assert np.array_equal(found.heights, heights.astype("f4")), options
        assert found.spacing == [30, 20]


@pytest.mark.parametrize("interleave", ["pixel", "band"])
@pytest.mark.parametrize("compress", ["lzw", "zstd"])
@pytest.mark.parametrize("tiled", [False, True])
@pytest.mark.parametrize("count", [2, 5])
def test_bands(tmp_path, interleave, compress, tiled, count):
    bands = np.array([ground() * (band + 1) for band in range(count)], "f4")
    options = {"interleave": interleave, "compress": compress, "tiled": tiled, "blockxsize": 32, "blockysize": 16}
    file = write(tmp_path / "a.tif", bands, predictor=3, **UTM, **options)
    assert np.array_equal(clean(tmp_path, file).heights, bands[0])
    for channel, band in zip(["red", "green", "blue", "alpha"], bands, strict=False):
        assert np.array_equal(clean(tmp_path, file, channel=channel).heights, band)


def test_a_cloud_optimised_file_with_overviews_and_a_wrong_name(tmp_path):
    heights = ground(700, 600).astype("f4")
    rasterio.shutil.copy(write(tmp_path / "a.tif", heights, **UTM), tmp_path / "a.png", "COG", blocksize=256)
    assert np.array_equal(clean(tmp_path, tmp_path / "a.png").heights, heights)


def test_half_floats(tmp_path):
    heights = ground().astype("f2").astype("f4")
    assert np.array_equal(clean(tmp_path, write(tmp_path / "a.tif", heights, nbits=16, **UTM)).heights, heights)


@pytest.mark.parametrize(
    ("dtype", "mark"),
    [("i2", -32768), ("u2", 0), ("f4", -9999), ("f4", -3.4028234663852886e38), ("f4", np.nan), ("f8", -1.797e308)],
)
def test_holes_that_the_file_names_are_filled(tmp_path, dtype, mark):
    y, x = np.mgrid[:96, :128]
    slope = (100 + 3 * x + 2 * y).astype(dtype)
    holed = slope.copy()
    holed[32:64, 32:96] = holed[5, 7] = mark
    layout = {"tiled": True, "blockxsize": 32, "blockysize": 32, "sparse_ok": True}
    found = Imported(tmp_path, write(tmp_path / "a.tif", holed, nodata=mark, **UTM, **layout))
    assert "no data in 2049 of" in found.said
    assert np.abs(found.heights - slope).max() < 0.05


def test_scale_offset_and_feet(tmp_path):
    heights = ground().astype("i2")
    with rasterio.open(write(tmp_path / "a.tif", heights, **UTM), "r+") as file:
        file.scales, file.offsets = [0.1], [-50]
    assert np.allclose(clean(tmp_path, tmp_path / "a.tif").heights, heights * 0.1 - 50)
    in_feet = {"transform": from_origin(6.5e6, 1.8e6, 10, 10)}
    found = clean(tmp_path, write(tmp_path / "b.tif", heights, crs="EPSG:2229+6360", **in_feet))
    assert np.allclose(found.heights, heights * 0.3048006)
    assert found.spacing == pytest.approx([3.048006] * 2)
    assert "feet" in Imported(tmp_path, write(tmp_path / "c.tif", heights, crs="EPSG:2229", **in_feet)).said


@pytest.mark.parametrize(
    ("driver", "crs", "transform"),
    [
        ("GTiff", "EPSG:4326", from_origin(7.5, 61.0, 1 / 1200, 1 / 3600)),
        ("GTiff", "EPSG:3857", from_origin(850_000, 5_800_000, 38.2, 38.2)),
        ("GTiff", "EPSG:32611", Affine.translation(5e5, 4e6) @ Affine.rotation(20) @ Affine.scale(30, -10)),
        ("AAIGrid", "EPSG:4326", from_origin(-70.5, -33.0, 1 / 1200, 1 / 1200)),
        ("AAIGrid", "EPSG:32611", from_origin(5e5, 4e6, 0.5, 0.5)),
        ("AAIGrid", "EPSG:32611", from_origin(5e5, 4e6, 30, 20)),
    ],
)
def test_cells_are_measured_in_metres(tmp_path, driver, crs, transform):
    heights = ground().astype("f4")
    found = clean(tmp_path, write(tmp_path / "map", heights, driver, crs=crs, transform=transform))
    assert np.array_equal(found.heights, heights)
    assert found.spacing == pytest.approx(true_spacing(crs, transform, (83, 50)), rel=0.004)


def test_a_map_with_south_on_top_is_pointed_out(tmp_path):
    file = write(tmp_path / "a.tif", ground(), crs="EPSG:32611", transform=Affine(30, 0, 5e5, 0, 30, 4e6))
    assert "flip_y" in Imported(tmp_path, file).said
    assert np.array_equal(clean(tmp_path, file, flip_y=True).heights, ground()[::-1].astype("f4"))


@pytest.mark.parametrize(("compress", "name"), [("lerc", "LERC"), ("lzma", "LZMA"), ("jpeg", "JPEG")])
def test_other_compressions_are_named(tmp_path, compress, name):
    found = Imported(tmp_path, write(tmp_path / "a.tif", (ground() / 8).astype("u1"), compress=compress, **UTM))
    assert found.status == 2 and f"{name} compression" in found.said


def test_srtm(tmp_path):
    heights = (ground(1201, 1201) - 300).astype("i2")
    transform = from_origin(-71 - 0.5 / 1200, -33 + 0.5 / 1200, 1 / 1200, 1 / 1200)
    source = write(tmp_path / "a.tif", heights, crs="EPSG:4326", transform=transform)
    rasterio.shutil.copy(source, tmp_path / "S34W071.hgt", "SRTMHGT")
    found = clean(tmp_path, tmp_path / "S34W071.hgt")
    assert np.array_equal(found.heights, heights)
    assert found.spacing == pytest.approx(true_spacing("EPSG:4326", transform, (1201, 1201)), rel=1e-4)


@pytest.mark.parametrize(("name", "dtype"), [("a.raw", "u1"), ("a.raw", "u2"), ("a.r16", "u2"), ("a.r32", "f4")])
def test_raw(tmp_path, name, dtype):
    heights = (ground(64, 64) / (8 if dtype == "u1" else 1)).astype(dtype)
    scale = {} if dtype == "f4" else {"max": int(np.iinfo(dtype).max)}
    file = write(tmp_path / name, heights, "ENVI")
    assert np.array_equal(clean(tmp_path, file, **scale).heights, heights)
    if dtype != "u1":
        heights.byteswap().tofile(file)
        assert '"byte_order": "big"' in Imported(tmp_path, file).said
        assert np.array_equal(clean(tmp_path, file, byte_order="big", **scale).heights, heights)


@pytest.mark.parametrize("compression", ["NO", "RLE", "ZIP", "ZIPS", "PIZ"])
@pytest.mark.parametrize("dtype", ["f2", "f4"])
@pytest.mark.parametrize("names", [["Y"], ["R"], ["height"], ["R", "G", "B"], ["A", "B", "G", "R"]])
def test_exr(tmp_path, compression, dtype, names):
    heights = (ground() - 500).astype(dtype)
    channels = {name: np.ones_like(heights) if name in "ABG" else heights for name in names}
    header = {"compression": getattr(OpenEXR, f"{compression}_COMPRESSION")}
    OpenEXR.File(header, channels).write(str(tmp_path / "a.exr"))
    assert np.array_equal(clean(tmp_path, tmp_path / "a.exr").heights, heights)


@pytest.mark.parametrize("mode", ["L", "RGB"])
@pytest.mark.parametrize("progressive", [False, True])
def test_jpeg(tmp_path, mode, progressive):
    file = tmp_path / "a.jpg"
    Image.fromarray((ground() / 8).astype("u1")).convert(mode).save(file, quality=90, progressive=progressive)
    assert np.abs(clean(tmp_path, file).heights - np.array(Image.open(file).convert("L"))).max() <= 1
    whole = file.read_bytes()
    for share in [0.6, 0.75, 0.9, 0.98]:
        file.write_bytes(whole[: int(len(whole) * share)])
        assert "cut short" in Imported(tmp_path, file).said, share


def test_a_plain_16_bit_tiff_is_a_picture(tmp_path):
    shades = (ground() * 30).astype("u2")
    Image.fromarray(shades).save(tmp_path / "a.tif", compression="tiff_lzw")
    assert np.allclose(clean(tmp_path, tmp_path / "a.tif", min=-10, max=90).heights, shades / 655.35 - 10, atol=1e-4)


@pytest.mark.parametrize("name", ["a.png", "a.tif"])
def test_terrain_rgb_and_alpha(tmp_path, name):
    tenths = np.round((ground() + 10_000) * 10).astype("u4")
    Image.fromarray(np.dstack([tenths >> 16, tenths >> 8, tenths]).astype("u1")).save(tmp_path / name)
    assert '"encoding": "terrain_rgb"' in Imported(tmp_path, tmp_path / name).said
    assert np.abs(clean(tmp_path, tmp_path / name, encoding="terrain_rgb").heights - ground()).max() < 0.051

    shades = (ground() / 8).astype("u1")
    for colours in (1, 3):
        Image.fromarray(np.dstack([np.full_like(shades, 255)] * colours + [shades])).save(tmp_path / name)
        assert '"channel": "alpha"' in Imported(tmp_path, tmp_path / name).said
        assert np.array_equal(clean(tmp_path, tmp_path / name, channel="alpha").heights, shades)
