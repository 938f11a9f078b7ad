import json
import re
from pathlib import Path

import pytest

ANSWERS = Path(__file__).with_name("answers")
WARNING = re.compile(r"(?im)^.*(?:warning|deprecated).*\n.*\n.*\n.*")


@pytest.fixture
def conforms(request):
    """Checks a result against the record: its status, its numbers, and logs without a warning."""

    def check(name, result, *, laminar, status="converged", version="v1912"):
        answer = {
            "status": " ".join([result.status, *result.levels.get("status", [])[1:]]),
            "cells": result.columns.get("cells"),
            "resistance": result.columns.get("resistance_cfd_K_W"),
            "dp": result.columns.get("dp_cfd_Pa"),
        }
        if saved := request.config.getoption("answers"):
            answers = json.loads(saved.read_text()) if saved.exists() else {}
            rounded = {
                k: float(f"{v:.6g}") if isinstance(v, float) else v for k, v in answer.items()
            }
            rows = (f' "{k}": {json.dumps(v)}' for k, v in (answers | {name: rounded}).items())
            saved.write_text("{\n" + ",\n".join(rows) + "\n}\n")
        expected = json.loads((ANSWERS / f"{version}.json").read_text())[name]
        assert answer["status"] == expected["status"], result.notes
        assert set(answer["status"].split()) == {status}, result.notes
        assert answer["cells"] == expected["cells"], f"the mesh differs: record {version} anew"
        for key in ("resistance", "dp"):
            assert answer[key] == pytest.approx(expected[key], rel=0.002 if laminar else 0.01), key
        logs = list(result.folder.rglob("log.*"))
        assert logs
        assert not [found for log in logs for found in WARNING.findall(log.read_text())]

    return check
