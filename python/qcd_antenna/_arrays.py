"""Arrays in place of a table's or a grid's file."""

import numbers
from typing import Any

import numpy as np

from ._core import InputError
from ._sampling import Floats

# Deeper than any pipeline is. A list that holds itself gets here.
MAX_DEPTH = 32


def floats(value: object, place: str) -> Floats:
    if np.ma.is_masked(value):
        raise InputError(f"{place}: the array has masked values")
    try:
        array = np.asarray(value)
    except ValueError:
        raise InputError(f"{place}: the arrays differ in length") from None
    if array.dtype.kind not in "iuf":
        raise InputError(f"{place}: expected real numbers, found {array.dtype}")
    return array.astype(np.float64, copy=False)


def is_array(value: object) -> bool:
    return hasattr(value, "__array__") and not isinstance(value, np.generic)


def levels(value: Any) -> int:
    """How many levels of lists and arrays lie around its first number, or 0 if it has none."""
    for depth in range(MAX_DEPTH):
        if is_array(value):
            return depth + np.ndim(value) if np.asarray(value).dtype.kind in "iufc" else 0
        if not isinstance(value, list | tuple | range) or not value:
            return depth if isinstance(value, numbers.Number) else 0
        value = value[0]
    return 0


def is_table(value: Any) -> bool:
    """A list of tables is a sweep, and no table."""
    return levels(value) in (1, 2)


def is_grid(value: Any) -> bool:
    """Its four arrays may each have the grid's three dimensions."""
    return is_table(value) or (levels(value) == 4 and is_array(value[0]))


def table_text(rows: Floats) -> str:
    return "\n".join([" ".join(map(repr, row)) for row in rows.tolist()])


def table(value: Any, place: str) -> tuple[str, str]:
    array = floats(value, place)
    if array.ndim != 2:
        raise InputError(f"{place}: a table needs two arrays or more, as in (abscissa, values)")
    is_wide = len(array) == 2 < array.shape[1]
    has_columns = isinstance(value, tuple) or (isinstance(value, list) and is_array(value[0]))
    return f"arrays of {place}", table_text(array.T if is_wide or has_columns else array)


def grid(value: Any, place: str) -> tuple[bytes, ...]:
    arrays = [floats(part, place) for part in (np.asarray(value).T if is_array(value) else value)]
    shapes = [array.shape for array in arrays]
    are_nodes = len(shapes) == 4 and all(len(shape) == 1 for shape in shapes[:3])
    if not (are_nodes and shapes[3] == sum(shapes[:3], ())) and shapes != shapes[:1] * 4:
        raise InputError(
            f"{place}: expected (tau, x, y, T), where T has the shape (len(tau), len(x), len(y)) "
            f"or all four have one shape; found the shapes {shapes}"
        )
    return tuple(array.tobytes() for array in arrays)
