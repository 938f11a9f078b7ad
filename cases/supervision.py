"""Run one stage's solver and follow its writes, so that it can be stopped once it converges."""

import re
import shutil
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, contextmanager
from math import ceil, inf
from pathlib import Path

from finfoam.cases.dialects import Dialect
from finfoam.cases.installation import OpenFOAM
from finfoam.cases.logs import time_of
from finfoam.cases.process import program_output, run_program
from finfoam.cases.recipe import CELL_RANKS, SolverRun, Stage
from finfoam.cases.rendering import render
from finfoam.cases.splicing import write_cells, write_scaled
from finfoam.cases.times import Time, latest_time, written_times
from finfoam.core import SolverError
from finfoam.core.arrays import Array


def watch(
    stage: Stage, foam: OpenFOAM, dialect: Dialect, *, iterations: int
) -> Generator[Time, None, None]:
    """Solve a steady stage on for so many iterations, as `watch_until` does."""
    interval, start = min(stage.interval, iterations), latest_time(solution_roots(stage)[0])
    end = int(start) + ceil(iterations / interval) * interval  # the end must fall on a write
    return watch_until(stage, foam, dialect, end=end, interval=interval)


def watch_until(
    stage: SolverRun, foam: OpenFOAM, dialect: Dialect, **control: object
) -> Generator[Time, None, None]:
    """Solve on from the latest fields, and yield each time whose fields are fully written.

    Closing the generator ends the solver and drops what it wrote after the last one yielded, so
    the outcome never depends on timing. `control` goes to the template of controlDict.
    """
    root = solution_roots(stage)[0]
    running = kept = start = latest_time(root)
    control |= {"stage": stage, "dialect": dialect}
    lines = program_output(foam, stage.folder, stage.solver, ranks=stage.ranks)
    try:
        with _restored(stage.folder / "system" / "controlDict") as settings, closing(lines):
            settings.write_text(render("controlDict", name="controlDict", **control))
            for begun in _under_way(lines):
                finished, running = running, begun
                if finished > kept and (root / str(finished)).is_dir():
                    yield (kept := finished)
        if (last := latest_time(root)) > kept:
            yield (kept := last)
        if kept == start:
            raise SolverError(f"{stage.log.name}: the solver ended without writing anything")
    finally:
        discard(stage, before=0, after=kept)


@contextmanager
def relaxed_by(stage: Stage, factor: float) -> Iterator[None]:
    """Solve with another relaxation factor for the velocity than the case's own."""
    with _restored(stage.folder / "system" / "fvSolution") as settings:
        entry = r"(relaxationFactors\b.*?\n\s*U\s+)[^;]+"
        text = re.sub(entry, rf"\g<1>{factor}", settings.read_text(), count=1, flags=re.DOTALL)
        settings.write_text(text)
        yield


def solution_roots(stage: SolverRun) -> list[Path]:
    """The folders that hold the stage's times: one, or one for each MPI rank."""
    split = [stage.folder / f"processor{rank}" for rank in range(stage.ranks)]
    return split if split[0].is_dir() else [stage.folder]


def discard(stage: SolverRun, *, before: float = inf, after: float = inf) -> None:
    """Delete the written times before one and after another; by default all of them."""
    for root in solution_roots(stage):
        for time in written_times(root):
            if not before <= time <= after:
                shutil.rmtree(root / str(time))


def split(stage: SolverRun, foam: OpenFOAM) -> None:
    """Share the latest fields out among the MPI ranks, if there are several."""
    if stage.ranks > 1:
        _convert(stage, foam, "decomposePar", "-force", "-latestTime")


def join(stage: SolverRun, foam: OpenFOAM) -> None:
    """Undo `split`, bringing back every time that was kept."""
    if stage.ranks > 1:
        for time in written_times(stage.folder):
            shutil.rmtree(stage.folder / str(time))
        _convert(stage, foam, "reconstructPar")
        for root in solution_roots(stage):
            shutil.rmtree(root)
        for region in stage.regions or ("",):
            (stage.folder / "constant" / region / "polyMesh" / CELL_RANKS).unlink(missing_ok=True)


def start_from(stage: SolverRun, fields: dict[str, Array], time: str) -> None:
    """Link the mesh in, and start at `time` from these cell values and else the initial ones."""
    for name, target in stage.links:
        if not (stage.folder / name).exists():
            (stage.folder / name).symlink_to(target)
    if fields:
        shutil.copytree(stage.folder / "0", stage.folder / time)
    for name, values in fields.items():
        write_cells(stage.folder / "0" / name, stage.folder / time / name, values, pack=True)


def hand_over(source: Path, stage: Stage, time: Time, density: float) -> None:
    """Start `stage` at `time` from its initial fields, and from what it takes of `source`'s."""
    target = stage.folder / str(time)
    shutil.copytree(stage.folder / "0", target)
    for taken in stage.takes:
        files = source / taken.field, target / "fluid" / taken.field
        if taken.dimensions:
            write_scaled(*files, density, taken.dimensions)
        else:
            shutil.copyfile(*files)


def clear(stage: SolverRun) -> None:
    """Forget the stage's solution and logs."""
    for path in [*stage.folder.glob("processor[0-9]*"), *stage.folder.glob("log.*")]:
        shutil.rmtree(path) if path.is_dir() else path.unlink()
    discard(stage)


def _under_way(lines: Iterable[str]) -> Iterator[Time]:
    """Each iteration, once every rank has begun it and so has written the one before.

    The first rank announces an iteration by itself, but a residual is a sum over all of them.
    """
    announced = None
    for line in lines:
        announced = time_of(line) or announced
        if announced and "Initial residual" in line:
            yield announced
            announced = None


@contextmanager
def _restored(file: Path) -> Iterator[Path]:
    as_built = file.read_bytes()
    try:
        yield file
    finally:
        file.write_bytes(as_built)


def _convert(stage: SolverRun, foam: OpenFOAM, program: str, *options: str) -> None:
    """Run a program over all regions, in binary: as text a mesh takes longer than its solve."""
    with _restored(stage.folder / "system" / "controlDict") as settings:
        settings.write_text(re.sub(r"(writeFormat\s+)ascii", r"\1binary", settings.read_text()))
        run_program(foam, stage.folder, program, *options, *["-allRegions"] * bool(stage.regions))
