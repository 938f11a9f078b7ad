"""One design, built from a study's settings and checked as a whole."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from operator import attrgetter
from typing import Any

from finfoam.analytic.developed import why_no_core
from finfoam.analytic.families import family
from finfoam.cases.regime import SolverSettings
from finfoam.core import Fluid, InputError, Material, film_fluid, fluid, material
from finfoam.core.fluids import ATMOSPHERE, standard_pressure
from finfoam.core.user_units import told
from finfoam.geometry import Duct, Sink, Source
from finfoam.meshing.settings import MeshSettings
from finfoam.problem import OpenAir, Problem, StillAir
from finfoam.problem.devices import Device, require_layout
from finfoam.problem.notes import Note
from finfoam.studies.fan import installed_fan
from finfoam.studies.faults import collecting, raise_any
from finfoam.studies.keys import KEYS, Settings
from finfoam.studies.rules import contradictions, omissions, open_air_faults, own_keys
from finfoam.studies.schema import DESIGN_TABLES, Flow, Heat
from finfoam.studies.spacing import gap_of, rounded, width_notes
from finfoam.studies.system import installed_loss

_PROPERTIES = ("conductivity", "density", "specific_heat")


@dataclass(frozen=True, kw_only=True)
class Design:
    """One row of a study: its name, its problem, and the tables that say how to answer it."""

    name: str = "design"
    swept: dict[str, Any] = field(default_factory=dict)
    """The keys that vary in the study; None where this design has no such key."""
    baseline: str | None = None
    """Name of the design that figures of merit refer to. A baseline names itself."""
    posed: Problem
    """With the fluid as it enters and, under a fan, a nominal velocity. `resolve` settles both."""
    flow: Flow
    heat: Heat
    mesh: MeshSettings
    solver: SolverSettings
    notes: tuple[Note, ...] = ()
    """How its keys were read, where they could be read in two ways."""
    surface_emissivity: float = 0.0
    """As the study gives it, also where the design is in a stream and does not radiate."""

    sink = property(attrgetter("posed.sink"))
    material = property(attrgetter("posed.material"))
    duct = property(attrgetter("posed.duct"))
    source = property(attrgetter("posed.source"))
    emissivity = property(lambda self: getattr(self.posed.cooling, "emissivity", 0.0))


def build_design(settings: Settings) -> Design:
    """The design that these settings describe. An impossible one is refused."""
    fins = settings.get("sink.fins")
    raise_any([*contradictions(settings, fins), *omissions(settings, fins)])
    raise_any(open_air_faults(settings))
    faults: list[str] = []
    tables = _tables(settings)
    with collecting(faults):
        sink = _sink(tables["sink"])
        source, devices = _source(tables["heat"], sink), _devices(tables["heat"], sink)
    raise_any([*faults, *flow_faults(settings)])
    flow, heat = Flow.model_construct(**tables["flow"]), Heat.model_construct(**tables["heat"])
    flow = flow.model_copy(update={"pressure": _pressure(settings)})
    duct, coolant = Duct(**tables["duct"]), flow.fluid
    if isinstance(coolant, str):
        coolant = fluid(coolant, flow.temperature, flow.pressure)
    still_air = StillAir(
        emissivity=tables["sink"].get("emissivity", 0.0),
        model=flow.natural_model,
        orientation=flow.orientation,
    )
    mesh, solver = MeshSettings(**tables["mesh"]), SolverSettings(**tables["solver"])
    posed = Problem(
        sink=sink,
        material=_material(tables["sink"]),
        fluid=coolant,
        inlet_temperature=flow.temperature,
        velocity=_velocity(flow, sink, duct, coolant),
        base_temperature=heat.base_temperature,
        power=heat.power,
        duct=duct,
        source=source,
        devices=devices,
        fan=installed_fan(flow.fan, coolant) if flow.fan else None,
        pumping_power=flow.pumping_power,
        system_loss=installed_loss(flow.system_loss, coolant) if flow.system_loss else None,
        cooling=still_air if flow.natural else OpenAir() if flow.open else mesh.cooling,
        inlet_density=None if flow.natural or coolant is flow.fluid else coolant.density,
    )
    if posed.is_periodic and why_no_core(posed):  # a note says so, and the CFD refuses it
        posed = replace(posed, cooling=replace(mesh.cooling, periodic=False))
    notes = width_notes(tables["sink"], sink)
    return Design(
        posed=posed,
        flow=flow,
        heat=heat,
        mesh=mesh,
        solver=solver,
        notes=notes,
        surface_emissivity=still_air.emissivity,
    )


def sink_faults(settings: Settings) -> list[str]:
    """What makes the sink of complete `sink` settings impossible."""
    faults: list[str] = []
    with collecting(faults):
        _sink(_tables(settings)["sink"])
    return faults


def flow_faults(settings: Settings) -> Iterator[str]:
    """What is wrong between the fluid, the temperatures and the kind of flow."""
    coolant = settings.get("flow.fluid", KEYS["flow.fluid"].default)
    pressure = _pressure(settings)
    inlet, base = settings.get("flow.temperature"), settings.get("heat.base_temperature")
    if inlet and base and base <= inlet:
        yield (
            f"heat.base_temperature is {told(base, 'K')}; it must be above flow.temperature, "
            f"{told(inlet, 'K')}."
        )
    if inlet and isinstance(coolant, str):
        try:
            fluid(coolant, inlet, pressure)
            film_fluid(coolant, inlet, max(base or inlet, inlet), pressure)
        except InputError as error:
            yield f"flow.fluid: {error}"
    if settings.get("flow.natural"):
        posture = settings.get("sink.fins", "plate"), settings.get("flow.orientation", "vertical")
        if settings.get("flow.natural_model") == "whole-body" and posture != ("plate", "vertical"):
            yield (
                'flow.natural_model is "whole-body", which needs sink.fins = "plate" and '
                'flow.orientation = "vertical". Remove it.'
            )
        if isinstance(coolant, Fluid) and coolant.expansion is None:
            yield "flow.fluid.expansion is missing; natural convection needs it."


def _tables(settings: Settings) -> dict[str, dict[str, Any]]:
    tables: dict[str, dict[str, Any]] = {name: {} for name in DESIGN_TABLES}
    for name, value in settings.items():
        table, key = name.split(".")
        tables[table][key] = value
    return tables


def _sink(table: dict[str, Any]) -> Sink:
    geometry = family(table["fins"]).geometry
    sizes = {key: value for key, value in table.items() if f"sink.{key}" in own_keys(geometry)}
    try:
        sizes["gap"] = gap_of(table, geometry, sizes)
        if "total_length" in table:
            sizes |= _fit_length(geometry, sizes, table["total_length"])
        return geometry(**sizes)
    except InputError as error:
        raise InputError(f"sink.{error}") from None


def _fit_length(geometry: type[Sink], sizes: dict[str, Any], total: float) -> dict[str, float]:
    """The fin length, or for pins the row gap, with which the rows fill `total_length`."""
    rows = sizes.get("rows", 1)
    if "sink.length" not in own_keys(geometry):
        if rows == 1:
            raise InputError("total_length needs two or more rows of pins. Give row_gap instead")
        row: dict[str, Any] = sizes | {"rows": 1}
        one = geometry(**row)
        key, least, shares = "row_gap", one.length + (rows - 1) * one.row_pitch, rows - 1
    else:
        key, least, shares = "length", (rows - 1) * sizes.get("row_gap", 0.0), rows
    if total <= rounded(least):
        raise InputError(
            f"total_length is {told(total, 'm')}; for {rows} rows it must be above "
            f"{told(least, 'm')}"
        )
    return {key: rounded((total - least) / shares)}


def _pressure(settings: Settings) -> float:
    if "flow.altitude" in settings:
        return standard_pressure(settings["flow.altitude"])
    return float(settings.get("flow.pressure", ATMOSPHERE))


def _velocity(flow: Flow, sink: Sink, duct: Duct, entering: Fluid) -> float:
    """In the duct upstream. A fan's or a pumping power's operating point replaces the 1 m/s."""
    between_fins, flow_rate = flow.channel_velocity, flow.flow_rate
    if flow.reynolds is not None:
        between_fins = flow.reynolds * entering.kinematic_viscosity / sink.hydraulic_diameter
    if flow.mass_flow is not None:
        flow_rate = flow.mass_flow / entering.density
    if between_fins is not None:
        return between_fins * sink.gap / sink.pitch / sink.crowding
    if flow_rate is not None:
        return flow_rate / (duct.width(sink) * duct.height(sink))
    return 0.0 if flow.natural else flow.velocity or 1.0


def _material(table: dict[str, Any]) -> Material:
    given = {key: table[key] for key in _PROPERTIES if key in table}
    if "material" in table:
        return replace(material(table["material"]), **given)
    return Material(name="custom", **given)


def _devices(table: dict[str, Any], sink: Sink) -> tuple[Device, ...]:
    devices = tuple(each.device() for each in table.get("devices", ()))
    try:
        require_layout(devices, sink)
        if devices and not any(device.power for device in devices):
            raise InputError("no device has any power")
    except InputError as error:
        raise InputError(f"heat.devices: {error}") from None
    return devices


def _source(table: dict[str, Any], sink: Sink) -> Source | None:
    if "source_width" not in table and not table.get("interface_resistance"):
        return None
    source = Source(
        width=table.get("source_width", sink.width),
        length=table.get("source_length", sink.total_length),
        interface_resistance=table.get("interface_resistance", 0.0),
    )
    try:
        source.require_fit(sink)
    except InputError as error:
        raise InputError(f"heat.{error}") from None
    return source
