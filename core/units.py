"""Units as engineers type them, converted to SI.

The text is split into known symbols and small powers here, and pint converts the result. No
user's text reaches an expression evaluator, so "9**9**9 mm" is refused instead of computed.
"""

import math
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

from finfoam.core.errors import InputError
from finfoam.core.files import data_lines
from finfoam.core.hints import quoted
from finfoam.core.numbers import DecimalMark, split_number, to_float

if TYPE_CHECKING:
    import pint

ZERO_CELSIUS = 273.15

_MAX_LENGTH = 60
_ZERO = {"degC": ZERO_CELSIUS, "degF": 459.67 * 5 / 9}
_RESPELLINGS = (
    (r"(°|\bdeg(rees?)?\.?)[ _]*(?=[CFKR](?![a-z]))", " deg"),
    (r"(°|\bdeg(rees?)?\.?)[ _]*(?=celsius|fahrenheit|kelvin)", " "),
    (r"(μ|\bmicro[ _-])", "u"),
    (r"[\"\u201d]|\u2032\u2032|''", " inch "),
    (r"^['\u2019\u2032]$", "ft"),
    (r" (a[ms]?sl|msl|above sea level|\(?abs(olute)?\.?\)?)$", ""),
    (r"%", "percent"),
    (r"^1(?= ?/)", ""),
    (r"\b(iwc|iwg)\b", "inch Aq"),
    (r"[ _.-]*(of[ _])?(h2[o0]|aq|water([ _](column|gauge))?|w\.?[cgs]\.?|ce)$", " Aq"),
    (r"\b(cubic|cu\.?)[ _]*([a-z]+)", r"\2^3"),
    (r"[ _]per[ _]", "/"),
    (r"^m3(?=(s|h|hr|min)$)", "m3/"),
    (r"^ms(?=\^?-1$)", "m s"),
    (r"\bmk(?=[ )]*$)", "m K"),
    (r"(?<![a-z])(k?g|cm)k\b", r"\1 K"),
    (r"(?<=pa)s\b", " s"),
)
_TOKEN = re.compile(r"(/|_)|([A-Za-z]+)(?:(?:\^|\*\*)?\(?(-?[1-4])\)?(?![0-9]))?|[ *·⋅•.()-]")
_EXAMPLES = {
    "m": ("a length", "mm, m, in or ft"),
    "K": ("a temperature", "°C or K"),
    "delta_K": ("a temperature difference", "K"),
    "m/s": ("a velocity", "m/s or LFM"),
    "m^3/s": ("a volume flow", "CFM, m^3/h or L/min"),
    "kg/s": ("a mass flow", "kg/s, g/s, kg/h or lb/min"),
    "kg/m^3": ("a density", "kg/m^3 or g/cm^3"),
    "Pa s": ("a dynamic viscosity", "Pa s or cP"),
    "K/W": ("a thermal resistance", "K/W or °C/W"),
    "Pa": ("a pressure", "Pa, bar, mmH2O or inH2O"),
    "W": ("a power", "W"),
    "W/m/K": ("a conductivity", "W/m/K"),
    "J/kg/K": ("a specific heat", "J/kg/K or kJ/kg/K"),
    "s": ("a time", "s or min"),
    "B": ("a size", "MB"),
}
# Units that are well known, but need more than a factor.
_NEEDS_MORE = {
    r"(psi|bar|[kM]Pa) ?\(?g(auge)?\)?": "is a gauge pressure. Give the absolute one: add 1 atm",
    r"SCF[MH]|SLP?M|SCCM|N(m\^?[3³]|l)/.*": (
        "is a flow at standard conditions, which differ between trades. Give the volume flow at "
        "the inlet, or flow.mass_flow"
    ),
    r"FPI": 'counts fins per inch. Give the pitch, which for 12 FPI is "1/12 in"',
    r"cSt": "is a kinematic viscosity. Multiply it by the density, and give Pa s or cP",
}
_SIGNS = {"inch": "in", "um": "µm", "degC": "°C", "degF": "°F", "degR": "°R"}


class Spelling(NamedTuple):
    """A unit that was read, and the key or column that it was read for, if that is known."""

    unit: str
    si_unit: str
    name: str


_NOTICED: ContextVar[tuple[list[Spelling] | None, str]] = ContextVar("read", default=(None, ""))


@contextmanager
def noticing(spellings: list[Spelling] | None = None, *, name: str = "") -> Iterator[None]:
    """Add each unit that the block reads to `spellings`, or else to the list of an outer block."""
    token = _NOTICED.set((_NOTICED.get()[0] if spellings is None else spellings, name))
    try:
        yield
    finally:
        _NOTICED.reset(token)


def notice(unit: str, si_unit: str) -> None:
    """Tell the `noticing` under way, if there is one, of a value in `unit`."""
    spellings, name = _NOTICED.get()
    if spellings is not None:
        spellings.append(Spelling(unit, si_unit, name))


def name_noticed() -> str:
    """The key or column for which values are being read or written, if that is known."""
    return _NOTICED.get()[1]


