"""Why an OpenFOAM program stops, and what to do about it. `Allrun` is written from this too."""

import errno
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from finfoam.core import SolverError


class DivergenceError(SolverError):
    """The iterations ran away. Safer numerical settings can mend this, and nothing else."""


class MachineError(SolverError):
    """The fault lies with the machine or the installation, so any other mesh would fail too."""


class Cause(NamedTuple):
    sign: str
    """What a log shows, as a pattern that both Python and `grep -E` understand."""
    words: str


FULL_DISK = Cause(
    "No space left|quota exceeded",
    "the disk is full. Free some space, or put the output folder on another disk",
)
FULL_BELOW = 1_000_000
"""Free bytes. A log cannot tell of a full disk, since it cannot be written either."""

MACHINE_FAULTS = (
    FULL_DISK,
    Cause(
        'error in IOstream "sha1"',
        "this OpenFOAM aborts on any function object, as Ubuntu 24.04's package does, and round "
        "pins need one in a periodic or time-resolved case. Install one from openfoam.com or "
        "openfoam.org, or solve a steady cell",
    ),
    Cause(
        "attempt to run as root",
        "mpirun refuses to run as root. Run as another user, use solver.ranks = 1, or set "
        "OMPI_ALLOW_RUN_AS_ROOT=1 and OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1",
    ),
    Cause(
        "not enough slots",
        "MPI has fewer slots than solver.ranks, and counts cores, not threads. Lower "
        "solver.ranks, or ask the scheduler for more tasks",
    ),
    Cause(
        "[Cc]ould not find mandatory (etc entry|file)",
        "WM_PROJECT_DIR does not lead to this OpenFOAM's etc folder. Unset it, or load the "
        "etc/bashrc of the OpenFOAM that you want",
    ),
    Cause(
        "error while loading shared libraries.*|symbol lookup error.*",
        "a library is missing, or belongs to another version. Install it, or load OpenFOAM's "
        "etc/bashrc and its MPI in a new shell",
    ),
    Cause(
        "dummy Pstream library",
        "this OpenFOAM was loaded or built without MPI. Load its MPI, or use solver.ranks = 1. For "
        "conda-forge's v2412, run ln -s mpich-3.3 sys-mpich in the environment's lib folder",
    ),
    Cause(
        "(mpirun.?: (command )?not found|mpirun.?: No such file or directory)",
        "mpirun is missing. Install or load the MPI that OpenFOAM was built with (Debian, Ubuntu: "
        "openmpi-bin), or use solver.ranks = 1",
    ),
    Cause(
        "[^ ]+: (command )?not found$|^env: .*No such file|unable to find the specified executable",
        "a program is missing. Load the etc/bashrc of a complete OpenFOAM, of the line that the "
        "case was written for",
    ),
    Cause(
        "^Killed|on signal 9 |ended by signal 9$|bad_alloc|new cannot satisfy memory request",
        "the program was killed or refused memory, as happens when memory runs out. Use fewer "
        "workers or a coarser mesh, and solve again",
    ),
    Cause(
        "^Terminated|(on|ended by) signal (1|2|15|24)( |$)",
        "the program was stopped from outside, by a person or by a job's time limit. Solve again",
    ),
)

DIVERGENCE = Cause(
    "sigFpe::sigHandler|Floating point exception($|[^ ]| [^t])|ended by signal 8$"
    "|Negative initial temperature|Maximum number of iterations exceeded|residual = -?(nan|inf)",
    "the solution diverged. Check the inputs, then try another mesh.quality or solver.turbulence",
)


@contextmanager
def minding_the_disk(folder: Path) -> Iterator[None]:
    """Whatever fails while the disk is full is put down to that, as an OSError."""
    try:
        yield
    except (SolverError, OSError) as error:
        refused = isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT)
        place = next(each for each in (folder, *folder.absolute().parents) if each.exists())
        if refused or shutil.disk_usage(place).free < FULL_BELOW:
            raise OSError(errno.ENOSPC, f"No space left on device: {FULL_DISK.words}") from None
        raise
