"""A worker's unit of work: one design in one trial, judged for every case that shares it."""

from dataclasses import dataclass, replace

import numpy as np

from dfpfa.arrays import Floats
from dfpfa.design.positions import Step
from dfpfa.errors import InputError
from dfpfa.physics.spectrum import Spectrum
from dfpfa.randomness import Streams
from dfpfa.scenario import Scenario
from dfpfa.study.experiments import Case
from dfpfa.study.trial import METRICS, MODEL_VERSION, Design, Outcome, configure, judge, optimise

SAMPLED_TRIALS = 2
"""The first trials of every case keep their moves, so that their rates can be recomputed."""

Record = dict[str, Floats]
"""One trial of one case: `metrics`, and perhaps `moves_m`, `user_rate_gbps` and `seconds`."""


@dataclass(frozen=True)
class Task:
    """`cases`, by key, have the same scheme and designed scenario, whose spectrum is `band`."""

    cases: dict[str, Case]
    streams: Streams
    band: Spectrum
    model_version: int = MODEL_VERSION


def _step(design: Design, case: Case) -> Step:
    """Where the optimiser stood at the iteration that the case asks for."""
    if case.judged.iterations < min(case.designed.iterations, len(design.history)):
        return design.history[case.judged.iterations]
    return Step(design.moves, design.history[-1].seconds if design.history else 0.0)


def _at_design_power(case: Case) -> Scenario:
    """The judged scenario, at the designed power if the precoders do not depend on power."""
    if not case.scheme.scales_with_power:
        return case.judged
    return case.judged.replace(transmit_power_dbm=case.designed.transmit_power_dbm)


def compute(task: Task) -> tuple[int, dict[str, Record]]:
    """The trial's number and the record of each case."""
    if task.model_version != MODEL_VERSION:
        raise InputError("scheduler: a worker has another version of dfpfa's model; upgrade it")
    first = next(iter(task.cases.values()))
    if any(case.timed for case in task.cases.values()):  # keeps loading code off the clock
        warm_up = first.designed.replace(iterations=1, particles=2)
        optimise(configure(warm_up, first.scheme, task.streams, band=task.band))
    design = optimise(configure(first.designed, first.scheme, task.streams, band=task.band))
    records = {}
    latest: dict[Scenario, Outcome] = {}  # neighbouring cases often differ only in power
    for key, case in task.cases.items():
        step, scenario = _step(design, case), _at_design_power(case)
        if scenario not in latest:
            latest = {scenario: judge(replace(design, moves=step.moves), scenario)}
        outcome = latest[scenario].at_power(case.judged.transmit_power_dbm)
        metrics = outcome.metrics
        record: Record = {"metrics": np.array([metrics[name] for name in METRICS])}
        if case.scheme.movable and (case.detail or task.streams.trial < SAMPLED_TRIALS):
            record["moves_m"] = step.moves
        if case.detail:
            record["user_rate_gbps"] = outcome.links.user_rates / 1e9
        if case.timed:
            record["seconds"] = np.array([step.seconds])
        records[key] = record
    return task.streams.trial, records
