# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The astigmatism theorem
#
# A line array's split beam comes to a new focus. The paper's Theorem 1 says that a planar array's
# does not: the two dimensions of the aperture ask for different ranges. We check the proof, measure
# the effect, sharpen the statement, and ask whether it matters.

# %% mystnb={"code_prompt_show": "Parameters"} tags=["parameters", "hide-cell"]
scenario_file = ""  # a scenario of your own
settings = {}  # scenario fields to change, such as {"users": 20}

# %% mystnb={"code_prompt_show": "Imports and set-up"} tags=["hide-input"]
import itertools

import numpy as np
import pandas as pd
import sympy as sp
from dfpfa import Scenario
from dfpfa.figures.astigmatism import line_foci, loss_map
from dfpfa.figures.curves import curves
from dfpfa.notebook import open_scenario, say, show, table
from dfpfa.physics.astigmatism import focal_ranges, residual_gain
from dfpfa.physics.focus_search import find_peak, measure_focal_ranges
from dfpfa.physics.geometry import layout, planar_array, point_at
from dfpfa.physics.spectrum import spectrum

scenario = open_scenario(scenario_file, settings)
centre = scenario.carrier_hz
kinds = {"Compact UPA": "compact", "Sparse UPA": "sparse", "AoSA": "subarrays"}
arrays = {name: layout(scenario, kind).antennas() for name, kind in kinds.items()}

# %% tags=["remove-input"]
disc = planar_array(64, 64, 3 * Scenario().wavelength_m)
disc = disc[np.linalg.norm(disc, axis=1) <= disc.max()]
show(
    line_foci(disc, point_at(0.7, 0.45, 0.45), 300e9, 270e9),
    "**The beam narrows to one line, then to another at right angles, and never to a point.** "
    "A round array 19 cm wide is focused 70 cm away at 300 GHz, on its diagonal, and seen at "
    "270 GHz.",
)

# %% [markdown]
# ## The proof, checked by SymPy
#
# Put the target at range $r$, with direction cosines $a$ and $b$ to the $x$ and $z$ axes, and let
# $\eta = f_c/f_m$. A perfect focus at $(r_m, a_m, b_m)$ needs $d_m - \eta\, d$ to be the same for every
# antenna $(x, z)$. To second order that makes five conditions, one each for $x$, $z$, $x^2$, $z^2$ and
# $xz$, and the observer has only three coordinates.

# %%
x, z, a, b, a_m, b_m, scale = sp.symbols("x z a b a_m b_m scale", real=True)
r, r_m, eta = sp.symbols("r r_m eta", positive=True)


def second_order(r, a, b):
    exact = sp.sqrt(r**2 - 2 * r * scale * (a * x + b * z) + scale**2 * (x**2 + z**2))
    return sum(exact.diff(scale, n).subs(scale, 0) / sp.factorial(n) for n in range(3))


residual = sp.Poly(second_order(r_m, a_m, b_m) - eta * second_order(r, a, b), x, z)
direction = sp.solve(
    [residual.coeff_monomial(x), residual.coeff_monomial(z)], [a_m, b_m]
)
r_x, r_z, r_xz = (
    sp.solve(residual.coeff_monomial(term).subs(direction), r_m)[0]
    for term in (x**2, z**2, x * z)
)

assert direction == {a_m: eta * a, b_m: eta * b}
assert sp.simplify(r_x - r / eta * (1 - eta**2 * a**2) / (1 - a**2)) == 0
assert (
    sp.simplify(
        r_x - r_z - r / eta * (1 - eta**2) * (a**2 - b**2) / (1 - a**2) / (1 - b**2)
    )
    == 0
)
assert r_xz == eta * r

# %% [markdown]
# The linear terms fix the direction, $a_m = \eta a$ and $b_m = \eta b$. Each quadratic term then wants
# its own range:
#
# $$
# r_x = \frac{r}{\eta}\,\frac{1-\eta^2 a^2}{1-a^2}, \qquad
# r_z = \frac{r}{\eta}\,\frac{1-\eta^2 b^2}{1-b^2}, \qquad r_{xz} = \eta\, r .
# $$
#
# The paper's appendix is correct.
#
# ## A sharper statement
#
# $r_x$ and $r_z$ agree on the diagonals $a^2 = b^2$, which might suggest that those directions escape.
# But the $x$ and $z$ axes are arbitrary. Turn them so that one, $t$, lies in the plane of incidence
# and the other, $u$, across it. The direction cosines become $s = \sqrt{a^2 + b^2}$ and $0$, the mixed
# term vanishes, and two ranges remain. Optics knows them from a beam that meets a lens obliquely.
#
# $$
# r_\mathrm{tangential} = \frac{r}{\eta}\,\frac{1-\eta^2 s^2}{1-s^2}, \qquad
# r_\mathrm{sagittal} = \frac{r}{\eta} .
# $$
#
# They agree only if $s = 0$ or $\eta = 1$. **Every direction but broadside is astigmatic.** For
# $\eta s > 1$ the main beam has no real direction at all. SymPy confirms that these are the only ranges
# at which the residual is flat along any axis.

