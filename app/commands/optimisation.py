"""One search of a design space, and its outcome."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from finfoam.core import notebook as html
from finfoam.core.user_units import speaking
from finfoam.problem.notes import notes_on
from finfoam.reporting import optimum as wording
from finfoam.reporting.notebook import blocks_html, ranking_html
from finfoam.search.design_space import DesignSpace
from finfoam.search.optimiser import Optimum, find_optimum, pareto_front
from finfoam.solving.progress import show_progress
from finfoam.studies import Study
from finfoam.studies.estimate import estimate_table
from finfoam.studies.variables import Limit

FRONT = "front.csv"


@dataclass(frozen=True, kw_only=True, eq=False)
class Optimisation:
    """The best design or, if `feasible` is false, the one that comes nearest to the limits."""

    feasible: bool
    """Whether the design keeps every constraint, by the model that was searched."""
    values: dict[str, Any]
    """The variables, in SI."""
    results: dict[str, Any]
    """This design's result columns, as in `table`, and its study keys."""
    constraints: pd.DataFrame
    """Every constraint and each active bound: name, side, limit, value, state and multiplier.

    `name` is the column that was read. The Lagrange multiplier is the objective's gain for each SI
    unit by which the limit is relaxed. A confirmation adds cfd_name, cfd_value and cfd_state.
    """
    front: pd.DataFrame | None
    """With two objectives, the Pareto front; the design is its end that is best in the first."""
    study: Study
    """The design as a study of its own, with the constraints."""
    table: pd.DataFrame
    """That study's results; from the CFD too, if confirmed."""
    summary: list[str]
    """The outcome in sentences."""
    confirmed: bool | None = None
    """Whether the CFD settled and missed no limit. None if it was not run."""

    def _repr_html_(self) -> str:
        with speaking(self.study.units):
            sections = wording.optimum_sections(self.summary, self.constraints, self.front)
            missed = "The CFD does not confirm this design." * (self.confirmed is False)
            return html.card(
                self.study.name,
                missed and html.paragraph(missed, "bad"),
                *(blocks_html(section.blocks) for section in sections),
                ranking_html(self.table),
                subtitle="the optimum" if self.feasible else "the design nearest to the limits",
            )


def search(designs: DesignSpace, *, progress: bool = True) -> tuple[Optimisation, dict[str, Any]]:
    """The outcome, and its point in the space."""
    space = designs.space
    with show_progress(None, enabled=progress) as display:
        space.on_progress = lambda: display.count(
            f"Searching: {len(space.known) + len(space.refused):,} designs tried"
        )
        return _search(designs)


def _search(designs: DesignSpace) -> tuple[Optimisation, dict[str, Any]]:
    first, *others = designs.objectives
    best = find_optimum(designs.space, first, designs.limits)
    hedged, best = best.results, _as_expected(best, designs)
    values, study = _plain(designs.changes(best.values)), designs.study_at(best.values)
    lines = wording.summary(best, first, values)
    lines += wording.hedging(hedged, best.results, designs.hedged, designs.limits)
    front = _front(designs) if others and best.feasible else None
    if front is not None:
        other = wording.spoken(others[0].name)
        lines.append(f"This is one end of the Pareto front against {other}: see {FRONT}.")
    if designs.surrogate:
        lines.append(f"{wording.columns_read(designs.read)} {designs.surrogate.describe()}")
    found = Optimisation(
        feasible=best.feasible,
        values=values,
        results={name: value for name, value in best.results.items() if name != "sweep"},
        constraints=_constraints(best, designs.limits),
        front=front,
        study=study,
        table=estimate_table(study, designs.surrogate),
        summary=lines,
    )
    return found, best.values


def _as_expected(best: Optimum, designs: DesignSpace) -> Optimum:
    """The optimum with the values that the model expects, in place of their bad ends."""
    results, name = {**best.values, **designs.results(best.values)}, designs.objectives[0].name
    if name not in designs.hedged:
        return replace(best, results=results)
    # A band is a share of a value, or for a temperature of its rise, and so shares in its changes.
    zero = designs.zero_of(name)
    scale = (results[name] - zero) / (best.results[name] - zero)
    active = (replace(a, multiplier=a.multiplier and a.multiplier * scale) for a in best.active)
    return replace(best, results=results, active=tuple(active))


def _plain(values: Mapping[str, Any]) -> dict[str, Any]:
    """The values with each fan or fluid as its name."""
    return {key: getattr(value, "name", value) for key, value in values.items()}


def _front(designs: DesignSpace) -> pd.DataFrame:
    first, second = designs.objectives
    front = pareto_front(designs.space, first, second, designs.limits, points=designs.points)
    names = [*designs.read.values(), *designs.read]
    return pd.DataFrame(
        _plain(designs.changes(results))
        | {name: results[name] for name in names}
        | {"notes": "; ".join(notes_on(results, names))}
        for results in front
    )


def _constraints(best: Optimum, limits: Sequence[Limit]) -> pd.DataFrame:
    active = {each.limit: each.multiplier for each in best.active}
    rows = []
    for limit in dict.fromkeys([*limits, *active]):
        value = best.results[limit.name]
        missed = not best.feasible and limit.is_missed(value)
        state = "missed" if missed else "active" if limit in active else "met"
        multiplier = active.get(limit, 0.0 if best.feasible else None)
        rows.append((limit.name, limit.side, limit.value, value, state, multiplier))
    columns = ["name", "side", "limit", "value", "state", "multiplier"]
    return pd.DataFrame(rows, columns=columns).astype({"multiplier": float})
