"""The hardware: the block diagram (Fig. 1), the array layouts, and where the watts go."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.patches import Circle, Ellipse, FancyBboxPatch, Rectangle

from dfpfa.figures import style
from dfpfa.figures.style import BLUE, GREY, RED, Plot, canvas, legend_below, styled
from dfpfa.physics.geometry import LayoutKind, layout
from dfpfa.scenario import Scenario
from dfpfa.study.power import DEVICES


@styled
def block_diagram() -> Plot:
    """Fig. 1: the signal's path from the baseband, at the bottom, to the users."""
    figure, axes = canvas(height=3.7)
    axes.set(xlim=(0, 100), ylim=(0, 106), aspect="equal")
    axes.set_axis_off()

    def box(x: float, y: float, width: float, height: float, text: str, colour: str) -> None:
        corner = (x - width / 2, y - height / 2)
        look: dict[str, Any] = {"ec": colour, "fc": "white", "lw": 0.8, "zorder": 3}
        axes.add_patch(FancyBboxPatch(corner, width, height, "round,pad=0.5", **look))
        axes.text(x, y, text, ha="center", va="center", size=8, zorder=4)

    def wire(xs: list[float], ys: list[float], colour: str) -> None:
        axes.plot(xs, ys, color=colour, lw=0.7)

    box(35, 4, 62, 6, r"Digital precoder $\mathbf{F}_\mathrm{BB}^k[m]$", "black")
    subarrays = (12.0, 35.0, 58.0)
    for side, (x, colour, name) in enumerate(((18, BLUE, "1"), (52, RED, "G"))):
        wire([x, x], [7, 27], colour)
        box(x, 17, 24, 9, f"RF chain ${name}$\nLO at $f_c^{{{'k' if side else '1'}}}$", colour)
        for index, centre in enumerate(subarrays):
            branch, closed = centre + 8 * side - 4, index != 2 - 2 * side
            wire([x, branch, branch], [27, 35, 37], colour)
            wire([branch, branch + 3 * (not closed)], [37, 42 - (not closed)], colour)
            axes.plot([branch] * 2, [37, 42], ".", color=colour, ms=3)
            live = colour if closed else "#BBBBBB"
            wire([branch, branch, centre, centre], [42, 53, 56, 62], live)
            axes.add_patch(Circle((branch, 48), 2.2, ec=live, fc="white", lw=0.8, zorder=3))
            arrow = {"arrowstyle": "->", "color": live, "lw": 0.6, "mutation_scale": 6}
            axes.annotate("", (branch + 4, 52), (branch - 3.5, 44.5), arrowprops=arrow)
    axes.text(35, 17, r"$\cdots$", ha="center", va="center")
    for centre, (dx, dy) in zip(subarrays, ((1.5, -1), (-1, 2), (-2, -1.5)), strict=True):
        axes.add_patch(Rectangle((centre - 8, 58), 16, 16, fill=False, ec=GREY, ls="--", lw=0.6))
        box(centre + dx, 66 + dy, 8, 8, "", "black")
        across, up = np.meshgrid(*[np.linspace(-3, 3, 4)] * 2)
        axes.plot(across + centre + dx, up + 66 + dy, "k.", ms=1.5, zorder=4)
    beams = (
        (11, 14, BLUE, "$f_1^1$"),
        (20, 0, BLUE, "$f_3^1$"),
        (29, -14, BLUE, "$f_5^1$"),
        (54, -8, RED, "$f_1^k \\ldots f_5^k$"),
    )
    for centre, angle, colour, name in beams:
        axes.add_patch(Ellipse((centre, 87), 6, 21, angle=angle, fc=colour, alpha=0.3, lw=0))
        axes.plot(centre - angle / 5.5, 98, "s", color=colour, mfc="white", ms=4)
        axes.text(centre - angle / 5.5, 101, name, ha="center", size=8)
    for height, text in (
        (98, "Users, each with a\nmovable antenna"),
        (85, "One split beam\nserves a group"),
        (66, "Subarrays move\nin their regions"),
        (48, r"Phase shifters $\mathbf{F}_\mathrm{RF}^k$"),
        (39.5, r"Switches $\mathbf{S}^k$"),
        (17, "Each tunable LO\npicks one of $K$\nsub-bands"),
        (4, "Zero forcing"),
    ):
        axes.text(71, height, text, va="center", size=8)
    return Plot(figure)


@styled
def layouts(scenario: Scenario) -> Plot:
    """The three fixed layouts at one scale, with the regions that the subarrays may move in."""
    figure, row = canvas(style.WIDE_IN, 2.1, ncols=3, sharex=True, sharey=True)
    titles: dict[LayoutKind, str] = {
        "subarrays": "Subarrays (AoSA)",
        "sparse": "Sparse UPA",
        "compact": "Compact UPA",
    }
    for axes, (kind, title) in zip(row, titles.items(), strict=True):
        x, _, z = 1e3 * layout(scenario, kind).antennas().T
        axes.plot(x, z, ".", ms=1.4, mew=0)
        axes.set(title=title, xlabel="$x$ (mm)", aspect="equal")
    array = layout(scenario)
    size = 1e3 * (
        np.ptp(array.elements, axis=0)
        + scenario.subarray_travel_wavelengths * scenario.wavelength_m
    )
    for x, _, z in 1e3 * array.centres - size / 2:
        row[0].add_patch(Rectangle((x, z), size[0], size[2], fill=False, ec=RED, lw=0.5))
    row[0].set_ylabel("$z$ (mm)")
    return Plot(figure)


@styled
def watts(breakdowns: Mapping[str, Mapping[str, float]]) -> Plot:
    """Each scheme's power by component, as stacked bars."""
    table = pd.DataFrame(breakdowns).T
    large = ["phase_shifter", "switch", "delay_line", "driver"]
    parts = table[large].rename(columns=DEVICES)
    parts["Chains, baseband, radiated"] = table.drop(columns=large).sum(axis=1)
    figure, axes = canvas(height=3.2)
    labels, left = [style.scheme_label(name) for name in table.index], np.zeros(len(table))
    for (name, values), colour in zip(
        parts.items(), (BLUE, style.SKY, style.ORANGE, RED, "black"), strict=True
    ):
        axes.barh(labels, values / 1e3, left=left, color=colour, label=name)
        left += values.to_numpy() / 1e3
    axes.set_xlabel("Power (kW)")
    axes.invert_yaxis()
    legend_below(figure)
    return Plot(figure, table.reset_index(names="scheme"))
