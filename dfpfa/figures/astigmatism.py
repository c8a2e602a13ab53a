"""Pictures of Theorem 1: the two line foci, and where astigmatism costs gain."""

import numpy as np
from numpy.typing import ArrayLike

from dfpfa.arrays import Floats
from dfpfa.figures.style import RED, WIDE_IN, Plot, canvas, legend_below, styled
from dfpfa.physics.astigmatism import drifted_direction, focal_ranges, residual_gain
from dfpfa.physics.beam import beam_gain
from dfpfa.physics.geometry import layout, point_at
from dfpfa.scenario import Scenario


@styled
def line_foci(antennas: Floats, target: ArrayLike, centre_hz: float, frequency_hz: float) -> Plot:
    """Cuts across the drifted beam, from exact distances: at each focal range, and between."""
    axis = drifted_direction(target, centre_hz, frequency_hz)
    ranges = focal_ranges(target, centre_hz, frequency_hz)
    across = np.cross(axis, [0, 1, 0]) if axis[1] < 1 else np.array([0.0, 0, 1])
    across /= np.linalg.norm(across)
    within = np.cross(across, axis)
    cuts = {
        "Tangential focus": ranges.tangential,
        "Between": 2 / (1 / ranges.tangential + 1 / ranges.sagittal),
        "Sagittal focus": ranges.sagittal,
    }
    half = 1.4 * np.ptp(antennas) * abs(ranges.tangential / ranges.sagittal - 1) / 2 or 1e-3
    u, v = np.meshgrid(*[np.linspace(-half, half, 61)] * 2)
    offsets = u[..., None] * within + v[..., None] * across
    gains = [
        beam_gain(antennas, target, centre_hz, r * axis + offsets, frequency_hz)
        for r in cuts.values()
    ]
    figure, row = canvas(WIDE_IN, 2.15, ncols=3, sharey=True)
    for axes, (name, r), gain in zip(row, cuts.items(), gains, strict=True):
        image = axes.pcolormesh(
            1e3 * u, 1e3 * v, gain, shading="gouraud", vmin=0, vmax=np.max(gains)
        )
        axes.set(title=f"{name}\n{100 * r:.1f} cm", aspect="equal")
    row[0].set_ylabel("Across it (mm)")
    row[1].set_xlabel("Offset in the plane of incidence (mm)")
    figure.colorbar(image, ax=row, label="Gain", shrink=0.8)
    return Plot(figure)


@styled
def loss_map(scenario: Scenario) -> Plot:
    """The closed form's loss over range and offset, at the edge of the scenario's sector."""
    antennas, centre = layout(scenario).antennas(), scenario.carrier_hz
    sine = np.sin(np.radians(scenario.sector_deg / 2))
    ranges = np.geomspace(2 * np.ptp(antennas), 2 * scenario.max_range_m, 40)
    offsets = np.geomspace(1e-3, 0.2, 40)
    gain = [
        [residual_gain(antennas, point_at(r, sine), centre, centre * (1 + d)) for r in ranges]
        for d in offsets
    ]
    exponent = np.log10(np.clip(-10 * np.log10(np.maximum(gain, 1e-9)), 1e-6, 9.9))
    figure, axes = canvas(height=3.0)
    filled = axes.contourf(ranges, 100 * offsets, exponent, np.arange(-6, 2), cmap="cividis")
    axes.contour(ranges, 100 * offsets, exponent, [0], colors="black", linewidths=1.4)
    axes.plot([], [], "k", lw=1.4, label="1 dB")
    edge = 100 * (scenario.subband_bandwidth_hz - scenario.subcarrier_bandwidth_hz) / 2 / centre
    span = [scenario.min_range_m, scenario.max_range_m]
    axes.fill_between(
        span, 0.1, max(edge, 0.1), fc="none", ec=RED, hatch="////", label="This system"
    )
    axes.set(
        xscale="log",
        yscale="log",
        xlabel="Range (m)",
        ylabel="Offset above the centre frequency (%)",
    )
    figure.colorbar(filled, label="Loss at the peak (dB)", format="$10^{{{x:.0f}}}$")
    legend_below(figure)
    return Plot(figure)
