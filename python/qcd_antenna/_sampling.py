"""Turns a Python function into a table that is as fine as a tolerance needs."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._core import InputError
from ._warnings import ToleranceWarning, warn

Floats = NDArray[np.float64]
Function = Callable[[Any], Any]

# A feature that is narrower than one of these first intervals may be missed.
FIRST_INTERVALS = 128
# Of the whole range. The two rows around a jump end up this close.
NARROWEST = 1e-9
MAX_ROWS = 50_000
# The shares of the tolerance by which a straight line between two rows may miss. A history is
# straight there. A rate is interpolated far better, and the program measures what is left.
HISTORY_SHARE = 0.01
RATE_SHARE = 1.0
# A rate that has fallen to this share of its peak has reached zero by itself.
FADED = 1e-15


def at_point(function: Function, point: float, place: str) -> Any:
    try:
        return function(point)
    except (ArithmeticError, ValueError) as fault:
        raise InputError(f"{place}: the function fails at {point:.6g}: {fault}") from fault


def evaluate(function: Function, points: Floats, place: str) -> Floats:
    """It is called with the array if it can take one, and else with each number."""
    try:
        values: NDArray[Any] = np.asanyarray(function(points.copy()))
    except Exception:  # noqa: BLE001
        # A fault of the function's own comes again below.
        values = np.empty(0)
    if values.shape != points.shape:
        values = np.ma.array([at_point(function, point, place) for point in points.tolist()])
    if values.shape != points.shape or values.dtype.kind not in "biuf":
        raise InputError(f"{place}: the function must give one real number for each point")
    values = np.ma.filled(values.astype(np.float64), np.nan)
    faulty = np.flatnonzero(~np.isfinite(values) | (values < 0))
    if faulty.size:
        raise InputError(
            f"{place}: the function gives {values[faulty[0]]} at {points[faulty[0]]:.6g}, "
            "and must be finite and not negative"
        )
    return values


def refined(
    values_at: Callable[[Floats], Floats],
    ends: tuple[float, float],
    misses: Callable[[Floats, Floats, Floats], NDArray[np.bool_]],
    place: str,
) -> tuple[Floats, Floats]:
    """Halves each interval for as long as `misses` says so of its left, middle and right value."""
    nodes = np.linspace(*ends, FIRST_INTERVALS + 1)
    values, coarse = values_at(nodes), np.arange(FIRST_INTERVALS)
    while coarse.size:
        if nodes.size + coarse.size > MAX_ROWS:
            message = f"{place}: the function is too rough to be sampled to the tolerance, which `error` does not cover"
            warn([message], ToleranceWarning)
            break
        middles = 0.5 * (nodes[coarse] + nodes[coarse + 1])
        found = values_at(middles)
        is_wide = middles - nodes[coarse] > NARROWEST * (ends[1] - ends[0])
        again = is_wide & misses(values[coarse], found, values[coarse + 1])
        nodes, values = np.insert(nodes, coarse + 1, middles), np.insert(values, coarse + 1, found)
        lefts = (coarse + np.arange(coarse.size))[again]
        coarse = np.stack([lefts, lefts + 1], axis=1).ravel()
    return nodes, values


def history(function: Function, ends: tuple[float, float], tolerance: float, place: str) -> Floats:
    mean = evaluate(function, np.linspace(*ends, FIRST_INTERVALS + 1), place).mean()

    def misses(left: Floats, middle: Floats, right: Floats) -> NDArray[np.bool_]:
        allowed = HISTORY_SHARE * tolerance * np.maximum(mean, middle)
        return np.asarray(np.abs(middle - 0.5 * (left + right)) > allowed)

    return np.column_stack(refined(lambda t: evaluate(function, t, place), ends, misses, place))


def rate(function: Function, ends: tuple[float, float], tolerance: float, place: str) -> Floats:
    def misses(left: Floats, middle: Floats, right: Floats) -> NDArray[np.bool_]:
        # Where it has fallen to zero, there is nothing to follow.
        with np.errstate(divide="ignore", invalid="ignore"):
            miss = np.log(middle) - 0.5 * (np.log(left) + np.log(right))
        return np.asarray(np.isfinite(miss) & (np.abs(miss) > RATE_SHARE * tolerance))

    logarithms, values = refined(
        lambda at: evaluate(function, np.exp(at).clip(*ends), place),
        (np.log(ends[0]), np.log(ends[1])),
        misses,
        place,
    )
    points = np.exp(logarithms).clip(*ends)
    last = np.flatnonzero(values)[-1:]
    # The program continues a rate beyond its last value, which would undo a cut.
    if values[-1] == 0 and (values[last] > FADED * values.max()).any():
        raise InputError(
            f"{place}: the function drops to zero beyond {points[last[0]]:.3g}, and a rate cannot "
            "be cut off; let it fall smoothly, or end its `range` there to have its tail continued"
        )
    return np.column_stack([points, values])
