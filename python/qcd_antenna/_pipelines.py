"""Whole pipelines, and the stages that take results."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._call import Settings, call, path, rerun, result, stages, thread_count
from ._convert import Converter, FilePath, Numbers, Plain
from ._core import InputError
from ._functions import FINE_TOLERANCE, USUAL_TOLERANCE
from ._results import Figure, Origin, Result, Run, Study


def run(
    pipeline: "FilePath | Mapping[str, Any]",
    set: Mapping[str, Any] | None = None,
    *,
    cache: "FilePath | None" = None,
    out: "FilePath | None" = "out",
    remote: "FilePath | None" = None,
    stage: str | None = None,
    jobs: int | None = None,
) -> Run:
    """Runs a pipeline as `antenna run` does, with the same keys, caches and remotes.

    Parameters
    ----------
    pipeline
        A YAML file, a bundle, the name of a built-in pipeline, or a dictionary like the YAML.
    set
        Parameters to replace, by their names or as "stage.name".
    cache
        The cache's folder. By default it is $ANTENNA_CACHE, or else "cache".
    out
        The folder for tables and figures. With None they are not written, but the cache is.
    remote
        Where to fetch from before computing: a folder, a bundle, or an s3:// or HTTP(S) URL.
    stage
        The name of the only stage to run, with its inputs.
    jobs
        The number of threads. By default there is one for each core.
    """
    if not isinstance(set, Mapping | None):
        raise InputError(f"set: expected a dictionary, found {set!r}")
    if not isinstance(stage, str | None):
        raise InputError(f"stage: expected a name, found {stage!r}")
    is_data = isinstance(pipeline, Mapping)
    converter = Converter(
        {"pipeline": pipeline, "set": set}, USUAL_TOLERANCE if is_data else FINE_TOLERANCE
    )
    given = (
        converter.plain(pipeline)
        if isinstance(pipeline, Mapping)
        else path(pipeline or "", "pipeline")
    )
    overrides = {str(name): converter.plain(own, (str(name),)) for name, own in (set or {}).items()}
    folder = path(cache, "cache") or path(os.environ.get("ANTENNA_CACHE") or "cache", "cache")
    settings = Settings(
        os.getcwd(), thread_count(jobs), folder, path(out, "out"), path(remote, "remote"), stage
    )
    ran = call(given, overrides, settings, converter.notes)
    # The current folder may be another by the time that a table is drawn.
    is_file = isinstance(given, str) and os.path.isfile(given)
    study = Study(os.path.abspath(str(given)) if is_file else given, overrides, stage)
    for name, table in ran.tables.items():
        table._origin = Origin(
            name, {}, None, settings.folder, folder and os.path.abspath(folder), study
        )
        table._sweep = table._origin.sweep()
    return ran


def origin_of(found: object, user: str, jobs: int | None) -> Origin:
    if isinstance(found, Result) and found._origin is None and found._pickled_as:
        raise InputError(
            f"{user}: this result was pickled without the large arrays that it was computed from; "
            f"call `{user}` before pickling, or make its call again with the same `cache`"
        )
    if not isinstance(found, Result) or found._origin is None:
        raise InputError(
            f"{user}: expected what a function such as energy_loss has returned, "
            "or a table of `run`; an interpolated result is neither"
        )
    now = result(found._origin, None, jobs)
    for name in now.keys() & found.keys():
        if not np.array_equal(now[name], found[name], equal_nan=now[name].dtype.kind == "f"):
            raise InputError(
                f"{user}: the column `{name}` is no longer what its call gives, "
                "as it or a file has been changed; make that call again"
            )
    return found._origin


def average(
    paths: Result,
    *,
    directions: Numbers = None,
    cache: "FilePath | None" = None,
    jobs: int | None = None,
) -> Result:
    """The mean of a result over its `paths`, with a sampling error for each value.

    `directions` keeps so many ranges of the direction apart, and adds the second harmonic.
    The paths are not solved again: by default it uses their cache, or else the tables in memory.
    """
    origin = origin_of(paths, "average", jobs)
    keys: dict[str, Plain] = {
        "parameters": Converter(None, USUAL_TOLERANCE).plain(
            {"directions": directions}, ("average",)
        )
    }
    return result(origin._replace(kind="average", keys=keys, input=origin), cache, jobs)


def plot(
    results: Result | Mapping[str, Result],
    *,
    cache: "FilePath | None" = None,
    jobs: int | None = None,
    **keys: Any,
) -> Figure:
    """Draws a result, or a dictionary of several, as a stage of the kind `plot` does.

    A table of `run` is drawn by itself, from its pipeline and its cache.
    The names in the dictionary are those of stages, and `labels={"stage": …}` can replace them.
    The further keywords are that stage's keys, such as `x`, `y`, `colour`, `ratio` and `overlay`.
    """
    if isinstance(results, Result):
        results = {
            results._origin.kind
            if results._origin and not results._origin.study
            else "table": results
        }
    if not isinstance(results, Mapping):
        raise InputError("plot: expected a result, or a dictionary of several by their names")
    origins = {str(name): origin_of(own, "plot", jobs) for name, own in results.items()}
    folders = {origin.folder for origin in origins.values()}
    if len(folders) != 1:
        raise InputError(
            "plot: expected one result or more, all computed in the same current folder"
        )
    if "plot" in origins or {"kind", "inputs", "output"} & keys.keys():
        raise InputError(
            "plot: no result can be called `plot`, and it takes no `kind`, `inputs` or `output`"
        )
    converter = Converter(None, USUAL_TOLERANCE)
    own = {
        key: converter.plain(value, ("plot", key))
        for key, value in keys.items()
        if value is not None
    }
    theirs = next((origin.cache for origin in origins.values() if origin.cache), None)
    settings = Settings(folders.pop(), thread_count(jobs), path(cache, "cache") or theirs)
    declared: dict[str, Plain] = {}
    for name, origin in origins.items():
        if origin.study and len(origins) > 1:
            raise InputError(
                f"plot: `{name}` comes from a pipeline, and is drawn only by itself; "
                "to draw it with others, give the pipeline a stage of the kind `plot`"
            )
        if origin.study:
            drawn, ran = rerun(
                origin.study, origin._replace(kind="plot", keys=own, input=origin), settings
            )
            return ran.figures[drawn]
        declared.update(stages(origin, name))
    declared["plot"] = {**own, "kind": "plot", "inputs": list(origins)}
    return call({"stages": declared}, {}, settings).figures["plot"]
