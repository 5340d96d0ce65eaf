"""Finds the grid that the rows of a table form."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._core import InputError
from ._registry import COUNTERS, FOLLOWERS, is_label
from ._sweeps import Sweep

Columns: TypeAlias = Mapping[str, NDArray[Any]]
# A column, or the columns that are paired along one axis, which has the name of the first.
Axis: TypeAlias = str | tuple[str, ...]
# For each row, the number of its value among the distinct ones.
Codes: TypeAlias = NDArray[np.intp]


class Layout(NamedTuple):
    axes: dict[str, NDArray[Any]]
    rows: Codes
    """The row of the table at each point of the grid."""


def coded(column: NDArray[Any]) -> Codes:
    return np.unique(np.asarray(column), return_inverse=True)[1]


def count(codes: Codes) -> int:
    return int(codes.max()) + 1


def joined(first: Codes, *others: Codes) -> Codes:
    for other in others:
        first = coded(first * count(other) + other)
    return first


def same(first: NDArray[Any], second: NDArray[Any]) -> NDArray[np.bool_]:
    """Two gaps count as equal."""
    return np.asarray(
        (first == second) | (np.not_equal(first, first) & np.not_equal(second, second))
    )


def listed(names: Sequence[Axis]) -> str:
    return ", ".join(
        f"`{name}`" if isinstance(name, str) else f"({listed(name)})" for name in names
    )


def axis_codes(table: Columns, axis: Sequence[str]) -> Codes:
    return joined(*(coded(table[name]) for name in axis))


def found_axes(table: Columns, sweep: Sweep, size: int) -> Iterator[tuple[str, ...]]:
    """First what the caller has swept, and then what only one column can stand for."""
    labels = {name: coded(own) for name, own in table.items() if is_label(name, table)}
    points = np.zeros(size, np.intp)
    for name in dict.fromkeys([*COUNTERS, *sweep.names]):
        axis = sweep.paired(name, labels)
        if name not in labels or name != axis[0]:
            continue
        finer = joined(points, *(labels[own] for own in axis))
        is_single = count(labels[name]) == 1 and name in (*COUNTERS, *sweep.lists)
        if count(finer) > count(points) or is_single:
            points = finer
            yield axis
    while free := {
        name: own
        for name, own in labels.items()
        if name not in FOLLOWERS and count(joined(points, own)) > count(points)
    }:
        # A column that follows from several others has more values than each of them.
        fewest = min(map(count, free.values()))
        first = next(name for name, own in free.items() if count(own) == fewest)
        alike = [name for name, own in free.items() if count(joined(free[first], own)) == fewest]
        if len(alike) > 1:
            raise InputError(
                f"axes: {listed(alike)} change together, and the table does not say which was "
                "swept; give the names of all axes"
            )
        points = joined(points, free[first])
        yield (first,)


def named_axes(table: Columns, sweep: Sweep, names: Sequence[Axis]) -> list[tuple[str, ...]]:
    axes = []
    for axis in names:
        for name in axis if isinstance(axis, tuple) and axis else [axis]:
            if not (isinstance(name, str) and name in table):
                raise InputError(
                    f"axes: there is no column {name!r}; the table has {', '.join(table)}"
                )
        axes.append((axis, *sweep.paired(axis, table)) if isinstance(axis, str) else axis)
    if len({axis[0] for axis in axes}) < len(axes):
        raise InputError(f"axes: {listed(names)} has a name twice")
    return axes


def lines(codes: Sequence[Codes], points: Codes) -> list[Codes]:
    """The rows along each axis, through a point that is repeated as little as any."""
    through = np.argmin(np.bincount(points)[points])
    apart = [own != own[through] for own in codes]
    distance = np.sum(apart, axis=0)
    return [np.flatnonzero(distance == own) for own in apart]


def layout(table: Columns, sweep: Sweep, names: Sequence[Axis]) -> Layout:
    shapes = {np.shape(own) for own in table.values()}
    if len(shapes) != 1 or len(shape := shapes.pop()) != 1 or not (size := shape[0]):
        raise InputError("axes: the table needs columns of one length, and a row or more")
    axes = named_axes(table, sweep, names) if names else list(found_axes(table, sweep, size))
    codes = [axis_codes(table, axis) for axis in axes]
    if not names:
        # As in the table, the last axis changes fastest.
        order = np.argsort([-(np.argmax(own != own[0]) or size) for own in codes], kind="stable")
        axes, codes = [axes[index] for index in order], [codes[index] for index in order]
    heads = [axis[0] for axis in axes]
    refusal = f"axes: the rows form no grid over {listed(heads) or 'any parameter'}"
    points = joined(np.zeros(size, np.intp), *codes)
    twins = np.unique(points, return_index=True)[1][points]
    for name in sorted(table, key=lambda name: not is_label(name, table)):
        column = np.asarray(table[name])
        if not same(column, column[twins]).all():
            raise InputError(
                f"{refusal}, as `{name}` differs at one point; give the names of all axes"
            )
    if count(points) != (full := math.prod(map(count, codes))):
        raise InputError(
            f"{refusal}, as they have {count(points)} of its {full} points; give paired columns "
            "as one tuple of names, and compute cases with different sweeps one by one"
        )
    along = lines(codes, points)
    if math.prod(map(len, along)) != size:
        raise InputError(f"{refusal}, as it is not clear along which axis a point is repeated")
    # A value that is listed twice has two places on its axis. Their rows are equal.
    row_of = np.empty([*map(count, codes)], np.intp)
    row_of[tuple(codes) or ...] = twins if codes else 0
    rows = np.asarray(row_of[np.ix_(*(own[line] for own, line in zip(codes, along)))])
    if not np.array_equal(np.sort(rows, axis=None), np.sort(twins)):
        raise InputError(f"{refusal}, as some points are repeated and others are not")
    return Layout({name: np.asarray(table[name])[line] for name, line in zip(heads, along)}, rows)
