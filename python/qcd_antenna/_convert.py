"""Makes Python's values as plain as YAML's. Arrays and functions take the place of files."""

import numbers
import os
from collections.abc import Iterable, Mapping
from collections.abc import Set as AbstractSet
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _sampling
from ._arrays import (
    MAX_DEPTH,
    Grid,
    density,
    floats,
    grid,
    is_array,
    is_density,
    is_grid,
    is_table,
    table,
    table_text,
)
from ._core import InputError
from ._sampling import Function

FilePath: TypeAlias = "str | os.PathLike[str]"
Numbers: TypeAlias = "ArrayLike | Iterable[Any] | None"
Words: TypeAlias = "str | Iterable[str] | None"
Switches: TypeAlias = "bool | str | Iterable[bool | str] | None"
Models: TypeAlias = "FilePath | ArrayLike | Function | Iterable[Any] | None"
# A table is its name and its text.
Plain: TypeAlias = "float | str | list[Plain] | dict[str, Plain] | tuple[str, str] | Grid | None"

MODELS = ("rate", "profile", "starts", "jets")
# Below these keys of a plot, a parameter's name stands for a column.
OF_COLUMNS = ("where", "labels")
# What a function is sampled over without a `range`: a history's t/L, and a rate's q or r.
USUAL_RANGES = {"profile": (0.0, 1.0), "rate": (1e-4, 1e4)}


def tightest(value: Any, usual: float, depth: int = 0) -> float:
    """The smallest tolerance in a pipeline. One that is no tolerance is refused later."""
    found = [usual]
    for key, own in value.items() if isinstance(value, Mapping) and depth < MAX_DEPTH else ():
        if str(key).endswith("tolerance"):
            ends = [own.get("from"), own.get("to")] if isinstance(own, Mapping) else own
            try:
                found.append(float(np.min(np.asarray(ends, dtype=float))))
            except (TypeError, ValueError):
                continue
        else:
            found.append(tightest(own, usual, depth + 1))
    return min(tolerance for tolerance in found if tolerance > 0)


def is_sweep(value: Any) -> bool:
    is_one = isinstance(value, str | bytes | bytearray | Mapping | AbstractSet)
    return (
        isinstance(value, Iterable)
        and not is_one
        and not (is_array(value) and np.asarray(value).ndim != 1)
    )


def own_range(function: object, name: str) -> tuple[float, float] | None:
    """That of one of SciPy's interpolators, which would extrapolate without a word."""
    nodes = getattr(function, "x", getattr(function, "t", None))
    if not isinstance(nodes, np.ndarray) or nodes.dtype.kind not in "iuf":
        return None
    nodes = nodes[nodes > 0] if name == "rate" else nodes
    return (nodes.min(), nodes.max()) if nodes.size else None


class Converter:
    """Functions are sampled for the smallest tolerance in `whole`, or for `usual` if that is less."""

    def __init__(self, whole: object, usual: float) -> None:
        self.whole, self.usual = whole, usual
        self.notes: list[str] = []

    def plain(self, value: Any, path: tuple[str, ...] = ()) -> Plain:
        key = path[-1].rpartition(".")[2] if path else ""
        names_column = "cases" not in path and any(outer in OF_COLUMNS for outer in path)
        if key in MODELS and not names_column:
            return self.model(value, key, path)
        return self.value(value, path)

    def value(self, value: Any, path: tuple[str, ...]) -> Plain:
        if value is None or isinstance(value, str | float):
            return value
        place = ".".join(key for key in path if key not in ("stages", "parameters", ""))
        if len(path) > MAX_DEPTH:
            raise InputError(f"{place[:100]}: it is nested too deeply")
        if isinstance(value, bool | np.bool_):
            return str(value).lower()
        if isinstance(value, numbers.Real):
            try:
                return float(value)
            except OverflowError:
                return np.inf
        if isinstance(value, os.PathLike):
            return os.fsdecode(value)
        if isinstance(value, Mapping):
            return {str(key): self.plain(own, (*path, str(key))) for key, own in value.items()}
        # The items of a list have the empty key.
        last = next((key for key in reversed(path) if key), "").rpartition(".")[2]
        if last == "table" and "starts" in place.split(".") and is_density(value):
            return density(value, place)
        if last in ("grid", "events") and is_grid(value):
            return grid(value, place)
        if last == "table" and is_table(value):
            return table(value, place)
        if is_array(value):
            if np.ndim(value) > 1:
                raise InputError(f"{place}: an array that sweeps has one dimension")
            array = np.asarray(value)
            if array.dtype.kind in "iuf":
                listed: Plain = floats(value, place).tolist()
                return listed
            value = array.tolist()
            if not isinstance(value, list):
                return self.value(value, (*path, ""))
        if isinstance(value, Iterable) and not isinstance(value, bytes | bytearray | AbstractSet):
            return [self.value(item, (*path, "")) for item in value]
        raise InputError(f"{place}: a value of the type {type(value).__name__} cannot stand here")

    def model(self, value: Any, name: str, path: tuple[str, ...]) -> Plain:
        """A file, arrays or a function by itself is short for `{"table": …}`."""
        is_file = isinstance(value, os.PathLike) or (
            isinstance(value, str) and ("." in value or os.sep in value)
        )
        if (
            is_file
            or callable(value)
            or is_table(value)
            or (name == "starts" and is_density(value))
        ):
            value = {"table": value}
        elif is_sweep(value) and len(path) < MAX_DEPTH:
            return [self.model(item, name, (*path, "")) for item in value]
        if isinstance(value, Mapping):
            value = {key: own for key, own in value.items() if own is not None}
            tables = value.get("table")
            if isinstance(tables, list | tuple) and any(map(callable, tables)):
                return [self.model({**value, "table": own}, name, path) for own in tables]
            if callable(tables) and name in USUAL_RANGES:
                keys = {key: own for key, own in value.items() if key not in ("table", "range")}
                converted = {key: self.plain(own, (*path, str(key))) for key, own in keys.items()}
                return {**converted, "table": self.sampled(value, name)}
        return self.value(value, path)

    def sampled(self, keys: Mapping[str, Any], name: str) -> tuple[str, str]:
        function = keys["table"]
        for key in {"columns", "rows", "block", "band"} & keys.keys():
            raise InputError(f"{name}.{key}: this key is for a table, and a function has none")
        given = keys.get("range", own_range(function, name))
        if given is None and name == "profile":
            if "units" in keys:
                raise InputError(
                    "profile: a function in `units` needs its first and last time as `range`"
                )
            self.notes.append(
                "profile: the function is taken for t/L from 0 to 1, as it has no `range`"
            )
        ends = floats(USUAL_RANGES[name] if given is None else given, f"{name}.range")
        lowest = 0.0 if name == "rate" else -np.inf
        if ends.shape != (2,) or not lowest < ends[0] < ends[1] < np.inf:
            raise InputError(f"{name}.range: expected (first, last), which are above 0 for a rate")
        sample = _sampling.rate if name == "rate" else _sampling.history
        rows = sample(function, (ends[0], ends[1]), tightest(self.whole, self.usual), name)
        return f"{name} {getattr(function, '__name__', type(function).__name__)}", table_text(rows)
