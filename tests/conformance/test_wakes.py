"""Periodic units and time-resolved cases, on whichever OpenFOAM is named.

The time-resolved ones stop after a few periods, while they still follow one path.
"""

import shutil
import subprocess
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from finfoam.cases import CaseSpec, SolverSettings, find_openfoam, input_files, run_allrun
from finfoam.core import Fluid, Material
from finfoam.geometry import PinFins, StripFins
from finfoam.meshing import MeshSettings
from finfoam.postprocess import read_case, read_fields
from finfoam.problem import Problem
from finfoam.solving import solve_case
from finfoam.solving.building import build_case

pytestmark = [pytest.mark.openfoam, pytest.mark.conformance, pytest.mark.usefixtures("any_ranks")]

AIR = Fluid(name="air", density=1.2, viscosity=1.8e-5, specific_heat=1000, conductivity=0.026)
SIZES = {"height": 3e-3, "base": 1e-3, "count": 8, "rows": 2, "offset": 0.5}
STRIPS = StripFins(thickness=1e-3, gap=3e-3, length=6e-3, row_gap=1e-3, **SIZES)
PINS = PinFins(shape="round", thickness=2e-3, gap=2e-3, row_gap=2e-3, **SIZES)
WRITES = 12


def spec(sink, velocity, *, periodic=False, resolved=False, turbulence="laminar", **load):
    metal = Material(name="metal", conductivity=200)
    problem = Problem(
        sink=sink, material=metal, fluid=AIR, inlet_temperature=300, velocity=velocity,
        **(load or {"base_temperature": 340}),
    )  # fmt: skip
    mesh = MeshSettings(quality="draft", refinement=0.6, domain="periodic" if periodic else "auto")
    if not resolved:
        return CaseSpec(problem, mesh, SolverSettings(turbulence=turbulence))
    mesh = replace(mesh, columns=1, layers=3, rows=2 if periodic else None)
    solver = SolverSettings(time="resolved", turbulence=turbulence)
    duration = WRITES * CaseSpec(problem, mesh, solver).scales.write_interval
    return CaseSpec(problem, mesh, replace(solver, duration=duration))


STEADY = {
    "unit": spec(STRIPS, 0.5, periodic=True),
    # Each unit takes over half of the heat that enters, where OpenFOAM would shift and not scale.
    "slow unit": spec(STRIPS, 0.15, periodic=True),
    "unit of pins": spec(PINS, 0.3, periodic=True),
    "turbulent unit": spec(STRIPS, 15, periodic=True, turbulence="sst"),
}
RESOLVED = {
    "unit": spec(STRIPS, 1.5, periodic=True, resolved=True),
    "unit of pins": spec(PINS, 0.5, periodic=True, resolved=True),
    "sink": spec(STRIPS, 1.5, resolved=True, power=2),
    "held sink": spec(STRIPS, 1.5, resolved=True),
    "pins": spec(replace(PINS, rows=1, offset=0), 0.5, resolved=True),
    "large eddies": spec(replace(STRIPS, rows=1), 14, resolved=True, turbulence="sst"),
}


def here(case, ranks=1):
    return replace(case, dialect=find_openfoam().dialect, solver=replace(case.solver, ranks=ranks))


@pytest.fixture(scope="module")
def watched(tmp_path_factory):
    @cache
    def solved(case, ranks=1):
        folder = tmp_path_factory.mktemp("wakes") / "case"
        solve_case(here(case, ranks), folder, find_openfoam())
        result = read_case(folder)
        assert result.status != "failed", result.notes
        return result

    return solved


def by_allrun(case, tmp_path, ranks=1):
    """The result, once Allclean is known to restore the case."""
    build_case(here(case, ranks), tmp_path / "a")
    folder = shutil.move(tmp_path / "a", tmp_path / "Kühler's $(copy) 2")
    before, inputs = set(folder.rglob("*")), input_files(folder)
    run_allrun(folder, find_openfoam())
    result = read_case(folder)
    assert result.status != "failed", result.notes
    assert input_files(folder) == inputs
    subprocess.run(["./Allclean"], cwd=folder, check=True)
    assert set(folder.rglob("*")) == before
    return result


