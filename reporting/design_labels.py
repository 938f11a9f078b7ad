"""What designs are called. Their own names hold SI or mm, as folders must keep their names."""

import re

import pandas as pd

from finfoam.postprocess.ranking import swept_keys
from finfoam.reporting.formats import shown, unit
from finfoam.studies.keys import KEYS
from finfoam.studies.names import written_as

ALONE = "the sink"

_HASH = re.compile(r"_[0-9a-f]{8}$")


def in_user_units(table: pd.DataFrame) -> dict[str, str]:
    """By name, the same with the swept values in the study's units: `gap-0.1in` for 2.54 mm."""
    names = labels = table["case"].tolist()
    for key in filter(_is_renamed, swept_keys(table)):
        word, _, suffix = written_as(key)
        part = re.compile(rf"(?<![^_]){re.escape(word)}--?[\d.]+(e-?\d+)?{suffix}(?![^_])")
        labels = [
            _replaced(label, part, f"{word}-{shown(key, value):.5g}{unit(key)}".replace(" ", ""))
            for label, value in zip(labels, table[key].astype(float), strict=True)
        ]
    return dict(zip(names, labels if len(set(labels)) == len(names) else names, strict=True))


def _is_renamed(key: str) -> bool:
    if key not in KEYS or not KEYS[key].unit or not KEYS[key].is_number:
        return False
    return bool(abs(shown(key, 1.0) - written_as(key)[1]) > 1e-9)


def _replaced(name: str, part: re.Pattern[str], text: str) -> str:
    """The hash only stood for the digits that the name left out."""
    label, count = part.subn(text, name)
    return _HASH.sub("", label) if count else name
