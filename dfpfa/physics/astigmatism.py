"""Theorem 1 in closed form: where a beam goes when its frequency is not the one it was focused at.

All of it is second order in the aperture over the range. The target is at range r, with direction
cosines a and b to the x and z axes; s² = a² + b² and η = f_c / f_m.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from dfpfa.arrays import Floats
from dfpfa.errors import InputError
from dfpfa.physics.geometry import point_at
from dfpfa.scenario import SPEED_OF_LIGHT


class FocalRanges(NamedTuple):
    """Ranges in metres at which the wavefront's curvature is matched along one aperture axis.

    `x` and `z` are the paper's. `tangential` (in the plane of incidence) and `sagittal` (across
    it) are the principal ones, where the beam narrows to a line.
    """

    x: float
    z: float
    tangential: float
    sagittal: float


def range_and_cosines(target: ArrayLike) -> tuple[float, float, float]:
    """r, a and b of a point in front of the array."""
    point = np.asarray(target, dtype=float)
    if point.shape != (3,) or not np.isfinite(point).all() or point[1] <= 0:
        raise InputError(f"target: must be a finite x, y, z with y > 0, not {point.tolist()}")
    r = float(np.linalg.norm(point))
    return r, float(point[0] / r), float(point[2] / r)


def drifted_direction(target: ArrayLike, centre_hz: float, frequency_hz: float) -> Floats:
    """The unit vector with direction cosines η a and η b, along which the main beam leaves."""
    _, a, b = range_and_cosines(target)
    eta = centre_hz / frequency_hz
    if eta * np.hypot(a, b) >= 1:
        raise InputError(
            f"frequency_hz: at {frequency_hz:g} Hz the main beam has no real direction (η s ≥ 1)"
        )
    return point_at(1.0, eta * a, eta * b)


def focal_ranges(target: ArrayLike, centre_hz: float, frequency_hz: float) -> FocalRanges:
    """(r / η)(1 - η² q²) / (1 - q²), for q = a, b, s and 0 in turn."""
    drifted_direction(target, centre_hz, frequency_hz)  # refuses η s ≥ 1
    r, a, b = range_and_cosines(target)
    eta = centre_hz / frequency_hz
    squares = a**2, b**2, a**2 + b**2, 0
    return FocalRanges(*(r / eta * (1 - eta**2 * q2) / (1 - q2) for q2 in squares))


def residual_gain(
    antennas: Floats, target: ArrayLike, centre_hz: float, frequency_hz: float
) -> float:
    """The peak gain that astigmatism leaves, exp(-σ²), for a centred, symmetric aperture.

    σ² is the variance over the antennas of the phase that no range can remove. With t and u their
    coordinates in and across the plane of incidence, T = (1 - η² s²) t² and U = u²,

        σ² = (π f_m / c)² (1 / r_t - 1 / r_s)² (Var T Var U - Cov(T, U)²) / Var(T + U).

    The exponential is good while the gain stays above about one half, and too low beyond.
    """
    ranges = focal_ranges(target, centre_hz, frequency_hz)
    _, a, b = range_and_cosines(target)
    along = np.exp(-1j * np.arctan2(b, a)) * (antennas[:, 0] + 1j * antennas[:, 2])
    foreshortening = 1 - (centre_hz / frequency_hz) ** 2 * (a**2 + b**2)
    covariance = np.cov(foreshortening * along.real**2, along.imag**2, bias=True)
    mismatch = np.pi * frequency_hz / SPEED_OF_LIGHT * (1 / ranges.tangential - 1 / ranges.sagittal)
    spread = np.linalg.det(covariance) / covariance.sum() if covariance.sum() else 0.0
    return float(np.exp(-(mismatch**2) * spread))
