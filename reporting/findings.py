"""A study's results, with the questions that the sections of its report ask about them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from finfoam.core.rows import rows_of
from finfoam.postprocess.case_result import CaseResult
from finfoam.postprocess.ranking import (
    ORDERS,
    Rule,
    has_values,
    leading_columns,
    ordered,
    ranking,
    ranking_rule,
    swept_keys,
)
from finfoam.problem import Problem
from finfoam.problem.merged_notes import MergedNote, merged_notes
from finfoam.problem.notes import NOTE_COLUMNS
from finfoam.problem.result import SOLVED
from finfoam.reporting.choice import contending, recommended, trade
from finfoam.reporting.design_labels import ALONE, in_user_units
from finfoam.reporting.formats import label, literal, quantity

DOUBTFUL = ("oscillating", "unconverged", "failed")
LONGEST_NAME = 32
MOST_FEATURED = 4


@dataclass(frozen=True, kw_only=True)
class Findings:
    """`table` has every result column and is indexed by case."""

    table: pd.DataFrame
    problems: Mapping[str, Problem]
    cases: Mapping[str, CaseResult] = field(default_factory=dict)
    asked_about: str | None = None
    """The design that the report is about, such as an optimum, if the ranking is not to say."""
    chosen: Sequence[str] = ()
    """The designs to feature, if not the usual ones."""

    @cached_property
    def solved(self) -> bool:
        """Whether any design has a CFD result, in which case the CFD leads the report."""
        return self.has("resistance_cfd_K_W")

    def has(self, column: str) -> bool:
        """Whether any design has a value in `column`."""
        return has_values(self.table, column)

    def column(self, quantity: str) -> str:
        """The column of a quantity, such as `resistance`, on which conclusions rest."""
        return leading_columns(self.table)[quantity]

    @cached_property
    def rule(self) -> Rule:
        """The quantity by which the designs are ranked."""
        return ranking_rule(self.table)

    @property
    def order(self) -> str:
        """The ranking's rule, as a sentence."""
        return ORDERS[self.rule]

    @property
    def method(self) -> str:
        """Where those columns come from, in words."""
        if len(self.periodic):
            alone = len(self.periodic) == self.table["resistance_cfd_K_W"].count()
            return "periodic CFD" if alone else "conjugate and periodic CFD"
        if self.solved:
            return "conjugate CFD"
        return "the reduced-order model" if self.has("h_rom_W_m2K") else "the analytic models"

    @cached_property
    def ranked(self) -> pd.DataFrame:
        """The designs, best first."""
        return self.table.loc[self._ranking["case"].tolist()]

    @cached_property
    def _ranking(self) -> pd.DataFrame:
        return ranking(self.table.reset_index(drop=True), with_notes=False)

    @cached_property
    def periodic(self) -> pd.DataFrame:
        """The designs, best first, that were solved as the unit of a long core."""
        return self._having("j_cfd")

    @cached_property
    def cores(self) -> pd.DataFrame:
        """The designs, best first, that are posed as a part of a long core, solved or not."""
        return self._having("reynolds_core")

    @cached_property
    def resolved(self) -> pd.DataFrame:
        """The designs, best first, that were followed in time."""
        return self._having("wakes")

    def _having(self, column: str) -> pd.DataFrame:
        return self.ranked.dropna(subset=column) if self.has(column) else self.table[:0]

    @cached_property
    def trusted(self) -> pd.DataFrame:
        """The designs, best first, that have a result and are not unconverged."""
        rows = self.ranked[self.ranked[self.column("resistance")].notna()]
        return rows[rows["status"] != "unconverged"]

    @cached_property
    def compared(self) -> pd.DataFrame:
        """The designs, best first, that have a FOM against a design other than themselves."""
        rows = self.ranked
        baseline = rows.get("baseline", rows["case"])
        has_other = baseline.notna() & (baseline != rows["case"])
        return rows[rows[self.column("fom")].notna() & has_other]

    @cached_property
    def contenders(self) -> pd.DataFrame:
        """The trusted designs, best first, among which the choice is made."""
        return contending(self.table, self.trusted)

    @cached_property
    def trade(self) -> pd.DataFrame:
        """The contenders, if there is a choice between resistance and pumping power."""
        return trade(self.table, self.contenders)

    @cached_property
    def subject(self) -> str | None:
        """The design that the verdict names and pictures, and that is recommended if any is."""
        if self.asked_about in self.trusted.index:
            return self.asked_about
        if len(self.trade):
            return recommended(self.table, self.trade)
        rows = self.contenders
        if self.rule == "fom" and len(self.trusted) == len(rows) == 2:
            rows = rows[rows.index.isin(self.compared.index)]  # the question is about the variant
        return str(rows.index[0]) if len(rows) else None

    @cached_property
    def factors(self) -> list[str]:
        """The study keys that vary."""
        return [key for key in swept_keys(self.table) if self.table[key].nunique() > 1]

    @cached_property
    def featured(self) -> list[str]:
        """Those that get pictures: all of a few, else the best two and the best one's baseline."""
        if self.chosen or len(self.table) <= MOST_FEATURED:
            return list(self.chosen or self.table.index)
        leaders = self.compared if self.rule == "fom" else self.ranked
        names = [self.subject or "", *leaders.index[:1], *leaders.get("baseline", [])[:1]]
        names += [*leaders.index[1:2]]
        return [name for name in dict.fromkeys(names) if name in self.table.index][:3]

    @cached_property
    def featured_cases(self) -> dict[str, CaseResult]:
        """Those of the featured designs that have a solution."""
        known = {name: self.cases[name] for name in self.featured if name in self.cases}
        return {name: case for name, case in known.items() if case.status in SOLVED}

    @cached_property
    def numbered(self) -> bool:
        """Whether the names are so long that designs go by their place in the ranking instead."""
        return bool(self.factors) and max(map(len, self._names.values())) > LONGEST_NAME

    @cached_property
    def _names(self) -> dict[str, str]:
        # A study of one design calls it "design", which tells a reader nothing.
        return {"design": ALONE} if self.is_nameless else in_user_units(self.table)

    @property
    def is_nameless(self) -> bool:
        """Whether the study has one design only, and no name for it."""
        return len(self.table) == 1 and self.table.index[0] == "design"

    @cached_property
    def labels(self) -> dict[str, str]:
        """What each design is called in the report."""
        places = enumerate(self.ranked.index.tolist(), start=1)
        return {name: f"#{place}" if self.numbered else self._names[name] for place, name in places}

    def tag(self, name: str, *, full: bool = False) -> str:
        """A design's label, with its status where that casts doubt on its numbers.

        With `full`, a numbered design's swept values are spelled out too.
        """
        swept = {key: self.table.at[name, key] for key in self.factors if full and self.numbered}
        details = [f"{label(k).lower()} {quantity(k, x)}" for k, x in swept.items() if pd.notna(x)]
        details += [status for status in DOUBTFUL if status == self.table.at[name, "status"]]
        return f"{self.labels[name]} ({', '.join(details)})" if details else self.labels[name]

    def few(self, names: Sequence[str]) -> str:
        """The labels of the first few designs, and how many more there are."""
        most = 10 if self.numbered else 3
        more = f" and {len(names) - most} more" if len(names) > most else ""
        return ", ".join(self.labels[name] for name in names[:most]) + more

    def legend(self, name: str) -> str:
        """`tag`, safe for a plot."""
        return literal(self.tag(name)).lstrip("_")

    @cached_property
    def notes(self) -> list[MergedNote]:
        """The notes on the numbers by which the designs are judged, the gravest first."""
        return [note for note in self._all_notes if note.entry.concerns(self._ranking.columns)]

    @cached_property
    def side_notes(self) -> list[MergedNote]:
        """The others, which go with the tables that show their columns."""
        return [note for note in self._all_notes if not note.entry.concerns(self._ranking.columns)]

    @cached_property
    def _all_notes(self) -> list[MergedNote]:
        return merged_notes(rows_of(self.ranked[["case", *NOTE_COLUMNS]]))

    def whose(self, note: MergedNote) -> str:
        """The designs that have a note, in a few words."""
        return "all designs" if len(note.designs) == len(self.table) > 1 else self.few(note.designs)


def by_case(table: pd.DataFrame) -> pd.DataFrame:
    """A table of results in the form that `Findings` takes."""
    return ordered(table).set_index("case", drop=False).rename_axis(None)
