"""Result files: one labelled NetCDF file of per-trial values for each experiment."""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from dfpfa import __version__
from dfpfa.errors import InputError
from dfpfa.files.writing import write_bytes, write_table
from dfpfa.scenario import Scenario
from dfpfa.study.journal import Journal
from dfpfa.study.plan import Plan
from dfpfa.study.task import SAMPLED_TRIALS, Record
from dfpfa.study.trial import METRICS, MODEL_VERSION

FORMAT_VERSION = 1
MAX_RESULT_BYTES = 4 * 2**30
PUBLISHED = Path(__file__).parent.parent / "published"

_GRID = ("point", "scheme", "trial")
_EXTRAS = {"seconds": "s", "user_rate_gbps": "Gbit/s", "moves_m": "m"}


def identity(scenario: Scenario, seed: int) -> dict[str, Any]:
    """The attributes that all results in one folder must share."""
    return {"scenario": scenario.model_dump_json(), "seed": seed, "model_version": MODEL_VERSION}


def scenario_of(results: xr.Dataset) -> Scenario:
    """The scenario that the results' sweeps start from."""
    return Scenario(**json.loads(results.attrs["scenario"]))


def check_same_study(path: Path, found: dict[str, Any], wanted: dict[str, Any]) -> None:
    """Refuse to mix the file at `path`, whose identity is `found`, into the study `wanted`."""
    there, here = (
        {
            **Scenario(**json.loads(attrs["scenario"])).model_dump(),
            "seed": int(attrs["seed"]),
            "model_version": int(attrs["model_version"]),
        }
        for attrs in (found, wanted)
    )
    clashes = [
        f"{key} is {there[key]} there, {here[key]} here" for key in here if there[key] != here[key]
    ]
    if clashes:
        raise InputError(
            f"{path}: holds results of another scenario, seed or model ({'; '.join(clashes)}). "
            "It is left as it is: use another folder"
        )


def assemble(plan: Plan, journal: Journal, base: Scenario, seed: int, trials: int) -> xr.Dataset:
    """An experiment's dataset, from a journal that holds all its trials."""
    experiment = plan.experiment
    grid = (len(plan.points), len(experiment.schemes))
    users = max(case.designed.users for case in plan.cases)
    sampled = trials if experiment.detail else min(trials, SAMPLED_TRIALS)
    keys = np.reshape([case.key(base) for case in plan.cases], grid)
    metrics = np.full((*grid, trials, len(METRICS)), np.nan)
    movers = max(case.designed.subarrays + case.designed.users for case in plan.cases)
    extras = {"moves_m": np.full((*grid, sampled, 3 * movers), np.nan)}
    if experiment.detail:
        extras["user_rate_gbps"] = np.full((*grid, trials, users), np.nan)
    if experiment.timed:
        extras["seconds"] = np.full((*grid, trials, 1), np.nan)
    for cell in np.ndindex(grid):
        for trial, record in journal.records(str(keys[cell]), trials):
            metrics[cell][trial] = record.pop("metrics")
            for name, values in record.items():
                extras[name][cell][trial, : len(values)] = values

    variables: dict[str, Any] = {name: (_GRID, metrics[..., i]) for i, name in enumerate(METRICS)}
    moves = extras["moves_m"].reshape(*grid, sampled, movers, 3)
    variables["moves_m"] = (("point", "scheme", "sample", "mover", "axis"), moves)
    if experiment.detail:
        variables["user_rate_gbps"] = ((*_GRID, "user"), extras["user_rate_gbps"])
    if experiment.timed:
        variables["seconds"] = (_GRID, extras["seconds"][..., 0])
    results = xr.Dataset(
        variables,
        coords={
            "point": [point.label for point in plan.points],
            "parameter": ("point", [point.parameter for point in plan.points]),
            "value": ("point", [float(point.value) for point in plan.points]),
            "scheme": [scheme.name for scheme in experiment.schemes],
            "case": (("point", "scheme"), keys.astype(object)),
            "trial": np.arange(trials),
            "sample": np.arange(sampled),
            "axis": ["x", "y", "z"],
        },
        attrs={
            "experiment": experiment.name,
            "title": experiment.title,
            **identity(base, seed),
            "format_version": FORMAT_VERSION,
            "dfpfa_version": __version__,
        },
    )
    for name in variables:
        results[name].attrs["units"] = (METRICS | _EXTRAS)[name]
    return results


