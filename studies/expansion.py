"""From a study's settings, sweep and baseline to its list of named designs."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import compress
from operator import add, not_
from typing import Any, NamedTuple

import numpy as np

from finfoam.core import InputError
from finfoam.studies.design import Design, build_design
from finfoam.studies.design_table import LABEL
from finfoam.studies.device_table import DEVICES
from finfoam.studies.faults import FaultsError, collecting
from finfoam.studies.keys import KEYS, Settings
from finfoam.studies.names import case_name, digest
from finfoam.studies.rules import changed, emissivity_in, in_use, why_unused
from finfoam.studies.stacking import for_each
from finfoam.studies.sweep import Sweep

_INLINE = {"sink.offset": 0.0}
_NEVER_ARRAYS = ("mesh.", "solver.", "flow.pressure", "flow.altitude")


@dataclass(frozen=True, kw_only=True)
class Skipped:
    """A combination that cannot exist, and why."""

    name: str
    swept: dict[str, Any]
    reason: str


def expand(
    settings: Settings, sweep: Sweep, baseline: Settings | None
) -> tuple[list[Design], list[Skipped]]:
    """The possible designs, followed by the baselines that they lack, and the impossible ones.

    Without a `baseline`, fins in rows refer to their inline form, unless the pumping power is
    set: a figure of merit would then charge for the pumping twice.
    """
    keys = tuple(dict.fromkeys([*sweep.keys, *(_INLINE if baseline is None else baseline)]))
    found = _DesignSet(keys)
    changes, labels = [], []
    for row, point in sweep.combinations():
        changes.append({name: value for name, value in row.items() if name != LABEL} | dict(point))
        labels.append(case_name(_shown(point, tuple(point)), row[LABEL]) if LABEL in row else None)
    found.add([settings] * len(changes), changes, labels)
    if not found.designs:
        raise FaultsError(*(fault for faults in found.faults[:3] for fault in faults))
    references = dict(_baselines(found, baseline))
    values = [built.swept for built in found.designs.values()]
    varied = [k for k in keys if k in sweep.keys or any(v[k] != values[0][k] for v in values)]
    designs = [
        replace(
            design, name=name, swept={k: swept[k] for k in varied}, baseline=references.get(name)
        )
        for name, (design, _, swept, _) in found.designs.items()
    ]
    return designs, list(found.skipped.values())


class _Built(NamedTuple):
    design: Design
    settings: Settings
    swept: dict[str, Any]
    content: tuple[Any, ...]
    """Equal for settings that differ only in which defaults they spell out."""


class _DesignSet:
    """The designs found so far. Adding one a second time returns the name that it already has."""

    def __init__(self, keys: tuple[str, ...]) -> None:
        self.keys = keys
        self.designs: dict[str, _Built] = {}
        self.skipped: dict[str, Skipped] = {}
        self.faults: list[list[str]] = []
        self._by_content: dict[Hashable, str] = {}
        self._taken: set[str] = set()

    def add(
        self, bases: Sequence[Settings], changes: Sequence[Settings], labels: Sequence[str | None]
    ) -> list[str | None]:
        """The name of the design that each of `changes` makes of its base; None if impossible."""
        apart = list(map(add, never_arrays(bases), never_arrays(changes)))
        answers = for_each(self._build, bases, changes, apart=apart)
        names: list[str | None] = []
        for answer, base, own, label in zip(answers, bases, changes, labels, strict=True):
            names.append(self._named(answer, label) if isinstance(answer, _Built) else None)
            if isinstance(answer, InputError):
                self._skip(answer, base, own, label)
        return names

    def _build(self, base: Settings, changes: Settings) -> _Built:
        given = changed(base, changes)
        settings = in_use(given)
        stated = dict(_stated(settings))
        numbers = {k: v for k, v in stated.items() if isinstance(v, int | float | np.ndarray)}
        content = repr(stated | dict.fromkeys(numbers)), *numbers.values()
        design = build_design(settings | emissivity_in(given))
        return _Built(design, settings, _shown(settings, self.keys), content)

    def _named(self, built: _Built, label: str | None) -> str:
        if label is None and (known := self._by_content.get(built.content)):
            return known
        name = label or case_name(built.swept)
        if name.lower() in self._taken:  # some file systems ignore letter case
            if label:
                raise InputError(f'Two listed designs are named "{label}". Rename one.')
            name = f"{name}_{digest(repr(_stated(built.settings)))}"
        self._taken.add(name.lower())
        self._by_content.setdefault(built.content, name)
        self.designs[name] = built
        return name

    def _skip(
        self, error: InputError, base: Settings, changes: Settings, label: str | None
    ) -> None:
        faults: list[str] = []
        with collecting(faults):
            raise error
        settings = {**base, **changes}
        with suppress(InputError):
            settings = in_use(changed(base, changes))
        swept = _shown(settings, self.keys)
        name = label or case_name(swept)
        self.skipped[name] = Skipped(name=name, swept=swept, reason=" ".join(faults))
        self.faults.append(faults)


def never_arrays(settings: Sequence[Settings]) -> list[str]:
    """The values that cannot be arrays, as texts by which `for_each` keeps designs apart."""
    names = set[str]().union(*settings)
    single = sorted(n for n in names if n.count(".") > 1 or n.startswith(_NEVER_ARRAYS))
    return [repr([own.get(name) for name in single]) if single else "" for own in settings]


def _stated(settings: Settings) -> list[tuple[str, Any]]:
    return [
        (name, settings[name]) for name in sorted(settings) if settings[name] != KEYS[name].default
    ]


def _baselines(found: _DesignSet, baseline: Settings | None) -> Iterator[tuple[str, str]]:
    """Pairs of a design's name and its baseline's, which is added if it is new."""
    changes = _INLINE if baseline is None else baseline
    bases = {name: built.settings for name, built in found.designs.items()}
    if baseline is None:
        is_alone = for_each(_has_no_default_baseline, list(bases.values()))
        bases = dict(compress(bases.items(), map(not_, is_alone)))
    if changes and bases:
        added = found.add(list(bases.values()), [changes] * len(bases), [None] * len(bases))
        for name, reference in zip(bases, added, strict=True):
            if reference:
                yield name, reference
                yield reference, reference


def _has_no_default_baseline(settings: Settings) -> bool:
    return bool(why_unused("sink.offset", settings)) or "flow.pumping_power" in settings


def _shown(settings: Settings, keys: tuple[str, ...]) -> dict[str, Any]:
    """The values of `keys` as a table of results shows them: a fan or a fluid by its name."""
    shown = {}
    for name in keys:
        whole, _, part = name.rpartition(".")
        value = settings.get(name, getattr(settings.get(whole), part, KEYS[name].default))
        if whole.startswith(DEVICES) and name not in settings and DEVICES in settings:
            value = settings[DEVICES].value(name)
        shown[name] = None if why_unused(name, settings) else getattr(value, "name", value)
    return shown
