# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Beam split
#
# A phase shifter applies the same phase at every frequency, while the phase that a path needs grows
# with frequency. So a beam focused at the centre of a band lands somewhere else on every other
# subcarrier. Most designs fight this. D-FPFA tries to use it.

# %% mystnb={"code_prompt_show": "Parameters"} tags=["parameters", "hide-cell"]
target = [0.05, 0.20, 0.0]  # where Fig. 2's beam is focused, in metres
scenario_file = ""  # a scenario of your own
settings = {}  # scenario fields to change, such as {"users": 20}

# %% mystnb={"code_prompt_show": "Imports and set-up"} tags=["hide-input"]
import numpy as np
import pandas as pd
from dfpfa import Scenario
from dfpfa.figures.beams import beam_split
from dfpfa.figures.curves import curves
from dfpfa.notebook import open_scenario, say, show, slider, table
from dfpfa.physics.astigmatism import range_and_cosines
from dfpfa.physics.beam import beam_gain, covered
from dfpfa.physics.focus_search import find_peak
from dfpfa.physics.geometry import layout, planar_array, point_at
from dfpfa.physics.spectrum import spectrum

scenario = open_scenario(scenario_file, settings)
compact = layout(Scenario(), "compact").antennas()

# %% tags=["remove-input"]
show(
    beam_split(compact, target),
    "**Fig. 2. Away from 300 GHz the peak leaves the target, in angle and in range.** "
    "A 32 × 32 array at half-wavelength spacing lies along the bottom of each panel.",
)

# %% [markdown]
# ## The gain off the centre frequency
#
# To focus on a point $\mathbf g$ at $f_c$, antenna $n$ must undo its path's phase. Its weight is the
# conjugate of the array response, $w_n = e^{+j 2\pi f_c d_n(\mathbf g)/c}$. At another point
# $\mathbf p$ and frequency $f_m$ the normalised gain is
#
# $$
# \operatorname{Gain}(\mathbf g, \mathbf p, f_m) = \left| \frac{1}{N_t} \sum_n
# e^{\,j \frac{2\pi}{c} \left[ f_c\, d_n(\mathbf g) - f_m\, d_n(\mathbf p) \right]} \right|^2 .
# $$
#
# It is one only if the bracket is the same for every antenna.

# %%
peaks = {ghz: find_peak(compact, target, 300e9, 1e9 * ghz) for ghz in (270, 300, 330)}
on_target = {ghz: beam_gain(compact, target, 300e9, target, 1e9 * ghz) for ghz in peaks}

assert np.allclose(peaks[300].point, target, atol=1e-5) and np.isclose(
    on_target[300], 1
)
assert np.linalg.norm(peaks[270].point) < np.linalg.norm(peaks[330].point)

# %% tags=["remove-input"]
rows = {
    f"{ghz} GHz": {
        "Peak $x$ (cm)": f"{100 * peak.point[0]:.2f}",
        "Peak $y$ (cm)": f"{100 * peak.point[1]:.2f}",
        "Gain at the peak": f"{peak.gain:.5f}",
        "Gain at the target": f"{on_target[ghz]:.3f}",
    }
    for ghz, peak in peaks.items()
}
table(pd.DataFrame(rows).T)

# %% [markdown]
# The beam moves but stays sharp: the gain at its peak is all but one. The paper's own
# example is thus hardly astigmatic. [The next chapter](04_astigmatism.ipynb) finds cases that are.

# %% tags=["remove-input"]
sweep = range(260, 341, 10)
slider(
    {f"{ghz} GHz": beam_split(compact, target, 300e9, [1e9 * ghz]) for ghz in sweep},
    "Frequency",
    "**Higher frequencies land nearer to broadside and farther out.** "
    "On the web, drag the slider to change the frequency.",
)

