"""The best design of a study under its constraints."""

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from finfoam.cases import find_openfoam
from finfoam.commands.confirmation import Confirmation, confirmed
from finfoam.commands.estimate import load_surrogate
from finfoam.commands.in_units import in_study_units
from finfoam.commands.optimisation import FRONT, Optimisation, search
from finfoam.commands.outputs import write_outputs
from finfoam.commands.refinement import refined
from finfoam.commands.shortlist import require_solves
from finfoam.core import InputError, write_atomic
from finfoam.reporting import optimum as wording
from finfoam.reporting.results import OUTPUT_FILES
from finfoam.reporting.sheets import write_table
from finfoam.search.design_space import DesignSpace
from finfoam.search.surrogate import Surrogate
from finfoam.solving.folder import OutputFolder, claim
from finfoam.studies import Study, load_study
from finfoam.studies.study import StudySource

_OPTIMUM, _NEAREST = "optimum.toml", "nearest.toml"
_OWN_FILES = _OPTIMUM, _NEAREST, FRONT


@in_study_units
def optimise(
    study: StudySource,
    out: str | os.PathLike[str] | None = None,
    *,
    objective: Callable[[Mapping[str, Any]], float] | None = None,
    surrogate: Surrogate | str | os.PathLike[str] | None = None,
    confirm: bool = False,
    solves: int | None = None,
    launcher: str | None = None,
    force: bool = False,
    progress: bool = True,
) -> Optimisation:
    """Find the best design within a study's `[optimise]` table.

    The study's own values of the variables play no part, so every start gives the same answer.

    Args:
        study: A study, the path of its file, or its content as a dictionary.
        out: A folder for `optimum.toml`, the results and the report.
        objective: A function to minimise in place of the study's objective. It is given a
            design's result columns and study keys, in SI.
        surrogate: A reduced-order model from `fit`, or its file. An objective or limit that names
            a column of the analytic models then reads the corrected one, and so does `objective`.
        confirm: Solve the optimum with OpenFOAM, in `out/confirm`.
        solves: Search with the CFD in the loop. Up to so many optima are solved, in `out/solves`,
            each correcting the model for the next search, and the best of them is returned.
        launcher: A command put before OpenFOAM's programs.
        force: Overwrite files that this command did not write.
        progress: Show how far the search has come.
    """
    designs = DesignSpace(load_study(study), objective, load_surrogate(surrogate))
    if solves is not None:
        require_solves(solves)
        if designs.surrogate or len(designs.objectives) > 1:
            raise InputError(
                "--solves corrects the analytic model itself, for one objective. Leave out "
                "--surrogate, and make a second objective a constraint."
            )
    if confirm or solves:
        _check_confirmable(designs.study, out, launcher)
    if out is None:
        return _handed_over(search(designs, progress=progress)[0], designs)
    with claim(out, force=force, writes=(*OUTPUT_FILES, *_OWN_FILES), command="optimise") as folder:
        found, point = search(designs, progress=progress)
        _write(Confirmation(found, designs), folder)
        if not (found.feasible and (confirm or solves)):
            return _handed_over(found, designs)
        if solves:
            place = folder.path / "solves"
            solved = refined(
                (found, point),
                designs,
                place,
                launcher,
                solves=solves,
                force=force,
                progress=progress,
            )
        else:
            solved = confirmed(found, designs, folder.path / "confirm", launcher, force=force)
        _write(solved, folder)
    return _handed_over(solved.found, designs)


def _handed_over(found: Optimisation, designs: DesignSpace) -> Optimisation:
    """Its study gets the constraints last, as the search's own outputs judge them already."""
    return replace(found, study=designs.with_constraints(found.study))


def _check_confirmable(study: Study, out: object, launcher: str | None) -> None:
    if out is None:
        raise InputError("Confirming the optimum needs an output folder. Give one with -o.")
    if study.settings.get("flow.natural"):
        raise InputError(
            "flow.natural is true, and has no CFD to confirm it. Leave out --confirm or --solves."
        )
    find_openfoam(launcher)


def _write(outcome: Confirmation, folder: OutputFolder) -> None:
    found, designs, cases, confirmation = outcome
    searched = [line for line in found.summary if line not in confirmation]
    lead = wording.optimum_sections(searched, found.constraints, found.front, designs.objectives)
    if confirmation:
        lead[1:1] = wording.confirmation_sections(confirmation, bool(found.confirmed))
    head = "".join(f"# {' '.join(line.split())}\n" for line in found.summary)
    fitted = designs.surrogate if isinstance(designs.surrogate, Surrogate) else None
    write_outputs(found.study, found.table, folder, cases=cases, surrogate=fitted, lead=lead)
    with folder.writing() as stage:
        text = head + designs.with_constraints(found.study).to_toml()
        write_atomic(stage / (_OPTIMUM if found.feasible else _NEAREST), text)
        if found.front is not None:
            write_table(found.front, stage / FRONT)
        stale = [name for name in _OWN_FILES if not (stage / name).exists()]
    for name in stale:  # an earlier search's optimum must not pass for this one's
        (folder.path / name).unlink(missing_ok=True)
