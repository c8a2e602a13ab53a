"""An experiment laid out for one scenario: its points, and the case of each scheme at each."""

from dataclasses import dataclass

from dfpfa.errors import InputError
from dfpfa.scenario import Scenario
from dfpfa.study.experiments import Case, Experiment, scenarios_at


@dataclass(frozen=True)
class Point:
    """One value of one sweep, with a case for each scheme."""

    label: str
    parameter: str
    value: float
    cases: tuple[Case, ...]


@dataclass(frozen=True)
class Plan:
    """`skipped` explains each point that the scenario makes impossible."""

    experiment: Experiment
    points: tuple[Point, ...]
    skipped: tuple[str, ...]

    @property
    def cases(self) -> list[Case]:
        """Every case, point by point."""
        return [case for point in self.points for case in point.cases]


def plan(experiment: Experiment, base: Scenario) -> Plan:
    """Lay out `experiment` round `base`. Without sweeps it has the one point `default`."""

    def cases(designed: Scenario, judged: Scenario) -> tuple[Case, ...]:
        flags = experiment.detail, experiment.timed
        return tuple(Case(scheme, designed, judged, *flags) for scheme in experiment.schemes)

    points = [] if experiment.sweeps else [Point("default", "default", 0, cases(base, base))]
    skipped = []
    for sweep in experiment.sweeps:
        for value in sweep.values:
            label = f"{sweep.parameter}={value:g}"
            try:
                scenarios = scenarios_at(base, sweep, value)
            except InputError as error:
                skipped.append(f"{experiment.name}: skipping {label}: {error}")
            else:
                points.append(Point(label, sweep.parameter, value, cases(*scenarios)))
    return Plan(experiment, tuple(points), tuple(skipped))