# %% [markdown]
# ## A control: the line array
#
# For antennas on the $x$ axis and a target with direction cosine $a$, the Fresnel expansion is
# $d \approx r - a x + (1 - a^2)\,x^2/2r$. The bracket is constant if the terms in $x$ and in $x^2$
# both cancel. That is two conditions, and the observer has two coordinates to meet them with. With
# $\eta = f_c/f_m$,
#
# $$
# a_m = \eta\, a, \qquad r_m = \frac{r}{\eta}\,\frac{1 - \eta^2 a^2}{1 - a^2} .
# $$
#
# So a line array refocuses exactly, to second order. The search below knows nothing of this formula.

# %%
line = planar_array(1024, 1, Scenario().wavelength_m / 2)
r, a, eta = 10, np.sin(np.radians(45)), 300 / 302
predicted = r / eta * (1 - eta**2 * a**2) / (1 - a**2), eta * a

peak = find_peak(line, point_at(r, a), 300e9, 302e9)
found = range_and_cosines(peak.point)[:2]
assert np.allclose(found, predicted, rtol=1e-4) and peak.gain > 0.99999

# %% tags=["remove-input"]
stale = beam_gain(line, point_at(r, a), 300e9, point_at(r, eta * a), 302e9)
say(f"""
The formula gives {predicted[0]:.3f} m at {np.degrees(np.arcsin(predicted[1])):.3f}°, and the search
{found[0]:.3f} m at {np.degrees(np.arcsin(found[1])):.3f}° with gain {peak.gain:.5f}. The check must
be this tight: the right angle at the old range still gives {stale:.3f}.
""")

# %% [markdown]
# ## In the simulated system
#
# Fig. 2 uses offsets of 10 % to make the split visible. The system's subcarriers are less than 1 %
# from their centre, but its array is ten times as wide. What counts is the shift in direction,
# $a\,\Delta f/f_c$, against the beamwidth $\lambda/D$.

# %%
antennas, centre = layout(scenario).antennas(), scenario.carrier_hz
subcarriers = spectrum(scenario).subcarrier_hz[0]
degrees = np.linspace(0, 80, 81)
users = point_at(scenario.max_range_m, np.sin(np.radians(degrees)))
own_gain = {
    f"{(f - centre) / 1e9:+g} GHz": [
        beam_gain(antennas, user, centre, user, f) for user in users
    ]
    for f in subcarriers[subcarriers >= centre]
}
assert all(gains[0] > 0.999 for gains in own_gain.values())  # no split at broadside

# %% tags=["remove-input"]
show(
    curves(
        pd.DataFrame(own_gain, degrees),
        "Angle from broadside (degrees)",
        "Gain at the target",
    ),
    "**Towards the side of the sector, a user's outer subcarriers miss it.** "
    "Each curve is one subcarrier's offset from the centre.",
)

# %% [markdown]
# The paper calls the union of a beam's 3 dB regions over its subcarriers its *coverage*:
#
# $$
# \mathcal C(\mathbf g) = \left\{ \mathbf p : \operatorname{Gain}(\mathbf g, \mathbf p, f_m) \ge \tfrac12
# \text{ for some } m \right\}.
# $$
#
# A second user inside it can have a subcarrier that misses the first.
# [Frequency allocation](05_allocation.ipynb) builds on that.
#
# ## Exercise
#
# At the users' greatest range, what share of the directions in the sector does a beam aimed 45° off
# broadside cover? How much of that is due to beam split?

# %% mystnb={"code_prompt_show": "Show the solution"} tags=["hide-cell"]
half = np.radians(scenario.sector_deg / 2)
arc = point_at(scenario.max_range_m, np.sin(np.linspace(-half, half, 4001)))
aim = point_at(scenario.max_range_m, np.sin(np.pi / 4))
wide, narrow = (
    covered(antennas, aim, centre, arc, f).mean() for f in (subcarriers, [centre])
)
say(
    f"It covers {100 * wide:.1f} % with all subcarriers and {100 * narrow:.1f} % with the centre "
    "alone. Both count the grating lobes that widely spaced subarrays put beside the main beam."
)
