"""A family that finfoam has never seen goes through every stage."""

import json
import os
import runpy
import subprocess
import sys
from math import pi, sqrt
from pathlib import Path

import gmsh
import numpy as np
import pandas as pd
import pytest

import finfoam
from finfoam.analytic import families, register_family
from finfoam.cases import CaseSpec
from finfoam.geometry.session import gmsh_session
from finfoam.meshing import plan_mesh
from finfoam.meshing.generate import generate_mesh

PLUGIN = Path(__file__).with_name("elliptic.py")
STUDY = {
    "sink": {
        "fins": "elliptic",
        "material": "copper",
        "thickness": "2 mm",
        "chord": "4 mm",
        "gap": "2 mm",
        "row_gap": "2 mm",
        "height": "6 mm",
        "base": "2 mm",
        "count": 4,
        "rows": 2,
        "offset": 0.5,
    },
    "flow": {"temperature": "300 K", "velocity": "0.5 m/s"},
    "heat": {"base_temperature": "330 K"},
    "mesh": {"quality": "draft"},
}
# Section and perimeter of one pin, in mm. The ellipse's is Ramanujan's.
PIN = {"elliptic": (2 * pi, pi * (9 - sqrt(35))), "hexagonal": (6, 4 + 4 * sqrt(2))}
# The report is painted once, and as its page shows it.
RUN_AND_REPORT = """
from unittest.mock import patch
import finfoam

with patch("finfoam.commands.outputs.write_report"):
    finfoam.run({study}, "out")
with patch("finfoam.reporting.page.PICTURE_KINDS", ("svg",)):
    finfoam.report("out")
"""


@pytest.fixture
def plugin(monkeypatch):
    monkeypatch.setattr(families, "_FAMILIES", dict(families.families()))
    return runpy.run_path(str(PLUGIN))


def study_of(fins, **changes):
    return finfoam.load_study(STUDY).replace({"sink.fins": fins, **changes})


def test_an_unregistered_family_is_refused_by_name():
    with pytest.raises(finfoam.InputError, match=r'sink\.fins = "elliptic"'):
        finfoam.load_study(STUDY)


def test_a_case_of_an_unregistered_family_is_not_read_as_another(plugin):
    saved = CaseSpec(study_of("elliptic").designs()[0].posed).to_dict()
    del families.families()["elliptic"]
    with pytest.raises(ValueError, match='"elliptic" is not registered'):
        CaseSpec.from_dict(saved)


def test_a_name_cannot_be_taken_twice(plugin):
    impostor = type("Impostor", (plugin["EllipticPins"],), {"fins": "plate"})
    with pytest.raises(finfoam.InputError, match="PlateFins is already called"):
        register_family(impostor, plugin["SlenderPins"])


def test_its_key_is_checked_like_any_other(plugin):
    with pytest.raises(finfoam.InputError, match=r"sink\.chord is missing"):
        study_of("elliptic", **{"sink.chord": None})
    with pytest.raises(finfoam.InputError, match="is for elliptic and hexagonal fins"):
        finfoam.load_study(STUDY | {"sink": STUDY["sink"] | {"fins": "pin"}})
    with pytest.raises(finfoam.InputError, match="elliptics of neighbouring rows overlap"):
        study_of("elliptic", **{"sink.offset": 0, "sink.row_gap": 0})


def test_it_is_swept_estimated_and_drawn(plugin, tmp_path):
    study = study_of("elliptic", **{"sweep.sink.chord": ["4 mm", "6 mm"]})
    table = finfoam.estimate(study, tmp_path).set_index("case")
    row = table.loc["offset-0.5_chord-4mm"]
    section, perimeter = PIN["elliptic"]
    assert 1e6 * row["area_m2"] == pytest.approx(8 * (6 * perimeter - section) + 160, rel=1e-4)
    assert (row["model"], row["baseline"]) == ("slender-pins", "offset-0_chord-4mm")
    assert table["nu_teertstra"].isna().all()
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "chord Re up to 5000" in page
    assert "could not be drawn" not in page


@pytest.mark.parametrize("fins", PIN)
def test_its_solid_has_the_right_volume(plugin, tmp_path, fins):
    files = finfoam.export(study_of(fins), tmp_path, formats="step")
    with gmsh_session():
        ((dimension, tag),) = gmsh.model.occ.importShapes(files["file"][0])
        volume = gmsh.model.occ.getMass(dimension, tag)
    assert volume == pytest.approx(8 * PIN[fins][0] * 6 + 160 * 2, rel=1e-4)


@pytest.mark.parametrize("fins", PIN)
@pytest.mark.parametrize("offset", [0.5, 0.15])
def test_its_mesh_follows_its_outline(plugin, fins, offset):
    design = study_of(fins, **{"sink.offset": offset}).designs()[0]
    plan = plan_mesh(design.posed, design.mesh)
    mesh = generate_mesh(plan)
    a, b, c, d = mesh.points[mesh.boundaries["interface"].T]
    areas = np.cross(c - a, d - b) / 2
    sides = np.hypot(areas[:, 0], areas[:, 1]).sum() / plan.domain.share
    assert 1e6 * sides == pytest.approx(8 * 6 * PIN[fins][1], rel=0.01)


def test_an_installed_package_adds_it_to_the_command_line(tmp_path):
    (metadata := tmp_path / "elliptic-1.dist-info").mkdir()
    (metadata / "METADATA").write_text("Name: elliptic\nVersion: 1\n")
    (metadata / "entry_points.txt").write_text("[finfoam.families]\nelliptic = elliptic\n")
    tables = (f"{name}.{k} = {json.dumps(v)}" for name, t in STUDY.items() for k, v in t.items())
    (tmp_path / "study.toml").write_text("\n".join(tables))
    paths = os.pathsep.join([str(tmp_path), str(PLUGIN.parent)])
    command = [sys.executable, "-m", "finfoam", "estimate", tmp_path / "study.toml"]
    done = subprocess.run(command, env=os.environ | {"PYTHONPATH": paths}, capture_output=True)
    assert b"2 estimated" in done.stdout, done.stderr


@pytest.mark.openfoam
def test_a_script_that_defines_it_solves_it_on_workers(tmp_path):
    """With equal axes it is a round pin, whose CFD is checked against correlations elsewhere."""
    sweep = {
        "designs": [
            {"sink.chord": "4 mm"},
            {"sink.chord": "2 mm"},
            {"sink.fins": "pin", "sink.shape": "round"},
        ]
    }
    study = STUDY | {
        "sweep": sweep,
        "baseline": {},
        "mesh": {"quality": "draft", "refinement": 0.7},
    }
    # Constant properties, since a named fluid's would follow each family's own model.
    air = {"density": 1.16, "viscosity": 1.85e-5, "specific_heat": 1007, "conductivity": 0.0263}
    study["flow"] = STUDY["flow"] | {"fluid": air}
    script = PLUGIN.read_text() + RUN_AND_REPORT.format(study=study)
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
    table = pd.read_csv(tmp_path / "out" / "results.csv")
    long, circle, round_pin = table.to_dict("records")
    assert list(table["status"]) == ["converged"] * 3
    for column in ("resistance_cfd_K_W", "dp_cfd_Pa"):
        assert circle[column] == pytest.approx(round_pin[column], rel=0.001)
    assert long["resistance_cfd_K_W"] < circle["resistance_cfd_K_W"]
    assert "could not be drawn" not in (tmp_path / "out" / "report.html").read_text("utf-8")
