"""Which keys a design needs, which exclude each other, and which belong to one kind of sink."""

from collections.abc import Collection, Iterator
from dataclasses import MISSING, fields
from functools import cache
from typing import Any

from finfoam.analytic.families import families, family
from finfoam.core import InputError
from finfoam.core.fields import Reading
from finfoam.core.user_units import speaking
from finfoam.geometry.fins import Fins
from finfoam.studies.device_table import DEVICES
from finfoam.studies.faults import raise_any
from finfoam.studies.keys import KEYS, Settings

DRIVES = (
    "flow.velocity",
    "flow.channel_velocity",
    "flow.flow_rate",
    "flow.mass_flow",
    "flow.reynolds",
    "flow.pumping_power",
    "flow.fan",
    "flow.natural",
)
_ONE_OF = (
    ("sink.material", "sink.conductivity"),
    ("sink.gap", "sink.pitch", "sink.gap_ratio", "sink.width"),
    DRIVES,
    ("heat.base_temperature", "heat.power", DEVICES),
)
_AT_MOST_ONE_OF = (("flow.pressure", "flow.altitude"), ("flow.fan.speed", "flow.fan.rpm"))
_EMISSIVITY = "sink.emissivity"
_NATURAL_ONLY = (_EMISSIVITY, "flow.natural_model", "flow.orientation")
_DUCT = ("duct.tip_clearance", "duct.side_clearance", "flow.system_loss")
_FORCED_ONLY = (*_DUCT, "duct.base_in_stream", "flow.open")
_OF_A_SOURCE = ("heat.source_width", "heat.source_length", "heat.interface_resistance")
_RESOLVED_ONLY = ("mesh.columns", "mesh.rows", "mesh.layers", "solver.duration")
_EMPTY_DUCT = ("mesh.upstream", "mesh.downstream")
_DUCTED_ONLY = (*_DUCT, *_EMPTY_DUCT, "mesh.shroud")


def alternatives(name: str, fins: str | None) -> list[str]:
    """The keys that say the same as this one in another way."""
    groups = [*_ONE_OF, _length_keys(fins), *_AT_MOST_ONE_OF]
    return [other for group in groups if name in group for other in group if other != name]


def contradictions(names: Collection[str], fins: str | None) -> Iterator[str]:
    """A fault for each set of keys of which only one may be given."""
    for group in (*_ONE_OF, _length_keys(fins), *_AT_MOST_ONE_OF):
        given = [name for name in group if name in names]
        if len(given) > 1:
            yield f"{' and '.join(given)} contradict each other. Keep one."


def omissions(names: Collection[str], fins: str | None) -> Iterator[str]:
    """A fault for each key that is needed and not among `names`."""
    groups = list(_needed(family(fins).geometry if fins else None))
    if "heat.source_width" in names or "heat.source_length" in names:
        groups += [("heat.source_width",), ("heat.source_length",)]
    for first, *others in groups:
        if first not in names and not any(name in names for name in others):
            alternatives = f" Give it, or {' or '.join(others)}." if others else ""
            yield f"{first} is missing.{alternatives}"


def open_air_faults(settings: Settings) -> Iterator[str]:
    """A fault for each setting that a free stream cannot have."""
    if not settings.get("flow.open") or settings.get("flow.natural"):
        return
    for name in DRIVES:
        if name != "flow.velocity" and settings.get(name):
            yield f"{name} needs a duct, but flow.open is true. Give flow.velocity instead."
    if (domain := settings.get("mesh.domain")) in ("cell", "periodic"):
        yield f'mesh.domain is "{domain}", but flow.open needs the whole sink. Remove it.'


def why_unused(name: str, settings: Settings, varied: Collection[str] = ()) -> str | None:
    """Why a key means nothing for this design, or None if it does mean something.

    Where the keys `varied` make designs of several kinds, each takes the keys that it needs.
    """
    if "flow.open" not in varied:
        is_open = settings.get("flow.open")
        if is_open and name in _DUCTED_ONLY:
            return f"{name} needs a duct, but flow.open is true"
        if name == "mesh.domain_scale" and not is_open:
            return f"{name} is only used with flow.open = true"
    if name in _RESOLVED_ONLY or name in _EMPTY_DUCT:
        return _why_not_solved_for(name, settings, varied)
    if (
        name in _OF_A_SOURCE
        and DEVICES in settings
        and not {*varied} & {*alternatives(DEVICES, None)}
    ):
        return f"{name} is for a single source, but each of heat.devices has its own"
    if "sink.fins" in varied or "flow.natural" in varied:
        return None
    fins = settings.get("sink.fins")
    if fins and name not in own_keys(family(fins).geometry):
        owners = [each for each, other in families().items() if name in own_keys(other.geometry)]
        if owners:
            return f"{name} is for {' and '.join(owners)} fins, but sink.fins is {fins}"
    if name in _NATURAL_ONLY and not settings.get("flow.natural"):
        why = ", as a forced flow is modelled without radiation" * (name == _EMISSIVITY)
        return f"{name} is only used with flow.natural = true{why}"
    if name in _FORCED_ONLY and settings.get("flow.natural"):
        return f"{name} needs a forced flow, but flow.natural is true"
    return None


