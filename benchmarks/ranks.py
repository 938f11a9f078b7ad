"""What a second core gains within one case: python benchmarks/ranks.py [REPEATS]

Solves each design on one MPI rank and on two, from the dimensions to the result. Run it on two idle
cores, as a user whom mpirun accepts.
"""

import sys
import tempfile
import time
from dataclasses import replace
from importlib.resources import files
from pathlib import Path
from statistics import median

from finfoam.cases import CaseSpec, find_openfoam
from finfoam.postprocess import read_case
from finfoam.solving import solve_case
from finfoam.studies import load_study
from finfoam.studies.resolve import resolve

SHORT_RUN = {
    "flow.channel_velocity": "8.5 m/s",
    "solver.time": "resolved",
    "solver.duration": "4 ms",
}
DESIGNS: dict[str, tuple[str, dict[str, object]]] = {
    "laminar plates": ("plate", {}),
    "offset strips": ("offset-vs-inline", {"sink.offset": 0.5}),
    "cold plate, fine": ("cold-plate", {"mesh.quality": "fine", "mesh.sides": "cyclic"}),
    "time-resolved core": ("offset-core", SHORT_RUN),
}
"""Each is a shipped example, with changes. The core is stopped early, at one time on any ranks."""


def timed(spec: CaseSpec, ranks: int) -> tuple[float, float, int]:
    """Seconds, h and the cells of the final mesh."""
    with tempfile.TemporaryDirectory() as work:
        start, folder = time.perf_counter(), Path(work, "case")
        solve_case(replace(spec, solver=replace(spec.solver, ranks=ranks)), folder, find_openfoam())
        result = read_case(folder)
        if result.status == "failed":
            sys.exit(result.notes[0])
        return time.perf_counter() - start, float(result.h), int(result.columns["cells"])


def main(repeats: str = "2") -> None:
    for name, (example, changes) in DESIGNS.items():
        study = load_study(str(files("finfoam.examples") / f"{example}.toml"))
        design = study.replace({"sweep": None, "baseline": None, **changes}).design()
        spec = CaseSpec(resolve(design), design.mesh, design.solver)
        runs = [[timed(spec, ranks) for ranks in (1, 2)] for _ in range(int(repeats))]
        one, two = (median(run[0] for run in each) for each in zip(*runs, strict=True))
        (_, serial_h, cells), (_, shared_h, _) = runs[0]
        print(
            f"{name}, {cells:,} cells: {one:.1f} s on one rank and {two:.1f} s on two, "
            f"{one / two:.2f} times as fast; h {shared_h / serial_h - 1:+.2%}",
            flush=True,
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