# %%
curvature = sp.hessian(residual.as_expr().subs(direction), (x, z))
flat = sp.solve(sp.factor(curvature.det()), r_m)
s2 = a**2 + b**2
claimed = [r / eta, r / eta * (1 - eta**2 * s2) / (1 - s2)]

assert len(flat) == 2
assert all(any(sp.simplify(root - each) == 0 for root in flat) for each in claimed)

# %% [markdown]
# ## Measured with exact distances
#
# `measure_focal_ranges` uses none of these formulas. It fits a quadratic to the exact phase error over
# the antennas, and moves the observer from the target until the fit has no tilt and one flat axis. We
# try the three kinds of array that the theorem names, ten apertures from the target.

# %%
directions = [(0.7, 0), (0, -0.5), (0.45, 0.45), (-0.6, 0.3), (0.1, 0.2), (0, 0)]
offsets = [-0.1, -0.02, 0.02, 0.1]


def worst_error(antennas, apertures, cosines, offset):
    beam = (
        point_at(apertures * np.ptp(antennas), *cosines),
        centre,
        centre * (1 + offset),
    )
    return np.abs(
        np.divide(measure_focal_ranges(antennas, *beam), focal_ranges(*beam)) - 1
    ).max()


cases = list(itertools.product(directions, offsets))
errors = {
    name: max(worst_error(A, 10, *case) for case in cases) for name, A in arrays.items()
}
assert max(errors.values()) < 3e-3

# %% tags=["remove-input"]
beam = point_at(10 * np.ptp(arrays["AoSA"]), -0.6, 0.3), centre, 0.9 * centre
pair = {
    "Formula (m)": focal_ranges(*beam),
    "Measured (m)": measure_focal_ranges(arrays["AoSA"], *beam),
}
table(pd.DataFrame({k: v._asdict() for k, v in pair.items()}).T.map("{:.4f}".format))
worst = ", ".join(
    f"{100 * error:.2f} % for the {name}" for name, error in errors.items()
)
say(f"""
The table is one case: the AoSA at $(a, b) = (-0.6, 0.3)$, 10 % below the centre frequency. Over all
{len(cases)} pairs of direction and offset, the worst error in any of the four ranges is {worst}.
""")

# %% [markdown]
# What is left should be the expansion's own error. Its cubic terms are odd in the antenna's position,
# so they cannot bend a symmetric aperture's wavefront. The quartic terms can, by a relative
# $(D/r)^2$. The error should therefore fall with slope $-2$.

# %%
far = np.array([3, 6, 12, 24, 48, 96])
falling = pd.DataFrame(
    {
        name: [worst_error(A, n, (-0.6, 0.3), -0.1) for n in far]
        for name, A in arrays.items()
    },
    far,
)
slopes = np.polyfit(np.log(far), np.log(falling), 1)[0]
assert np.allclose(slopes, -2, atol=0.05)

# %% tags=["remove-input"]
show(
    curves(
        falling,
        "Range in apertures, $r/D$",
        "Relative error",
        xscale="log",
        yscale="log",
    ),
    f"**The formulas' error falls at the predicted order.** The slopes are "
    f"{', '.join(f'{slope:.2f}' for slope in slopes)}. With the range in apertures, the "
    "three arrays' curves all but coincide.",
)

