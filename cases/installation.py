"""Find OpenFOAM on this machine, or behind a launcher."""

import os
import re
import shlex
import shutil
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

from finfoam.cases.dialects import Dialect, dialect
from finfoam.cases.locations import installed, launcher_words
from finfoam.cases.logs import machine_fault
from finfoam.core import InputError, MissingSoftwareError

_DEBIAN_PROJECT = Path("/usr/share/openfoam")
_SYSTEM_FOLDERS = (Path("/usr/bin"), Path("/bin"))
KEEP_MEMORY = {
    "GLIBC_TUNABLES": "glibc.malloc.hugetlb=1:glibc.malloc.mmap_max=0"
    ":glibc.malloc.trim_threshold=17179869184"
}
"""OpenFOAM frees and reallocates whole fields all the time. Reusing pages saves 10 % in time."""
UNBOUND = {
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "PRTE_MCA_hwloc_default_binding_policy": "none",
}
"""Open MPI (4, then 5) binds every job to the first cores, which cases side by side would share."""
# Open MPI would wait for seconds each time that a converged solver is stopped.
_PROMPT_STOP = {
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
    "PRTE_MCA_odls_base_sigkill_timeout": "0",
}
ON_PATH = "env"
"""The launcher that changes nothing."""
HOW_TO_GET = (
    "Install it (Debian, Ubuntu: `sudo apt-get install openfoam`), load its etc/bashrc, or name "
    "its folder or a wrapper with --launcher. `finfoam build` writes the cases without it."
)


@dataclass(frozen=True)
class OpenFOAM:
    """A working installation: its dialect, and the words that go before each program."""

    dialect: Dialect
    launcher: tuple[str, ...] = ()
    place: str = field(default="", compare=False)
    """The launcher as a user would name it."""

    @property
    def version(self) -> str:
        """Such as "v1912" or "13"."""
        return self.dialect.version

    def describe(self) -> str:
        """The version, and any launcher through which it is reached."""
        through = f", through {self.place or shlex.join(self.launcher)}" if self.launcher else ""
        return self.dialect.describe() + through


def find_openfoam(launcher: str | None = None) -> OpenFOAM:
    """The OpenFOAM that `launcher` or FINFOAM_LAUNCHER starts, else the first of `candidates`.

    A launcher is a command prefix, such as `apptainer exec foam.sif` or `openfoam2412`; or an
    installation's folder; or `module load NAME`.
    """
    if chosen := named_launcher(launcher) or (ON_PATH if _is_loaded() else None):
        return answering(chosen)  # The user's choice must work: no other may stand in for it.
    faults = []
    for candidate in candidates():
        try:
            return answering(candidate)
        except MissingSoftwareError as error:
            faults.append(str(error))
    raise MissingSoftwareError("\n".join(faults) or f"OpenFOAM was not found. {HOW_TO_GET}")


def named_launcher(launcher: str | None) -> str | None:
    """The launcher that the user has named, in the call or in the environment."""
    return launcher or os.environ.get("FINFOAM_LAUNCHER") or None


def candidates() -> list[str]:
    """A launcher for every OpenFOAM in sight, in the order in which they are taken.

    The distribution's own package is always on PATH, and old, so any other goes before it.
    """
    if _is_loaded():
        return [ON_PATH, *installed()]
    return [*installed(), *([ON_PATH] if shutil.which("checkMesh") else [])]


def answering(launcher: str) -> OpenFOAM:
    """The OpenFOAM behind this launcher. Raises MissingSoftwareError if there is none."""
    try:
        prefix = () if launcher == ON_PATH else launcher_words(launcher)
        answer = subprocess.run(
            [*prefix, "checkMesh", "-help"],
            env=environment(Path.cwd()),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=120,
        )
    except ValueError as error:
        raise InputError(f"The launcher {launcher!r} cannot be split into words: {error}") from None
    except (OSError, subprocess.TimeoutExpired) as error:
        what = "OpenFOAM's checkMesh" if launcher == ON_PATH else "The launcher"
        raise MissingSoftwareError(f"{what} did not start ({error}). {HOW_TO_GET}") from None
    # openfoam.com gives its release in brackets, and Debian's build gives nothing else.
    found = re.search(r"Using: *OpenFOAM-(?:\S* \((?=\d{4}\)))?([\w.]+)", answer.stdout)
    if not found:
        program = f"checkMesh, through {launcher}," if prefix else shutil.which("checkMesh")
        if fault := machine_fault(answer.stdout + answer.stderr):
            raise MissingSoftwareError(f"{program} does not start: {fault}.")
        said = " ".join((answer.stderr or answer.stdout).split())[-200:]
        raise MissingSoftwareError(
            f"{program} did not answer as OpenFOAM does ({said!r}). {HOW_TO_GET}"
        )
    try:
        return OpenFOAM(dialect(found[1]), prefix, launcher)
    except InputError as error:
        raise MissingSoftwareError(str(error)) from None


def environment(folder: Path) -> dict[str, str]:
    """The environment for an OpenFOAM program that works in `folder`."""
    variables = {**KEEP_MEMORY, **UNBOUND, **_PROMPT_STOP, **os.environ, "PWD": str(folder)}
    variables["FOAM_FILEHANDLER"] = "uncollated"  # each rank's fields are read while it runs
    # Debian's programs are on PATH, but do not know where their etc/ is.
    if not variables.get("WM_PROJECT_DIR") and (_DEBIAN_PROJECT / "etc").is_dir():
        variables["WM_PROJECT_DIR"] = str(_DEBIAN_PROJECT)
    return variables


def _is_loaded() -> bool:
    """Whether the user has put an OpenFOAM on PATH."""
    program = shutil.which("checkMesh")
    return program is not None and Path(program).parent not in _SYSTEM_FOLDERS
