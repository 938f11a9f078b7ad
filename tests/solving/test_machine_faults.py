"""What is not divergence is not called so, nor retried: it gets its own cause and remedy."""

import os
import re
import shlex
import shutil
import subprocess
from dataclasses import replace

import pytest

from finfoam.cases import CaseSpec, OpenFOAM, SolverSettings, dialect, find_openfoam, run_allrun
from finfoam.cases.failures import DivergenceError
from finfoam.cases.logs import failure_in
from finfoam.core import MissingSoftwareError, SolverError
from finfoam.meshing import MeshSettings
from finfoam.postprocess import read_case
from finfoam.solving import build_case, solve_case

STARTED = "echo 'Time = 3'; "
# What a stand-in for the solver does, and words that the user must then read.
FAULTS = {
    "root": ("echo 'mpirun has detected an attempt to run as root.'; exit 1", "ALLOW_RUN_AS_ROOT"),
    "root, MPI 5": ("echo 'prterun has detected an attempt to run as root.'; exit 1", "as root"),
    "slots": ("echo 'There are not enough slots available'; exit 1", "Lower solver.ranks"),
    "etc": ("echo 'FOAM FATAL ERROR: could not find mandatory file'; exit 1", "WM_PROJECT_DIR"),
    "library": (
        "echo 'simpleFoam: error while loading shared libraries: libmpi.so.40'; exit 127",
        "library is missing.*libmpi.so.40",
    ),
    "program": ("exec no-such-solver", "program is missing.*no-such-solver"),
    "no MPI": ("PATH=; exec mpirun", "mpirun is missing.*openmpi-bin"),
    "serial build": (
        "echo 'The dummy Pstream library cannot be used in parallel mode'; exit 1",
        "without MPI.*conda-forge's v2412, run ln -s mpich-3.3 sys-mpich",
    ),
    "disk": (STARTED + "echo 'write: No space left on device'; exit 1", "disk is full. Free"),
    "memory": (STARTED + "kill -KILL $$", "killed.*memory.*fewer workers"),
    "time limit": (STARTED + "kill -TERM $$", "stopped from outside"),
}


@pytest.fixture(scope="module")
def spec(laminar_plate):
    return CaseSpec(laminar_plate, MeshSettings(quality="draft", refinement=0.3))


@pytest.fixture(scope="module")
def built(spec, tmp_path_factory):
    build_case(spec, folder := tmp_path_factory.mktemp("built"))
    return folder


@pytest.fixture
def solver_that(tmp_path, monkeypatch):
    """Puts a stand-in for OpenFOAM's solvers on PATH, which counts its starts."""

    def install(body):
        (folder := tmp_path / "bin").mkdir()
        for name in ("simpleFoam", "chtMultiRegionSimpleFoam"):
            (folder / name).write_text(f"#!/bin/sh\necho >>'{tmp_path}/starts'\n{body}\n")
            (folder / name).chmod(0o755)
        monkeypatch.setenv("PATH", f"{folder}{os.pathsep}{os.environ['PATH']}")
        return OpenFOAM(dialect())

    return install


def cause_in(case):
    result = read_case(case)
    assert result.status == "failed"
    return result.notes[0]


