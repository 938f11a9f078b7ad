"""The JSON files that finfoam writes and reads back. pydantic checks what they hold."""

import json
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from pathlib import Path
from typing import Any, Generic, TypeVar

from pydantic import TypeAdapter, ValidationError
from pydantic_core import to_json

from finfoam.core.errors import InputError
from finfoam.core.fields import SAVED
from finfoam.core.files import write_atomic

T = TypeVar("T")

_OPENING = re.compile(rb'\{\s*"format":\s*(\d+),')


class NewerFormatError(InputError):
    """A later finfoam wrote the file. It is sound, so it must not be replaced."""


@dataclass(frozen=True)
class RecordFile(Generic[T]):
    """A file that holds one value of `kind`, and states its format."""

    name: str
    kind: type[T]
    remedy: str
    """What to do if it is missing or damaged."""
    under: str | None = None
    """The key that holds the value, if its fields do not stand beside `format`."""
    format: int = 1
    is_table: bool = False
    """Whether it may be huge, and holds no part with a format of its own to check."""

    def __post_init__(self) -> None:
        _BY_NAME[self.name] = self

    def read(self, folder: Path, name: str | None = None) -> T:
        """The value in the folder's file."""
        path = folder / (name or self.name)
        try:
            saved = json.loads(path.read_bytes())
            if saved["format"] <= self.format:
                data = saved[self.under] if self.under else saved
                return self._adapter.validate_python(data, context=SAVED)
        except (FileNotFoundError, NotADirectoryError):
            raise InputError(f"{path} does not exist. {self.remedy}") from None
        except (OSError, ValueError, LookupError, TypeError) as error:
            if newer := _newer_part(error):
                raise NewerFormatError(f"{path}: {newer}") from None
            raise InputError(f"{path} cannot be read ({_cause(error)}). {self.remedy}") from None
        raise NewerFormatError(
            f"{path} has format {saved['format']}, and this finfoam reads up to {self.format}: "
            "upgrade finfoam."
        )

    def write(self, folder: Path, value: T) -> None:
        """Write the file, whole or not at all."""
        data = self._adapter.dump_python(value, warnings=False)
        saved = {"format": self.format, **({self.under: data} if self.under else data)}
        text = json.dumps(saved, default=_plain, indent=1, ensure_ascii=False, allow_nan=False)
        write_atomic(folder / self.name, text + "\n")

    def write_table(self, folder: Path, value: T, rows: Iterable[str]) -> None:
        """The same for a value whose last field is an empty list, which these JSON texts fill."""
        head = as_json({"format": self.format, **vars(value)}, indent=1).rpartition("]")[0]
        body = (f"{',' * bool(place)}\n{row}" for place, row in enumerate(rows))
        write_atomic(folder / self.name, map(str.encode, chain([head], body, ["\n ]\n}\n"])))

    @cached_property
    def _adapter(self) -> TypeAdapter[T]:
        return TypeAdapter(self.kind)


_BY_NAME: dict[str, RecordFile[Any]] = {}


def as_json(value: Any, indent: int | None = None) -> str:
    """With null for a number that is missing or infinite."""
    return to_json(value, indent=indent, inf_nan_mode="null", fallback=_plain).decode()


def _plain(value: Any) -> Any:
    """A NumPy number as Python's own, and pandas' mark of a missing value as None."""
    return None if type(value).__name__ == "NAType" else value.item()


def refuse_newer(path: Path) -> None:
    """Raise if this file is one of the records, and a later finfoam wrote it."""
    if (record := _BY_NAME.get(path.name)) and not (record.is_table and _is_known(record, path)):
        read_if_sound(record.read, path.parent)


def _is_known(record: RecordFile[Any], path: Path) -> bool:
    """Whether the file opens with a format that can be read. A sweep's takes seconds to parse."""
    with suppress(OSError), path.open("rb") as file:
        if stated := _OPENING.match(file.read(100)):
            return int(stated[1]) <= record.format
    return False


def read_if_sound(read: Callable[[Path], T], folder: Path) -> T | None:
    """A record, or None if it is missing or damaged. One of a newer format still raises."""
    try:
        return read(folder)
    except NewerFormatError:
        raise
    except InputError:
        return None


def _newer_part(error: Exception) -> NewerFormatError | None:
    """A part with a format of its own, such as a study, may be newer than the file."""
    faults = error.errors() if isinstance(error, ValidationError) else []
    causes = (fault.get("ctx", {}).get("error") for fault in faults)
    return next((cause for cause in causes if isinstance(cause, NewerFormatError)), None)


def _cause(error: Exception) -> str:
    if isinstance(error, ValidationError):
        first = error.errors()[0]
        return ": ".join([*map(str, first["loc"][-1:]), first["msg"]])
    return f"it has no {error}" if isinstance(error, KeyError) else str(error)
