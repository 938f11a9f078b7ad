import gc
import os
import shutil
import subprocess
import sys
import time
from contextlib import ExitStack
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pytest
from filelock import FileLock
from hypothesis import settings

import finfoam
from finfoam.analytic import Problem
from finfoam.cases import CaseSpec, SolverSettings, find_openfoam
from finfoam.core import Fluid, Material, MissingSoftwareError
from finfoam.geometry import PlateFins, StripFins
from finfoam.meshing import MeshSettings
from finfoam.postprocess import read_case, read_fields
from finfoam.solving import solve_case

pytest_plugins = ["tests.support.pictures", "tests.support.workers"]

# The same examples on every run, and no deadline, which a busy machine would miss.
settings.register_profile("finfoam", derandomize=True, database=None, deadline=None)
settings.load_profile("finfoam")


def pytest_addoption(parser):
    parser.addoption("--answers", type=Path, help="save the conformance set's answers in this file")


def pytest_configure(config):
    gc.set_threshold(100_000)  # as the command line has it
    config.addinivalue_line("markers", "conformance: compares any OpenFOAM with v1912's answers")


def pytest_collection_finish():
    """The libraries and the tests are a million lasting objects, which need no collecting."""
    gc.freeze()


installed_openfoam = cache(find_openfoam)


def pytest_runtest_setup(item):
    """A test marked `openfoam` is skipped without OpenFOAM, except in CI, where it fails."""
    if item.get_closest_marker("openfoam"):
        try:
            installed_openfoam()
        except MissingSoftwareError as error:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(str(error))


# The two reference problems, with the constant properties of the independent calculation that
# the solver tests compare with.
AIR = Fluid(
    name="air", density=1.1614, viscosity=1.846e-5, specific_heat=1007, conductivity=0.026293
)


def _problem(sink, conductivity, velocity):
    return Problem(
        sink=sink,
        material=Material(name="metal", conductivity=conductivity),
        fluid=AIR,
        inlet_temperature=300,
        velocity=velocity,
        base_temperature=358,
    )


@pytest.fixture(scope="session")
def laminar_plate():
    sink = PlateFins(thickness=1e-3, gap=2e-3, height=0.02, length=0.06, base=3e-3, count=10)
    return _problem(sink, 200, 2)


@pytest.fixture(scope="session")
def strip_pair():
    """A function of the offset, and of any dimensions to change."""

    def problem(offset, velocity=10, **changes):
        sizes = {"thickness": 2e-3, "gap": 3.6e-3, "height": 0.0254, "length": 0.0125, "base": 3e-3}
        sizes |= {"count": 8, "rows": 2, "row_gap": 2e-3, "offset": offset, **changes}
        return _problem(StripFins(**sizes), 177, velocity)

    return problem


@pytest.fixture
def all_end():
    """Tells whether all these processes end within a few seconds."""

    def runs(pid):
        try:
            return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    def check(pids):
        deadline = time.monotonic() + 15
        while any(map(runs, pids)) and time.monotonic() < deadline:
            time.sleep(0.05)
        return not any(map(runs, pids))

    return check


@pytest.fixture
def any_ranks(monkeypatch):
    """Lets mpirun start as root and on busy cores, as in a container."""
    for name in ("ALLOW_RUN_AS_ROOT", "ALLOW_RUN_AS_ROOT_CONFIRM", "MCA_rmaps_base_oversubscribe"):
        monkeypatch.setenv(f"OMPI_{name}", "1")
    monkeypatch.setenv("OMPI_MCA_mpi_yield_when_idle", "1")


@pytest.fixture
def dask_cluster(tmp_path):
    """Starts a real scheduler on loopback; gives its address and its worker processes."""
    from distributed import Client, LocalCluster

    def start(*, workers, python_path=""):
        scheduler = LocalCluster(
            n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
        )  # fmt: skip
        address = stack.enter_context(scheduler).scheduler_address
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address]
        command += ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
        command += ["--no-nanny", "--nthreads=1", f"--local-directory={tmp_path / 'dask'}"]
        env = os.environ | ({"PYTHONPATH": str(python_path)} if python_path else {})
        processes = []
        for _ in range(workers):
            processes.append(stack.enter_context(subprocess.Popen(command, env=env)))
            stack.callback(processes[-1].kill)
        with Client(address) as client:
            client.wait_for_workers(workers, timeout=120)
        return address, processes

    with ExitStack() as stack:
        yield start


PLATE = """
format = 1
name = "Small plate"
[sink]
fins = "plate"
material = "aluminium-2024"
thickness = "1 mm"
gap = "2 mm"
height = "10 mm"
length = "30 mm"
base = "3 mm"
count = 10
[flow]
fluid = "air"
temperature = "300 K"
velocity = "1 m/s"
[heat]
base_temperature = "340 K"
[mesh]
quality = "draft"
refinement = 0.5
[sweep]
"flow.velocity" = ["1 m/s", "2 m/s"]
"""


