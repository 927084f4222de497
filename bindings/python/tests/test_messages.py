"""No error, warning or repr holds a credential or a control character."""

import sys
from collections.abc import Callable
from pathlib import Path

import pytest
from support import B3DM, ROOT, cloud, run, write_composite, write_tile
from test_tileset import document, node

import pnts
from pnts import _shown

LOCATIONS = ROOT / "tests/data/locations.tsv"
CONTROLS = "\x1b[2J\n\x7f\x9b\u202e\u2066\u200b\u2028\U000e0041"
TILE = write_tile(POSITION=cloud(5))
# Each is a tileset's URI, and that of its content.
SOURCES = [
    ("https://example.com/tileset.json?access_token=SECRET", "a.pnts"),
    ("https://SECRET:SECRET@example.com/tileset.json", "a.pnts"),
    ("", "https://SECRET@example.com/a.pnts#SECRET"),
    ("", f"{CONTROLS}/a.pnts?key=SECRET"),
]
each_source = pytest.mark.parametrize(("base", "uri"), SOURCES)


def check(text: str) -> None:
    assert text.isprintable() and "SECRET" not in text, ascii(text)


def message_of(action: Callable[[], object]) -> str:
    """Checks an error and all that it is chained to, even where a traceback would hide that."""
    with pytest.raises(pnts.Error) as caught:
        action()
    error: BaseException | None = caught.value
    while error:
        check(f"{error} {error!r} {vars(error)}")
        error = error.__cause__ or error.__context__
    return str(caught.value)


@pytest.mark.parametrize(
    ("uri", "shown"),
    [
        *(line.split("\t") for line in LOCATIONS.read_text("utf-8").splitlines()),
        ("https://" + "t" * 5000 + "@host/a.pnts", "https://host/a.pnts"),
        ("a\n\x9b\u202e.pnts", r"a\n\x9b\u202e.pnts"),
        ("a" * 300, "a" * 200),
    ],
    ids=lambda text: ascii(text[:40]),
)
def test_what_is_shown_of_a_uri(uri: str, shown: str) -> None:
    assert _shown.uri(uri) == shown


@each_source
def test_what_load_adds(base: str, uri: str) -> None:
    tileset = pnts.Tileset(document(node(uri)), uri=base)
    (content,) = tileset.contents()
    assert "SECRET" in tileset.uri(content)
    for cut in (TILE[:100], write_composite(TILE[:100])):
        assert message_of(lambda cut=cut: tileset.load(content, cut)).endswith("a.pnts)")
    with pytest.warns(UserWarning, match=r"a\.pnts\)$") as caught:
        tileset.load(content, write_composite(B3DM, TILE))
    check(str(caught[0].message))
    check(repr(tileset))


@each_source
def test_what_the_library_says(base: str, uri: str) -> None:
    tileset = pnts.Tileset(document(node(uri, children=[node("b.pnts")])), uri=base or uri)
    content = next(tileset.contents())
    check(f"{tileset.warnings[0].message} {tileset.warnings!r}")
    message_of(lambda: tileset.load(content))
    message_of(lambda: tileset.load(content, B3DM))
    message_of(lambda: pnts.Tileset(b"{", uri=base or uri))


@pytest.mark.parametrize("kind", [pnts.Tile, pnts.Composite, pnts.Tileset, pnts.Style])
def test_a_url_given_as_a_path(kind: Callable[[str], object]) -> None:
    message_of(lambda: kind(f"https://SECRET:SECRET@example.com/{CONTROLS}?key=SECRET#SECRET"))


def test_text_that_cannot_be_encoded() -> None:
    uri = "https://example.com/\ud800?key=SECRET"
    assert "surrogate" in message_of(lambda: pnts.Tileset(b"{}", uri=uri))
    assert "surrogate" in message_of(lambda: pnts.Tile(uri))


def test_names_that_the_binding_quotes() -> None:
    tile = pnts.Tile(write_tile({CONTROLS: [1] * 5}, POSITION=cloud(5)))
    assert list(tile.properties) == [CONTROLS]
    check(f"{tile!r} {tile.properties!r} {tile.info!r}")
    for action in (
        lambda: tile.view(CONTROLS),
        lambda: tile.vertices([("position", "f4", 3)], defaults={CONTROLS: 0}),
        lambda: tile.vertices([(CONTROLS, "f4")], out=cloud(5)),
    ):
        assert r"\u202e" in message_of(action)


def test_what_a_style_quotes() -> None:
    tile = pnts.Tile(TILE)
    message_of(lambda: pnts.Style({"meta": {CONTROLS: CONTROLS}}))
    message_of(lambda: pnts.Style({}).meta(CONTROLS, tile, 0))
    (warning,) = pnts.Style({"show": f"${{feature['{CONTROLS}']}}"}).apply(tile).warnings
    check(warning.message)


def test_the_path_of_a_missing_library(tmp_path: Path) -> None:
    library = str(tmp_path / CONTROLS)
    said = run(sys.executable, "-c", "import pnts", check=False, PNTS_LIBRARY=library).stderr
    assert said.splitlines()[-1].startswith("ImportError: cannot load")
    check(said.replace("\n", ""))
