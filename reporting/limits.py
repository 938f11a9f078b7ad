"""What a solution on a part of the sink leaves out, and what a steady one does."""

from dataclasses import replace
from itertools import permutations

from finfoam.postprocess.case_result import CaseResult
from finfoam.problem import Problem
from finfoam.problem.result import SOLVED
from finfoam.reporting.blocks import Block, Text
from finfoam.reporting.findings import Findings
from finfoam.reporting.formats import percent

AGREEMENT = 0.02
MOST_PAIRS = 3

_STEADY = (
    "The CFD{which} is steady{symmetry}, so it leaves out vortex shedding. Where blunt fins or "
    "pins do shed, that can put h and the pressure drop far out, either way{remedy}."
)
_FOLLOW = '; solver.time = "resolved" follows the wakes'
_RESOLVED = (
    "Time-resolved results are means over time. Their averaging error is that of a finite run: "
    "it covers neither the mesh nor the size of the domain."
)
_PERIODIC = (
    "A periodic unit gives j and f far from a core's ends, for metal at one temperature. The "
    "sink's h and pressure drop are worked out from them, without entry and exit."
)
_WHY_APART = (
    "A symmetry plane holds each wake straight, whereas between cyclic sides it can lean or swing "
    "to one side. A difference that stays on finer meshes means that the real flow is probably "
    "unsteady, and that neither steady solution is its mean."
)


def left_out(findings: Findings) -> list[Block]:
    """A line on each kind of solution, and one on each design whose two kinds of cell differ."""
    kinds = ((_PERIODIC, findings.periodic), (_RESOLVED, findings.resolved))
    blocks: list[Block] = [Text(text, "aside") for text, rows in kinds if len(rows)]
    solved = {name: case for name, case in findings.cases.items() if case.status in SOLVED}
    cases = {name: case for name, case in solved.items() if name not in findings.resolved.index}
    if not cases:
        return blocks
    mirrored = any("symmetry" in case.sides for case in cases.values())
    symmetry = " and its symmetry planes hold the wakes straight" if mirrored else ""
    which = " of the other designs" if len(findings.resolved) else ""
    remedy = "" if all(case.problem.is_open for case in cases.values()) else _FOLLOW
    blocks.append(Text(_STEADY.format(which=which, symmetry=symmetry, remedy=remedy), "aside"))
    if apart := _cells_apart(findings, cases):
        blocks.append(Text(" ".join([*apart[:MOST_PAIRS], _WHY_APART]), "warning"))
    return blocks


def _cells_apart(findings: Findings, cases: dict[str, CaseResult]) -> list[str]:
    designs: dict[tuple[Problem, bool], list[str]] = {}
    for name, case in cases.items():
        # Under a fan or a set pumping power, the two cells of one design differ in velocity.
        problem = replace(case.problem, velocity=1.0) if case.problem.drive else case.problem
        designs.setdefault((problem, case.periodic), []).append(name)
    sentences = []
    for one, other in (pair for names in designs.values() for pair in permutations(names, 2)):
        if "cyclic" not in cases[one].sides or set(cases[other].sides) != {"symmetry"}:
            continue
        h, dp = (
            cases[one].columns[column] / cases[other].columns[column] - 1
            for column in ("h_cfd_W_m2K", "dp_cfd_Pa")
        )
        if max(abs(h), abs(dp)) > AGREEMENT:
            sentences.append(
                f"The cyclic cell {findings.tag(one)} differs from the symmetric cell "
                f"{findings.tag(other)} of the same design by {percent(h, signed=True)} in h and "
                f"{percent(dp, signed=True)} in pressure drop."
            )
    return sentences
