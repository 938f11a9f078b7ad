"""The pictures of a page as files beside it."""

import pytest
from PIL import Image

from finfoam.core import InputError
from finfoam.reporting import page
from finfoam.reporting.blocks import Figure, Section
from finfoam.solving.folder import claim

ALL_KINDS = page.PICTURE_KINDS


def publish(out, *names):
    blocks = [Figure(lambda canvas: canvas.subplots(), size=(2, 1), name=name) for name in names]
    with claim(out, writes=["report.html"], command="run") as folder, folder.writing() as stage:
        page.write_page(stage / "report.html", title="", sections=[Section("Heat path", blocks)])
    return {path.name for path in (out / "pictures").iterdir()}


def test_every_picture_gets_a_file_of_its_own(tmp_path, monkeypatch):
    monkeypatch.setattr(page, "PICTURE_KINDS", ALL_KINDS)  # the other tests draw no PNG
    stems = ("a", "A_2", "heat-path", "heat-path_2", "up")
    files = publish(tmp_path, "a", "A", "", "", "../up")
    assert files == {f"{stem}.{kind}" for stem in stems for kind in ("png", "svg")}
    with Image.open(tmp_path / "pictures" / "a.png") as image:
        assert image.size == (300, 150)


def test_pictures_go_with_their_report_but_the_users_own_stay(tmp_path):
    publish(tmp_path, "old", "kept")
    (tmp_path / "pictures" / "mine.svg").write_text("mine")
    assert publish(tmp_path, "kept", "new") == {"kept.svg", "new.svg", "mine.svg"}
    with claim(tmp_path, writes=(), command="run") as folder:
        folder.withdraw("report.html")
    assert [path.name for path in (tmp_path / "pictures").iterdir()] == ["mine.svg"]


def test_an_edited_picture_is_neither_replaced_nor_deleted(tmp_path):
    publish(tmp_path, "old")
    (tmp_path / "pictures" / "old.svg").write_text("annotated")
    with pytest.raises(InputError, match=r"pictures/old\.svg.*--force"):
        publish(tmp_path, "new")
    assert (tmp_path / "pictures" / "old.svg").read_text() == "annotated"
