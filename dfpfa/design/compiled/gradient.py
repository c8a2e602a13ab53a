"""A cheap model of the sum rate near one layout, with its exact gradient.

E and Γ are sums of one term for each subarray. A move of a few wavelengths hardly turns a subarray
as a user sees it, so each term keeps its shape and only takes a factor from the change in the
distance between that subarray and that user. The model costs S terms an entry instead of N.

With F = E⁻¹, ν_j = f_j^H Γ f_j and R = Σ ln(1 + c_j / ν_j):

    dR = 2 Re tr(Q Γ F dE) - tr(Q dΓ),    Q = F diag(c / (ν (ν + c))) F^H.
"""

import numpy as np

from dfpfa.arrays import Complexes, Floats
from dfpfa.design.compiled.jit import compiled, leaf
from dfpfa.design.compiled.kernel import Buffers, Job, Matrices, couple


@compiled
def _spans(job: Job, places: Floats) -> Floats:
    """Distances (U, S) from the users to the subarrays' centres."""
    spans = np.zeros((len(job.user_range), job.subarrays))
    for user, sub, axis in np.ndindex(len(spans), job.subarrays, 3):
        spans[user, sub] += (places[job.subarrays + user, axis] - places[sub, axis]) ** 2
    return np.sqrt(spans)


@compiled
def subarray_terms(
    job: Job, buffers: Buffers, small: Matrices, moves: Floats
) -> tuple[Complexes, Complexes, Floats]:
    """Each subarray's terms of E and Γ as [subcarrier, chain, beam, subarray], and `_spans`."""
    places, subcarriers = job.nominal + moves, job.served.shape[1]
    shape = (len(job.centre), np.diff(job.first_chain).max(), job.subarrays)
    effective = np.zeros((subcarriers, *shape), np.complex128)
    gram = np.zeros((subcarriers if job.true_time_delay else 1, *shape), np.complex128)
    for band in range(len(job.phase_slope)):
        first = job.first_chain[band]
        count = job.first_chain[band + 1] - first
        for sub in range(job.subarrays):
            couple(job, buffers, small, places, band, sub, sub + 1)
            for terms, source in ((effective, small.effective), (gram, small.gram)):
                for m, i, j in np.ndindex(len(terms), count, count):
                    row = m * count + i
                    terms[m, first + i, j, sub] = complex(source[row, 0, j], source[row, 1, j])
    return effective, gram, _spans(job, places)


@leaf
def _combine(terms: Complexes, left: Complexes, right: Complexes, out: Complexes) -> None:
    """out[i, j] = Σ_s terms[i, j, s] left[i, s] conj(right[j, s])."""
    for i, j in np.ndindex(out.shape):
        value = 0j
        for sub in range(left.shape[1]):
            value += terms[i, j, sub] * left[i, sub] * right[j, sub].conjugate()
        out[i, j] = value


@leaf
def _spread(
    terms: Complexes,
    left: Complexes,
    right: Complexes,
    weight: Complexes,
    by_left: Complexes,
    by_right: Complexes,
) -> None:
    """Add the terms of tr(weight · out), for the `out` of `_combine`, up by row and by column."""
    for i, j in np.ndindex(weight.shape):
        for sub in range(left.shape[1]):
            value = weight[j, i] * terms[i, j, sub] * left[i, sub] * right[j, sub].conjugate()
            by_left[i, sub] += value
            by_right[j, sub] += value


@compiled
def rate_and_gradient(
    job: Job, effective_terms: Complexes, gram_terms: Complexes, anchor: Floats, moves: Floats
) -> tuple[float, Floats]:
    """The model's Σ ln(1 + γ) at `moves` (S + U, 3), and its gradient in them.

    The terms and the `anchor` distances are from `subarray_terms`. A singular E raises
    `LinAlgError`.
    """
    places = job.nominal + moves
    spans = _spans(job, places)
    by_span, nats = np.zeros_like(spans), 0.0
    for band in range(len(job.phase_slope)):
        chains = slice(job.first_chain[band], job.first_chain[band + 1])
        centres = job.centre[chains]
        lowest, step, middle = 2 * np.pi * job.phase_slope[band]
        effective = np.empty((len(centres), len(centres)), np.complex128)
        gram = np.empty_like(effective)
        beams = np.exp(1j * middle * (spans[centres] - anchor[centres]))
        for m in range(job.served.shape[1]):
            users, slope = job.served[chains, m], lowest + m * step
            rows = np.exp(1j * slope * (spans[users] - anchor[users]))
            focus, own_gram = (slope, m) if job.true_time_delay else (middle, 0)
            if job.true_time_delay:
                beams = np.exp(1j * slope * (spans[centres] - anchor[centres]))
            rows *= anchor[users] / spans[users]
            _combine(effective_terms[m, chains], rows, beams, effective)
            if own_gram == m:
                _combine(gram_terms[m, chains], beams, beams, gram)
            inverse = np.ascontiguousarray(np.linalg.inv(effective))
            through = gram @ inverse
            norms, snr = np.sum(inverse.conj() * through, axis=0).real, job.snr[chains, m]
            nats += np.log1p(snr / norms).sum()
            q = (inverse * (snr / (norms * (norms + snr)))) @ inverse.conj().T
            by_row, by_beam, unused = np.zeros_like(rows), np.zeros_like(rows), np.zeros_like(rows)
            _spread(effective_terms[m, chains], rows, beams, q @ through, by_row, by_beam)
            _spread(gram_terms[own_gram, chains], beams, beams, -q, unused, by_beam)
            for i, sub in np.ndindex(rows.shape):
                rate = complex(-1 / spans[users[i], sub], slope)
                by_span[users[i], sub] += 2 * (rate * by_row[i, sub]).real
                by_span[centres[i], sub] += 2 * focus * by_beam[i, sub].imag
    gradient = np.zeros_like(places)
    for user, sub, axis in np.ndindex(len(spans), job.subarrays, 3):
        direction = (places[job.subarrays + user, axis] - places[sub, axis]) / spans[user, sub]
        gradient[job.subarrays + user, axis] += by_span[user, sub] * direction
        gradient[sub, axis] -= by_span[user, sub] * direction
    return nats, gradient
