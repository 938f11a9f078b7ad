"""What the other versions need of a case. tests/conformance runs them, where they are at hand."""

import os
import subprocess
from dataclasses import replace

import numpy as np
import pytest
from foamlib import FoamFile

from finfoam.analytic import Problem
from finfoam.cases import CaseSpec, SolverSettings, dialect, find_openfoam, run_allrun
from finfoam.cases.fields import read_file
from finfoam.cases.logs import residuals, solver_version, time_of
from finfoam.cases.splicing import write_scaled
from finfoam.core import InputError, MissingSoftwareError, fluid, material
from finfoam.geometry import PlateFins
from finfoam.meshing import MeshSettings
from finfoam.postprocess import read_case
from finfoam.solving import build_case, solve_case

SPEC = CaseSpec(
    Problem(
        sink=PlateFins(thickness=1e-3, gap=2e-3, height=0.01, length=0.03, base=3e-3, count=10),
        material=material("aluminium-2024"),
        fluid=fluid("air", 320),
        inlet_temperature=300,
        velocity=1,
        power=5,
    ),
    MeshSettings(quality="draft", refinement=0.5),
)


def script(path, body):
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)
    return path


@pytest.mark.parametrize(
    ("footer", "version", "caveat"),
    [
        ("OpenFOAM- (1912) - visit www.openfoam.com", "v1912", None),
        ("OpenFOAM-v2006 (2006) - visit www.openfoam.com", "v2006", "untested"),
        ("OpenFOAM-2412 (2412) - visit www.openfoam.com", "v2412", "conda-forge's package"),
        ("OpenFOAM-v2512 (2512) - visit www.openfoam.com", "v2512", "cut-down build of"),
        ("OpenFOAM-com (2606) - visit www.openfoam.com", "v2606", "untested"),
        ("OpenFOAM-11 (see https://openfoam.org)", "11", "untested"),
        ("OpenFOAM-14 (see https://openfoam.org)", "14", "cut-down build of"),
        ("OpenFOAM-dev (see https://openfoam.org)", "dev", "untested"),
    ],
)
def test_the_version_is_read_from_the_help_text(tmp_path, footer, version, caveat):
    foam = find_openfoam(str(script(tmp_path / "foam", f"echo 'Using: {footer}'")))
    assert foam.version == version
    assert foam.dialect.line in footer
    assert caveat in foam.dialect.caveat if caveat else foam.dialect.caveat is None


@pytest.mark.parametrize("version", ["10", "9", "v1906", "2413", "", "4.1"])
def test_an_older_version_is_refused(tmp_path, version):
    with pytest.raises(InputError, match="not supported"):
        dialect(version)
    with pytest.raises(MissingSoftwareError):
        find_openfoam(str(script(tmp_path / "foam", f"echo 'Using: OpenFOAM-{version} (see)'")))


@pytest.fixture(scope="module")
def modular(tmp_path_factory):
    folder = tmp_path_factory.mktemp("org") / "case"
    solver = SolverSettings(turbulence="sst")
    build_case(replace(SPEC, solver=solver, dialect=dialect("11")), folder)
    return folder


@pytest.mark.parametrize(
    ("file", "keys", "value"),
    [
        ("flow/system/controlDict", "solver", "incompressibleFluid"),
        ("flow/constant/physicalProperties", "viscosityModel", "constant"),
        ("flow/constant/momentumTransport", "RAS model", "kOmegaSST"),
        ("flow/constant/momentumTransport", "RAS turbulence", True),
        ("system/controlDict", "regionSolvers", {"fluid": "fluid", "solid": "solid"}),
        ("system/fvSolution", "PIMPLE", {"nNonOrthogonalCorrectors": 0}),
        # Versions 11 and 12 ignore `flow no`: these three keep the flow frozen.
        ("system/fluid/fvSolution", "PIMPLE momentumPredictor", False),
        ("system/fluid/fvSolution", "PIMPLE nCorrectors", 0),
        ("constant/fluid/momentumTransport", "RAS turbulence", False),
        # Without this file the turbulent Prandtl number would be 1.
        ("constant/fluid/thermophysicalTransport", "RAS Prt", 0.85),
        ("constant/solid/physicalProperties", "thermoType transport", "constIsoSolid"),
        ("constant/solid/physicalProperties", "thermoType thermo", "eConst"),
        ("constant/solid/physicalProperties", "thermoType energy", "sensibleInternalEnergy"),
        ("constant/fluid/physicalProperties", "mixture thermodynamics Hf", 0),
        ("0/fluid/T", "boundaryField fluid_to_solid type", "coupledTemperature"),
        ("0/solid/T", "boundaryField solid_to_fluid type", "coupledTemperature"),
        ("0/fluid/p", "internalField", 0),
        ("0/solid/T", "boundaryField heated type", "externalTemperature"),
        ("0/solid/T", "boundaryField heated Q", 5 / 20),
        # A pattern would match UFinal, and relax the velocity as little as the turbulence.
        (
            "flow/system/fvSolution",
            "relaxationFactors equations",
            {"U": 0.9, "k": 0.99, "omega": 0.99},
        ),
        # Without these two, turbulent results move by up to 10 % and never settle.
        ("flow/system/fvSchemes", "wallDist nCorrectors", 1),
        ("flow/0/omega", "boundaryField shroud blended", True),
    ],
)
def test_an_openfoam_org_case_has_its_own_entries(modular, file, keys, value):
    entry = FoamFile(modular / file).as_dict()
    for key in keys.split():
        entry = entry[key]
    assert entry == value


