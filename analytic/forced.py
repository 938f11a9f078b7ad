"""The ducted sink as a whole: from the source, through the base and fins, to the stream."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from finfoam.analytic.bypass import Split, has_bypass, split_flow
from finfoam.analytic.bypass_heat import equivalent_stream
from finfoam.analytic.clearances import Clearances
from finfoam.analytic.developed import ModelledCore, why_no_core
from finfoam.analytic.families import family
from finfoam.analytic.flush import surface_of
from finfoam.analytic.lengthwise import Stream
from finfoam.analytic.metal import Metal
from finfoam.analytic.mixed import aided_stream, buoyancy_gain, buoyancy_notes
from finfoam.analytic.natural import predict_still
from finfoam.analytic.open_air import approach, drag_over_face
from finfoam.analytic.prediction import Breakdown, Prediction
from finfoam.analytic.spreading import SpreadingMethod, spreading_notes
from finfoam.analytic.surfaces import IDEAL_METAL, Convection, Developed, Surface
from finfoam.analytic.underside import CooledBase, response_to_h, under_load, underside
from finfoam.core import InputError
from finfoam.core.arrays import Batched, Real, bare, plain
from finfoam.problem import Problem, WallViscosity

SurfaceAt: TypeAlias = Callable[[Real], Surface[Any]]
"""A surface, as a function of the velocity onto it."""

_STEP = 1.05  # in the fluid's conductivity, over which the power law of h is taken
_LEAST_POWER = 1 / 3


def predict(
    problem: Problem,
    *,
    model: str | None = None,
    spreading: SpreadingMethod = "series",
    buoyancy: bool = True,
) -> Prediction:
    """Heat and pressure drop of the whole sink, on the same definitions as the CFD's.

    `model` picks another of the fin family's models. `spreading="lee"` swaps the exact series,
    summed design by design, for a closed form that suits large arrays. `buoyancy=False` leaves
    out the natural convection that aids a slow stream with clearance, as the CFD does.
    """
    if not problem.is_forced:
        return predict_still(problem)
    return predict_surface(problem, _surface(problem, model), spreading, buoyancy=buoyancy)


def predict_surface(
    problem: Problem,
    surface_at: SurfaceAt,
    spreading: SpreadingMethod = "series",
    *,
    buoyancy: bool = True,
) -> Prediction:
    """The same for any finned surface."""
    sink, fluid, conductivity = problem.sink, problem.fluid, problem.material.conductivity
    split = _split(problem, surface_at, problem.velocity) if has_bypass(problem) else None
    surface = surface_at(split.face_velocity if split else problem.velocity)
    convection = _convection(problem, surface)
    if split:
        conductance, capacity = equivalent_stream(
            split, convection, lambda onto, gain: _convection(problem, surface_at(onto), gain)
        )
    else:
        through_fins = problem.velocity * sink.width * sink.height
        conductance = convection.conductance
        capacity = fluid.density * fluid.specific_heat * through_fins
    response = response_to_h(sink, convection.efficiency)
    entry = surface.entry_exponent() * response
    stream = Stream(conductance=conductance, capacity=capacity, entry=entry)
    aided: Real = 1.0
    if split and buoyancy:
        aided = buoyancy_gain(problem, 1 / stream.isothermal)
        stream, response = aided_stream(stream, aided), response / aided**3
    metal = Metal.of(problem, convection.efficiency, surface.unbroken_length(conductivity))
    stream = under_load(problem, metal, stream, surface.flux_gain() ** response)
    rises = underside(problem, metal, stream, spreading)
    breakdown = Breakdown(
        interface=problem.interface_resistance,
        spreading=plain(rises.source - rises.whole),
        base=sink.base / (conductivity * sink.base_area),
        convection=plain(1 / stream.conductance),
        fluid=plain(rises.whole - 1 / stream.conductance),
    )
    resistance = plain(breakdown.base + rises.source)
    heat, base_temperature = problem.load(resistance)
    drive = problem.drive
    return Prediction.derive(
        "model",
        problem,
        resistance,
        plain(
            split.dp
            if split and not problem.is_open
            else _drop(problem, surface_at, problem.velocity)
        ),
        model=surface.name,
        notes=(
            *surface.notes(convection.h * sink.thickness / (2 * conductivity)),
            *(problem.wall.notes() if problem.wall else ()),
            *spreading_notes(sink, problem.footprints, spreading),
            *buoyancy_notes(aided),
            *(drive.notes(problem.flow_rate, _system_curve(problem, surface_at)) if drive else ()),
        ),
        peak_temperature=plain(base_temperature + heat * (rises.peak - rises.source)),
        footprint_offsets=rises.offsets(heat),
        cooled_base=CooledBase(metal, stream),
        breakdown=breakdown,
        fin_efficiency=plain(convection.efficiency),
        face_velocity=split.face_velocity if split else problem.velocity,
        bypass=split.bypass if split else plain(0 * problem.velocity / problem.flow_area),
    )


def pressure_drop(problem: Problem, *, model: str | None = None) -> Batched:
    """The duct's pressure drop alone. An array of velocities gives the system curve."""
    return plain(_drop(problem, _surface(problem, model), problem.velocity))


