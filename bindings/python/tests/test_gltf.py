"""glTF points, alone and in tilesets, and implicit tiling."""

import base64
import json

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from support import fails, write_tile

import pnts

STORED = [[0, 0, 0], [1, 3, -2], [2, 6, -4]]
TURNED = [[0, 0, 0], [1, 2, 3], [2, 4, 6]]
COMPONENT_TYPES = {"uint8": 5121, "uint16": 5123, "float32": 5126}
KIND = {"type": "ENUM", "enumType": "kinds", "noData": "Unknown"}
KINDS = {"Unknown": 0, "Ground": 2, "Roof": 6}
SCHEMA = {
    "enums": {"kinds": {"values": [{"name": n, "value": v} for n, v in KINDS.items()]}},
    "classes": {
        "point": {
            "properties": {
                "kind": {"type": "ENUM", "enumType": "kinds"},
                "guess": KIND,
                "level": {"type": "SCALAR", "componentType": "FLOAT32", "noData": -1},
            }
        },
        "row": {
            "properties": {
                "name": {"type": "STRING"},
                "open": {"type": "BOOLEAN"},
                "use": KIND,
                "id": {"type": "SCALAR", "componentType": "UINT64", "noData": 0},
                "list": {"type": "SCALAR", "componentType": "UINT8", "array": True},
            }
        },
    },
}


def embed(data):
    return "data:;base64," + base64.b64encode(data).decode()


class Gltf:
    """Three coloured points with property attributes. `feature_ids` adds a table of two rows."""

    def __init__(self, feature_ids=None):
        self.buffer, self.views, self.accessors = b"", [], []
        arrays = {
            "POSITION": np.array(STORED, np.float32),
            "COLOR_0": np.array([[128, 0, 255, 255]] * 3, np.uint8),
            "_KIND": np.array([6, 2, 6], np.uint16),
            "_GUESS": np.array([0, 2, 0], np.uint16),
            "_LEVEL": np.array([1, -1, 3], np.float32),
            "_FEATURE_ID_0": np.array([1, 0, 1], np.uint8),
        }
        if not feature_ids:
            del arrays["_FEATURE_ID_0"]
        own = {name: {"attribute": f"_{name.upper()}"} for name in ["kind", "guess", "level"]}
        self.metadata = {
            "schema": SCHEMA,
            "propertyAttributes": [{"class": "point", "properties": own}],
        }
        self.primitive = {
            "mode": 0,
            "attributes": {name: self.accessor(array) for name, array in arrays.items()},
            "extensions": {"EXT_structural_metadata": {"propertyAttributes": [0]}},
        }
        self.accessors[1]["normalized"] = True
        if feature_ids:
            self.primitive["extensions"]["EXT_mesh_features"] = {"featureIds": feature_ids}
            table = {"class": "row", "count": 2, "properties": self.columns()}
            self.metadata["propertyTables"] = [table]

    def columns(self):
        offsets = self.view(np.array([0, 1, 3], np.uint32).tobytes())
        return {
            "name": {"values": self.view(b"abc"), "stringOffsets": offsets},
            "open": {"values": self.view(b"\x02")},
            "use": {"values": self.view(np.array([0, 6], np.uint16).tobytes())},
            "id": {"values": self.view(np.array([0, 2**60 + 1], np.uint64).tobytes())},
            "list": {"values": self.view(b"\1\2\3"), "arrayOffsets": offsets},
        }

    def view(self, data):
        self.views.append({"buffer": 0, "byteOffset": len(self.buffer), "byteLength": len(data)})
        self.buffer += data + bytes(-len(data) % 8)
        return len(self.views) - 1

    def accessor(self, array):
        shape = "SCALAR" if array.ndim == 1 else f"VEC{array.shape[1]}"
        layout = {"componentType": COMPONENT_TYPES[array.dtype.name], "type": shape, "count": 3}
        self.accessors.append({"bufferView": self.view(array.tobytes()), **layout})
        return len(self.accessors) - 1

    def text(self, uri=None):
        document = {
            "asset": {"version": "2.0"},
            "scenes": [{"nodes": [0]}],
            "nodes": [{"mesh": 0}],
            "meshes": [{"primitives": [self.primitive]}],
            "accessors": self.accessors,
            "bufferViews": self.views,
            "buffers": [{"byteLength": len(self.buffer), "uri": uri or embed(self.buffer)}],
            "extensions": {"EXT_structural_metadata": self.metadata},
        }
        return json.dumps(document).encode()