def assert_same_path(one, other):
    assert len(one.timed.history) == len(other.timed.history) == WRITES
    for column in ("dp_Pa", "h_W_m2K"):
        np.testing.assert_allclose(
            one.timed.history[column], other.timed.history[column], rtol=0.02
        )
    swing = np.ptp(one.timed.history["side_force"])
    assert swing > 1e-3
    np.testing.assert_allclose(
        *(r.timed.history["side_force"] for r in (one, other)), atol=swing / 5
    )


@pytest.mark.parametrize("name", STEADY)
def test_a_steady_unit(name, watched, conforms):
    conforms(name, watched(STEADY[name]), laminar=name != "turbulent unit")


@pytest.mark.parametrize("name", ["unit", "unit of pins"])
def test_a_steady_unit_by_allrun_on_two_ranks(name, watched, tmp_path):
    alone, serial = by_allrun(STEADY[name], tmp_path, ranks=2), watched(STEADY[name])
    assert alone.status == "converged"
    for column in ("j_cfd", "f_core_cfd"):
        assert alone.columns[column] == pytest.approx(serial.columns[column], rel=0.005)


@pytest.mark.parametrize("name", RESOLVED)
def test_a_resolved_case(name, watched, conforms):
    result = watched(RESOLVED[name])
    # Round pins take chtMultiRegionFoam only after v1912. On this mesh its dp is 2.3 % from that
    # of pimpleFoam in the same version, so it has an answer of its own.
    case = here(RESOLVED[name])
    is_other_solver = name == "pins" and not (case.holds_wall_temperature or case.dialect.modular)
    version = "v2412" if is_other_solver else "v1912"
    conforms(f"resolved {name}", result, laminar=False, status="unconverged", version=version)
    assert "too-short" in [note.code for note in result.notes]
    assert "h_averaging_error" not in result.columns
    assert ("large-eddy" in result.setup["Turbulence"]) == (name == "large eddies")


@pytest.mark.parametrize("name", ["unit", "sink", "held sink", "pins"])
def test_allrun_follows_the_same_path(name, watched, tmp_path):
    assert_same_path(by_allrun(RESOLVED[name], tmp_path), watched(RESOLVED[name]))


@pytest.mark.parametrize("name", ["unit of pins", "sink"])
def test_two_ranks_follow_the_same_path(name, watched):
    result = watched(RESOLVED[name], 2)
    assert_same_path(result, watched(RESOLVED[name]))
    assert not [*result.folder.rglob("processor*"), *result.folder.rglob("cellProc")]


def test_allrun_on_two_ranks_follows_it_too(watched, tmp_path):
    assert_same_path(by_allrun(RESOLVED["unit"], tmp_path, ranks=2), watched(RESOLVED["unit"]))


def test_a_wake_that_runs_back_through_a_units_ends_leaves_the_heat_sound(watched):
    """Tall staggered pins at Re 300, from a start whose wakes reach past the next row.

    Zukauskas's Nu is 11.5 there. The floor and the coarse mesh may move that by a third.
    """
    sizes = {"thickness": 2e-3, "gap": 4e-3, "row_gap": 1.8e-3, "height": 0.1}
    case = spec(replace(PINS, **sizes), 1.5, periodic=True, resolved=True)
    mesh = replace(case.mesh, refinement=1.3, columns=1, layers=1)
    solver = replace(case.solver, duration=2 * case.solver.duration, max_iterations=300)
    result = watched(replace(case, mesh=mesh, solver=solver))
    nusselt = result.columns["j_cfd"] * 300 * AIR.prandtl ** (1 / 3)
    assert nusselt == pytest.approx(11.5, rel=1 / 3)


@pytest.mark.filterwarnings("ignore:.*unconverged")
@pytest.mark.parametrize("name", ["sink", "held sink"])
def test_the_mean_fields_are_of_the_whole_sink_in_pascals(name, watched, is_whole_sink):
    case = watched(RESOLVED[name])
    mean = is_whole_sink(case, steady=False)["fluid"]
    assert "the mean over time" in mean.field_data["notes"][0]
    assert np.abs(read_fields(case, instant=True)["fluid"]["U"] - mean["U"]).max() > 1e-3
