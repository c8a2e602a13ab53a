"""Focusing a beam, and the gain it has at other places and frequencies."""

import numpy as np
from numpy.typing import ArrayLike

from dfpfa.arrays import Bools, Complexes, Floats
from dfpfa.physics.channel import path_amplitude, response
from dfpfa.physics.geometry import distances, point_at
from dfpfa.scenario import SPEED_OF_LIGHT

HALF_POWER = 0.5


def focusing_vector(antennas: Floats, target: ArrayLike, frequency_hz: float) -> Complexes:
    """Unit-modulus weights w = a* (N,) that bring every antenna into phase at `target` (3,)."""
    return response(distances(antennas, np.asarray(target)), frequency_hz).conj()


def beam_gain(
    antennas: Floats, target: ArrayLike, centre_hz: float, points: ArrayLike, frequency_hz: float
) -> Floats:
    """Gain |a w / N|², from 0 to 1, at `points` (..., 3) and `frequency_hz`.

    Phase shifters focus the beam w on `target` at `centre_hz`. The result has shape (...).
    """
    weights = focusing_vector(antennas, target, centre_hz) / len(antennas)
    flat = np.reshape(points, (-1, 3))
    chunks = np.array_split(flat, 1 + len(flat) * len(antennas) // 2**18)  # bounds the memory
    sums = [response(distances(antennas, chunk), frequency_hz) @ weights for chunk in chunks]
    return np.abs(np.concatenate(sums)).reshape(np.shape(points)[:-1]) ** 2


def covered(
    antennas: Floats, target: ArrayLike, centre_hz: float, points: ArrayLike, subcarrier_hz: Floats
) -> Bools:
    """Whether each of `points` (..., 3) is in the 3 dB region of at least one subcarrier."""
    gains = [beam_gain(antennas, target, centre_hz, points, f) for f in subcarrier_hz]
    return np.max(gains, axis=0) >= HALF_POWER


def antenna_gains_db(antennas: Floats, user: ArrayLike, frequency_hz: float) -> Floats:
    """Each antenna's free-space power gain |α|² to `user`, (N,) in dB."""
    return 20 * np.log10(path_amplitude(distances(antennas, np.asarray(user)), frequency_hz))


def first_grating_lobe(
    antennas: Floats, range_m: float, frequency_hz: float, pitch_m: float
) -> float:
    """The highest gain round the first grating lobe that `pitch_m` gives a broadside beam."""
    sines = np.linspace(0.5, 1.5, 101) * SPEED_OF_LIGHT / frequency_hz / pitch_m
    target, points = point_at(range_m, 0), point_at(range_m, sines)
    return float(beam_gain(antennas, target, frequency_hz, points, frequency_hz).max())