def parse_quantity(text: str, si_unit: str, *, mark: DecimalMark | None = None) -> float:
    """The value in `si_unit` of a number followed by its unit.

    "K" asks for a temperature, "delta_K" for a difference and "" for a plain number. A point is
    a decimal mark; so is a comma, unless it could group thousands and `mark` does not say.
    In feet, as in "5,000 ft", it groups them.

    >>> parse_quantity("2,5 mm", "m"), parse_quantity("85°C", "K")
    (0.0025, 358.15)
    """
    number, unit = split_number(text)
    if not number:
        raise InputError(f"{quoted(text)} does not start with a number.")
    is_english = "," not in number or "ft" in (_powers(unit) or ()) or unit.upper() == "LFM"
    return convert(to_float(number, mark or ("." if is_english else None)), unit, si_unit)


def convert(value: float, unit: str, si_unit: str) -> float:
    """`value`, given in `unit`, in `si_unit`."""
    factor, zero = conversion(unit.strip(), si_unit)
    notice(unit, si_unit)
    # Rounding makes "3.6 mm" the very number that "0.0036 m" is.
    result = value if (factor, zero) == (1, 0) else float(f"{value * factor + zero:.14g}")
    if not math.isfinite(result):
        raise InputError(f"{value:g} {unit} is too large.")
    return result


def is_unit(text: str, si_unit: str | None = None) -> bool:
    """Whether `text` is a unit: one that converts to `si_unit`, if that is given."""
    if si_unit is None:
        return bool(_powers(text))
    try:
        conversion(text.strip(), si_unit)
    except InputError:
        return False
    return True


def usual_spelling(unit: str) -> str:
    """A unit as it is printed.

    >>> [usual_spelling(unit) for unit in ("degF", "m^3/hr", "in. w.g.", "cfm", "C/W")]
    ['°F', 'm³/h', 'inH2O', 'CFM', '°C/W']
    """
    above, below = list[str](), list[str]()
    for symbol, power in (_powers(unit) or {}).items():
        raised = _SIGNS.get(symbol, symbol) + ("", "", "²", "³", "⁴")[min(abs(power), 4)]
        (above if power > 0 else below).append(raised)
    return "/".join([" ".join(above).replace(" Aq", "H2O"), *below])


def unit_advice(si_unit: str) -> str:
    """The sentence that tells a user which units would do."""
    if not si_unit:
        return "Give a plain number, or a share in %."
    kind, units = _EXAMPLES.get(si_unit, ("a quantity", si_unit))
    return f"Give {kind}, with a unit such as {units}."


@lru_cache(maxsize=1024)
def conversion(unit: str, si_unit: str) -> tuple[float, float]:
    """The size of `unit` in `si_unit`, and where its zero lies."""
    if unit == si_unit:
        return 1.0, 0.0
    if not unit:
        raise InputError(f"The unit is missing. {unit_advice(si_unit)}")
    given, wanted = _powers(unit), _powers(si_unit.removeprefix("delta_"))
    if given is None:
        for pattern, reason in _NEEDS_MORE.items():
            if re.fullmatch(pattern, unit, re.IGNORECASE):
                raise InputError(f"{quoted(unit)} {reason}.")
        raise InputError(f"The unit {quoted(unit)} is not known. {unit_advice(si_unit)}")
    if wanted is None:
        raise ValueError(f"{si_unit} is not in units.txt")
    registry = _registry()
    source, target = (registry.Unit(registry.UnitsContainer(each)) for each in (given, wanted))
    if source.dimensionality != target.dimensionality:
        raise InputError(f"{quoted(unit)} is the wrong kind of unit. {unit_advice(si_unit)}")
    zero = _ZERO.get(next(iter(given)), 0.0) if si_unit == "K" else 0.0
    return float(registry.convert(1.0, source, target)), zero


def _powers(unit: str) -> dict[str, int] | None:
    """Each symbol's power, or None for what is no unit. All that follows a "/" divides."""
    if len(unit) > _MAX_LENGTH:
        return None
    text = unicodedata.normalize("NFKC", re.sub("[\u00ba\u02da]", "°", unit))
    text = text.replace("\u2212", "-").strip()
    for pattern, spelling in _RESPELLINGS:
        text = re.sub(pattern, spelling, text, flags=re.IGNORECASE)
    if _TOKEN.sub("", text):
        return None
    powers: dict[str, int] = {}
    sign = 1
    for divider, word, power in _TOKEN.findall(text):
        if divider:
            sign = -1
        elif word:
            symbol = _symbols().get(word) or _symbols().get(word.lower())
            if symbol is None:
                return None
            powers[symbol] = powers.get(symbol, 0) + sign * int(power or 1)
    return {symbol: power for symbol, power in powers.items() if power}


@cache
def _symbols() -> dict[str, str]:
    """Every spelling's symbol. Letter case is free, except where it tells milli from mega."""
    exact = {}
    for line in data_lines("units.txt"):
        symbol, _, *aliases = line.split(" = ")
        exact.update(dict.fromkeys([symbol, *aliases], symbol))
    lower = [spelling.lower() for spelling in exact]
    return {s.lower(): symbol for s, symbol in exact.items() if lower.count(s.lower()) == 1} | exact


@cache
def _registry() -> "pint.UnitRegistry[Any]":
    import pint

    registry: pint.UnitRegistry[Any] = pint.UnitRegistry(None)
    registry.load_definitions(data_lines("units.txt"))
    return registry
