"""One design's row of results from the analytic models."""

from collections.abc import Iterable, Iterator
from typing import Any

from finfoam.analytic import Prediction, predict, teertstra
from finfoam.analytic.entry import has_channels
from finfoam.analytic.families import family
from finfoam.analytic.radiation import unradiated_notes
from finfoam.core import changes_phase
from finfoam.geometry import Duct
from finfoam.problem import Predictor, Problem, Result
from finfoam.problem.columns import columns_from
from finfoam.problem.notes import Note, note_columns, remark, warning
from finfoam.studies.cfd_settings import cfd_only_notes, core_columns
from finfoam.studies.design import Design
from finfoam.studies.model_bands import model_bands
from finfoam.studies.resolve import resolve
from finfoam.studies.transient import respond, transient_notes
from finfoam.studies.transient_table import Transient

_ALSO_OF_THE_CFD = ("fan-", "wall-viscosity", "buoyancy", "no-radiation")
_BOILS = warning(
    "boiling",
    "the base is above the fluid's boiling point, and boiling is not modelled",
    consequence="unreliable",
)
_SET_FLOW = remark(
    "system-loss-set-flow",
    "without a fan the system's loss does not change the flow, and only adds to the pressure that "
    "a fan would have to give (dp_total)",
)


def model_row(
    design: Design,
    *,
    problem: Problem | None = None,
    surrogate: Predictor | None = None,
    transient: Transient | None = None,
) -> dict[str, Any]:
    """The design's analytic columns, at its own operating point or that of `problem`."""
    result = predict(problem or resolve(design))
    return row_of(design, result, corrected_result(result, surrogate), transient)


def corrected_result(model: Result, surrogate: Predictor | None) -> Result | None:
    """The reduced-order model's answer, at the operating point that it finds itself."""
    return surrogate.predict(surrogate.at_operating_point(model.problem)) if surrogate else None


def total_resistance(result: Result) -> float:
    """From the source to the inlet."""
    return float(result.resistance + result.problem.interface_resistance)


def row_of(
    design: Design,
    result: Prediction,
    corrected: Result | None,
    transient: Transient | None,
    *,
    beside_cfd: bool = False,
) -> dict[str, Any]:
    """The columns of the model's result. A correction adds its own, and changes none of those.

    `beside_cfd`, the doubts about the model concern its own columns alone.
    """
    problem = result.problem
    sink, density = problem.sink, problem.material.density
    row = result.columns | _without_absent_parts(result) | columns_from("sink", sink)
    row |= {
        "area_m2": problem.wetted_area,
        "height_m": sink.base + sink.height,
        "fin_mass_kg": density and density * sink.fin_volume,
    }
    bands, band_notes = model_bands(design, result, corrected)
    row |= bands
    own = [*result.notes, *unradiated_notes(result, design.surface_emissivity), *band_notes]
    notes = [*(map(_aside, own) if beside_cfd else own), *cfd_only_notes(design, problem)]
    if problem.is_forced:
        row |= columns_from("flow", problem) | core_columns(problem)
        for source, other in _other_models(problem).items():
            if columns := columns_from(source, other):
                row |= columns
                notes += [note.beside(columns) for note in other.notes]
    notes += _SET_FLOW.where(bool(problem.system_loss and not problem.fan))
    if problem.drive:
        row["drive"] = "fan" if problem.fan else "pumping power"
    if corrected:
        to_peak = (result.peak_temperature - result.base_temperature) / result.heat
        row |= corrected.columns | {
            "peak_temperature_rom_K": corrected.base_temperature + corrected.heat * to_peak,
            "resistance_total_rom_K_W": total_resistance(corrected),
        }
        notes += corrected.notes
    if transient:
        response = respond(problem, row, transient)
        row |= columns_from("transient", response)
        notes += [*response.notes, *transient_notes(result)]
    return row | note_columns(
        [*notes, *_retold(design.notes), *_fluid_notes(design, result.peak_temperature)]
    )


def _retold(notes: Iterable[Note]) -> list[Note]:
    """Those made as the study was read, in the units of its results."""
    return [note.beside(note.kind.columns) for note in notes]


def _aside(note: Note) -> Note:
    """A fan's notes, and those on what the CFD leaves out, hold for the CFD too."""
    is_shared = note.kind.columns or note.code.startswith(_ALSO_OF_THE_CFD)
    return note if is_shared else note.beside(("h_model_W_m2K", "dp_model_Pa"))


def _other_models(problem: Problem) -> dict[str, Any]:
    """What other models that suit the sink say, by the source that their columns name."""
    sink = problem.sink
    others = [model.name for model in family(sink.fins).models[1:] if model.suits(sink)]
    one_row = {"teertstra": teertstra(problem)} if has_channels(sink) else {}
    return one_row | {name: predict(problem, model=name) for name in others}


def _without_absent_parts(result: Prediction) -> dict[str, None]:
    """A part that the design does not have is empty, and not 0."""
    problem = result.problem
    absent = {
        "resistance_interface_K_W": not problem.footprints,
        "resistance_spreading_K_W": not problem.footprints,
        "resistance_fluid_K_W": not problem.is_forced,
        "bypass": problem.is_forced and problem.duct == Duct(),
    }
    return {name: None for name, is_absent in absent.items() if is_absent}


def _fluid_notes(design: Design, hottest: float) -> Iterator[Note]:
    flow = design.flow
    if isinstance(flow.fluid, str):
        yield from _BOILS.where(changes_phase(flow.fluid, flow.temperature, hottest, flow.pressure))