def records(results: xr.Dataset) -> Iterator[tuple[str, int, Record]]:
    """The inverse of `assemble`: each (key, trial, record)."""
    metrics = np.stack([results[name].values for name in METRICS], axis=-1)
    extras = {name: results[name].values for name in _EXTRAS if name in results}
    for cell, key in np.ndenumerate(results["case"].values):
        for trial in range(results.sizes["trial"]):
            record = {"metrics": metrics[cell][trial]}
            for name, values in extras.items():
                entry = values[cell][trial : trial + 1]
                if not np.isnan(entry).all():
                    record[name] = entry[~np.isnan(entry)]
            yield str(key), trial, record


def write(results: xr.Dataset, path: Path) -> None:
    """Write compressed, checksummed NetCDF. HDF5 works in memory, out of reach of a full disk."""
    encoding = {name: {"zlib": True, "shuffle": True, "fletcher32": True} for name in results}
    write_bytes(path, bytes(results.to_netcdf(engine="h5netcdf", encoding=encoding)))


def write_csv(results: xr.Dataset, path: Path) -> None:
    """One row for each point, scheme and trial."""
    scalars = [name for name in results if results[name].dims == _GRID]
    table = results[scalars].to_dataframe(dim_order=_GRID).reset_index()
    write_table(path, table[["parameter", "value", "scheme", "trial", *scalars]])


def read(path: Path) -> xr.Dataset:
    """A whole results file, checked. A damaged or newer one raises `InputError`."""
    try:
        with xr.open_dataset(path, engine="h5netcdf", phony_dims="sort") as stored:
            version = int(stored.attrs["format_version"])
            if version > FORMAT_VERSION:
                raise InputError(f"format version {version} is newer than this dfpfa; upgrade it")
            if stored.nbytes > MAX_RESULT_BYTES:
                raise InputError(f"more than the limit of {MAX_RESULT_BYTES // 2**30} GiB of data")
            results = stored.load()
        check_same_study(path, results.attrs, results.attrs)
        for name in ("case", "parameter", "value", "moves_m"):
            results[name]
        if not all(results[m].dims == _GRID and np.isfinite(results[m]).all() for m in METRICS):
            raise ValueError("values are missing")
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except Exception as error:  # HDF5 reports damage through many kinds of exception
        cause = f"{type(error).__name__}: {str(error)[:120]}"
        raise InputError(f"{path}: damaged, or not a dfpfa results file ({cause})") from None
    return results


def load_results(experiment: str, folder: str | Path | None = None) -> xr.Dataset:
    """An experiment's per-trial results from `folder`, or the published ones."""
    path = Path(folder or PUBLISHED) / f"{experiment}.nc"
    if not path.is_file():
        raise InputError(
            f"{path}: not found; `dfpfa run {experiment} --out {path.parent}` makes it"
        )
    return read(path)


def load_folder(
    folder: str | Path | None = None, experiments: Iterable[str] = ()
) -> dict[str, xr.Dataset]:
    """The results in `folder`, or the published ones, by experiment: those named, or all.

    They must be of one study.
    """
    home = Path(folder or PUBLISHED)
    names = list(experiments) or [path.stem for path in sorted(home.glob("*.nc"))]
    if not names:
        raise InputError(f"results: no .nc files in {folder}; `dfpfa run --out DIR` makes them")
    study = {name: load_results(name, home) for name in names}
    for name, results in study.items():
        check_same_study(home / f"{name}.nc", results.attrs, study[names[0]].attrs)
    return study
