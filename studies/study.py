"""A study: read, checked as a whole, and written back."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeAlias

import tomli_w

from finfoam.core import InputError
from finfoam.core.fields import Reading, StudyTable
from finfoam.core.hints import fault_list, quoted, suggestion
from finfoam.core.units import Spelling, noticing
from finfoam.core.user_units import Units, most_used, speaking
from finfoam.studies import rules
from finfoam.studies.design import Design, build_design
from finfoam.studies.display import study_html
from finfoam.studies.document import FORMAT, read_document, upgrade
from finfoam.studies.expansion import Skipped, expand, never_arrays
from finfoam.studies.fan import curves_in_folder
from finfoam.studies.faults import collecting, parse_table, raise_any
from finfoam.studies.goals import Optimise
from finfoam.studies.keys import KEYS, Settings, dump_settings, flatten_changes, parse_changes
from finfoam.studies.schema import DESIGN_TABLES, Limits
from finfoam.studies.stacking import for_each
from finfoam.studies.sweep import Sweep
from finfoam.studies.tables import read_experiment
from finfoam.studies.transient_table import Transient
from finfoam.studies.units_table import parse_units, saved_units, units_to_state

# Tables that stand alone. Each is an attribute of `Study`.
_TABLES: dict[str, type[StudyTable]] = {
    "limits": Limits,
    "optimise": Optimise,
    "transient": Transient,
}
_TOP_LEVEL = ("format", "name", *DESIGN_TABLES, "sweep", "baseline", *_TABLES, "units")
_INNER_TABLES = ("optimise.variables.", "optimise.constraints.", "transient.controller.")


@dataclass(frozen=True, kw_only=True)
class Study:
    """A checked study in SI. It holds what its side files said, and no longer needs them."""

    name: str
    """The report's title."""
    path: Path | None = field(default=None, compare=False)
    """The file that it was read from, if any."""
    settings: Settings
    """The values of the design before any sweep, by dotted key."""
    sweep: Sweep
    """What its `[sweep]` table varies."""
    baseline: Settings | None
    """What is replaced to get a design's baseline; None for the default."""
    limits: Limits = field(default_factory=Limits)
    """Its `[limits]` table."""
    optimise: Optimise | None = None
    """Its `[optimise]` table, if it has one."""
    transient: Transient | None = None
    """Its `[transient]` table, if it has one."""
    units: Units = field(default_factory=Units, compare=False, repr=False)
    """Those in which it was written, and in which its reports and faults are told."""
    skipped: tuple[Skipped, ...] = field(repr=False)
    """The combinations that cannot exist."""
    _designs: tuple[Design, ...] = field(repr=False)

    @property
    def swept_keys(self) -> tuple[str, ...]:
        """The keys that tell the designs apart."""
        return tuple(self._designs[0].swept)

    def designs(self) -> list[Design]:
        """Every possible design of the sweep, followed by the baselines that those lack."""
        return list(self._designs)

    def design(self, changes: Mapping[str, object] | None = None) -> Design:
        """One design: the study's own with some keys replaced, and no sweep or baseline."""
        with speaking(self.units.for_faults):
            return self._design(parse_changes(changes or {}, self._reading))

    def _design(self, parsed: Settings) -> Design:
        settings = self._changed(parsed)
        return build_design(rules.in_use(settings) | rules.emissivity_in(settings))

    def replace(self, changes: Mapping[str, object]) -> "Study":
        """A study with some keys replaced, such as `{"sink.gap": "2 mm", "limits.cells": 1e8}`.

        Numbers are SI, and None removes a key or a table. A replaced key is no longer swept, and
        displaces the keys that it excludes.
        """
        pairs = list(flatten_changes(changes))
        if curves := curves_in_folder(dict(pairs).get("flow.fan"), self._reading):
            pairs += [("flow.fan", curves[0]), ("sweep.flow.fan", curves)]
        own = {name: value for name, value in pairs if _is_design_key(name)}
        spellings: list[Spelling] = []
        with noticing(spellings), speaking(self.units.for_faults):
            parsed = parse_changes(own, self._reading)
        # One length among many does not change their unit.
        written = {**self.units.written, **most_used(spellings)}
        written |= {kind: unit for kind, unit in self.units.written.items() if kind == "length"}
        fins = parsed.get("sink.fins", self.settings.get("sink.fins"))
        fixed = {*parsed, *(other for name in parsed for other in rules.alternatives(name, fins))}
        edited = replace(self, settings=self._changed(parsed), sweep=self.sweep.without(fixed))
        with speaking(None):
            document = edited._values() | {"units": dict(self.units.asked)}
        for name, value in pairs:
            if name not in own:
                _set(document, name, value)
        return _load(document, self.path, self._reading, written)

    def to_dict(self) -> dict[str, Any]:
        """Plain data that `load_study` reads back, with fan curves and tables written in."""
        return self._document(None)

    def to_toml(self) -> str:
        """The text of a study file that needs no other file, in the study's own units."""
        return tomli_w.dumps(self._document(self.units))

    def _document(self, units: Units | None) -> dict[str, Any]:
        spellings: list[Spelling] = []
        with noticing(spellings), speaking(units):
            document = self._values()
        return document | {"units": units_to_state(self.units, most_used(spellings))}

    def _repr_html_(self) -> str:
        return study_html(self)

    def _values(self) -> dict[str, Any]:
        document: dict[str, Any] = {"format": FORMAT, "name": self.name}
        for name, value in dump_settings(self.settings).items():
            _set(document, name, value)
        if sweep := self.sweep.dump():
            document["sweep"] = sweep
        if self.baseline is not None:
            document["baseline"] = dump_settings(self.baseline)
        for name in _TABLES:
            table = getattr(self, name)
            if table is not None and table.model_fields_set:
                document[name] = table.model_dump(
                    mode="json", exclude_unset=True, exclude_none=True
                )
        return document

    @property
    def _reading(self) -> Reading:
        folder = self.path.parent if self.path else Path()
        return Reading(folder=folder, max_size=self.limits.file_size)

    def _changed(self, changes: Settings) -> Settings:
        settings = rules.changed(self.settings, changes)
        varied = {*self.sweep.keys, *(self.baseline or ())} - {*changes}
        raise_any(rules.unused_key_faults(changes, settings, varied))
        noted = (
            rules.emissivity_in(settings) if rules.may_state_emissivity(settings, varied) else {}
        )
        return rules.in_use(settings, varied) | noted