def developed(problem: Problem, *, model: str | None = None) -> Developed:
    """Heat and pressure drop for each metre of an endless, fully ducted core of these fins."""
    return _surface(problem, model)(problem.velocity).developed()


def at_operating_point(problem: Problem, *, model: str | None = None) -> Problem:
    """The same problem at the velocity where its fan or pumping power meets its pressure drop."""
    own = bare(problem)
    if own.drive is None:
        raise InputError("the problem has no fan or pumping_power, so it has no operating point")
    curve = _system_curve(own, _surface(own, model))
    flow = own.drive.operating_flow(curve, near=own.flow_rate)
    return replace(problem, velocity=flow / problem.flow_area)


def wall_excess(problem: Problem, heat: Real) -> Batched:
    """Kelvin by which the wetted metal, on average, is warmer than the fluid beside it."""
    h = _convection(problem, _in_stream(problem)).h
    return plain(heat / (h * problem.wetted_area))


def with_wall_viscosity(problem: Problem, ratio: Real) -> Problem:
    """The same problem for a liquid that at the wall is `ratio` times as viscous as in the bulk."""
    wall = WallViscosity(ratio=ratio)
    surface = _in_stream(replace(problem, wall=wall))
    # The CFD's h gains from its lower viscosity already, and goes with a power of the conductivity
    # that depends on the flow. The model tells what conductivity then meets the law for Nu.
    wanted = wall.nusselt_factor * surface.convection(IDEAL_METAL).conductance
    thinned, stepped = (
        surface.scaled(viscosity=wall.viscosity_factor, conductivity=step)
        .convection(IDEAL_METAL)
        .conductance
        for step in (1.0, _STEP)
    )
    power = np.maximum(np.log(stepped / thinned) / np.log(_STEP), _LEAST_POWER)
    factor = plain((wanted / thinned) ** (1 / power))
    return replace(problem, wall=replace(wall, conductivity_factor=factor))


def face_velocity(problem: Problem) -> Batched:
    """Onto the fins, where the flow enters them."""
    if not has_bypass(problem):
        return problem.velocity
    return _split(problem, _surface(problem, None), problem.velocity).face_velocity


def _in_stream(problem: Problem) -> Surface[Any]:
    return _surface(problem, None)(face_velocity(problem))


def _convection(problem: Problem, surface: Surface[Any], gain: Real | None = None) -> Convection:
    """With h multiplied by `gain`, and by what a liquid gains at the wall."""
    if problem.wall is not None:
        gain = problem.wall.nusselt_factor * (1.0 if gain is None else gain)
    if gain is None:
        return surface.convection(problem.material.conductivity)
    # A fin's efficiency depends on h over its conductivity alone.
    conductance, h, efficiency = surface.convection(problem.material.conductivity / gain)
    return Convection(gain * conductance, gain * h, efficiency)


def _surface(problem: Problem, model: str | None) -> SurfaceAt:
    if problem.is_periodic and (cause := why_no_core(problem)):
        raise InputError(cause)
    choices = family(problem.sink.fins).models
    for choice in choices:
        if model in (None, choice.name):
            kind = partial(ModelledCore, model=choice) if problem.is_periodic else choice
            return surface_of(problem, kind)
    names = ", ".join(choice.name for choice in choices)
    raise InputError(f"model is {model!r}; for {problem.sink.fins} fins it must be one of {names}")


def _ducted_drop(problem: Problem, surface_at: SurfaceAt, onto_face: Real) -> Real:
    surface, wall = surface_at(onto_face), problem.wall
    return (surface.scaled(viscosity=wall.viscosity_factor) if wall else surface).pressure_drop()


def _split(problem: Problem, surface_at: SurfaceAt, velocity: Real) -> Split:
    onto_fins = approach(problem, velocity).fins
    return split_flow(Clearances(problem), onto_fins, partial(_ducted_drop, problem, surface_at))


def _drop(problem: Problem, surface_at: SurfaceAt, velocity: Real) -> Real:
    if problem.is_open:
        return drag_over_face(problem, velocity, partial(_ducted_drop, problem, surface_at))
    if has_bypass(problem):
        return _split(problem, surface_at, velocity).dp
    return _ducted_drop(problem, surface_at, velocity)


def _system_curve(problem: Problem, surface_at: SurfaceAt) -> Callable[[Real], Real]:
    area = problem.flow_area
    if problem.is_open or not has_bypass(problem):
        return lambda flow: _drop(problem, surface_at, flow / area)
    # The clearances' geometry is worked out once for all flows.
    clearances, sink_drop = Clearances(problem), partial(_ducted_drop, problem, surface_at)
    return lambda flow: split_flow(clearances, flow / area, sink_drop).dp
