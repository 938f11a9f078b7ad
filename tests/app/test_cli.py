import subprocess
import sys

import pandas as pd
import pytest

import finfoam
from finfoam.cli import main
from finfoam.cli.options import read_study


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Runs a command in an empty folder; gives its exit status, output and errors."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("FINFOAM_TRACEBACK", raising=False)

    def call(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(arguments)
        return stop.value.code, *capsys.readouterr()

    return call


def test_help_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "finfoam", "--help"]
    shown = subprocess.run(command, capture_output=True, text=True, check=True)
    loaded = {line.split("|")[-1].strip() for line in shown.stderr.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numpy", "pandas", "pydantic", "gmsh", "pyvista", "distributed"}
    assert "optimise" in shown.stdout


def test_version(cli):
    assert cli("--version") == (0, f"finfoam {finfoam.__version__}\n", "")


@pytest.mark.usefixtures("no_pictures")
def test_init_then_estimate_with_a_changed_key(cli):
    assert cli("init")[0] == 0
    status, out, _ = cli("estimate", "study.toml", "-o", "[red]out", "--set", "sink.count=16")
    assert status == 0
    assert "offset-0.5" in out
    assert "\x1b" not in out
    assert out.endswith("Report: [red]out/report.html\n")
    twice = 2 * finfoam.estimate("study.toml")["flow_rate_m3_s"]
    assert list(pd.read_csv("[red]out/results.csv")["flow_rate_m3_s"]) == pytest.approx(twice)


@pytest.mark.usefixtures("no_pictures")
def test_set_takes_lists_and_tables(cli):
    cli("init")
    fan = 'flow.fan={max_flow="20 CFM", max_pressure="60 Pa"}'
    cli("estimate", "study.toml", "-o", "out", "--set", fan, "--set", "sweep.sink.offset=[0, 0.25]")
    table = pd.read_csv("out/results.csv")
    assert list(table["sink.offset"]) == [0, 0.25]
    thinner = 1.177 / 1.2  # air at 300 K, over that in which fans are rated
    on_the_line = thinner * 60 * (1 - table["flow_rate_m3_s"] / (20 * 0.3048**3 / 60))
    assert list(table["dp_model_Pa"]) == pytest.approx(list(on_the_line), rel=1e-3)


@pytest.mark.parametrize("example", finfoam.list_examples())
def test_each_example_loads_where_init_puts_it(cli, example):
    assert example in cli("init", "--list")[1]
    assert cli("init", example, "-o", "elsewhere")[0] == 0
    assert finfoam.load_study("elsewhere/study.toml").designs()


def test_init_keeps_an_existing_study(cli, tmp_path):
    (tmp_path / "study.toml").write_text("mine")
    assert cli("init")[0] == 2
    assert (tmp_path / "study.toml").read_text() == "mine"
    assert cli("init", "--force")[0] == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["init", "offset-vs-inlin"], 'Did you mean "offset-vs-inline"'),
        (["run", "missing.toml"], "missing.toml"),
        (["run", "study.toml", "--set", "sink.gap=2"], "unit"),
        (["run", "study.toml", "--set", "sweep.sink.gap=[2]"], "unit"),
        (["run", "study.toml", "--set", "sink.gap"], "KEY=VALUE"),
        (["run", "study.toml", "--set", "[/bold]=1"], "[/bold]"),
        (["run", "study.toml", "--quality", "best"], "draft"),
        (["run", "study.toml", "--launcher", "./absent"], "launcher"),
        (["build", "study.toml", "--openfoam", "1.7"], "v1912"),
        (["build", "study.toml", "--set", "limits.cells=1000"], "limits.cells"),
        (["estimate", "study.toml", "-o", "study.toml"], "output folder"),
        (["report", "."], "finfoam-study.json"),
        (["fit", "."], "results.json"),
    ],
)
def test_bad_input_gets_a_short_message_and_writes_nothing(cli, tmp_path, arguments, message):
    cli("init")
    status, out, err = cli(*arguments)
    assert (status, out) == (2, "")
    assert message in err
    assert len(err.splitlines()) <= 2
    assert [path.name for path in tmp_path.iterdir()] == ["study.toml"]


