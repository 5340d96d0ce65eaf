from pathlib import Path
from typing import TypedDict, final

from typing_extensions import Self

from ._call import Settings
from ._convert import Plain

VERSION: str

class InputError(ValueError):
    """Bad input. The message names its place and its cause."""

@final
class _Doubles:
    __array_interface__: dict[str, object]

class _Finished(TypedDict):
    tables: list[tuple[str, dict[str, _Doubles | tuple[list[str], list[int]]]]]
    figures: list[tuple[str, dict[str, bytes]]]
    files: list[Path]
    shortfalls: list[str]
    computed: int
    reused: int

@final
class Started:
    def __new__(cls, pipeline: Plain, set: dict[str, Plain], settings: Settings) -> Self: ...
    def finish(self, notes: list[str], warnings: list[str]) -> _Finished: ...
    def stop(self) -> None: ...

def arrow_stream(columns: list[tuple[str, bytes | list[str]]]) -> object: ...
def forget() -> None: ...
def program(arguments: list[str], launcher: list[str]) -> int: ...
def registry() -> str: ...
def rest() -> None: ...
