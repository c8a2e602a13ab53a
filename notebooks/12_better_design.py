# ---
# jupyter:
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # A better design
#
# We have seen that the watts go to connections, that selection helps by reducing beam split, and that
# grouping costs rate. `d-fpfa-plus` follows from those three facts. It has D-FPFA's hardware, prices and
# transmit power, and serves every user.

# %% mystnb={"code_prompt_show": "Parameters"} tags=["parameters", "hide-cell"]
scenario_file = ""  # a scenario of your own
settings = {}  # scenario fields to change, such as {"users": 20}
results = ""  # a folder from `dfpfa run`; empty means the published results
trials = 0  # above zero, compute that many trials a point into that folder

# %% mystnb={"code_prompt_show": "Imports and set-up"} tags=["hide-input"]
import pandas as pd
from dfpfa.figures.beyond import frontier
from dfpfa.figures.design import design_overview
from dfpfa.notebook import live_trial, open_study, say, show, table
from dfpfa.study.analysis import EFFICIENCY, RATE, along
from dfpfa.study.statistics import mean_interval, ratio_interval

needed = ["breakdown", "power", "threshold", "frontier", "levers"]
study = open_study(needed, scenario_file, settings, results, trials)
scenario, stored = study.scenario, study["breakdown"].isel(point=0)
say(study.provenance)

# %% tags=["remove-input"]
show(
    frontier(study),
    "**D-FPFA-plus moves the frontier; a lower threshold only slides along it.** The numbers are "
    "D-FPFA's threshold and D-FPFA-plus's share of the antennas. Up and to the right is better.",
)

# %% [markdown]
# ## What changes
#
# **Antennas are chosen for their beam split.** At an offset $\Delta f$ from the centre, antenna $n$ is out
# of phase by $2\pi\,\Delta f\, d_n/c$. Antennas at nearly the same distance therefore stay in step, and a
# beam should be a run $\mathcal A$ of the antennas in order of distance. At high SNR its rate is, up to a
# constant, the mean over subcarriers of
#
# $$
# \ln \frac{1}{|\mathcal A|} \left| \sum_{n \in \mathcal A} \frac{e^{-j 2\pi \Delta f\, d_n/c}}{d_n} \right|^2 .
# $$
#
# Each user takes the run that maximises this less a price for each antenna. The price is set so that the
# beams use the share `plus_antenna_share` of all connections. A user near broadside has little split and
# buys many antennas. One at the side takes a single column of subarrays.
#
# **Phase I looks at the real beams.** Narrow apertures make wide beams, whose leakage the correlation does
# not show. So the cost of a pair is the power that each one's beam sends to the other, and a local search
# moves and swaps users until nothing helps.
#
# **Nobody is grouped**, and **the positions come from [the ascent](11_optimiser.ipynb)**. Zero forcing and
# equal power stay as they are.

# %%
result = live_trial(study, "breakdown", ["d-fpfa-plus"])
outcome = result.outcomes["d-fpfa-plus"]
assert (outcome.links.user_rates > 0).all()

# %% tags=["remove-input"]
show(
    design_overview(outcome),
    "**Beams to the side use one column of subarrays, and beams near broadside use more.**",
)

# %% [markdown]
# ## The result
#
# We developed the scheme and chose its share of the antennas on seed 7. The published trials use seed 0.
# That share suits the default scenario. With less beam split or a lower SNR, equal rate takes a larger one.

# %%
metrics = {
    "Sum rate (Gbit/s)": RATE,
    "User rate, P5 (Gbit/s)": "user_rate_p5_gbps",
    "Efficiency (Gbit/s/W)": EFFICIENCY,
}
plus, paper = stored.sel(scheme="d-fpfa-plus"), stored.sel(scheme="d-fpfa")
ratios = {
    metric: ratio_interval(plus[metric], paper[metric]) for metric in metrics.values()
}
if study.published:
    assert ratios[EFFICIENCY].low > 1.5
    assert ratios[RATE].low > 1 and ratios["user_rate_p5_gbps"].low > 1

# %% tags=["remove-input"]
digits = dict(zip(metrics.values(), (".0f", ".1f", ".3f"), strict=True))
rows = {
    title: {
        "D-FPFA": f"{mean_interval(paper[metric]):{digits[metric]}}",
        "D-FPFA-plus": f"{mean_interval(plus[metric]):{digits[metric]}}",
        "Ratio": f"{ratios[metric]:.3f}",
    }
    for title, metric in metrics.items()
}
table(pd.DataFrame(rows).T)
lowered = along(study["threshold"]).sel(scheme="d-fpfa", value=0.4)
cheap = {
    metric: ratio_interval(lowered[metric], paper[metric])
    for metric in metrics.values()
}
say(f"""
Much of the efficiency comes simply from using fewer antennas. Plain D-FPFA at a threshold of 0.4 has
{cheap[EFFICIENCY]:.2f} times its usual efficiency too, but at {cheap[RATE]:.3f} of its rate. What the new
design adds is that the rate does not fall.
""")

# %% [markdown]
# ## What each change is worth
#
# Each row adds one change to the row above it. All use the same number of antennas a beam, on average.

# %% tags=["remove-input"]
levers = study["levers"].isel(point=0)
names = {
    "d-fpfa": "A threshold of 0.4",
    "d-fpfa/ascent": "The ascent",
    "d-fpfa/ascent/ungrouped": "No grouping",
    "d-fpfa-plus/correlation": "Antennas by beam split",
    "d-fpfa-plus": "Phase I by leakage (D-FPFA-plus)",
    "d-fpfa-plus/water-filling": "Water-filling, not adopted",
}
rows = {
    label: {
        title.split(" (")[
            0
        ]: f"{ratio_interval(levers[m].sel(scheme=name), paper[m]):.3f}"
        for title, m in metrics.items()
    }
    for name, label in names.items()
}
table(pd.DataFrame(rows).T, "Over the paper's D-FPFA")

# %% [markdown]
# The simple changes do most of the work: fewer antennas bring the efficiency, and a beam for every user
# brings back the rate. The two new algorithms belong together. Narrow beams leak more, so choosing them pays
# only once Phase I knows of it, and then by little, at a small cost to the slowest users.
# Water-filling has nothing to gain at this SNR.
#
# ## Exercise
#
# The frontier keeps rising to the left. Why not use a tenth of the antennas?

# %% mystnb={"code_prompt_show": "Show the solution"} tags=["hide-cell"]
shares = along(study["frontier"]).sel(scheme="d-fpfa-plus")
tenth = {
    m: ratio_interval(shares[m].sel(value=0.1), paper[m]) for m in metrics.values()
}
say(
    "The rate grows with the logarithm of the antennas and the power in proportion to them, so "
    f"efficiency alone always asks for fewer. A tenth gives {tenth[EFFICIENCY]:.1f} times D-FPFA's "
    f"efficiency, at {tenth[RATE]:.2f} of its rate. Efficiencies compare fairly only at equal rate."
)
