"""What a sink radiates to surroundings at the fluid's temperature, and what a stream leaves out."""

from finfoam.analytic import buoyancy
from finfoam.analytic.envelope import Envelope
from finfoam.analytic.prediction import Prediction
from finfoam.core.arrays import Real
from finfoam.problem.notes import Note, warning

_NOTED_SHARE = 0.05

NO_RADIATION = warning(
    "no-radiation",
    "a forced flow is modelled without radiation, which at an emissivity of {emissivity:g} would "
    "add up to {percent:.0f} % to the cooling. So the resistance is too high, and in a slow stream "
    "may exceed that in still air",
)


def radiation_coefficients(
    box: Envelope, emissivity: Real, surface: Real, ambient: Real
) -> tuple[Real, Real]:
    """h of the faces between the fins, as one grey cavity, and of those that look outwards."""
    black = buoyancy.radiation_coefficient(surface, ambient)
    return black * buoyancy.cavity_emissivity(emissivity, box.view_factor), black * emissivity


def radiating_areas(box: Envelope, efficiency: Real) -> tuple[Real, Real]:
    """Of those two kinds of face, with the fins' counted by their efficiency."""
    inner = efficiency * box.walls + box.floors
    return inner, efficiency * (box.flanks + box.tips) + box.ledges + box.edges


def unradiated_notes(result: Prediction, emissivity: Real) -> tuple[Note, ...]:
    """Where a surface of this emissivity would add more than a detail to a stream of gas."""
    problem = result.problem
    if not emissivity or not problem.is_forced or problem.fluid.is_liquid or problem.is_periodic:
        return ()
    box, parts, ambient = Envelope(problem.sink), result.breakdown, problem.inlet_temperature
    from_roots = parts.convection + parts.fluid
    inner, outer = radiating_areas(box, result.fin_efficiency)
    h = radiation_coefficients(box, emissivity, ambient + result.heat * from_roots, ambient)
    share = (h[0] * inner + h[1] * outer) * from_roots
    return NO_RADIATION.where(
        share > _NOTED_SHARE, emissivity=emissivity, percent=100 * share, worst=share
    )
