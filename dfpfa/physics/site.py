"""An array, its users and the paths between them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from dfpfa.arrays import Complexes, Floats, Ints
from dfpfa.physics.channel import path_amplitude, response
from dfpfa.physics.geometry import Layout, distances
from dfpfa.physics.spectrum import Spectrum
from dfpfa.scenario import Scenario


@dataclass(frozen=True, eq=False)
class Scatterers:
    """P point scatterers for each user: `positions` (U, P, 3) and complex `gains` (U, P).

    A gain is relative to the amplitude of the user's unblocked line of sight.
    """

    positions: Floats
    gains: Complexes


@dataclass(frozen=True, eq=False)
class Site:
    """All that fixes the channel, whether as it is or as the base station believes it to be.

    `users` is (U, 3). `direct_gain` (U,) scales each line of sight's amplitude; None is all clear.
    In the methods, `users` holds indices of any shape, the frequency broadcasts against the
    result, and the result has one more axis than `users`, of length N.
    """

    scenario: Scenario
    spectrum: Spectrum
    layout: Layout
    users: Floats
    scatterers: Scatterers | None = None
    direct_gain: Floats | None = None

    @cached_property
    def antennas(self) -> Floats:
        """Antenna positions (N, 3)."""
        return self.layout.antennas()

    @cached_property
    def distances(self) -> Floats:
        """User-to-antenna distances (U, N)."""
        return distances(self.antennas, self.users)

    def moved(self, moves: Floats) -> Self:
        """The site after the subarrays, then the users, have made `moves` (S + U, 3)."""
        count = len(self.layout.centres)
        layout = Layout(self.layout.centres + moves[:count], self.layout.elements)
        return replace(self, layout=layout, users=self.users + moves[count:])

    def response(self, users: Ints, frequency_hz: Floats | float) -> Complexes:
        """The channel over its line-of-sight amplitude: the array response, in clear air."""
        total = response(self.distances[users], frequency_hz)
        if self.direct_gain is not None:
            total *= self.direct_gain[users][..., None]
        if self.scatterers is not None:
            for path in range(self.scatterers.gains.shape[1]):
                point = self.scatterers.positions[:, path]
                onward = np.linalg.norm(point - self.users, axis=1)[users][..., None]
                length = distances(self.antennas, point[users]) + onward
                gain = self.scatterers.gains[users, path][..., None]
                total += gain * response(length, frequency_hz)
        return total

    def channel(
        self, users: Ints, frequency_hz: Floats | float, absorption_per_m: Floats | float
    ) -> Complexes:
        """The channel rows h of `users`."""
        amplitude = path_amplitude(self.distances[users], frequency_hz, absorption_per_m)
        return amplitude * self.response(users, frequency_hz)

    def beams(self, users: Ints, frequency_hz: Floats | float) -> Complexes:
        """Unit-modulus weights that match the phase of each user's channel: a* in clear air."""
        weights = self.response(users, frequency_hz).conj()
        clear = self.scatterers is None and self.direct_gain is None
        return weights if clear else np.exp(1j * np.angle(weights))
