"""The paper's particle swarm (Algorithm 2)."""

import numpy as np

from dfpfa.arrays import Floats
from dfpfa.design.positions import Problem


def swarm(problem: Problem, rng: np.random.Generator) -> Floats:
    """Global-best particle swarm, from rest, clipped to the box.

    One particle starts at the nominal layout, so the result is never worse than that. The swarm
    makes `particles` × (`iterations` + 1) evaluations.
    """
    s = problem.scenario
    x = rng.uniform(-1, 1, (s.particles, problem.dimension))
    x[0] = 0
    velocity = np.zeros_like(x)
    own_best, own_rate = x.copy(), problem.rate(x)
    best = own_best[own_rate.argmax()]
    problem.log(best)
    for _ in range(s.iterations):
        r1, r2 = rng.random((2, *x.shape))
        velocity = s.inertia * velocity + s.c1 * r1 * (own_best - x) + s.c2 * r2 * (best - x)
        x = np.clip(x + velocity, -1, 1)
        rate = problem.rate(x)
        better = rate > own_rate
        own_best[better], own_rate[better] = x[better], rate[better]
        best = own_best[own_rate.argmax()]
        problem.log(best)
    return best
