"""Arrays in place of a table's or a grid's file."""

import numbers
import re
from typing import Any, TypeAlias

import numpy as np

from ._core import InputError
from ._sampling import Floats

# Deeper than any pipeline is. A list that holds itself gets here.
MAX_DEPTH = 32
# The bytes of four or six arrays, or the names of a data frame's columns and the bytes of those.
Grid: TypeAlias = "tuple[bytes, ...] | tuple[list[str], list[bytes]]"


def floats(value: object, place: str) -> Floats:
    parts = value if isinstance(value, list | tuple) else [value]
    if any(np.ma.is_masked(part) for part in parts):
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


def unwrapped(part: Any) -> Any:
    """An array of the shape (n, 1), as MATLAB's files and data frames give, is a list of n."""
    return np.asanyarray(part)[:, 0] if is_array(part) and np.shape(part)[1:] == (1,) else part


def is_density(value: Any) -> bool:
    """Whether `value` is `(x, y, matrix)`, and no list of three tables of starts."""
    if not (isinstance(value, tuple) and len(value) == 3 and levels(value[2]) == 2):
        return False
    x, _, matrix = map(unwrapped, value)
    return levels(matrix) == 2 and (levels(x) == 1 or (is_array(x) and np.shape(x)[-1] > 3))


def is_table(value: Any) -> bool:
    """A list of tables is a sweep, and no table."""
    if isinstance(value, tuple) and value:
        value = (unwrapped(value[0]),)
    return levels(value) in (1, 2)


def is_grid(value: Any) -> bool:
    """Its arrays may each have the grid's three dimensions."""
    return is_table(value) or (levels(value) == 4 and is_array(value[0]))


def column_names(value: Any) -> list[str]:
    """Those of a table of pandas, polars or pyarrow, unless it only numbers its columns."""
    names = list(getattr(value, "column_names", getattr(value, "columns", [])))
    return names if all(isinstance(name, str) for name in names) else []


def header_word(name: str) -> str:
    """The name without what would part or end a header. A unit in brackets stays one."""
    unit = re.fullmatch(r"(\w+) *([\[(][\w/^-]+[\])])", name)
    return "".join(unit.groups()) if unit else re.sub(r"[^\w/]", "_", name) or "_"


def table_text(rows: Floats) -> str:
    return "\n".join([" ".join(map(repr, row)) for row in rows.tolist()])


def density(value: Any, place: str) -> tuple[str, str]:
    """The starts `(x, y, matrix)`, where `matrix[i, j]` is the density at `x[i]` and `y[j]`."""
    x, y, matrix = (floats(part, place) for part in value)
    if x.shape + y.shape == matrix.shape:
        x, y = np.meshgrid(x, y, indexing="ij")
    elif not x.shape == y.shape == matrix.shape:
        raise InputError(
            f"{place}: expected (x, y, matrix), where the matrix has the shape (len(x), len(y)) "
            f"or all three have one shape; found the shapes {[x.shape, y.shape, matrix.shape]}"
        )
    rows = np.column_stack([x.ravel(), y.ravel(), matrix.ravel()])
    return f"arrays of {place}", "x y density\n" + table_text(rows)


def table(value: Any, place: str) -> tuple[str, str]:
    """A tuple or a list of arrays has the columns. Anything else is laid out as the lines of a file."""
    if isinstance(value, tuple):
        value = tuple(map(unwrapped, value))
    if isinstance(value, list | tuple) and levels(value[-1]) > 1:
        raise InputError(
            f"{place}: the columns of a table have one dimension; "
            'a temperature on a grid is given as {"grid": (tau, x, y, T)}'
        )
    array = floats(value, place)
    if array.ndim != 2:
        raise InputError(f"{place}: a table needs two arrays or more, as in (abscissa, values)")
    if isinstance(value, tuple) or (isinstance(value, list) and is_array(value[0])):
        array = array.T
    elif isinstance(value, list) and array.shape == (2, 2):
        raise InputError(f"{place}: these may be rows or columns; give the columns as a tuple")
    names = column_names(value)
    header = " ".join(map(header_word, names)) + "\n" if names else ""
    return f"arrays of {place}", header + table_text(array)


def grid(value: Any, place: str) -> Grid:
    if names := column_names(value):
        return names, [column.tobytes() for column in floats(value, place).T]
    if is_array(value) and np.shape(value)[1:] not in ((4,), (6,)):
        raise InputError(
            f"{place}: one array needs the four columns tau, x, y and T, and perhaps vx and vy"
        )
    parts = floats(value, place).T if is_array(value) else map(unwrapped, value)
    arrays = [floats(part, place) for part in parts]
    shapes = [array.shape for array in arrays]
    are_nodes = all(len(shape) == 1 for shape in shapes[:3])
    fit = (are_nodes and set(shapes[3:]) == {sum(shapes[:3], ())}) or len(set(shapes)) == 1
    if len(shapes) not in (4, 6) or not fit:
        raise InputError(
            f"{place}: expected (tau, x, y, T), where T has the shape (len(tau), len(x), len(y)) "
            f"or all four have one shape, and perhaps vx and vy as T; found the shapes {shapes[:7]}"
        )
    return tuple(array.tobytes() for array in arrays)