def unused_key_faults(
    values: Settings, settings: Settings, varied: Collection[str] = ()
) -> Iterator[str]:
    """A fault for each of `values` that the design would ignore, unless it is the default."""
    for name, value in values.items():
        if name == _EMISSIVITY and may_state_emissivity(settings, varied):
            continue
        neutral = settings.get("sink.thickness") if name == "sink.length" else KEYS[name].default
        if value not in (None, neutral) and (reason := why_unused(name, settings, varied)):
            yield f"{reason}. Remove it."


def changed(settings: Settings, changes: Settings) -> dict[str, Any]:
    """The settings with some keys replaced, and without the keys that those exclude."""
    fins = changes.get("sink.fins", settings.get("sink.fins"))
    given = [name for name, value in changes.items() if value is not None and value is not False]
    raise_any(contradictions(given, fins))
    displaced = {other for name in given for other in alternatives(name, fins)}
    if "sink.material" in given:
        displaced |= {"sink.density", "sink.specific_heat"}
    result = {name: value for name, value in settings.items() if name not in displaced}
    for name in sorted(changes, key=len):  # a whole fan before its speed
        if name.count(".") > 1:
            _change_part(result, name, changes[name])
        elif name in given:
            result[name] = changes[name]
        else:
            result.pop(name, None)
    return result


def in_use(settings: Settings, varied: Collection[str] = ()) -> dict[str, Any]:
    """The settings without those that this kind of design has no use for."""
    return {key: value for key, value in settings.items() if not why_unused(key, settings, varied)}


def may_state_emissivity(settings: Settings, varied: Collection[str]) -> bool:
    """In open air it changes no number, but a note says how much radiation is left out."""
    return bool(settings.get("flow.open")) or "flow.open" in varied


def emissivity_in(settings: Settings) -> dict[str, Any]:
    """That key alone, if it is given."""
    return {_EMISSIVITY: settings[_EMISSIVITY]} if _EMISSIVITY in settings else {}


@cache
def own_keys(geometry: type[Fins]) -> dict[str, bool]:
    """The keys that are fields of a fin family, and whether each must have a value."""
    return {f"sink.{field.name}": field.default is MISSING for field in fields(geometry)}


@cache
def _needed(geometry: type[Fins] | None) -> list[tuple[str, ...]]:
    """The groups of keys of which one each must be given."""
    always = [
        name for name, key in KEYS.items() if key.field.is_required() and name.count(".") == 1
    ]
    own = [name for name, needed in own_keys(geometry or Fins).items() if needed]
    groups = [*_ONE_OF, *([_length_keys(geometry.fins)] if geometry else [])]
    alone = [name for name in dict.fromkeys(always + own) if not any(name in g for g in groups)]
    return [*((name,) for name in alone), *groups]


def _why_not_solved_for(name: str, settings: Settings, varied: Collection[str]) -> str | None:
    steady = "solver.time" not in varied and settings.get("solver.time") != "resolved"
    domain = None if "mesh.domain" in varied else settings.get("mesh.domain", "auto")
    if name == "mesh.rows" and (steady or domain not in (None, "periodic")):
        return f'{name} is only used with mesh.domain = "periodic" and solver.time = "resolved"'
    if name in _RESOLVED_ONLY and steady:
        return f'{name} is only used with solver.time = "resolved"'
    if name == "mesh.columns" and domain == "sink":
        return f'{name} is for a cell or a unit, but mesh.domain is "sink"'
    if name in _EMPTY_DUCT and domain == "periodic":
        return f'{name} needs an inlet and an outlet, but mesh.domain is "periodic"'
    return None


def _length_keys(fins: str | None) -> tuple[str, str]:
    """The two keys that can set the sink's length. Pins have no `length`, so use the row gap."""
    has_length = fins is None or "sink.length" in own_keys(family(fins).geometry)
    return "sink.length" if has_length else "sink.row_gap", "sink.total_length"


def _change_part(settings: dict[str, Any], name: str, value: object) -> None:
    if name.startswith(DEVICES):
        if DEVICES not in settings:
            raise InputError(f"{name} needs devices, each headed [[heat.devices]].")
        settings[DEVICES] = settings[DEVICES].changed(name, value)
        return
    whole, _, part = name.rpartition(".")
    if isinstance(settings.get(whole, ""), str):
        raise InputError(f"{name} needs {whole} to be given in full, as a table or a file.")
    with speaking(None):  # SI is the quickest to write and to read back
        table = KEYS[whole].dump(settings[whole])
    for gone in (name, *alternatives(name, None)):
        table.pop(gone.rpartition(".")[2], None)
    if value is not None:
        table[part] = value
    settings[whole] = KEYS[whole].parse(table, Reading())
