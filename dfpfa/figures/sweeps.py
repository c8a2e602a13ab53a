"""The paper's Monte Carlo figures, 5 to 14. Yellow marks what its text quotes."""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd
import xarray as xr
from matplotlib.axes import Axes

from dfpfa.figures.curves import PAPER_BAND, PAPER_MARK, bar_note, draw_schemes, summarise
from dfpfa.figures.style import Plot, canvas, legend_below, styled
from dfpfa.study.analysis import EFFICIENCY, RATE, along

YLABELS = {
    RATE: "Sum rate (Gbit/s)",
    EFFICIENCY: "Energy efficiency (Gbit/s/W)",
    "rf_chains": "RF chains",
}

Marks = Callable[[Axes, pd.Series], None]
"""Draws the paper's values, given our means by (scheme, value)."""


@dataclass(frozen=True)
class SweepFigure:
    """One metric of one experiment. With `reference`, bars are of the paired change from there."""

    experiment: str
    xlabel: str
    metric: str = RATE
    schemes: tuple[str, ...] = ()
    reference: float | None = None
    bars: str = "ci95"
    marks: Marks | None = None

    @styled
    def draw(self, results: xr.Dataset) -> Plot:
        """The figure for one experiment's results."""
        values = along(results)[self.metric]
        values = values.sel(scheme=list(self.schemes)) if self.schemes else values
        summary, many = summarise(values, self.reference), values.sizes["scheme"] > 4
        figure, axes = canvas(height=4.0 if many else 2.8)
        draw_schemes(axes, summary, self.bars)
        if self.marks:
            self.marks(axes, summary.set_index(["scheme", "value"])["mean"])
        axes.set(xlabel=self.xlabel, ylabel=YLABELS[self.metric])
        if len(values) < 8:
            axes.set_xticks(values["value"])
        meaning = "one standard deviation" if self.bars == "std" else "95 % interval of the mean"
        if self.reference is not None:
            meaning = f"95 % interval of the paired change from {self.reference:g}"
        legend_below(figure, note=bar_note(results.sizes["trial"], meaning))
        unused = "ci95" if self.bars == "std" else "std"
        interval = "ci95_half_width" if self.reference is None else "paired_ci95_half_width"
        names = {"value": str(values["parameter"].values[0]), "mean": self.metric, "ci95": interval}
        return Plot(figure, summary.drop(columns=unused).rename(columns=names))


def _converged(axes: Axes, means: pd.Series) -> None:
    for rate in means.xs(50, level="value"):
        axes.fill_between([50, 200], rate, 1.01 * rate, label="Paper: under 1 % more", **PAPER_BAND)


def _within_one_percent(axes: Axes, means: pd.Series) -> None:
    axes.axhspan(means.max() / 1.01, means.max(), label="Paper: within 1 %", **PAPER_BAND)


def _best_threshold(axes: Axes, means: pd.Series) -> None:
    axes.axvspan(0.89, 0.91, label="Paper: highest rate", **PAPER_BAND)


def _rate_ratios(axes: Axes, means: pd.Series) -> None:
    at_40 = means.xs(40, level="value")
    quoted = {
        "0.95 × TTD": (0.95 * at_40["d-fpfa-ttd"], 2),
        "2.3 × AoSA": (2.3 * at_40["aosa-ps"], -2),
        "0.7 × TTD": (0.7 * at_40["aosa-ttd"], 0),
    }
    _stars(axes, quoted, "Paper's ratio × our curve")


def _efficiencies(axes: Axes, means: pd.Series) -> None:
    _stars(axes, {"FPFA": (1.75, 0), "D-FPFA": (1.48, 0)}, "Paper's values")


def _stars(axes: Axes, quoted: dict[str, tuple[float, int]], label: str) -> None:
    """Named values at 40 dBm, each with a vertical nudge for its name."""
    for name, (value, nudge) in quoted.items():
        axes.plot(40, value, label=label, **PAPER_MARK)
        axes.annotate(
            name, (40, value), (6, nudge), textcoords="offset points", va="center", size=7
        )
    axes.set_xlim(19, 45.5)


_D_FPFA, _POWER = ("d-fpfa",), "Transmit power (dBm)"

SWEEP_FIGURES = {
    5: SweepFigure("convergence", "Iteration", reference=50, marks=_converged),
    6: SweepFigure("acceleration", "$c_1 = c_2$", reference=1.7, marks=_within_one_percent),
    7: SweepFigure("swarm-size", "Particles", reference=40, marks=_within_one_percent),
    8: SweepFigure(
        "threshold",
        r"Selection threshold $\gamma_\mathrm{th}$",
        schemes=_D_FPFA,
        reference=0.8,
        marks=_best_threshold,
    ),
    9: SweepFigure("region", r"Side of a subarray's region ($\lambda$)", reference=10),
    10: SweepFigure("movable", "Movable subarrays", reference=0),
    11: SweepFigure("power", _POWER, bars="std", marks=_rate_ratios),
    12: SweepFigure("users", "Users"),
    13: SweepFigure("users", "Users", "rf_chains", ("d-fpfa", "d-fpfa-ttd")),
    14: SweepFigure("power", _POWER, EFFICIENCY, marks=_efficiencies),
}