@pytest.mark.parametrize("fault", FAULTS)
def test_run_and_allrun_name_the_cause_and_its_remedy(fault, spec, built, solver_that, tmp_path):
    body, words = FAULTS[fault]
    foam = solver_that(body)
    solve_case(spec, tmp_path / "run", foam)
    assert (tmp_path / "starts").read_text() == "\n"
    with pytest.raises(SolverError, match=words):
        run_allrun(shutil.copytree(built, tmp_path / "Allrun"), foam)
    for case in ("run", "Allrun"):
        assert re.search(words, cause_in(tmp_path / case))
        assert "diverged" not in cause_in(tmp_path / case)


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (STARTED + "kill -SEGV $$", "crashed"),
        ("kill -FPE $$", "crashed"),  # before the first iteration, so from a bad input
        (STARTED + "printf 'FOAM FATAL IO ERROR:\\nUnknown scheme\\n'; exit 1", "Unknown scheme"),
        ("echo 'It is Tuesday'; exit 3", "status 3.*It is Tuesday"),
        ("exit 0", "without writing anything"),
    ],
)
def test_other_failures_are_not_retried(body, words, spec, built, solver_that, tmp_path):
    foam = solver_that(body)
    solve_case(spec, tmp_path / "run", foam)
    assert (tmp_path / "starts").read_text() == "\n"
    assert re.search(words, cause_in(tmp_path / "run"))
    with pytest.raises(SolverError):
        run_allrun(shutil.copytree(built, tmp_path / "Allrun"), foam)
    assert "diverged" not in cause_in(tmp_path / "Allrun")


def test_divergence_is_called_so_and_retried_once(spec, built, solver_that, tmp_path):
    foam = solver_that(STARTED + "kill -FPE $$")
    solve_case(spec, tmp_path / "run", foam)
    assert (tmp_path / "starts").read_text() == "\n\n"
    with pytest.raises(SolverError, match="diverged"):
        run_allrun(shutil.copytree(built, tmp_path / "Allrun"), foam)
    assert all("diverged" in cause_in(tmp_path / case) for case in ("run", "Allrun"))


@pytest.mark.parametrize(
    "ending",
    [
        "#1  Foam::sigFpe::sigHandler(int) at ??",
        "mpirun noticed that process rank 1 exited on signal 8 (Floating point exception).",
        "--> FOAM FATAL ERROR:\nNegative initial temperature T0: -3",
        "DILUPBiCGStab:  Solving for Ux, Initial residual = -nan, Final residual = -nan",
    ],
)
def test_each_sign_of_divergence_is_known(tmp_path, ending):
    (log := tmp_path / "log.solver").write_text(f"Time = 14\n{ending}\n")
    assert isinstance(failure_in(log), DivergenceError)


def test_a_failure_on_a_full_disk_is_put_down_to_that(spec, solver_that, tmp_path, monkeypatch):
    foam = solver_that(STARTED + "echo 'FOAM FATAL IO ERROR: error in IOstream'; exit 1")
    usage = shutil.disk_usage(tmp_path)._replace(free=4096)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage)
    with pytest.raises(OSError, match="Free some space"):
        solve_case(spec, tmp_path / "run", foam)


def test_allrun_says_which_openfoam_it_lacks(built, tmp_path):
    for name in ("dirname", "ls", "grep", "sort", "tail"):
        (tmp_path / name).symlink_to(shutil.which(name))
    bare = {"PATH": str(tmp_path)}
    done = subprocess.run([built / "Allrun"], env=bare, capture_output=True, text=True)
    assert done.returncode == 2
    assert "not on PATH" in done.stderr and "openfoam.com" in done.stderr


@pytest.mark.openfoam
def test_a_stale_project_folder_is_named(tmp_path):
    foam = find_openfoam()
    stale = (*foam.launcher, "env", "-u", "FOAM_ETC", f"WM_PROJECT_DIR={tmp_path}/gone")
    with pytest.raises(MissingSoftwareError, match=r"WM_PROJECT_DIR.*Unset it"):
        find_openfoam(shlex.join(stale))


@pytest.mark.openfoam
def test_the_real_mpirun_is_understood_when_it_has_too_few_slots(
    spec, tmp_path, any_ranks, monkeypatch
):
    monkeypatch.setenv("OMPI_MCA_rmaps_base_oversubscribe", "0")
    foam, ranks = find_openfoam(), SolverSettings(ranks=os.cpu_count() + 1)
    solve_case(replace(spec, solver=ranks, dialect=foam.dialect), tmp_path / "run", foam)
    assert "fewer slots than solver.ranks" in cause_in(tmp_path / "run")
