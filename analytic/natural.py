"""A sink in still fluid.

`rise` is always that of the fins' roots above the surroundings.
"""

from typing import NamedTuple

import numpy as np

from finfoam.analytic.draught import Draught
from finfoam.analytic.efficiency import efficiency_of, fin_parameter
from finfoam.analytic.envelope import Envelope
from finfoam.analytic.lengthwise import Stream
from finfoam.analytic.metal import Metal
from finfoam.analytic.prediction import Breakdown, NaturalPrediction
from finfoam.analytic.radiation import radiating_areas, radiation_coefficients
from finfoam.analytic.spreading import base_spreading, spreading_notes
from finfoam.analytic.still_ranges import best_gap, model_name, still_notes
from finfoam.analytic.underside import CooledBase, response_to_h
from finfoam.core import Fluid, InputError, Material
from finfoam.core.arrays import Real, plain, require, require_positive
from finfoam.core.roots import find_root
from finfoam.geometry import Sink, Source
from finfoam.problem import Problem, StillAir
from finfoam.problem.cooling import NaturalModel, Orientation

_MOST_RISE = 1e4  # K, in the search for the rise
_EVEN = 1e-4  # of a stream's entry exponent, since the closed form cannot take none


class _Conductances(NamedTuple):
    """In W/K from the fins' roots to the surroundings, and what sets them."""

    channel: Real
    outer: Real
    radiation: Real
    h: Real
    efficiency: Real
    developed: Real

    @property
    def total(self) -> Real:
        return self.channel + self.outer + self.radiation


def predict_natural(
    sink: Sink,
    material: Material,
    fluid: Fluid,
    *,
    ambient_temperature: Real,
    base_temperature: Real | None = None,
    power: Real | None = None,
    emissivity: Real = 0.0,
    model: NaturalModel = "channel",
    source: Source | None = None,
    orientation: Orientation = "vertical",
) -> NaturalPrediction:
    """`predict` of the problem in `StillAir`. `fluid` should be taken at the film temperature."""
    require_positive("the ambient temperature", ambient_temperature, "K")
    problem = Problem(
        sink=sink,
        material=material,
        fluid=fluid,
        inlet_temperature=ambient_temperature,
        base_temperature=base_temperature,
        power=power,
        source=source,
        cooling=StillAir(emissivity=emissivity, model=model, orientation=orientation),
    )
    return predict_still(problem)


def predict_still(problem: Problem) -> NaturalPrediction:
    """Heat or temperature of a sink that is cooled by buoyancy and radiation."""
    sink, source, conductivity = problem.sink, problem.footprints, problem.material.conductivity
    air, box = _air(problem), Envelope(sink)
    model = model_name(sink, air)
    if problem.fluid.expansion is None:
        raise InputError("natural convection needs the fluid's expansion (1/K); give it")
    require_positive("the size of the fluid's expansion", abs(problem.fluid.expansion), "1/K")
    rise = _root_rise(problem, box)
    paths = _conductances(problem, box, rise)
    spread = base_spreading(sink, source, conductivity, 1 / paths.total)
    breakdown = Breakdown(
        interface=problem.interface_resistance,
        spreading=plain(spread.mean),
        base=sink.base / (conductivity * sink.base_area),
        convection=plain(1 / paths.total),
        fluid=0.0,
    )
    resistance = breakdown.spreading + breakdown.base + breakdown.convection
    heat, base_temperature = problem.load(resistance)
    cooled = _cooled_base(problem, paths)
    above = cooled.above_spreading(problem, spread)
    draught = Draught(box, problem.fluid, rise)
    return NaturalPrediction.derive(
        "model",
        problem,
        resistance,
        model=model,
        notes=(*still_notes(problem, draught, paths.h), *spreading_notes(sink, source)),
        channel_heat=plain(rise * paths.channel),
        outer_heat=plain(rise * paths.outer),
        radiation_heat=plain(rise * paths.radiation),
        h_convection=plain(paths.h),
        peak_temperature=plain(base_temperature + heat * above.peak),
        footprint_offsets=above.offsets(heat),
        cooled_base=cooled,
        breakdown=breakdown,
        fin_efficiency=plain(paths.efficiency),
        rayleigh=draught.rayleigh(draught.upright_size(air.orientation)),
        optimum_gap=best_gap(draught, air),
    )


