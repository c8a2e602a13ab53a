"""Molecular absorption by the line-by-line method of ITU-R P.676."""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from dfpfa.arrays import Floats
from dfpfa.scenario import Scenario

DB_PER_KM = 1e4 / np.log(10)
"""Attenuation in dB/km for an absorption coefficient of 1/m."""


def absorption_per_m(frequency_hz: ArrayLike, scenario: Scenario) -> Floats:
    """κ(f), shaped like `frequency_hz`: the scenario's air passes exp(-κ d) of the power."""
    frequencies = np.asarray(frequency_hz, dtype=float)
    if not scenario.absorption:
        return np.zeros_like(frequencies)
    air = scenario.dry_air_pressure_hpa, scenario.water_vapour_g_per_m3, scenario.temperature_k
    values = [_db_per_km(float(f), *air) for f in frequencies.ravel()]
    return np.reshape(values, frequencies.shape) / DB_PER_KM


@lru_cache(maxsize=65_536)
def _db_per_km(frequency_hz: float, pressure: float, vapour: float, temperature: float) -> float:
    with np.errstate():  # importing itur takes seconds and changes NumPy's error handling
        from itur.models import itu676

    return float(itu676.gamma_exact(frequency_hz / 1e9, pressure, vapour, temperature).value)
