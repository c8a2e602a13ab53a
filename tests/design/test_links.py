import numpy as np
import pytest
from scipy.linalg import eigh, null_space
from scipy.optimize import minimize

from dfpfa import SCHEMES, Scenario, simulate
from dfpfa.design.powers import water_filling
from dfpfa.design.precoding import regularised_zero_forcing, zero_forcing
from dfpfa.physics.channel import channel


def complex_normal(*shape):
    return np.random.default_rng(shape).normal(size=(*shape, 2)) @ [1, 1j]


def test_a_link_budget_by_hand():
    # 40 dBm over five subcarriers is 33.01 dBm, and 1024 antennas add 30.10 dB. Ten metres at
    # 300 GHz take 101.99 dB and the air 0.05 dB. The noise in 1 GHz is -84 dBm.
    links = simulate(Scenario(), "aosa-ttd", users=[[0, 10, 0]]).outcomes["aosa-ttd"].links
    snr_db = 33.01 + 30.10 - 101.99 - 0.05 + 84
    assert 10 * np.log10(links.sinr[0, 2]) == pytest.approx(snr_db, abs=0.01)
    assert links.sum_rate == pytest.approx(5e9 * np.log2(1 + 10 ** (snr_db / 10)), rel=1e-3)


def test_noise_figure_and_antenna_gain_shift_the_snr(small):
    base, shifted = (
        simulate(s, "ffa").outcomes["ffa"].links.sinr
        for s in (small, small.replace(noise_figure_db=7, antenna_gain_dbi=17))
    )
    assert shifted == pytest.approx(10 * base)


@pytest.mark.parametrize("scheme", ["d-fpfa", "d-fpfa-ttd", "fpfa"])
def test_zero_forcing_leaves_no_interference_and_the_log_det_is_the_sum_over_links(small, scheme):
    outcome = simulate(small, scheme).outcomes[scheme]
    links, site, bits = outcome.links, outcome.site, 0
    assert links.interference_w.max() < 1e-9 * links.noise_w
    for band, chains in outcome.design.allocation.chains_by_subband():
        for m, frequency in enumerate(site.spectrum.subcarrier_hz[band]):
            rows = channel(site.distances[links.user[chains, m]], frequency)
            streams = rows @ links.precoder[chains, m].T * np.sqrt(links.power_w[chains, m])
            covariance = np.eye(len(chains)) + streams @ streams.conj().T / links.noise_w
            bits += np.linalg.slogdet(covariance).logabsdet / np.log(2)
    assert links.sum_rate == pytest.approx(bits * 5e9 / 3, rel=1e-9)


def test_zero_forcing_is_block_diagonalisation():
    effective = complex_normal(4, 4)
    for user, column in enumerate(zero_forcing(effective).T):
        null = null_space(np.delete(effective, user, axis=0))[:, 0]
        assert abs(np.vdot(null, column)) == pytest.approx(np.linalg.norm(column))


def test_regularised_columns_maximise_signal_over_leakage_and_noise():
    analog, snr = complex_normal(1, 9, 4), np.array([[0.5, 1, 2, 4]])
    effective = complex_normal(1, 4, 9) @ analog
    digital, weighted = (
        regularised_zero_forcing(effective, analog, snr)[0],
        snr.T**0.5 * effective[0],
    )
    for user, column in enumerate(digital.T):
        others = np.vstack([np.delete(weighted, user, axis=0), analog[0]])
        best = eigh(np.outer(weighted[user].conj(), weighted[user]), others.conj().T @ others)[0][
            -1
        ]
        assert abs(weighted[user] @ column) ** 2 / np.linalg.norm(
            others @ column
        ) ** 2 == pytest.approx(best)


def test_water_filling_agrees_with_a_general_solver():
    snr = np.array([[5, 0.1, 2], [0.4, 9, 0]])
    solved = minimize(
        lambda p: -np.log1p(p * snr.ravel()).sum(),
        np.full(6, 0.5),
        bounds=[(0, None)] * 6,
        constraints={"type": "eq", "fun": lambda p: p.sum() - 3},
        tol=1e-12,
    )
    assert water_filling(np.indices((2, 3))[0], snr, 3).ravel() == pytest.approx(solved.x, abs=1e-5)


def test_two_users_at_one_point_jam_each_other():
    links = simulate(Scenario(), "aosa-ttd", users=[[1, 8, 0]] * 2).outcomes["aosa-ttd"].links
    assert links.sinr == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_crowd_at_one_point_gets_finite_rates(small, scheme):
    links = simulate(small, scheme, users=[[1, 8, 0]] * 9).outcomes[scheme].links
    assert np.isfinite(links.sinr).all() and 0 < links.sum_rate < 2 * 5e9 * 20


def test_opaque_air_gives_zero_and_not_nan(small):
    dark = small.replace(absorption=True, carrier_hz=555e9, min_range_m=900, max_range_m=1000)
    rates = simulate(dark, SCHEMES).per_trial["sum_rate_gbps"]
    assert (rates == 0).all()
