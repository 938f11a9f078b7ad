"""The report of a study, from the verdict down to the definitions."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from finfoam.postprocess.case_result import CaseResult
from finfoam.postprocess.devices import has_devices
from finfoam.problem import Problem
from finfoam.problem.columns import COLUMNS
from finfoam.reporting import comparison, fans, heat_path, pictures, quality, sketch, sweep
from finfoam.reporting.blocks import Block, Bullets, DataTable, Section, Text
from finfoam.reporting.core_factors import core_factors
from finfoam.reporting.design_tables import MOST_ROWS
from finfoam.reporting.devices import devices
from finfoam.reporting.findings import Findings, by_case
from finfoam.reporting.formats import counted, label
from finfoam.reporting.opening import hot_sink
from finfoam.reporting.page import write_page
from finfoam.reporting.transient import transients
from finfoam.reporting.verdict import verdict
from finfoam.reporting.wakes import wakes
from finfoam.search.surrogate import Surrogate
from finfoam.studies.keys import KEYS
from finfoam.studies.transient_table import Transient

_SYMBOLS = (
    "Pitch is thickness + gap. Uc, the reference velocity, is the upstream velocity × width / the "
    "gaps together. Dh = 2 gap × height / (gap + height). "
    "Lt runs from the first leading edge to the last "
    "trailing edge. A is all wetted metal: sides, edges and floor. As h rests on the underside "
    "and inlet temperatures, it includes fin efficiency, conduction through the base and the "
    "fluid's warming. An empty cell is a value that does not exist."
)


def write_report(
    folder: Path, *, title: str, software: Mapping[str, str] | None = None, **contents: Any
) -> Path:
    """Write `report.html`, and return its path. `contents` are those of `report_sections`."""
    findings, sections = report_sections(**contents)
    return write_page(
        folder / "report.html",
        title=title,
        subtitle=f"{counted(len(findings.table), 'heat sink design')} by {findings.method}",
        sections=sections,
        software=software,
    )


def report_sections(
    *,
    table: pd.DataFrame,
    problems: Mapping[str, Problem] | None = None,
    cases: Mapping[str, CaseResult] | None = None,
    transient: Transient | None = None,
    surrogate: Surrogate | None = None,
    lead: Sequence[Section] = (),
    skipped: Sequence[str] = (),
    featured: Sequence[str] = (),
) -> tuple[Findings, list[Section]]:
    """The report on the results in `table`. No picture is drawn yet.

    The mappings are by case name, and `lead` follows the verdict. A section of it with the title
    "Verdict" opens the verdict, which is then about the table's first design. `featured`
    designs get the pictures in place of the usual ones.
    """
    cases = cases or {}
    problems = {**(problems or {}), **{name: case.problem for name, case in cases.items()}}
    first = table["case"].iloc[0] if any(s.title == "Verdict" for s in lead) else None
    findings = Findings(
        table=by_case(table), problems=problems, cases=cases, asked_about=first, chosen=featured
    )
    with_devices = has_devices(table)
    # These lead where the models give the answer, and follow where the CFD does.
    sections = [
        heat_path.fitted(findings, surrogate),
        fans.fans(findings),
        heat_path.heat_path(findings),
        *([] if with_devices else [devices(findings)]),
        transients(findings, transient),
    ]
    gallery = pictures.Gallery(findings.featured_cases)
    picture = hot_sink(findings, gallery)
    body = [
        verdict(findings, [b for s in lead if s.title == "Verdict" for b in s.blocks], picture),
        *(section for section in lead if section.title != "Verdict"),
        *([devices(findings)] if with_devices else []),
        sweep.recommendation(findings),
        core_factors(findings),
        comparison.merit(findings),
        _notes(findings, skipped),
        wakes(findings, gallery),
        sweep.effects(findings),
        *(() if findings.solved else sections),
        sketch.geometry(findings),
        comparison.against_model(findings),
        pictures.solution(findings, gallery),
        quality.error_bars(findings),
        quality.numerics(findings, gallery),
        *(sections if findings.solved else ()),
    ]
    return findings, [*body, _definitions(body)]


def _notes(findings: Findings, skipped: Sequence[str]) -> Section:
    blocks: list[Block] = []
    if findings.notes:
        rows = [
            (number, note.entry.consequence, note.entry.text, findings.whose(note))
            for number, note in enumerate(findings.notes, start=1)
        ]
        frame = pd.DataFrame(rows, columns=["No.", "Consequence", "Note", "Designs"])
        frame = frame.drop(columns=["Designs"] * (len(findings.table) == 1))
        blocks.append(DataTable(frame, "The gravest first." * (len(frame) > 1)))
    if skipped:
        text = f"Impossible combinations that were skipped: {len(skipped)}."
        more = " results.json lists them all." if len(skipped) > MOST_ROWS else ""
        blocks += [Text(text + more, "warning"), Bullets(skipped[:MOST_ROWS])]
    return Section("Notes", blocks)


def _definitions(sections: Sequence[Section]) -> Section:
    """The meaning of every number that the tables above show."""
    blocks = [block for section in sections for block in section.blocks]
    used = {name for block in blocks if isinstance(block, DataTable) for name in block.frame}
    used -= {"case", "status", "notes", "baseline", "model"}
    if "reynolds_core" in used:  # its meaning refers to that diameter
        used.add("dh_core_m")
    names: dict[str, list[str]] = {}
    for name in filter(used.__contains__, COLUMNS):
        names.setdefault(COLUMNS[name].meaning, []).append(name)
    rows = [
        ("; ".join(COLUMNS[name].label for name in alike), meaning, ", ".join(alike))
        for meaning, alike in names.items()
    ]
    rows += [(label(name), key.meaning, name) for name, key in KEYS.items() if name in used]
    frame = pd.DataFrame(rows, columns=["Quantity", "Meaning", "Column in results.csv (SI)"])
    return Section("Definitions", [Text(_SYMBOLS), DataTable(frame)])
