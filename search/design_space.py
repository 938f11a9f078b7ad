"""A study as the optimiser sees it: variables in, results out."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from math import isfinite
from typing import Any

from finfoam.analytic.families import family
from finfoam.core import InputError
from finfoam.core.user_units import speaking
from finfoam.postprocess.merit import figure_of_merit
from finfoam.problem.bands import half_width, of_merit
from finfoam.problem.columns import COLUMNS, Row, counterpart, quantity_and_method
from finfoam.problem.junctions import least_margin
from finfoam.search.optimiser import Space
from finfoam.search.surrogate import Surrogate
from finfoam.search.surrogate.running import RunningCorrection
from finfoam.studies import Design, Study
from finfoam.studies.constraints import key_values
from finfoam.studies.design_table import LABEL
from finfoam.studies.model_row import model_row
from finfoam.studies.stacking import attempt, for_each, kept_apart
from finfoam.studies.study import designs_with
from finfoam.studies.transient import TRANSIENT_COLUMNS
from finfoam.studies.transient_table import Transient
from finfoam.studies.variables import Choice, Objective

CUSTOM = "objective"
_SWEEP = "sweep"
_MOST_CHOICES = 500
_MERITS = ("fom_model", "fom_rom")
# Designs that differ in these keys are never stacked.
_APART = ("flow.fan.", "flow.pressure", "flow.altitude", "mesh.", "solver.")
_INSET = 0.005
_CORRECTED = {
    name: corrected
    for name in COLUMNS
    if quantity_and_method(name)[1] == "model" and (corrected := counterpart(name, "rom"))
}


class DesignSpace:
    """The problem that a study's `[optimise]` table states. What `[sweep]` lists are choices.

    With a reduced-order model, `objectives` and `limits` name its columns in place of the model's.
    In `space`, the `hedged` columns are at the bad end of their uncertainty, so that a design does
    not win by being where the model is least sure.
    """

    def __init__(
        self,
        study: Study,
        function: Callable[[Mapping[str, Any]], float] | None,
        surrogate: Surrogate | RunningCorrection | None,
    ) -> None:
        if study.optimise is None:
            raise InputError(
                "The study has no [optimise] table. `finfoam init optimise` writes an example."
            )
        if "variables" not in study.optimise.model_fields_set:
            raise InputError(
                "optimise.variables is missing. List there what the search may change, as in "
                '"sink.count" = { min = 10, max = 40 }.'
            )
        self.study, self.surrogate, self._function = study, surrogate, function
        objectives = [Objective(CUSTOM)] if function else study.optimise.objectives
        limits, self.variables = study.optimise.constraints, study.optimise.variables
        self.points = study.optimise.points
        corrected = _CORRECTED if surrogate else {}
        asked = [*(each.name for each in objectives), *(each.name for each in limits)]
        self.read = {name: corrected.get(name, name) for name in asked}
        """The column that is read for each name in the study."""
        self.objectives = [replace(each, name=self.read[each.name]) for each in objectives]
        self.limits = [replace(each, name=self.read[each.name]) for each in limits]
        if not self.objectives:
            raise InputError(
                'optimise.minimise is missing. Give it, as in "resistance_model_K_W", or maximise.'
            )
        limited = (d.limit for design in study.designs() for d in design.posed.devices)
        if any(name.startswith("margin_") for name in asked) and not any(limited):
            raise InputError("A margin needs a device with a limit, under [[heat.devices]].")
        self._wanted = set(self.read.values())
        self.hedged = self._bad_sides(study.optimise.uncertainty)
        """By column, 1 if more of it is worse, and -1 if less is."""
        self.space = Space(
            lambda values: self._pessimistic(self.results(values)),
            [*self.variables, *self._swept_choices()],
            self._all_pessimistic if self._can_stack else None,
        )

    def changes(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """The study keys that a point's variables, or its results, set."""
        own = {variable.name: values[variable.name] for variable in self.variables}
        return {**values.get(_SWEEP, {}), **own}

    def study_at(self, values: Mapping[str, Any]) -> Study:
        """The study of one design and its baseline."""
        return self.study.replace({**self.changes(values), "sweep": None, "optimise": None})

    def with_constraints(self, single: Study) -> Study:
        """A `study_at` some point that keeps the constraints, by which any command judges it."""
        assert self.study.optimise is not None
        with speaking(None):
            kept = self.study.optimise.model_dump(mode="json", include={"constraints"})
        return single.replace({"optimise": kept}) if self.limits else single

    def corrected(self, correction: RunningCorrection) -> "DesignSpace":
        """The same problem on the corrected model."""
        return DesignSpace(self.study, self._function, correction)

    def zero_of(self, name: str) -> float:
        """From where a column's changes count: a temperature's or a margin's from no load."""
        problem = self.study.designs()[0].posed
        if name in COLUMNS and quantity_and_method(name)[0] == "margin_K":
            return (
                least_margin(problem.devices, [problem.inlet_temperature] * len(problem.devices))
                or 0.0
            )
        is_temperature = name in COLUMNS and COLUMNS[name].unit == "K"
        return float(problem.inlet_temperature) if is_temperature else 0.0

    def cost(self, values: Mapping[str, Any]) -> float:
        """The first objective at a point, from its zero, and signed so that less is better."""
        first = self.objectives[0]
        return float(first.sign * (self.results(values)[first.name] - self.zero_of(first.name)))

    def _bad_sides(self, asked: str) -> dict[str, int]:
        # With the CFD in the loop, a doubtful design is solved and not avoided.
        if asked == "ignore" or (asked == "objective" and self._is_in_loop):
            return {}
        # A front shows a trade between two values, so neither of them is shifted.
        sides = {
            each.name: {int(each.sign) * (len(self.objectives) == 1)} for each in self.objectives
        }
        for limit in self.limits:
            side = (1 if limit.side == "max" else -1) * (asked == "limits")
            sides.setdefault(limit.name, set()).add(side)
        return {name: side for name, (side, *others) in sides.items() if side and not others}

    @property
    def _is_in_loop(self) -> bool:
        return isinstance(self.surrogate, RunningCorrection)

    @property
    def _can_stack(self) -> bool:
        """Whether many points cost little more than one."""
        reals = (each.name for each in self.variables if not isinstance(each, Choice))
        is_single = self.surrogate or self._transient or self._wanted.intersection(_MERITS)
        is_own = family(self.study.designs()[0].sink.fins).is_built_in
        return is_own and not is_single and not any(name.startswith(_APART) for name in reals)

    @property
    def _transient(self) -> Transient | None:
        timed = self._function or self._wanted.intersection(TRANSIENT_COLUMNS)
        return self.study.transient if timed else None

    def _all_pessimistic(self, points: list[dict[str, Any]]) -> list[dict[str, Any] | InputError]:
        answers: list[Any] = designs_with(self.study, list(map(self.changes, points)))
        places = [place for place, each in enumerate(answers) if isinstance(each, Design)]
        designs = [answers[place] for place in places]
        rows = for_each(model_row, designs, apart=kept_apart(designs))
        for place, design, row in zip(places, designs, rows, strict=True):
            if isinstance(row, dict):
                row = attempt(self._completed, points[place], design, row)
            answers[place] = self._pessimistic(row) if isinstance(row, dict) else row
        return answers

    def _pessimistic(self, row: dict[str, Any]) -> dict[str, Any]:
        widths = {name: side * half_width(row, name) for name, side in self.hedged.items()}
        if self._is_in_loop:
            widths = self._insets(row) | widths
        return row | {name: row[name] + width for name, width in widths.items() if isfinite(width)}

    def _insets(self, row: Row) -> dict[str, float]:
        """Without them, every second solve would miss an active limit by a hair."""
        names = [limit.name for limit in self.limits]
        return {
            limit.name: (_INSET if limit.side == "max" else -_INSET)
            * abs(row[limit.name] - self.zero_of(limit.name))
            for limit in self.limits
            if limit.name in _CORRECTED.values() and names.count(limit.name) == 1
        }

    def _swept_choices(self) -> list[Choice]:
        sweep = self.study.sweep.without({variable.name for variable in self.variables})
        size = sweep.size
        for variable in self.variables:
            size *= len(variable.values) if isinstance(variable, Choice) else 1
        if size > _MOST_CHOICES:
            raise InputError(
                f"[sweep] and the choices make {size} combinations, each with a search of its own; "
                f"the most is {_MOST_CHOICES}. Give numbers as ranges under [optimise.variables]."
            )
        combinations = tuple(
            {key: value for key, value in {**row, **point}.items() if key != LABEL}
            for row, point in sweep.combinations()
        )
        return [Choice(_SWEEP, combinations)] if sweep.keys else []

    def results(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """The study keys and result columns at a point."""
        design = self.study.design(self.changes(values))
        return self._completed(values, design, self._row(design))

    def _completed(self, values: Mapping[str, Any], design: Design, own: Row) -> dict[str, Any]:
        row = {**self.study.settings, **self.changes(values), **own, **key_values({}, design)}
        if self._wanted.intersection(_MERITS):
            row |= self._merit(values, row)
        if self._function:
            corrected = {name: row[other] for name, other in _CORRECTED.items() if other in row}
            row[CUSTOM] = float(self._function(row | corrected))
        return row

    def _row(self, design: Design) -> dict[str, Any]:
        return model_row(design, surrogate=self.surrogate, transient=self._transient)

    def _merit(self, values: Mapping[str, Any], row: Row) -> dict[str, float]:
        designs = self.study_at(values).designs()
        baseline = next((each for each in designs if each.name == designs[0].baseline), None)
        if baseline is None or "f_model" not in row:
            return {}
        base = self._row(baseline)
        merit = {}
        for method in (method for method in ("model", "rom") if f"f_{method}" in row):
            heat, friction = (
                float(row[f"{q}_{method}"] / base[f"{q}_{method}"]) for q in ("nu", "f")
            )
            merit[f"fom_{method}"] = figure_of_merit(heat, friction)
            merit[f"fom_{method}_uncertainty"] = of_merit(row, base, method)
        return merit