def designs_with(study: Study, changes: Sequence[Settings]) -> list[Design | InputError]:
    """`Study.design` for many changes whose values are checked already, with any refusals."""
    with speaking(study.units):
        return for_each(study._design, changes, apart=never_arrays(changes))


StudySource: TypeAlias = Study | Mapping[str, Any] | str | os.PathLike[str]
"""A study, its content as a dictionary, or the path of its file."""


def load_study(source: StudySource) -> Study:
    """Read a study from a file, or from a dictionary laid out like one, where numbers are SI.

    Raises one `InputError` that lists every fault found.
    """
    if isinstance(source, Study):
        return source
    if isinstance(source, Mapping):
        return _load(source, None, Reading())
    path = Path(source).expanduser()
    return _load(read_document(path), path, Reading(folder=path.parent, si=False))


def load_saved(document: Mapping[str, Any] | Study) -> Study:
    """The study in one of finfoam's own records."""
    if isinstance(document, Mapping):
        document = {**document, "units": saved_units(document)}
    return load_study(document)


def _load(
    source: Mapping[str, Any],
    path: Path | None,
    reading: Reading,
    written: Mapping[str, str] | None = None,
) -> Study:
    """`written` are the user's units, where the values of `source` are no longer in them."""
    faults: list[str] = []
    spellings: list[Spelling] = []
    asked: dict[str, str] = {}

    def units() -> Units:
        return Units(written=most_used(spellings) if written is None else written, asked=asked)

    try:
        document = upgrade(source)
    except InputError as error:  # keeps its kind, by which a newer format is known
        raise type(error)(f"{path or 'The study'}: {error}") from None
    with collecting(faults):
        name = document.pop("name", path.stem if path else "Study")
        if not isinstance(name, str):
            faults.append(f"name = {quoted(name)}: Give text, in quotes.")
        document = _known_tables(document, faults)
        with collecting(faults):
            asked = parse_units(document.get("units", {}))
        with noticing(spellings), speaking(lambda: units().for_faults):
            tables = _own_tables(document, reading, faults)
            limits = tables.get("limits", Limits())
            reading = replace(reading, max_size=limits.file_size)
            settings, sweep, baseline = read_experiment(document, reading, limits.designs)
        with speaking(units().for_faults):
            designs, skipped = expand(settings, sweep, baseline)
    if faults:
        raise InputError(fault_list(faults, str(path or "The study")))
    return Study(
        name=" ".join(name.split()) or "Study",
        path=path.absolute() if path else None,
        settings=settings,
        sweep=sweep,
        baseline=baseline,
        units=replace(units(), liquid=designs[0].posed.fluid.is_liquid),
        skipped=tuple(skipped),
        _designs=tuple(designs),
        **tables,
    )


def _known_tables(document: dict[str, Any], faults: list[str]) -> dict[str, Any]:
    known = {}
    for name, table in document.items():
        if name not in _TOP_LEVEL:
            homes = [home for home in DESIGN_TABLES if f"{home}.{name}" in KEYS]
            hint = f"Put it under [{homes[0]}]." if homes else suggestion(name, _TOP_LEVEL)
            faults.append(f"{quoted(name)} is not a known table or key. {hint}")
        elif isinstance(table, Mapping):
            known[name] = table
        elif table is not None:
            faults.append(f"{name} = {quoted(table)}: Give a table, headed [{name}].")
    return known


def _own_tables(document: dict[str, Any], reading: Reading, faults: list[str]) -> dict[str, Any]:
    tables: dict[str, Any] = {}
    for name, model in _TABLES.items():
        if name in document:
            context = replace(reading, max_size=tables.get("limits", Limits()).file_size)
            with collecting(faults):
                tables[name] = parse_table(model, name, document[name], context)
    return tables


def _is_design_key(name: str) -> bool:
    table, dot, _ = name.lower().partition(".")
    return table not in _TOP_LEVEL or (table in DESIGN_TABLES and bool(dot))


def _set(document: dict[str, Any], name: str, value: object) -> None:
    """Set or remove a dotted name. Below its table, the rest is one key, such as "sink.gap"."""
    depth = 2 if name.startswith(_INNER_TABLES) else 1
    *tables, key = name.split(".", depth)
    for table in tables:
        inner = document.get(table)
        document[table] = dict(inner) if isinstance(inner, Mapping) else {}
        document = document[table]
    if value is None:
        document.pop(key, None)
    else:
        document[key] = value
