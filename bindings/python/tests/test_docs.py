"""Runs the Python examples of the documentation."""

import re
import shutil
import textwrap

import pytest
from support import ROOT, SAMPLE, cloud, write_composite, write_tile
from test_tileset import document, node

import pnts

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
EXAMPLES = [
    pytest.param(code, id=f"{page.name}-{number}")
    for page in PAGES
    for number, code in enumerate(re.findall(r"```python\n(.*?)```", page.read_text(), re.DOTALL))
]


@pytest.mark.parametrize("code", EXAMPLES)
def test_example(code, tmp_path, monkeypatch, serve):
    """Each runs alone, in a folder with the files that the examples name, and a server of it."""
    (tmp_path / "examples").mkdir()
    for name in ("examples/sample.pnts", "tile.pnts"):
        shutil.copy(SAMPLE, tmp_path / name)
    (tmp_path / "tiles.cmpt").write_bytes(write_composite(SAMPLE.read_bytes()))
    (tmp_path / "root.pnts").write_bytes(write_tile(POSITION=cloud(100)))
    (tmp_path / "tileset.json").write_bytes(document(node("root.pnts", refine="ADD")))
    center = pnts.from_geodetic([4.9, 52.37, 10]).tolist()
    (tmp_path / "city").mkdir()
    points = write_tile({"Intensity": list(range(100))}, POSITION=cloud(100), RTC_CENTER=center)
    (tmp_path / "city/root.pnts").write_bytes(points)
    root = node("root.pnts", refine="ADD", boundingVolume={"sphere": [*center, 2]})
    (tmp_path / "city/tileset.json").write_bytes(document(root))
    monkeypatch.chdir(tmp_path)
    url = serve(folder=tmp_path / "city").url
    exec(re.sub(r"https://[^\"]*", f"{url}/tileset.json", textwrap.dedent(code)), {})


def test_the_manual_names_everything_public():
    manual = (ROOT / "docs/python.md").read_text()
    kinds = (
        pnts.Tile,
        pnts.Tileset,
        pnts.Selector,
        pnts.Frame,
        pnts.Stream,
        pnts.Loader,
        pnts.Style,
    )
    members = [name for kind in kinds for name in dir(kind)]
    names = [name for name in (*pnts.__all__, *members) if not name.startswith("_")]
    assert [name for name in names if not re.search(rf"[`.]{name}\b", manual)] == []
    assert EXAMPLES
