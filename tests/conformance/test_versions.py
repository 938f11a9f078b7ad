"""Every way of solving, on whichever OpenFOAM is named, against the answers of v1912.

    FINFOAM_LAUNCHER=/usr/lib/openfoam/openfoam2512 pytest -m conformance

The meshes are far too coarse to be right: they need only be the same. `--answers FILE` saves what
this version gives, which is how `answers/` was made.
"""

import re
import shutil
import subprocess
from dataclasses import replace
from functools import cache

import pytest

from finfoam.analytic import Fan, Problem, at_operating_point
from finfoam.cases import (
    CaseSpec,
    SolverSettings,
    find_openfoam,
    input_files,
    read_record,
    run_allrun,
)
from finfoam.cases.times import latest_time
from finfoam.core import Fluid, Material
from finfoam.geometry import Duct, PinFins, PlateFins, Source, StripFins
from finfoam.meshing import MeshSettings, plan_mesh
from finfoam.postprocess import read_case
from finfoam.postprocess.region import Region
from finfoam.solving import solve_case
from finfoam.solving.building import write_case

pytestmark = [pytest.mark.openfoam, pytest.mark.conformance, pytest.mark.usefixtures("any_ranks")]

AIR = Fluid(name="air", density=1.2, viscosity=1.8e-5, specific_heat=1000, conductivity=0.026)
WATER = Fluid(name="water", density=1000, viscosity=8e-4, specific_heat=4180, conductivity=0.6)
PLATES = PlateFins(thickness=1e-3, gap=2e-3, height=6e-3, length=0.02, base=2e-3, count=8)
STRIPS = StripFins(
    thickness=2e-3, gap=3.6e-3, height=6e-3, length=0.0125, base=2e-3, count=8, rows=2,
    row_gap=2e-3, offset=0.5,
)  # fmt: skip
PINS = PinFins(thickness=2e-3, gap=2e-3, row_gap=2e-3, height=3e-3, base=2e-3, count=8, rows=2)
CHANNELS = PlateFins(thickness=2e-4, gap=3e-4, height=1e-3, length=5e-3, base=5e-4, count=20)


def spec(sink, velocity, turbulence="laminar", *, mesh=None, ranks=1, fluid=AIR, **given):
    load = {} if "power" in given else {"base_temperature": 340}
    metal = Material(name="metal", conductivity=200)
    problem = Problem(
        sink=sink, material=metal, fluid=fluid, inlet_temperature=300, velocity=velocity,
        **load, **given,
    )  # fmt: skip
    return CaseSpec(
        at_operating_point(problem) if problem.fan else problem,
        MeshSettings(**{"quality": "draft", "refinement": 0.4, **(mesh or {})}),
        SolverSettings(turbulence=turbulence, ranks=ranks),
    )


CASES = {
    "laminar": spec(PLATES, 1.5, power=3),
    "sst": spec(PLATES, 5, "sst"),
    # From y+ 0.93 a vortex at the fins' root keeps it swinging on the later versions.
    "offset": spec(STRIPS, 10, "sst", mesh={"y_plus": 0.91}),
    "transition": spec(PLATES, 5, "transition", power=6),
    "water": spec(CHANNELS, 0.3, fluid=WATER, power=30),
    "cyclic": spec(replace(STRIPS, offset=0.25), 0.6, mesh={"refinement": 0.3}),
    "pins": spec(PINS, 0.5),
    "fan": spec(
        replace(PLATES, count=2), 1, mesh={"refinement": 0.3}, power=1, fan=Fan.line(1e-4, 8),
        duct=Duct(tip_clearance=1e-3), source=Source(width=3e-3, length=0.01),
    ),
    "levels": spec(PLATES, 1.5, mesh={"refinement": 0.6, "levels": 3}),
    "ranks": spec(PLATES, 1.5, power=3, ranks=2),
}  # fmt: skip


@pytest.fixture(scope="module")
def watched(tmp_path_factory):
    """A case as `finfoam run` solves it, once."""

    @cache
    def solved(name):
        foam, folder = find_openfoam(), tmp_path_factory.mktemp(name) / "case"
        solve_case(replace(CASES[name], dialect=foam.dialect), folder, foam)
        return read_case(folder)

    return solved


def built_like(solved, folder):
    """`build` can only estimate the first layer, which `run` sizes from the y+ that it finds."""
    record = read_record(solved.folder)
    plan = plan_mesh(record.problem, record.spec.mesh, first_layer=record.first_layer)
    write_case(record.spec, plan, folder, velocity=record.velocity)
    return folder


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("name", CASES)
def test_run(name, watched, conforms):
    result = watched(name)
    conforms(name, result, laminar=CASES[name].regime.turbulence == "laminar")
    assert not any(read_record(file.parent).cautious for file in result.folder.rglob("case.json"))
    assert not [*result.folder.rglob("processor*"), *result.folder.rglob("cellProc")]


def test_two_ranks_give_the_serial_answer(watched):
    for column in ("h_cfd_W_m2K", "dp_cfd_Pa"):
        assert watched("ranks").columns[column] == pytest.approx(
            watched("laminar").columns[column], rel=0.002
        )


@pytest.mark.parametrize("name", ["laminar", "sst", "transition", "water", "ranks"])
def test_allrun(name, watched, conforms, tmp_path):
    case = shutil.move(built_like(watched(name), tmp_path / "a"), tmp_path / "Kühler's $(copy) 2")
    before, inputs = contents(case), input_files(case)
    run_allrun(case, find_openfoam())
    alone = read_case(case)
    conforms(f"{name}, Allrun", alone, laminar=CASES[name].regime.turbulence == "laminar")
    for column in ("h_cfd_W_m2K", "dp_cfd_Pa"):
        assert alone.columns[column] == pytest.approx(watched(name).columns[column], rel=0.005)
    assert alone.history["iteration"].max() < 1000  # its stopping rule ended it, not its limit
    assert input_files(case) == inputs

    subprocess.run(["./Allclean"], cwd=case, check=True)
    assert contents(case) == before


def test_an_edited_conductivity_leaves_the_power_alone(watched, tmp_path):
    case = built_like(watched("laminar"), tmp_path / "case")
    properties = case / "constant/solid" / find_openfoam().dialect.material_file
    properties.write_text(re.sub(r"(kappa +)200;", r"\g<1>20;", properties.read_text()))
    run_allrun(case, find_openfoam())

    air, time = Region([case], "fluid"), str(latest_time(case))
    flux, temperature = (air.values(time, name, "outlet").face for name in ("phi", "T"))
    # The mesh holds half of one of the eight channels.
    assert 16 * AIR.specific_heat * flux @ (temperature - 300) == pytest.approx(3, rel=0.005)
    hottest = Region([case], "solid").values(time, "T", "heated").face.max()
    assert hottest > watched("laminar").columns["base_temperature_cfd_K"] + 1
