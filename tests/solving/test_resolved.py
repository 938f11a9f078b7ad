"""A tiny time-resolved study, as a user runs, kills and resumes it."""

import signal
import subprocess
import sys
import time

import pandas as pd
import psutil
import pytest
import tomli_w

import finfoam
from finfoam.cases.fields import read_cells
from finfoam.cases.times import latest_time
from finfoam.core import MissingSoftwareError
from finfoam.postprocess import read_case

pytestmark = [pytest.mark.openfoam, pytest.mark.usefixtures("no_report_page")]

AIR = {"density": 1.2, "viscosity": 1.8e-5, "specific_heat": 1000, "conductivity": 0.026}
THICKNESS = 5e-4


def study(velocity, **sink):
    """A plan view of blunt offset strips."""
    sizes = {"thickness": THICKNESS, "gap": 2e-3, "length": 2e-3, "row_gap": 2e-3, "height": 0.05}
    return {
        "sink": {
            "fins": "strip", "conductivity": 200, "base": 1e-3, "count": 8, "rows": 10,
            "offset": 0.5, **sizes, **sink,
        },
        "flow": {"fluid": AIR, "temperature": 300, "channel_velocity": velocity},
        "heat": {"base_temperature": 340},
        "mesh": {"domain": "periodic", "quality": "draft", "layers": 1, "columns": 1},
        "solver": {"time": "resolved", "turbulence": "laminar"},
        "baseline": {"sink.offset": 0.5},
    }  # fmt: skip


def only_case(out):
    (case,) = (out / "cases").iterdir()
    return case


def test_a_killed_run_goes_on_and_finds_the_wakes_swinging(tmp_path, all_end):
    velocity, out, file = 4.5, tmp_path / "out", tmp_path / "study.toml"  # Re 150 on the thickness
    # Short strips shed evenly. A chaotic wake takes twice as many periods to give its means.
    stubby = study(velocity, length=2 * THICKNESS)
    stubby["mesh"] |= {"refinement": 0.7}
    file.write_text(tomli_w.dumps(finfoam.load_study(stubby).to_dict()))
    with subprocess.Popen([sys.executable, "-m", "finfoam", "run", file, "-o", out]) as run:
        deadline = time.monotonic() + 120
        while not any(
            f.read_text().count("\n") > 30 for f in out.glob("unfinished/*/resolved/history.csv")
        ):
            assert time.monotonic() < deadline and run.poll() is None
            time.sleep(0.05)
        family = [child.pid for child in psutil.Process(run.pid).children(recursive=True)]
        run.send_signal(signal.SIGKILL)
    assert all_end(family)
    (stopped,) = out.glob("unfinished/*")
    before, meshed = pd.read_csv(stopped / "resolved/history.csv"), (stopped / "mesh.vtu").stat()
    assert list(finfoam.clean(out, dry_run=True)["reason"]) == ["unfinished"]

    row = finfoam.run(file, out).iloc[0]
    case = only_case(out)
    assert (case / "mesh.vtu").stat().st_mtime_ns == meshed.st_mtime_ns
    pd.testing.assert_frame_equal(pd.read_csv(case / "resolved/history.csv")[:30], before[:30])
    assert not (out / "unfinished").exists()
    assert (row["status"], row["wakes"]) == ("converged", "swinging")
    assert 0 < row["dp_averaging_error"] <= 0.03 and 0 < row["h_averaging_error"] < 0.04
    # Blunt bodies shed at a Strouhal number of 0.1 to 0.3, and the shedding adds drag and heat.
    assert 0.1 < row["shedding_frequency_Hz"] * THICKNESS / velocity < 0.3
    assert row["f_core_cfd"] > 1.2 * row["f_core_steady"] and row["j_cfd"] > row["j_steady"]
    last = case / "resolved" / str(latest_time(case / "resolved"))
    mean, instant = (read_cells(last / name)[:, 1].std() for name in ("UMean", "U"))
    assert mean < 0.8 * instant

    (case / "resolved/history.csv").write_text("time_s\n")
    assert read_case(case).status == "failed"


def test_slow_wakes_come_to_rest_at_the_steady_answer(tmp_path):
    slow = study(0.6)  # Re 20 on the thickness
    slow["mesh"] |= {"quality": "standard", "refinement": 0.6, "rows": 2}
    row = finfoam.run(slow, tmp_path).iloc[0]
    assert (row["status"], row["wakes"]) == ("converged", "steady")
    assert "wakes-steady" in row["note_codes"]
    assert row["j_cfd"] == pytest.approx(row["j_steady"], rel=0.03)
    assert row["f_core_cfd"] == pytest.approx(row["f_core_steady"], rel=0.03)


def test_an_openfoam_that_aborts_on_function_objects_is_refused_before_any_work(tmp_path):
    launcher = tmp_path / "ubuntu"
    launcher.write_text(
        "#!/bin/sh\n"
        "if grep -qs '^functions' system/controlDict; then\n"
        "    echo '--> FOAM FATAL IO ERROR: error in IOstream \"sha1\"'; exit 1\n"
        "fi\n"
        'exec "$@"\n'
    )
    launcher.chmod(0o755)
    pins = study(0.6, fins="pin", shape="round")
    del pins["sink"]["length"]
    with pytest.raises(MissingSoftwareError, match="aborts on any function object"):
        finfoam.run(pins, tmp_path / "pins", launcher=str(launcher))
    assert not (tmp_path / "pins").exists()

    strips = study(0.6) | {"solver": {}, "mesh": {"domain": "periodic", "quality": "draft"}}
    table = finfoam.run(strips, tmp_path / "strips", launcher=str(launcher))
    assert list(table["status"]) == ["converged"]


def test_units_that_differ_in_metal_share_one_solve(tmp_path):
    metals = study(0.6) | {"solver": {}, "mesh": {"domain": "periodic", "quality": "draft"}}
    table = finfoam.run(metals | {"sweep": {"sink.conductivity": [20, 400]}}, tmp_path)
    assert table["j_cfd"].nunique() == 1 and set(table["status"]) == {"converged"}
    poor, good = table.sort_values("resistance_cfd_K_W", ascending=False)["resistance_cfd_K_W"]
    assert poor > 1.05 * good
    logs = {file.read_text() for file in tmp_path.glob("cases/*/log.*")}
    assert len(logs) == 1
