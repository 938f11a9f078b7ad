"""The tables of a study file that describe one design, and its limits. Values are held in SI."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Annotated

from pydantic import BeforeValidator, PlainSerializer, PlainValidator, ValidationInfo

from finfoam.cases import SolverSettings
from finfoam.core import Fluid, InputError, fields, material
from finfoam.core.coolant_names import coolant_name
from finfoam.core.fields import LENGTH, GivenAs, Label, Quantity, StudyTable, Whole, reading
from finfoam.core.fluids import ATMOSPHERE
from finfoam.core.text import MAX_FILE_SIZE
from finfoam.geometry import Duct
from finfoam.meshing import MeshSettings
from finfoam.problem.cooling import NaturalModel, Orientation
from finfoam.studies.device_table import Devices, DeviceTable, parse_devices
from finfoam.studies.fan import FanTable, parse_fan
from finfoam.studies.system import SystemLossTable


def _material_name(value: object) -> object:
    """An alloy such as 6061 may come as a number, from a file or a workbook's cell."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        value = str(value).removesuffix(".0")
    return material(value).name if isinstance(value, str) else value


class SinkTable(StudyTable):
    """The keys of `[sink]` that are not fields of a fin family."""

    material: Annotated[str | None, BeforeValidator(_material_name), "The metal, by name"] = None
    conductivity: Annotated[float | None, fields.CONDUCTIVITY, "Of the metal"] = None
    density: Annotated[float | None, fields.DENSITY, "Of the metal"] = None
    specific_heat: Annotated[float | None, fields.SPECIFIC_HEAT, "Of the metal"] = None
    emissivity: Annotated[float, fields.SHARE, "Of the surface, which radiates in still air"] = 0.0
    pitch: Annotated[float | None, LENGTH, "Thickness + gap"] = None
    gap_ratio: Annotated[float | None, fields.RATIO, "Gap over thickness"] = None
    width: Annotated[
        float | None, fields.LENGTH, "Of the base; with outer_fins it sets the gap"
    ] = None
    total_length: Annotated[float | None, fields.LENGTH, "Of the base, along the flow"] = None


class FluidTable(StudyTable):
    """A fluid of constant properties, given in place of a name."""

    name: Annotated[Label, "What results call the fluid"] = "custom"
    density: Annotated[float, fields.DENSITY, "Of the fluid"]
    viscosity: Annotated[float, Quantity("Pa s", 1e-9, 1e4), "Dynamic viscosity"]
    specific_heat: Annotated[float, fields.SPECIFIC_HEAT, "Of the fluid, at constant pressure"]
    conductivity: Annotated[float, fields.CONDUCTIVITY, "Of the fluid"]
    expansion: Annotated[float | None, Quantity("1/K", above=0, most=1), "Drives buoyancy"] = None


def _parse_fluid(value: object, info: ValidationInfo) -> str | Fluid:
    if isinstance(value, str):
        return coolant_name(value)
    if isinstance(value, Fluid):
        value = asdict(value)
    if not isinstance(value, Mapping):
        raise InputError('Give a name such as "air", or a table of properties.')
    return Fluid(**FluidTable.model_validate(value, context=reading(info)).model_dump())


def _dump_fluid(value: str | Fluid) -> object:
    if isinstance(value, str):
        return value
    return FluidTable.model_construct(**asdict(value)).model_dump(mode="json", exclude_none=True)


class Flow(StudyTable):
    """`[flow]`: the fluid, its inlet state, and the one thing that moves it."""

    fluid: Annotated[
        str | Fluid,
        GivenAs(FluidTable),
        PlainValidator(_parse_fluid),
        PlainSerializer(_dump_fluid),
        "A name, or a table of constant properties",
    ] = "air"
    temperature: Annotated[float, fields.TEMPERATURE, "At the inlet, or of the still surroundings"]
    pressure: Annotated[float, fields.PRESSURE, "Absolute"] = ATMOSPHERE
    altitude: Annotated[
        float | None, Quantity("m", -500, 20_000), "Sets the pressure, by the standard atmosphere"
    ] = None
    velocity: Annotated[
        float | None, fields.VELOCITY, "Mean in the duct upstream, at inlet conditions"
    ] = None
    channel_velocity: Annotated[float | None, fields.VELOCITY, "Uc: velocity × width / gaps"] = None
    flow_rate: Annotated[
        float | None, fields.FLOW_RATE, "Volume flow through the duct, at inlet conditions"
    ] = None
    mass_flow: Annotated[float | None, Quantity("kg/s", 1e-15, 1e6), "Through the duct"] = None
    reynolds: Annotated[
        float | None, Quantity("", 1e-6, 1e8), "Uc Dh / ν, as the results give it"
    ] = None
    pumping_power: Annotated[float | None, fields.POWER, "Flow rate times pressure drop"] = None
    fan: Annotated[
        FanTable | None,
        PlainValidator(parse_fan),
        PlainSerializer(lambda fan: fan.model_dump(mode="json", exclude_defaults=True)),
        "The fan whose operating point sets the flow",
    ] = None
    system_loss: Annotated[
        SystemLossTable | None,
        PlainSerializer(lambda loss: loss.model_dump(mode="json", exclude_defaults=True)),
        "The rest of the chassis, by one point of its curve",
    ] = None
    open: Annotated[bool, "Whether the sink stands on a board in a free stream of `velocity`"] = (
        False
    )
    natural: Annotated[bool, "Whether the sink stands in still fluid"] = False
    orientation: Annotated[Orientation, fields.WORD, "How the sink stands in still fluid"] = (
        "vertical"
    )
    natural_model: Annotated[NaturalModel, fields.WORD, "The correlation for still fluid"] = (
        "channel"
    )


class Heat(StudyTable):
    """`[heat]`: the load, and the source or the devices through which it enters."""

    base_temperature: Annotated[float | None, fields.TEMPERATURE, "Of the underside"] = None
    power: Annotated[float | None, fields.POWER, "Into the underside"] = None
    source_width: Annotated[float | None, fields.LENGTH, "Of a centred source, across the flow"] = (
        None
    )
    source_length: Annotated[float | None, fields.LENGTH, "Of a centred source, along the flow"] = (
        None
    )
    interface_resistance: Annotated[float, fields.RESISTANCE, "Between the source and the base"] = (
        0.0
    )
    devices: Annotated[
        Devices | None,
        GivenAs(DeviceTable),
        PlainValidator(parse_devices),
        PlainSerializer(Devices.dump),
        "The devices under the base, which set the load",
    ] = None


class Limits(StudyTable):
    """`[limits]`: sizes past which a study is refused before time and memory are spent."""

    cells: Annotated[int, Whole(1, 10**12)] = 30_000_000
    designs: Annotated[int, Whole(1, 10**9)] = 100_000
    fins: Annotated[int, Whole(1, 10**12)] = 20_000
    file_size: Annotated[float, Quantity("B", 1, 1e12)] = MAX_FILE_SIZE


DESIGN_TABLES: dict[str, type] = {
    "sink": SinkTable,
    "flow": Flow,
    "heat": Heat,
    "duct": Duct,
    "mesh": MeshSettings,
    "solver": SolverSettings,
}