IDS = {"featureCount": 2, "attribute": 0}
ROWS = {
    "name": ["bc", "a", "bc"],
    "open": [True, False, True],
    "use": ["Roof", None, "Roof"],
    "id": [2**60 + 1, None, 2**60 + 1],
    "list": [[2, 3], [1], [2, 3]],
}


def write_tileset(folder, uri, asset=None, **more):
    root = {"boundingVolume": {"box": [0, 0, 0, 9, 0, 0, 0, 9, 0, 0, 0, 9]}, "refine": "ADD"}
    root |= {"geometricError": 1, "content": {"uri": uri}, **more}
    top = {"asset": {"version": "1.1", **(asset or {})}, "geometricError": 9, "root": root}
    (folder / "tileset.json").write_text(json.dumps(top))
    return folder / "tileset.json"


def test_a_gltf_reads_like_any_tile():
    tile = pnts.Tile(Gltf().text())
    assert repr(tile) == "<pnts.Tile of 3 points: position, color, 'kind', 'guess', 'level'>"
    assert tile.attributes == {"position": "POSITION", "color": "COLOR_0"}
    assert_array_equal(tile.origin + tile.positions(), TURNED)
    assert tile.colors()[0].tolist() == [188, 0, 255, 255]
    assert (tile.info.gltf, tile.info.meshopt, tile.info.feature_table_json) == (True, False, b"")
    assert not pnts.Tile(write_tile(POSITION=STORED)).info.gltf
    with fails("conversion"):
        tile.view("color")
    assert [inner.magic for inner in pnts.Composite(Gltf().text()).tiles] == ["pnts"]


def test_meshopt_is_reported():
    gltf = Gltf()
    # The header, no change in any of an element's 12 bytes, and a tail that ends in the first.
    stream = b"\xa0" + bytes(12 + 20) + np.array(STORED[1], np.float32).tobytes()
    compression = gltf.views[gltf.view(stream)] | {"byteStride": 12, "count": 3}
    gltf.views[0]["extensions"] = {"EXT_meshopt_compression": compression | {"mode": "ATTRIBUTES"}}
    tile = pnts.Tile(gltf.text())
    assert tile.info.meshopt
    assert_array_equal(tile.positions(), [TURNED[1]] * 3)


@pytest.mark.parametrize(("z_up", "srgb"), [(True, False), (False, True)])
def test_the_overrides(tmp_path, z_up, srgb):
    options = {"gltf_z_up": z_up, "gltf_srgb": srgb}
    tileset = pnts.Tileset(write_tileset(tmp_path, embed(Gltf().text())), **options)
    (content,) = tileset.contents()
    (loaded,) = tileset.load(content)
    placed = [(pnts.Tile(Gltf().text(), **options), np.eye(4))]
    for tile, transform in [*placed, (loaded, tileset.content(content).transform)]:
        assert_array_equal(tile.positions(transform), STORED if z_up else TURNED)
        assert tile.colors()[0, 0] == (128 if srgb else 188)


