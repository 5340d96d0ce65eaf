"""What the functions return."""

import hashlib
import html
import os
import uuid
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, NoReturn
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._axes import Axis, layout
from ._convert import FilePath, Plain
from ._datasets import dataset
from ._sweeps import Sweep, of_parameters, of_stage

# A table that is shown has so many rows from each of its ends.
SHOWN_ROWS = 5
# A pickle leaves out the call behind a result if its arrays are larger. A sampler sends one each step.
MAX_PICKLED_INPUT = 1 << 16


class Study(NamedTuple):
    """What `run` was given."""

    pipeline: Plain
    overrides: dict[str, Plain]
    stage: str | None


class Origin(NamedTuple):
    """The stage that gave a result, the folder that its files are relative to, and its cache.

    A pipeline's table and its average have a `study`. For the table, `kind` is its name.
    """

    kind: str
    keys: dict[str, Plain]
    input: "Origin | None"
    folder: str
    cache: str | None = None
    study: Study | None = None

    def sweep(self) -> Sweep:
        if self.study and not self.input:
            return of_parameters(self.study.overrides)
        return of_stage(self.kind, self.keys, self.input.sweep() if self.input else Sweep())


def input_size(value: object) -> int:
    """The bytes of the tables and the grids in it."""
    if isinstance(value, bytes | str):
        return len(value)
    parts = value.values() if isinstance(value, dict) else value
    return sum(map(input_size, parts)) if isinstance(parts, Iterable) else 0


# The results of this process whose pickles lack their call, by the names that those have for them.
_pickled: "WeakValueDictionary[str, Result]" = WeakValueDictionary()


class Result(dict[str, NDArray[Any]]):
    """A table: a dictionary of NumPy arrays by their columns' names, with a row for each point.

    pandas, polars and pyarrow take it as it is. `notes` has what the program would have noted.
    """

    __module__ = "qcd_antenna"
    notes: tuple[str, ...] = ()
    _origin: Origin | None = None
    _pickled_as: str | None = None
    _sweep = Sweep()

    def axes(self, *names: Axis) -> dict[str, NDArray[Any]]:
        """The values along each axis of the sweep, in the order that `grid` has.

        By default the axes are what was swept, and the last changes fastest in the table.
        `names` chooses their columns and their order. A tuple of names is one axis of paired
        columns, and is called after the first. Rows that form no grid raise an InputError.
        """
        return layout(self, self._sweep, names).axes

    def grid(self, column: str, *names: Axis) -> NDArray[Any]:
        """A copy of the column, with a dimension for each of `axes(*names)`."""
        return np.asarray(np.asarray(self[column])[layout(self, self._sweep, names).rows])

    def to_xarray(self, *names: Axis) -> Any:
        """An xarray.Dataset over `axes(*names)`. The other parameters are coordinates too."""
        return dataset(self, layout(self, self._sweep, names), self.notes)

    def __getstate__(self) -> dict[str, Any]:
        if input_size(self._origin) <= MAX_PICKLED_INPUT:
            return self.__dict__
        self._pickled_as = self._pickled_as or uuid.uuid4().hex
        _pickled[self._pickled_as] = self
        return {**self.__dict__, "_origin": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state)
        if (original := _pickled.get(self._pickled_as or "")) is not None:
            self._origin = original._origin

    def __missing__(self, name: str) -> NoReturn:
        raise KeyError(f"there is no column {name!r}; the table has {', '.join(self)}")

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        def values(column: NDArray[Any]) -> bytes | list[str]:
            if column.dtype.kind in "UO":
                return [str(text) for text in column.tolist()]
            return column.astype(np.float64).tobytes()

        return _core.arrow_stream([(name, values(np.asarray(own))) for name, own in self.items()])

    def _excerpt(self) -> tuple[str, list[list[str]]]:
        """Its size, and its header with its first and last rows."""
        count = min(map(len, self.values()), default=0)
        rows = [row for row in range(min(count, SHOWN_ROWS))]
        rows += range(max(SHOWN_ROWS, count - SHOWN_ROWS), count)
        cells = [
            [
                f"{own[row]:.6g}" if isinstance(own[row], float) else str(own[row])
                for own in self.values()
            ]
            for row in rows
        ]
        if len(rows) < count:
            cells.insert(SHOWN_ROWS, ["…"] * len(self))
        return f"{count} row{'s' * (count != 1)}", [list(self), *cells]

    def __repr__(self) -> str:
        size, rows = self._excerpt()
        widths = [max(map(len, column)) for column in zip(*rows)]
        lines = ["  ".join(map(str.rjust, row, widths)) for row in rows]
        return "\n".join([*lines, size, *(f"note: {note}" for note in self.notes)])

    def _repr_html_(self) -> str:
        size, rows = self._excerpt()
        tags = ["th"] + ["td"] * (len(rows) - 1)
        lines = [
            "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row) + "</tr>"
            for tag, row in zip(tags, rows)
        ]
        below = [size, *(f"note: {note}" for note in self.notes)]
        return f"<table>{''.join(lines)}</table>" + "".join(
            f"<p>{html.escape(line)}</p>" for line in below
        )


@dataclass(frozen=True)
class Figure:
    """A figure, as the files that the program would write."""

    __module__ = "qcd_antenna"
    svg: str = field(repr=False)
    pdf: bytes = field(repr=False)
    png: bytes = field(repr=False)

    def save(self, path: FilePath) -> None:
        """Writes it in the format that the name's ending says: .svg, .pdf or .png."""
        contents = {".svg": self.svg.encode(), ".pdf": self.pdf, ".png": self.png}
        ending = Path(path).suffix.lower()
        if ending not in contents:
            raise _core.InputError(f"{os.fspath(path)}: the name must end in .svg, .pdf or .png")
        Path(path).expanduser().write_bytes(contents[ending])

    def _repr_svg_(self) -> str:
        # All figures of a notebook may share one page, and with it the names of their frames.
        prefix = "a" + hashlib.sha256(self.svg.encode()).hexdigest()[:12]
        return self.svg.replace(' id="', f' id="{prefix}').replace('="url(#', f'="url(#{prefix}')

    def _repr_png_(self) -> bytes:
        return self.png


@dataclass(frozen=True, eq=False)
class Run:
    """What a pipeline gave. Tables and figures go by the names of their files."""

    __module__ = "qcd_antenna"
    tables: dict[str, Result]
    figures: dict[str, Figure]
    files: tuple[Path, ...]
    computed: int
    """The number of tasks that were computed."""
    reused: int
    """The number of tasks that were found in the cache."""
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        lines = [
            f"{self.computed} tasks computed, {self.reused} reused",
            f"tables: {', '.join(self.tables) or 'none'}",
            f"figures: {', '.join(self.figures) or 'none'}",
        ]
        return "\n".join([*lines, *(f"note: {note}" for note in self.notes)])

    def _repr_html_(self) -> str:
        figures = "".join(figure._repr_svg_() for figure in self.figures.values())
        return f"<pre>{html.escape(repr(self))}</pre>{figures}"
