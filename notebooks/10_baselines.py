# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Where does the gain come from?
#
# D-FPFA is compared with arrays that have a sixth of its spectrum, and that use zero forcing on a crowd.
# Here we add its ingredients one at a time, and give the baseline better tools.

# %% mystnb={"code_prompt_show": "Parameters"} tags=["parameters", "hide-cell"]
scenario_file = ""  # a scenario of your own
settings = {}  # scenario fields to change, such as {"users": 20}
results = ""  # a folder from `dfpfa run`; empty means the published results
trials = 0  # above zero, compute that many trials a point into that folder

# %% mystnb={"code_prompt_show": "Imports and set-up"} tags=["hide-input"]
import numpy as np
import pandas as pd
from dfpfa import SCHEMES, simulate
from dfpfa.figures.beyond import staircase, user_rates
from dfpfa.notebook import live_trial, open_study, say, show, table
from dfpfa.randomness import Streams
from dfpfa.study.analysis import RATE, interference_free_rate
from dfpfa.study.statistics import mean_interval, ratio_interval
from dfpfa.study.trial import drop_users

study = open_study(["breakdown"], scenario_file, settings, results, trials)
scenario, stored = study.scenario, study["breakdown"].isel(point=0)
rate = {str(name): stored[RATE].sel(scheme=name) for name in stored["scheme"].values}
drops = [
    drop_users(scenario, Streams(study.seed, int(trial))) for trial in stored["trial"]
]
bound = np.array([interference_free_rate(scenario, u) / 1e9 for u in drops])
say(study.provenance)

# %% tags=["remove-input"]
steps = {
    "AoSA + PS": rate["aosa-ps"],
    "Sub-bands\nin turn": rate["round-robin"],
    "Phase I": rate["ffa-ungrouped"],
    "Grouping": rate["ffa"],
    "Selection": rate["d-ffa"],
    "Movement\n(D-FPFA)": rate["d-fpfa"],
}
share = ratio_interval(
    rate["round-robin"] - rate["aosa-ps"], rate["d-fpfa"] - rate["aosa-ps"]
)
show(
    staircase(steps, mean_interval(bound)),
    f"**Spectrum alone gives {share:.2f} of D-FPFA's gain, and grouping costs rate.** "
    "Each bar adds one ingredient to the scheme on its left.",
)

# %% [markdown]
# ## Three fairer baselines
#
# **The same spectrum.** `round-robin` is the fixed AoSA with tunable oscillators. It gives user $u$ the
# sub-band $u \bmod K$, without a look at the channel.
#
# **Regularised zero forcing** (RZF) lets a little interference through where a null would cost too much.
# Each user's precoder maximises its signal over the interference that it causes plus the noise. With
# $\mathbf Q = \operatorname{diag}(p_u/\sigma^2)$ that is a column of
#
# $$
# \mathbf F_\mathrm{BB} = \left(\mathbf E^H \mathbf Q\, \mathbf E + \mathbf A^H \mathbf A\right)^{-1} \mathbf E^H .
# $$
#
# $\mathbf A^H\mathbf A$ takes the place of the usual identity because the power leaves through the analog
# beams, which are far from orthogonal.
#
# **Water-filling** (WF) gives link $l$ the power $\max(0,\, \mu - \sigma^2/g_l)$, where $g_l$ is its gain and
# $\mu$ spends the budget. It is optimal when links do not interfere. After RZF they do a little, so there
# it is a heuristic.
#
# **The bound.** No scheme with one sub-band a user can beat a matched filter on all antennas, in each
# user's best sub-band, with water-filling and no interference. We compute it at the nominal positions.

# %%
assert all((values <= bound).all() for values in rate.values())
assert (
    rate["aosa-wf"] >= rate["aosa-ps"] - 1e-6
).all()  # water-filling cannot lose under ZF
result = live_trial(
    study, "breakdown", ["aosa-ps", "aosa-rzf", "round-robin", "d-fpfa"]
)


# %% tags=["remove-input"]
def row(values, subbands, p5=None):
    gigahertz = subbands * scenario.subband_bandwidth_hz / 1e9
    return {
        "Sum rate (Gbit/s)": f"{mean_interval(values):.0f}",
        "Per hertz (bit/s/Hz)": f"{mean_interval(values / gigahertz):.1f}",
        "D-FPFA over it": f"{ratio_interval(rate['d-fpfa'], values):.2f}",
        "User rate, P5 (Gbit/s)": "" if p5 is None else f"{mean_interval(p5):.1f}",
    }


rows = {
    SCHEMES[name].label: row(
        values,
        scenario.subbands if SCHEMES[name].tunable_lo else 1,
        stored["user_rate_p5_gbps"].sel(scheme=name),
    )
    for name, values in rate.items()
    if name != "d-fpfa-plus"
}
table(pd.DataFrame(rows | {"Bound": row(bound, scenario.subbands)}).T)
per_hertz = ratio_interval(rate["d-fpfa"] / scenario.subbands, rate["aosa-ps"])
say(f"""
Better signal processing alone brings D-FPFA's lead down to
{ratio_interval(rate["d-fpfa"], rate["aosa-rzf-wf"]):.2f}. With the same spectrum as well, it is
{ratio_interval(rate["d-fpfa"], rate["round-robin-rzf"]):.3f}. Per hertz, D-FPFA carries
{per_hertz:.2f} of what the paper's baseline does.
""")

# %% [markdown]
# None of this makes tunable oscillators a bad idea. Each chain still handles one sub-band, so they buy a
# great deal of rate for little power. The rest of the design is what adds little.
#
# ## Who gets the rate?

# %% tags=["remove-input"]
show(
    user_rates(
        study["breakdown"],
        ["aosa-ps", "aosa-rzf", "round-robin", "ffa-ungrouped", "d-fpfa"],
    ),
    "**Grouping gives D-FPFA a tail of slow users.** Those who share a beam share its subcarriers, "
    "so the schemes with a beam for everyone treat their worst users better.",
)

# %% [markdown]
# ## Exercise
#
# If the baseline's trouble is crowding and not a lack of hertz, it should catch up when users are few.
# Try eight.

# %% mystnb={"code_prompt_show": "Show the solution"} tags=["hide-cell"]
few = simulate(
    scenario.replace(users=8), ["aosa-ps", "round-robin"], trials=30, seed=study.seed
)
gain = ratio_interval(
    few.per_trial[RATE]["round-robin"], few.per_trial[RATE]["aosa-ps"]
)
say(
    f"The extra sub-bands then give {gain:.2f} times the rate (30 live drops). A user has one "
    "sub-band's width either way, so more sub-bands only take its neighbours out of the way."
)