def test_an_openfoam_org_case_has_nothing_that_would_mislead_it(modular):
    # p_rgh would switch buoyancy on, and `sampleMode` is read there as a method of interpolation.
    assert not (modular / "0/fluid/p_rgh").exists()
    interface = dict(read_file(modular / "constant/fluid/polyMesh/boundary")[None])
    assert "sampleMode" not in interface["fluid_to_solid"]
    assert interface["fluid_to_solid"]["neighbourRegion"] == "solid"
    assert "hf " not in (modular / "constant/fluid/physicalProperties").read_text()
    allrun = (modular / "Allrun").read_text()
    assert "burst flow foamRun" in allrun and "burst . foamMultiRun" in allrun
    assert '$start/fluid/p"' not in allrun  # its enthalpy holds p / rho
    subprocess.run(["sh", "-n", modular / "Allrun"], check=True)


def test_a_log_of_foam_multi_run_is_read(tmp_path):
    lines = [
        "  \\\\  /    A nd           | Version:  12",
        "      Time = 41s",
        "fluid DILUPBiCGStab:  Solving for h, Initial residual = 0.25, Final residual = 0.01, No",
        "solid DICPCG:  Solving for e, Initial residual = 1e-05, Final residual = 1e-08, No",
        "      ExecutionTime = 3 s  ClockTime = 3 s",
    ]
    assert [time_of(line) for line in lines] == [None, 41, None, None, None]
    assert list(residuals(lines)) == [(41, "h fluid", 0.25), (41, "e solid", 1e-5)]
    (tmp_path / "log").write_text("\n".join(lines))
    assert solver_version(tmp_path / "log") == "12"


@pytest.mark.parametrize("dimensions", ["[0 3 -1 0 0 0 0]", "[m^3 s^-1]", "[volumetricFlux]"])
def test_a_binary_field_of_openfoam_org_is_handed_over(tmp_path, dimensions):
    """Its header has neither `version` nor `arch`."""
    flux = np.array([1e-6, -2e-6, 3e-6])
    (tmp_path / "phi").write_bytes(
        b"FoamFile{format binary; class surfaceScalarField; object phi;}\n"
        + f"dimensions {dimensions};\ninternalField nonuniform List<scalar> \n3\n(".encode()
        + flux.tobytes()
        + b");\nboundaryField{inlet{type calculated; value uniform -2;}}\n"
    )
    write_scaled(tmp_path / "phi", tmp_path / "1" / "phi", 1.25, "1 0 -1 0 0 0 0")
    handed = read_file(tmp_path / "1" / "phi")
    assert tuple(handed["dimensions"]) == (1, 0, -1, 0, 0, 0, 0)
    np.testing.assert_allclose(handed["internalField"], 1.25 * flux)
    assert handed["boundaryField"]["inlet"]["value"] == -2.5


@pytest.mark.openfoam
def test_a_launcher_reaches_an_openfoam_that_is_not_on_the_path(tmp_path, monkeypatch):
    """Both ways of solving go through the wrapper, and agree."""
    own = " ".join(f"'{word}'" for word in find_openfoam().launcher)
    calls = tmp_path / "calls"
    body = f"echo \"$2\" >>'{calls}'; shift; PATH='{os.environ['PATH']}'; exec {own} \"$@\""
    wrapper = script(tmp_path / "my wrapper", body)
    (bare := tmp_path / "bin").mkdir()
    (bare / "sh").symlink_to("/bin/sh")
    monkeypatch.setenv("PATH", str(bare))
    foam = find_openfoam(f"'{wrapper}' --an-option")
    spec = replace(SPEC, dialect=foam.dialect)
    solve_case(spec, tmp_path / "watched", foam)
    build_case(spec, tmp_path / "by Allrun")
    run_allrun(tmp_path / "by Allrun", foam)

    solvers = {foam.dialect.flow_solver, foam.dialect.heat_solver}
    assert set(calls.read_text().split()) == {"checkMesh", "sh", *solvers}
    watched, alone = read_case(tmp_path / "watched"), read_case(tmp_path / "by Allrun")
    assert (watched.status, alone.status) == ("converged", "converged")
    assert alone.history["iteration"].max() < 1500  # its stopping rule ended it, not its limit
    for column in ("h_cfd_W_m2K", "dp_cfd_Pa"):
        assert alone.columns[column] == pytest.approx(watched.columns[column], rel=0.005)