def test_a_fault_of_ours_has_its_own_status_and_no_traceback(cli, monkeypatch):
    monkeypatch.setattr(finfoam, "init", lambda *_, **__: 1 / 0)
    status, _, err = cli("init")
    assert status == 3
    assert "ZeroDivisionError" in err
    assert "File " not in err


def test_a_design_without_an_answer_gives_status_1_and_the_rest_are_shown(cli, tmp_path):
    cli("init")
    study = finfoam.load_study("study.toml").replace(
        {
            "flow.fluid": "water",
            "flow.velocity": 0.1,
            "sweep": {"heat.power": [100, 1e6]},
        }
    )
    (tmp_path / "water.toml").write_text(study.to_toml())
    status, out, _ = cli("estimate", "water.toml")
    assert status == 1
    assert "estimated" in out
    assert "failed" in out


def test_compare_prints_labels_as_they_are(cli, tmp_path):
    (tmp_path / "t.csv").write_text("name,a,b\n[bold]plain,10,1\nribbed,30,8\n")
    status, out, _ = cli("compare", "t.csv", "--h-column", "a", "--f-column", "b")
    assert status == 0
    assert "[bold]plain" in out
    assert "1.500" in out


def test_doctor_says_how_to_get_what_is_missing(cli):
    status, out, _ = cli("doctor", "--launcher", "./absent")
    assert status == 2
    lines = {line.split()[1]: line for line in out.splitlines() if line}
    assert lines["gmsh"].startswith("found")
    assert lines["OpenFOAM"].startswith("MISSING")
    assert "apt-get install openfoam" in lines["OpenFOAM"]
    assert "cut-down builds" in out


@pytest.mark.parametrize("out", ["notes", "notes/study.toml"])
def test_init_names_a_file_that_is_in_the_way(cli, tmp_path, out):
    (tmp_path / "notes").write_text("mine")
    status, _, errors = cli("init", "-o", out)
    assert (status, (tmp_path / "notes").read_text()) == (2, "mine")
    assert "notes is a file" in errors


def test_a_bad_size_names_its_flag(cli):
    status, _, errors = cli("compare", "table.csv", "--max-size", "big")
    assert status == 2
    assert "--max-size big" in errors


def test_a_study_may_be_named_from_the_home_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    finfoam.init("dutton-trials", "~/trials")
    assert len(finfoam.load_study("~/trials/study.toml").designs()) >= 27


@pytest.mark.parametrize("value", ["[2mm,3mm]", "[2 mm, 3 mm]", '["2 mm", "3 mm"]', "['2mm', 3mm]"])
def test_set_takes_a_list_whatever_the_shell_left_of_its_quotes(tmp_path, value):
    study = read_study(finfoam.init("plate", tmp_path), [f"sweep.sink.gap={value}"])
    assert [design.sink.gap for design in study.designs()] == pytest.approx([0.002, 0.003])


def test_set_changes_one_entry_of_an_inner_table(tmp_path):
    path = finfoam.init("optimise", tmp_path)
    before = finfoam.load_study(path).to_dict()["optimise"]
    changes = ['optimise.constraints.mass_kg={max="150 g"}', "optimise.variables.sink.count=[5, 9]"]
    after = read_study(path, changes).optimise
    assert {limit.name for limit in after.constraints} == before["constraints"].keys()
    assert [limit.value for limit in after.constraints if limit.name == "mass_kg"] == [0.15]
    assert {variable.name for variable in after.variables} == before["variables"].keys()
    assert [(v.low, v.high) for v in after.variables if v.name == "sink.count"] == [(5, 9)]


def test_an_unknown_objective_is_offered_no_column_of_the_cfd(cli):
    cli("init", "optimise")
    status, _, errors = cli("optimise", "study.toml", "--set", "optimise.minimise=nosuch")
    assert status == 2
    assert "_cfd" not in errors


def test_fit_refuses_results_that_list_nothing(cli, tmp_path):
    emptied = '{"format": 1, "results": [], "inputs": {}, "software": {}, "skipped": []}'
    (tmp_path / "results.json").write_text(emptied)
    status, _, errors = cli("fit", ".")
    assert status == 2
    assert "list no designs" in errors
