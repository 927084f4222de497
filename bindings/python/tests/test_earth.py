"""Longitude, latitude and height."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import fails
from test_tileset import document, node

import pnts


def test_the_ellipsoid_is_wgs_84() -> None:
    places = [[0, 0, 0], [90, 0, 10], [0, -90, 0]]
    xyz = [[6378137, 0, 0], [0, 6378147, 0], [0, 0, -6356752.314245]]
    assert_allclose(pnts.from_geodetic(places), xyz, rtol=0, atol=1e-6)
    assert_allclose(pnts.to_geodetic(xyz), places, rtol=0, atol=1e-6)
    assert pnts.from_geodetic(places[0]).shape == pnts.to_geodetic(xyz[0]).shape == (3,)
    assert pnts.to_geodetic(np.empty((0, 3))).shape == (0, 3)


def test_an_array_of_any_layout_gives_what_its_rows_do() -> None:
    places = np.random.default_rng(1).uniform([-180, -90, -500], [180, 90, 9000], (200, 3))
    xyz = np.asfortranarray(pnts.from_geodetic(places[::-1])[::-1])
    for found in (pnts.to_geodetic(xyz), np.array([pnts.to_geodetic(row) for row in xyz])):
        assert_allclose(found[:, :2], places[:, :2], rtol=0, atol=1e-11)
        assert_allclose(found[:, 2], places[:, 2], rtol=0, atol=1e-6)


@pytest.mark.parametrize("bad", [[1, 2, 3], [0, 0, 0], [np.nan, 0, 7e6], [np.inf, 0, 0]])
def test_what_has_no_place_is_refused(bad: list[float]) -> None:
    for positions in (bad, [[7e6, 0, 0], bad]):
        with fails("invalid_argument"):
            pnts.to_geodetic(positions)


def test_bad_places_are_refused() -> None:
    with fails("invalid_argument", "latitude"):
        pnts.from_geodetic([0, 91, 0])
    with fails("invalid_argument", r"shape \(2,\)"):
        pnts.from_geodetic([0, 0])


def test_the_earth_rule() -> None:
    assert pnts.is_earth_centered(pnts.from_geodetic([4.9, 52.4, 0]))
    assert not pnts.is_earth_centered([500_000, 6_358_000, 30])  # UTM, on the ellipsoid by chance
    region = {"region": [0, 0, 1e-4, 1e-4, 0, 10]}
    assert pnts.Tileset(document(node("a.pnts", boundingVolume=region))).is_earth_centered()
    assert not pnts.Tileset(document(node("a.pnts"))).is_earth_centered()