@pytest.fixture(scope="session")
def plate_file(tmp_path_factory):
    """A study of two laminar designs that solve in seconds."""
    path = tmp_path_factory.mktemp("plate") / "plate.toml"
    path.write_text(PLATE)
    return path


@pytest.fixture
def plate(plate_file):
    return finfoam.load_study(plate_file)


@pytest.fixture(scope="session")
def first_run(plate_file, tmp_path_factory):
    """The folder and table of that study, solved once. Read it; `solved` is the copy to change."""
    home = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        home = home.parent  # which the workers of one run share
    out, table = home / "résultats d'été", home / "first-run.pickle"
    with FileLock(home / "first-run.lock"):
        if not table.exists():
            finfoam.run(plate_file, out, progress=False).to_pickle(table)
    return out, pd.read_pickle(table)


@pytest.fixture
def solved(first_run, tmp_path):
    return shutil.copytree(first_run[0], tmp_path / "moved", symlinks=True)


@pytest.fixture(scope="session")
def released_folder(tmp_path_factory):
    """Two tiny designs that finfoam 0.1 solved. Do not change it."""
    archive = Path(__file__).parent / "released" / "format-1" / "solved.tar.xz"
    folder = tmp_path_factory.mktemp("released")
    subprocess.run(["tar", "-xJf", archive, "-C", folder], check=True)
    return folder / "solved"


@pytest.fixture
def is_whole_sink():
    """Checks a case's fields against its sink's shape and its results, and gives them."""

    def passing(fluid, share):
        """Flow, mean pressure and mixed temperature, at a share of the way through."""
        x = np.interp(share, [0, 1], fluid.bounds[:2])
        cut = fluid.slice("x", origin=(x, 0, 0)).compute_cell_sizes()
        flows = cut["Area"] * cut["U"][:, 0]
        return (
            flows.sum(),
            np.average(cut["p"], weights=cut["Area"]),
            flows @ cut["T"] / flows.sum(),
        )

    def check(case, *, within=0.06, outlet=0.0, steady=True):
        fields, problem, sink = read_fields(case), case.problem, case.problem.sink
        for block in fields:
            assert block.compute_cell_sizes()["Volume"].min() > 0
            assert block.connectivity()["RegionId"].max() == 0 or case.periodic
        (flow, pressure, _), (_, last, warm) = (passing(fields["fluid"], s) for s in (1e-4, 0.9999))
        assert flow == pytest.approx(problem.flow_rate, rel=within)
        assert pressure - (last if case.periodic else outlet) == pytest.approx(case.dp, rel=within)
        rise = case.outlet_temperature - problem.inlet_temperature
        assert not steady or warm == pytest.approx(case.outlet_temperature, abs=within * rise)
        if not case.periodic:
            solid = fields["solid"]
            assert solid.volume == pytest.approx(sink.volume, rel=1e-4)
            assert solid.bounds[2:4] == pytest.approx((0, sink.width), abs=1e-8)
            x, y = np.transpose(list(sink.placements(range(sink.count))))
            fins = np.column_stack([x + sink.length / 2, y % sink.width, 0 * x + sink.height / 2])
            assert (solid.find_containing_cell(fins) >= 0).all()
        return fields

    return check


@pytest.fixture(scope="session")
def solve(tmp_path_factory):
    """Solve a problem, or a spec, with the real OpenFOAM; by default on a tiny mesh."""

    def solved(problem, *, solver=None, flow_from=None, **mesh):
        spec = problem
        if not isinstance(spec, CaseSpec):
            settings = MeshSettings(**{"quality": "draft", "refinement": 0.6, **mesh})
            spec = CaseSpec(problem, settings, SolverSettings(**solver or {}))
        folder = tmp_path_factory.mktemp("solve") / "case"
        foam = installed_openfoam()
        solve_case(replace(spec, dialect=foam.dialect), folder, foam, flow_from=flow_from)
        return read_case(folder)

    return solved


@pytest.fixture(scope="session")
def tiny_plate(solve, laminar_plate):
    return solve(laminar_plate)


@pytest.fixture(scope="session")
def air():
    return Fluid(
        name="air",
        density=1.1614,
        viscosity=1.846e-5,
        specific_heat=1007,
        conductivity=0.026293,
        expansion=1 / 300,
    )


@pytest.fixture(scope="session")
def metal():
    return Material(name="metal", conductivity=200, density=2700)


@pytest.fixture(scope="session")
def pose(air, metal):
    """Makes the problem of a sink in air at 300 K, with its base at 358 K."""

    def problem(sink, velocity=2.0, **changes):
        load = {} if "power" in changes else {"base_temperature": 358.0}
        given = {"material": metal, "fluid": air, "inlet_temperature": 300.0, **load, **changes}
        return Problem(sink=sink, velocity=velocity, **given)

    return problem
