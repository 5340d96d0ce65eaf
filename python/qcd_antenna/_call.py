"""Hands a pipeline to the compiled part, and takes its answer."""

import numbers
import os
import threading
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from . import _core, _gaps
from ._convert import FilePath, Plain
from ._results import Figure, Origin, Result, Run, Study
from ._warnings import AntennaWarning, ToleranceWarning, warn

MAX_JOBS = 1024

# No call may start between the end of the last one and a fork.
_gate = threading.Lock()


def _before_fork() -> None:
    _gate.acquire()
    _core.rest()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=_before_fork, after_in_parent=_gate.release, after_in_child=_gate.release
    )


class Settings(NamedTuple):
    folder: str
    jobs: int
    cache: str | None
    out: str | None = None
    remote: str | None = None
    stage: str | None = None


def path(value: "FilePath | None", name: str) -> str | None:
    if value is not None and not (isinstance(value, str | os.PathLike) and os.fspath(value)):
        raise _core.InputError(f"{name}: expected a path, found {value!r}")
    return None if value is None else os.path.expanduser(value)


def thread_count(jobs: int | None) -> int:
    if jobs is not None and not (isinstance(jobs, numbers.Integral) and 1 <= jobs <= MAX_JOBS):
        raise _core.InputError(
            f"jobs: expected a whole number from 1 to {MAX_JOBS}, found {jobs!r}"
        )
    return int(jobs or 0)


def call(
    pipeline: Plain, overrides: dict[str, Plain], settings: Settings, noted: Sequence[str] = ()
) -> Run:
    notes = list(dict.fromkeys(noted))
    doubts: list[str] = []
    started = None
    try:
        with _gate:
            started = _core.Started(pipeline, overrides, settings)
        finished = started.finish(notes, doubts)
    finally:
        # A traceback would keep it running.
        if started:
            started.stop()
        warn(doubts, AntennaWarning)
    warn(finished["shortfalls"], ToleranceWarning)
    tables = {}
    for name, columns in finished["tables"]:
        tables[name] = Result(
            {
                column: np.array(own[0], str).repeat(own[1])
                if isinstance(own, tuple)
                else _gaps.numbers(own)
                for column, own in columns.items()
            }
        )
        tables[name].notes = tuple(notes)
    figures = {
        name: Figure(own["svg"].decode(), own["pdf"], own["png"])
        for name, own in finished["figures"]
    }
    return Run(
        tables,
        figures,
        tuple(finished["files"]),
        finished["computed"],
        finished["reused"],
        tuple(notes),
    )


def stages(origin: Origin, name: str) -> dict[str, Plain]:
    """The stage of `origin` under this `name`, and that of its input."""
    own: dict[str, Plain] = {"kind": origin.kind, **origin.keys}
    if origin.input is None:
        return {name: own}
    inner = f"{name}-{origin.input.kind}"
    return {**stages(origin.input, inner), name: {**own, "inputs": [inner]}}


def appended(origin: Origin) -> tuple[str, dict[str, Plain]]:
    """The name of a pipeline's table or of its average, and the overrides that add its stage."""
    if origin.input is None:
        return origin.kind, {}
    inner, added = appended(origin.input)
    name = f"{inner}.{origin.kind}"
    return name, {**added, f"+{name}": {"kind": origin.kind, **origin.keys, "inputs": [inner]}}


def rerun(study: Study, origin: Origin, settings: Settings) -> tuple[str, Run]:
    """Runs what a pipeline's table or its average needs. It also gives that table's name."""
    name, added = appended(origin)
    settings = settings._replace(stage=name if added else study.stage)
    return name, call(study.pipeline, {**study.overrides, **added}, settings)


def result(
    origin: Origin, cache: "FilePath | None", jobs: int | None, noted: Sequence[str] = ()
) -> Result:
    """Without a `cache` it takes that of `origin`."""
    folder = path(cache, "cache")
    origin = origin._replace(cache=os.path.abspath(folder) if folder else origin.cache)
    settings = Settings(origin.folder, thread_count(jobs), origin.cache)
    if origin.study:
        name, ran = rerun(origin.study, origin, settings)
    else:
        name, ran = origin.kind, call({"stages": stages(origin, origin.kind)}, {}, settings, noted)
    if name not in ran.tables:
        raise _core.InputError(f"the pipeline no longer gives the table `{name}`; run it again")
    found = ran.tables[name]
    found._origin, found._sweep = origin, origin.sweep()
    return found