# %% [markdown]
# ## The gain that is left
#
# Along the drifted direction, at a range $\rho$, the phase error of the antenna at $(t, u)$ is
#
# $$
# \varphi = \frac{\pi f_m}{c}\left[ T \left(\frac1\rho - \frac1{r_\mathrm{t}}\right)
# + V \left(\frac1\rho - \frac1{r_\mathrm{s}}\right) \right], \qquad T = (1-\eta^2 s^2)\,t^2, \quad V = u^2 .
# $$
#
# For small errors the gain $|\langle e^{j\varphi}\rangle|^2$ is $e^{-\operatorname{Var}\varphi}$, with the
# variance taken over the antennas. That variance is a parabola in $1/\rho$, and its minimum gives
#
# $$
# -\ln G_\mathrm{peak} \approx \left(\frac{\pi f_m}{c}\right)^2
# \left(\frac1{r_\mathrm{t}} - \frac1{r_\mathrm{s}}\right)^2
# \frac{\operatorname{Var}T\,\operatorname{Var}V - \operatorname{Cov}(T,V)^2}{\operatorname{Var}(T+V)} .
# $$
#
# For a filled square of side $D$ with an edge in the plane of incidence, $t^2$ and $u^2$ are
# independent, each with variance $D^4/180$, and
#
# $$
# -\ln G_\mathrm{peak} \approx \left(\frac{\pi D^2}{\lambda r}\right)^2
# \frac{(\eta^2-1)^2\, s^4}{180\left[1 + (1-\eta^2 s^2)^2\right]} .
# $$
#
# We test the general form against `find_peak`, which follows the beam's peak as the frequency changes.

# %%
sweep, left = np.linspace(-0.1, 0.1, 11), {}
for name in ("Sparse UPA", "AoSA"):
    A = arrays[name]
    beams = [
        (point_at(8 * np.ptp(A), 0.45, 0.45), centre, centre * (1 + d)) for d in sweep
    ]
    left[f"{name}, search"] = searched = np.array(
        [find_peak(A, *beam).gain for beam in beams]
    )
    left[f"{name}, formula"] = formula = np.array(
        [residual_gain(A, *beam) for beam in beams]
    )
    assert np.abs(searched - formula)[formula > 0.7].max() < 0.02
    assert searched[0] < 0.9999  # on the diagonal, where r_x = r_z

# %% tags=["remove-input"]
show(
    curves(
        pd.DataFrame(left, 100 * sweep),
        "Offset from the centre frequency (%)",
        "Peak gain",
    ),
    "**The closed form follows the search until the gain nears one half.** The target is eight "
    "apertures away on the diagonal $a = b$, the case that $r_x - r_z$ leaves open.",
)

# %% [markdown]
# ## Does it matter here?

# %% tags=["remove-input"]
show(
    loss_map(scenario),
    "**Astigmatism costs over 1 dB only close to the array, far off the centre frequency.** "
    "The map is the closed form for the AoSA, at the edge of the sector.",
)
edge = point_at(scenario.min_range_m, np.sin(np.radians(scenario.sector_deg / 2)))
lowest = spectrum(scenario).subcarrier_hz[0, 0]
by_formula = abs(10 * np.log10(residual_gain(arrays["AoSA"], edge, centre, lowest)))
by_search = abs(10 * np.log10(find_peak(arrays["AoSA"], edge, centre, lowest).gain))
assert abs(by_formula - by_search) < 0.1 * by_search + 1e-4
say(f"""
The system's worst case is its nearest user, at the edge of the sector, on the lowest subcarrier. It
loses {by_formula:.4f} dB by the formula and {by_search:.4f} dB by the search, so the system is
**{"inside" if by_search > 1 else "outside"}** the region where astigmatism costs 1 dB.
""")

# %% [markdown]
# The theorem is true, and at the paper's settings its effect on the rate is negligible. The paper's
# algorithm does not lean on it either way, since it evaluates gains and never a focal point.
#
# ## Exercise
#
# Use the formula for a filled square to find the range within which a 15 cm array, aimed 45° off
# broadside at 300 GHz, loses 1 dB at 285 GHz. Check it with the search.

# %% mystnb={"code_prompt_show": "Show the solution"} tags=["hide-cell"]
side, ratio, sine2, wavelength = 0.15, 300 / 285, 0.5, Scenario().wavelength_m
shape = (ratio**2 - 1) ** 2 * sine2**2 / (180 * (1 + (1 - ratio**2 * sine2) ** 2))
within = np.pi * side**2 / wavelength * np.sqrt(shape / (0.1 * np.log(10)))
check = find_peak(
    planar_array(32, 32, side / 32), point_at(within, sine2**0.5), 300e9, 285e9
)
say(
    f"Within {within:.2f} m. The search finds a loss of {-10 * np.log10(check.gain):.2f} dB there."
)
