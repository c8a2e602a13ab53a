# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # The architecture
#
# How can one terahertz base station serve dozens of users who stand close together? The paper's
# answer adds three kinds of freedom to a hybrid beamformer: in frequency, in position, and in which
# antennas are connected.

# %% mystnb={"code_prompt_show": "Parameters"} tags=["parameters", "hide-cell"]
scenario_file = ""  # a scenario of your own
settings = {}  # scenario fields to change, such as {"users": 20}

# %% mystnb={"code_prompt_show": "Imports and set-up"} tags=["hide-input"]
import numpy as np
import pandas as pd
from dfpfa import simulate
from dfpfa.figures.architecture import block_diagram, layouts
from dfpfa.notebook import open_scenario, say, show, table
from dfpfa.physics.geometry import layout
from dfpfa.physics.spectrum import spectrum

scenario = open_scenario(scenario_file, settings)

# %% tags=["remove-input"]
show(
    block_diagram(),
    "**Fig. 1. Each RF chain tunes to one sub-band and makes one beam from the antennas that it "
    "is switched to.** The beam splits with frequency, so its subcarriers can serve several users.",
)

# %% [markdown]
# ## Three freedoms
#
# **Tunable oscillators.** A converter handles only a few gigahertz, a sliver of the terahertz band.
# If each RF chain's local oscillator (LO) can choose among $K$ centres $f_c^k$, the station as a
# whole spans $KB$ while no chain handles more than $B$. Users on different sub-bands do not
# interfere, however close they stand. A sub-band carries $M$ subcarriers,
#
# $$
# f_m^k = f_c^k + \frac{B}{M}\left(m - \frac{M+1}{2}\right), \qquad m = 1, \dots, M .
# $$
#
# **Movable subarrays.** A motor for each antenna would be absurd, so the $N_t$ antennas move in
# $N_\mathrm{sub}$ rigid blocks. Each block's centre may travel over a square of side $p\lambda$. A
# block $n$ antennas wide at half-wavelength spacing then sweeps a region of side
#
# $$
# L_\mathrm{sub} = \left(p + \frac{n-1}{2}\right)\lambda ,
# $$
#
# and neighbouring regions stay at least $\lambda/2$ apart. Each user's one antenna moves as well.
#
# **Switches.** Every connection from a chain to an antenna has a phase shifter, which draws power
# whether or not that antenna is of much use. A switch in series lets the station turn it off.

# %%
band = spectrum(scenario)  # (K, M) subcarrier frequencies
antennas = layout(scenario).antennas()  # (Nt, 3) positions in metres

assert np.allclose(band.subcarrier_hz.mean(axis=1), band.centre_hz)
assert np.allclose(antennas.mean(axis=0), 0)

# %% tags=["remove-input"]
width = np.ptp(antennas[:, 0])
say(f"""
Here {band.subcarrier_hz.size} subcarriers run from {band.subcarrier_hz.min() / 1e9:g} to
{band.subcarrier_hz.max() / 1e9:g} GHz. The array is {100 * width:.1f} cm wide, or
{width / scenario.wavelength_m:.0f} wavelengths.
""")
show(
    layouts(scenario),
    "**The same antennas in three layouts.** D-FPFA starts from the array of subarrays (AoSA), "
    "with its regions in red. The sparse uniform planar array (UPA) fills the same aperture. "
    "A compact one cannot.",
)

# %% [markdown]
# ## The signal model
#
# On subcarrier $m$ of sub-band $k$, each chain of that sub-band carries one user's symbol. The
# symbols pass through a digital precoder, then the switches and phase shifters. The whole precoder
# for user $u$ is one vector across the antennas, scaled to unit norm:
#
# $$
# \mathbf f_u = \frac{\mathbf A\,\mathbf f_{\mathrm{BB},u}}{\lVert\mathbf A\,\mathbf f_{\mathrm{BB},u}\rVert},
# \qquad \mathbf A = \mathbf S^k \odot \mathbf F_\mathrm{RF}^k .
# $$
#
# With the channel row $\mathbf h_u$ and the power $p_u$, the user sees
#
# $$
# \gamma_u = \frac{p_u\,|\mathbf h_u \mathbf f_u|^2}{\sum_{i \ne u} p_i\,|\mathbf h_u \mathbf f_i|^2 + \sigma^2},
# $$
#
# where $i$ runs over the other users of that subcarrier. We call one user on one subcarrier a
# *link*. The sum rate is $R = \sum_\text{links} (B/M)\log_2(1+\gamma)$. Every user gets the power
# $P_t/U$, split equally over its links.

# %%
result = simulate(scenario, ["d-ffa", "aosa-ps"])
links = result.outcomes["d-ffa"].links

assert np.isclose(links.power_w.sum(), scenario.transmit_power_w)
assert np.allclose(np.linalg.norm(links.precoder, axis=-1), 1)
table(result.table(), "One drop of users")

# %% [markdown]
# The rest of Part I builds each piece of this calculation, and averages it over many drops.
#
# ## Notation

# %% tags=["remove-input"]
s = scenario
notation = [
    ("$K$", "sub-bands", "subbands", s.subbands),
    (
        "$B$",
        "width of a sub-band",
        "subband_bandwidth_hz",
        f"{s.subband_bandwidth_hz / 1e9:g} GHz",
    ),
    ("$M$", "subcarriers in a sub-band", "subcarriers", s.subcarriers),
    (
        r"$\lambda$",
        "wavelength at the lowest centre",
        "wavelength_m",
        f"{1e3 * s.wavelength_m:.4f} mm",
    ),
    ("$N_t$", "antennas", "antennas", s.antennas),
    (r"$N_\mathrm{sub}$", "subarrays", "subarrays", s.subarrays),
    (
        "$p$",
        "travel, in wavelengths",
        "subarray_travel_wavelengths",
        s.subarray_travel_wavelengths,
    ),
    ("$U$", "users", "users", s.users),
    ("$P_t$", "transmit power", "transmit_power_w", f"{s.transmit_power_w:g} W"),
    (
        r"$\sigma^2$",
        "noise on a subcarrier",
        "noise_w",
        f"{10 * np.log10(s.noise_w) + 30:.0f} dBm",
    ),
    (
        r"$\gamma_\mathrm{th}$",
        "selection threshold",
        "selection_threshold",
        s.selection_threshold,
    ),
]
rows = {
    symbol: (meaning, f"`{name}`", value) for symbol, meaning, name, value in notation
}
table(pd.DataFrame(rows, index=["Meaning", "In a `Scenario`", "Here"]).T, "Symbol")

# %% [markdown]
# $G$ is the number of RF chains, which is also the number of beams and of user groups. PS stands for
# phase shifters and TTD for true-time delay lines. In a scheme's name, D is for dynamic antenna
# selection, the first F for frequency and P for position; FA is a fluid antenna.
#
# ## Exercise
#
# How far could each subarray travel before neighbouring regions come closer than $\lambda/2$? Check
# your answer against what `Scenario` accepts.

# %% mystnb={"code_prompt_show": "Show the solution"} tags=["hide-cell"]
from dfpfa import InputError

block = (max(scenario.subarray_shape) - 1) * scenario.antenna_spacing_wavelengths
most = scenario.subarray_pitch_wavelengths - block - 0.5
scenario.replace(subarray_travel_wavelengths=most)
try:
    scenario.replace(subarray_travel_wavelengths=most + 0.1)
except InputError as error:
    say(
        f"The pitch less the block and the gap leaves $p = {most:g}$. Any more gives: `{error}`"
    )
