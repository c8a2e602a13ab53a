"""Laying a site out in memory for the kernel, and choosing the precision."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import DTypeLike

from dfpfa.arrays import Bools, Floats
from dfpfa.design.allocation import Allocation
from dfpfa.design.compiled import gradient, kernel
from dfpfa.design.compiled.simd import REGISTER_BYTES
from dfpfa.design.powers import equal_per_user
from dfpfa.physics.channel import path_amplitude
from dfpfa.physics.geometry import reach
from dfpfa.physics.site import Site
from dfpfa.scenario import SPEED_OF_LIGHT

TILE_ANTENNAS = 1024  # a tile of one sub-band stays in the second-level cache


def _aligned(shape: tuple[int, ...], dtype: DTypeLike) -> Floats:
    """Zeros that start on a cache line."""
    size = int(np.prod(shape)) * np.dtype(dtype).itemsize
    raw = np.zeros(size + 64, dtype=np.uint8)
    skip = -raw.ctypes.data % 64
    return raw[skip : skip + size].view(dtype).reshape(shape)


def _padded(count: int, dtype: DTypeLike) -> int:
    lanes = REGISTER_BYTES // np.dtype(dtype).itemsize
    return -(-count // lanes) * lanes


class CompiledRate:
    """The line-of-sight, zero-forcing, equal-power sum rate as a function of the moves."""

    def __init__(
        self, site: Site, allocation: Allocation, switches: Bools, true_time_delay: bool
    ) -> None:
        scenario, band, served = site.scenario, site.spectrum, allocation.served
        used, sizes = np.unique(allocation.subband, return_counts=True)
        user_range = np.linalg.norm(site.users, axis=1)
        amplitude = path_amplitude(
            user_range[served],
            band.subcarrier_hz[allocation.subband],
            band.absorption_per_m[allocation.subband],
        )
        power_w = equal_per_user(served, amplitude, scenario.transmit_power_w)
        step_hz = np.full(len(used), scenario.subcarrier_bandwidth_hz)
        hertz = np.column_stack([band.subcarrier_hz[used, 0], step_hz, band.centre_hz[used]])
        self.job = kernel.Job(
            nominal=np.vstack([site.layout.centres, site.users]),
            subarrays=len(site.layout.centres),
            first_chain=np.append(0, np.cumsum(sizes)),
            centre=np.ascontiguousarray(allocation.centre),
            served=np.ascontiguousarray(served),
            phase_slope=-hertz / SPEED_OF_LIGHT,
            half_absorption=band.absorption_per_m[used] / 2,
            snr=np.ascontiguousarray(power_w / scenario.noise_w * amplitude**2),
            user_range=user_range,
            true_time_delay=bool(true_time_delay),
        )
        self._elements, self._switches = site.layout.elements, switches
        self._chains = int(sizes.max())
        self._links = self._chains * served.shape[1]
        columns = _padded(self._chains + 1, np.float64)  # a block of two beams may overhang by one
        self.matrices = kernel.Matrices(
            effective=_aligned((self._links, 2, columns), np.float64),
            gram=_aligned((self._links, 2, columns), np.float64),
            augmented=_aligned((self._chains, 2, 2 * columns), np.float64),
            norms=_aligned((2, columns), np.float64),
        )
        self.bit_rate_per_nat = scenario.subcarrier_bandwidth_hz / np.log(2)

        travel = 2 * np.linalg.norm(reach(scenario), axis=1).max()
        radius = np.linalg.norm(site.antennas, axis=1).max() + travel
        # The kernel expands the absorption across the array to second order.
        self._usable = radius * self.job.half_absorption.max() < 0.02
        # float32 holds the path differences in a subarray only while they are short.
        size = np.linalg.norm(site.layout.elements, axis=1).max()
        self._try_single = size < 20 * scenario.wavelength_m and site.distances.min() > 10 * size

    @cached_property
    def single(self) -> kernel.Buffers:
        """Working memory in float32."""
        return self._buffers(np.float32)

    @cached_property
    def double(self) -> kernel.Buffers:
        """Working memory in float64."""
        return self._buffers(np.float64)

    def _buffers(self, dtype: DTypeLike) -> kernel.Buffers:
        size, subarrays = len(self._elements), self.job.subarrays
        padded = _padded(size, dtype)
        x, _, z = self._elements.T
        elements = _aligned((3, padded), dtype)
        elements[:, :size] = x, z, x**2 + z**2
        switches = _aligned((len(self._switches), subarrays, padded), dtype)
        switches[..., :size] = self._switches.reshape(-1, subarrays, size)
        tile = min(max(TILE_ANTENNAS // padded, 1), subarrays)
        # One spare vector keeps the rows from falling on the same cache sets.
        stride = 2 * tile * padded + _padded(1, dtype)
        beams = self._links if self.job.true_time_delay else self._chains
        rows = _aligned((self._links, stride), dtype)
        scratch = _aligned((6, stride - tile * padded), dtype)
        return kernel.Buffers(
            elements, switches, rows, _aligned((beams, stride), dtype), scratch, tile
        )

    def __call__(self, moves: Floats) -> Floats:
        """Bit/s for `moves` (candidates, S + U, 3); NaN where the float64 path must decide."""
        nats = np.full((len(moves), len(self.job.phase_slope)), np.nan)
        if self._usable and self._try_single:
            kernel.band_rates(
                self.job, self.single, self.matrices, moves, kernel.SINGLE_LIMIT, nats
            )
            self._try_single = np.isnan(nats).mean() < 0.5
        if self._usable and np.isnan(nats).any():
            kernel.band_rates(
                self.job, self.double, self.matrices, moves, kernel.DOUBLE_LIMIT, nats
            )
        return self.bit_rate_per_nat * nats.sum(axis=1)

    def gradient_near(self, anchor: Floats) -> Callable[[Floats], Floats]:
        """The gradient of the local model round the moves `anchor`, in bit/s per metre.

        It is zero where the effective channel is singular.
        """
        buffers = self.single if self._try_single else self.double
        terms = gradient.subarray_terms(self.job, buffers, self.matrices, anchor)

        def gradient_at(moves: Floats) -> Floats:
            try:
                _, slope = gradient.rate_and_gradient(self.job, *terms, moves)
            except np.linalg.LinAlgError:
                return np.zeros_like(moves)
            return self.bit_rate_per_nat * np.where(np.isfinite(slope), slope, 0)

        return gradient_at
