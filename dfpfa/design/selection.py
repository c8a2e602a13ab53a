"""Which antennas each RF chain is switched to."""

import numpy as np

from dfpfa.arrays import Bools
from dfpfa.design.allocation import Allocation
from dfpfa.physics.site import Site


def nearest_antennas(site: Site, allocation: Allocation) -> Bools:
    """The paper's selection, (G, N): nearest first, until ζ reaches `selection_threshold`.

    ζ is the connected share of the summed channel amplitude to the group's centre. Distances are
    compared to the nanometre, so that mirror-image antennas tie and the lower index goes first.
    """
    distance = site.distances[allocation.centre]
    order = np.argsort(np.round(distance, 9), axis=1, kind="stable")
    ranked = np.take_along_axis(distance, order, axis=1)
    absorption = site.spectrum.centre_absorption_per_m[allocation.subband, None]
    amplitude = np.exp(-absorption / 2 * (ranked - ranked[:, :1])) / ranked
    kept = np.cumsum(amplitude, axis=1)
    short = kept < site.scenario.selection_threshold * kept[:, -1:]
    return np.argsort(order, axis=1) <= short.sum(axis=1, keepdims=True)
