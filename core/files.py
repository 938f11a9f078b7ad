"""Reading the shipped data, writing files whole or not at all, and naming them safely."""

import os
import re
import unicodedata
import uuid
from collections.abc import Iterable
from importlib.resources import files
from pathlib import Path
from typing import TypeAlias

PathLike: TypeAlias = str | os.PathLike[str]
"""Every public call takes a path as text or as a `Path`."""

_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\.|$)", re.IGNORECASE)
_SAFE = re.compile(r"[A-Za-z0-9]++(?:[._-][A-Za-z0-9]++)*+")
_BUFFER = 2**20  # bytes


def data_lines(name: str) -> list[str]:
    """The lines of a file in `core/data`, without comments and blank lines."""
    lines = (files("finfoam.core") / "data" / name).read_text("utf-8").splitlines()
    return [line for line in lines if line and not line.startswith("#")]


def write_atomic(path: PathLike, content: str | bytes | Iterable[bytes]) -> None:
    """Write a file so that a crash or a full disk leaves the old content or the new, never half.

    Text is saved as UTF-8, and bytes may come in pieces. Missing parent folders are made.
    """
    target = Path(path)
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        with partial.open("xb", _BUFFER) as file:
            content = content.encode() if isinstance(content, str) else content
            file.writelines([content] if isinstance(content, bytes) else content)
            file.flush()
            os.fsync(file.fileno())
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def safe_name(text: str, *, max_length: int = 80) -> str:
    """A file or folder name, harmless to shells and OpenFOAM, that resembles `text`.

    Different texts can give the same name.

    >>> safe_name("../Kühler $(rm) 2")
    'Kuhler_rm_2'
    """
    if _SAFE.fullmatch(text) and len(text) <= max_length and not _WINDOWS_DEVICE.match(text):
        return text
    plain = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    name = re.sub(r"[^A-Za-z0-9._-]+|\.{2,}", "_", plain)[:max_length].strip("._-") or "unnamed"
    return f"_{name}" if _WINDOWS_DEVICE.match(name) else name