def still_conductance(problem: Problem, rise: Real, box: Envelope | None = None) -> Real:
    """W/K from the fins' roots to the surroundings, whatever the problem's load.

    The sink's envelope, if it is given, need not be worked out at every call.
    """
    return _conductances(problem, box or Envelope(problem.sink), rise).total


def _cooled_base(problem: Problem, paths: _Conductances) -> CooledBase:
    """The base under an even flux, which leaves its upper end hotter.

    A lone plate's rise then grows as x^0.2, and a narrow channel's as x. Radiation is even.
    """
    sink = problem.sink
    entry = (
        0.2 * (paths.channel + paths.outer) + 0.8 * paths.developed * paths.channel
    ) / paths.total
    if _air(problem).orientation != "vertical":  # the air does not climb along the base's length
        entry = _EVEN * entry
    # The air's warming is part of these coefficients, so it has no capacity of its own.
    entry = entry * response_to_h(sink, paths.efficiency)
    stream = Stream(conductance=paths.total, capacity=np.inf, entry=entry)
    return CooledBase(Metal.of(problem, paths.efficiency, sink.length), stream)


def _root_rise(problem: Problem, box: Envelope) -> Real:
    """The rise at which the surroundings take what the underside gives."""
    sink, power, conductivity = problem.sink, problem.power, problem.material.conductivity

    def heat(rise: Real) -> Real:
        return rise * _conductances(problem, box, rise).total

    def underside_rise(rise: Real) -> Real:
        conductance = _conductances(problem, box, rise).total
        spread = base_spreading(sink, problem.source, conductivity, 1 / conductance).mean
        return rise * (1 + conductance * (sink.base / (conductivity * sink.base_area) + spread))

    if power is not None:
        require(
            power < heat(_MOST_RISE),
            f"power is {{power:in W}}, which would heat this sink by over {_MOST_RISE:g} K; "
            "lower it or use a fan",
            power=power,
        )
        return find_root(lambda rise: heat(rise) - power, 0.0, _MOST_RISE)
    assert problem.base_temperature is not None
    given = problem.base_temperature - problem.inlet_temperature
    require(
        given != 0,
        "base_temperature equals the ambient {ambient:in K}, so nothing drives the flow; "
        "give a different one",
        ambient=problem.inlet_temperature,
    )
    return find_root(lambda rise: underside_rise(rise) - given, 0.0, given)


def _conductances(problem: Problem, box: Envelope, rise: Real) -> _Conductances:
    """Convection and radiation in parallel, which share one fin efficiency."""
    sink, air, ambient = problem.sink, _air(problem), problem.inlet_temperature
    draught = Draught(box, problem.fluid, rise)
    h = draught.whole_body() if air.model == "whole-body" else draught.coefficients(air.orientation)
    r_inner, r_outer = radiation_coefficients(box, air.emissivity, ambient + rise, ambient)
    convected = h.flanks * box.flanks + h.top * box.tips
    on_fins = (h.inside + r_inner) * box.walls + convected + r_outer * (box.flanks + box.tips)
    section = sink.footprint
    m = fin_parameter(
        on_fins / sink.fin_area, problem.material.conductivity, section.perimeter, section.area
    )
    efficiency = efficiency_of(sink, m)
    inner, outer = radiating_areas(box, efficiency)
    channel = h.draught * inner
    rest = efficiency * convected + h.top * box.ledges + h.sides * box.edges
    rest = rest + (h.inside - h.draught) * inner
    if air.model == "whole-body":
        channel, rest = channel + rest, 0.0
    radiation = r_inner * inner + r_outer * outer
    return _Conductances(channel, rest, radiation, h.inside, efficiency, h.developed)


def _air(problem: Problem) -> StillAir:
    assert isinstance(problem.cooling, StillAir)
    return problem.cooling
