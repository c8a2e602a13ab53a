import numpy as np
import pytest
from scipy.spatial.distance import cdist, pdist
from scipy.stats import kstest

from dfpfa import InputError, Scenario
from dfpfa.physics.geometry import checked_users, distances, drop_points, layout, reach

WAVELENGTH = 299_792_458 / 300e9


@pytest.mark.parametrize(
    ("kind", "aperture", "spacing"),
    [("subarrays", 155, 0.5), ("sparse", 155, 5), ("compact", 15.5, 0.5)],
)
def test_layouts_have_their_aperture_and_spacing(kind, aperture, spacing):
    antennas = layout(Scenario(), kind).antennas() / WAVELENGTH
    assert antennas.shape == (1024, 3)
    assert np.ptp(antennas, axis=0) == pytest.approx([aperture, 0, aperture])
    assert antennas.mean(axis=0) == pytest.approx(0, abs=1e-9)
    assert pdist(antennas).min() == pytest.approx(spacing)


def test_an_uneven_sparse_array_is_uniform_over_the_subarrays_aperture():
    scenario = Scenario(antennas=72, subarrays_x=3, subarrays_z=2)
    sparse = layout(scenario, "sparse").antennas()
    assert np.ptp(sparse, axis=0) == pytest.approx(np.ptp(layout(scenario).antennas(), axis=0))
    assert np.ptp(np.diff(np.unique(sparse[:, 0].round(12)))) < 1e-11


def test_distances_agree_with_scipy():
    antennas, points = np.random.default_rng(0).normal(size=(2, 7, 3))
    assert distances(antennas, points) == pytest.approx(cdist(points, antennas))


def test_drops_are_uniform_and_nested():
    scenario = Scenario(array_height_m=3, height_spread_m=2)
    x, y, z = drop_points(scenario, 2000, np.random.default_rng(0)).T
    for values, low, width in (
        (np.hypot(x, y), 5, 10),
        (np.degrees(np.arctan2(x, y)), -60, 120),
        (z, -4, 2),
    ):
        assert kstest(values, "uniform", (low, width)).pvalue > 1e-3
    assert np.array_equal(drop_points(scenario, 5, np.random.default_rng(0))[:, 0], x[:5])


def test_reach_follows_the_movement_fields():
    half = reach(Scenario(users=2, movable_subarrays=3, user_travel_wavelengths=4)) / WAVELENGTH
    assert half == pytest.approx(np.array([[5, 0, 5]] * 3 + [[0, 0, 0]] * 13 + [[2, 2, 2]] * 2))


@pytest.mark.parametrize(
    ("users", "cause"),
    [
        ([[0, 0, 0]], "behind"),
        ([[0, 5, 0], [1, -2, 0]], r"users\[1\].*behind"),
        ([[0, np.nan, 0]], "finite"),
        ([[0, 5]], "shape"),
        ([[0, 5e4, 0]], "metres"),
        ("here", "numbers"),
        (np.ones((2001, 3)), "2000"),
    ],
)
def test_impossible_users_are_refused(users, cause):
    with pytest.raises(InputError, match=cause):
        checked_users(users, Scenario())