@pytest.mark.parametrize("feature_ids", [None, [IDS]])
def test_enums_are_names_unless_numbers_are_asked_for(feature_ids):
    tile = pnts.Tile(Gltf(feature_ids).text())
    info = tile.properties["kind"]
    assert (info.kind, info.dtype, info.by_point_only) == ("string", object, bool(feature_ids))
    assert tile.point_property("kind").tolist() == ["Roof", "Ground", "Roof"]
    assert tile.point_property("kind", first=1).tolist() == ["Ground", "Roof"]
    assert tile.point_property("kind", count=0).tolist() == []
    assert tile.point_property("kind", dtype=np.uint8).tolist() == [6, 2, 6]
    assert tile.vertices([("kind", "u2")])["kind"].tolist() == [6, 2, 6]
    assert tile.point_property("guess").tolist() == [None, "Ground", None]
    assert_array_equal(tile.point_property("guess", dtype=float), [np.nan, 2, np.nan])
    assert_array_equal(tile.point_property("level"), [1, np.nan, 3])


@pytest.mark.parametrize("earlier", [[], [{"featureCount": 3}]])
def test_a_table_gives_every_kind_of_value(earlier):
    tile = pnts.Tile(Gltf([*earlier, IDS | {"propertyTable": 0}]).text())
    assert tile.properties["name"].by_point_only == bool(earlier)
    assert {name: tile.point_property(name).tolist() for name in ROWS} == ROWS
    assert tile.point_property("open").dtype == bool
    if not earlier:
        assert tile.batch_property("use").tolist() == [None, "Roof"]


@pytest.mark.parametrize("buffer", [None, "points.bin"])
def test_load_reads_the_files_beside_a_local_gltf(tmp_path, monkeypatch, buffer):
    gltf, folder = Gltf(), tmp_path / "a b"
    folder.mkdir()
    (folder / "schema.json").write_text(json.dumps(gltf.metadata.pop("schema")))
    gltf.metadata["schemaUri"] = "schema.json"
    (folder / "points.bin").write_bytes(gltf.buffer)
    (folder / "é.gltf").write_bytes(gltf.text(buffer))
    write_tileset(tmp_path, "a b/é.gltf?v=1", {"gltfUpAxis": "Z"})

    monkeypatch.chdir(tmp_path)
    tileset = pnts.Tileset("tileset.json", gltf_srgb=True)
    monkeypatch.chdir(folder)
    (content,) = tileset.contents()
    (tile,) = tileset.load(content)
    assert (tile.point_property("kind")[0], tile.colors()[0, 0], tile.warnings) == ("Roof", 128, ())
    assert_array_equal(tile.positions(tileset.content(content).transform), STORED)

    # Nothing has vouched for the path of bytes that the caller brings.
    if buffer:
        with fails("unsupported", "points.bin"):
            tileset.load(content, gltf.text(buffer))
    else:
        assert tileset.load(content, gltf.text())[0].warnings[0].code == "schema_unread"


def write_implicit(folder, levels, contents):
    tiling = {"subdivisionScheme": "QUADTREE", "subtrees": {"uri": "subtree"}}
    tiling |= {"subtreeLevels": levels, "availableLevels": levels}
    subtree = {"tileAvailability": {"constant": 1}, "childSubtreeAvailability": {"constant": 0}}
    subtree["contentAvailability"] = [{"constant": contents}]
    (folder / "subtree").write_text(json.dumps(subtree))
    return pnts.Tileset(write_tileset(folder, "{level}.gltf?{x}{y}", implicitTiling=tiling))


def test_one_loop_walks_an_implicit_tree(tmp_path):
    for level in range(2):
        (tmp_path / f"{level}.gltf").write_bytes(Gltf().text())
    tileset = write_implicit(tmp_path, 2, contents=1)
    counts = [tile.point_count for content in tileset.contents() for tile in tileset.load(content)]
    assert counts == [3] * 5


def test_a_walk_that_is_cut_short_says_so(tmp_path):
    tileset = write_implicit(tmp_path, 30, contents=0)
    with pytest.warns(UserWarning, match="memory limit"):
        assert not any(tileset.load(content) for content in tileset.contents())
