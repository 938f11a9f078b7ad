"""Painting is most of what a report costs, so a test paints only what it looks at."""

import pytest


@pytest.fixture(scope="session", autouse=True)
def _no_png():
    """A report's PNG files are a second painting of the pictures that its page shows."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("finfoam.reporting.page.PICTURE_KINDS", ("svg",))
        yield


@pytest.fixture
def no_pictures(monkeypatch):
    """Reports have their words and tables, and each picture fails at once.

    The page says so, and thus a check that all were drawn cannot pass unawares.
    """

    def refuse(*_):
        raise RuntimeError("this test asks for no_pictures")

    monkeypatch.setattr("finfoam.reporting.blocks.Figure.files", refuse)
    monkeypatch.setattr("finfoam.reporting.blocks.Film.render", refuse)


@pytest.fixture
def no_report_page(monkeypatch):
    """For a test that is about cases and numbers."""
    monkeypatch.setattr("finfoam.commands.outputs.write_report", lambda *_, **__: None)
