"""A table as a Dataset of xarray."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ._axes import Columns, Layout, same
from ._registry import is_label


def dataset(table: Columns, layout: Layout, notes: Sequence[str]) -> Any:
    try:
        import xarray
    except ImportError as fault:
        raise ImportError(
            "to_xarray needs the package xarray (pip install xarray); `axes` and `grid` do not"
        ) from fault
    values: dict[str, Any] = {}
    coordinates: dict[str, Any] = dict(layout.axes)
    for name in (name for name in table if name not in layout.axes):
        column, axes = np.asarray(np.asarray(table[name])[layout.rows]), list(layout.axes)
        if not is_label(name, table):
            values[name] = axes, column
            continue
        # A parameter keeps only the axes along which it changes.
        for index in reversed(range(len(axes))):
            if same(column, column.take([0], index)).all():
                column = np.asarray(column.take(0, index))
                del axes[index]
        coordinates[name] = axes, column
    return xarray.Dataset(values, coordinates, {"notes": "\n".join(notes)} if notes else {})
