"""The results files and the report of a study, whichever command made its table."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from finfoam.commands.in_units import in_study_units
from finfoam.commands.shortlist import noting_unsolved
from finfoam.postprocess import CaseResult
from finfoam.postprocess.devices import has_devices
from finfoam.postprocess.ranking import ranking
from finfoam.problem import Problem
from finfoam.reporting.blocks import Section
from finfoam.reporting.notebook import shown_in_notebooks
from finfoam.reporting.results import DEVICES_FILE, write_results
from finfoam.reporting.study_report import write_report
from finfoam.search.surrogate import Surrogate
from finfoam.solving.folder import OutputFolder
from finfoam.studies import Study
from finfoam.studies.estimate import solved_table
from finfoam.studies.resolve import resolve
from finfoam.studies.stacking import for_each, kept_apart

_MOST_RESOLVED = 200  # the report draws no design that ranks below these


@in_study_units
def write_outputs(
    study: Study,
    table: pd.DataFrame,
    folder: OutputFolder,
    *,
    cases: Mapping[str, CaseResult] | None = None,
    surrogate: Surrogate | None = None,
    lead: Sequence[Section] = (),
) -> None:
    """Write the results files and then the report, which `lead` opens."""
    versions = sorted({case.setup.get("OpenFOAM", "") for case in (cases or {}).values()} - {""})
    software = {"OpenFOAM": ", ".join(versions)} if versions else {}
    skipped = _skipped(study)
    # Save the numbers before the slow pictures, and remove the old report, which would not match.
    with folder.writing() as stage:
        write_results(table, stage, inputs=study.to_dict(), software=software, skipped=skipped)
        folder.withdraw("report.html")
        if not has_devices(table) and folder.wrote(DEVICES_FILE):
            folder.withdraw(DEVICES_FILE)
    with folder.writing() as stage:
        contents = report_contents(study, table, cases) | {"surrogate": surrogate, "lead": lead}
        write_report(stage, title=study.name, software=software, **contents)


def report_contents(
    study: Study, table: pd.DataFrame, cases: Mapping[str, CaseResult] | None
) -> dict[str, Any]:
    """What a study's report is made from, whether it is written or only asked for its plots."""
    return {
        "table": table,
        "problems": _problems(study, table),
        "cases": cases,
        "transient": study.transient,
        "skipped": _skipped(study),
    }


def _skipped(study: Study) -> list[str]:
    return [f"{design.name}: {design.reason}" for design in study.skipped]


def _problems(study: Study, table: pd.DataFrame) -> dict[str, Problem]:
    designs = {design.name: design for design in study.designs()}
    problems = {name: design.posed for name, design in designs.items()}
    best = [designs[name] for name in ranking(table, with_notes=False)["case"][:_MOST_RESOLVED]]
    for design, problem in zip(best, for_each(resolve, best, apart=kept_apart(best)), strict=True):
        if isinstance(problem, Problem):  # or else its row says why not
            problems[design.name] = problem
    return problems


@in_study_units
def report_cases(
    study: Study, cases: Mapping[str, CaseResult], folder: OutputFolder
) -> pd.DataFrame:
    """Put each case beside its model, write the outputs, and return the table."""
    table = noting_unsolved(study, solved_table(study, cases), cases)
    write_outputs(study, table, folder, cases=cases)
    return shown_in_notebooks(table)
