"""The manual's examples run, its links lead somewhere, and its reference is current."""

import re
import shlex
import sys
import types

import pytest
from streamlit.testing.v1 import AppTest

from perish_core.registry import STORIES
from perish_core.sales.sample import SAMPLE_NAME, sample_file
from perish_ui.cli import main
from tools import parameter_reference
from tools.driver import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)


def run_examples(page, monkeypatch):
    module = types.ModuleType("example")
    monkeypatch.setitem(sys.modules, "example", module)
    for block in blocks(page, "python"):
        exec(compile(block, page.name, "exec"), vars(module))
    return module


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "python")], ids=lambda page: page.name)
def test_python_examples_run(page, monkeypatch):
    assert [name for name in vars(run_examples(page, monkeypatch)) if not name.startswith("__")]


@pytest.mark.parametrize(
    "command",
    [
        line
        for page in PAGES
        for block in blocks(page, "sh")
        for line in block.splitlines()
        if re.match(r"perish \w", line)
    ],
)
def test_command_examples_run(command, tmp_path, monkeypatch):
    (tmp_path / SAMPLE_NAME).write_bytes(sample_file())
    monkeypatch.chdir(tmp_path)
    assert main(shlex.split(command, comments=True)[1:]) == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#\s]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_parameter_reference_is_current():
    assert parameter_reference.TARGET.read_text("utf-8") == parameter_reference.reference(), "run `make docs`"


def test_the_example_model_gets_a_whole_page(monkeypatch):
    story = run_examples(ROOT / "docs" / "developing" / "adding-a-model.md", monkeypatch).STORY
    assert story.model().solve().decision["size"] == pytest.approx(141.42, abs=0.01)
    dict.__setitem__(STORIES, story.model.name, story)  # stands in for the registry's line
    try:
        app = AppTest.from_string(
            "import example\nfrom perish_ui.screens.model import show_model_page\nshow_model_page(example.OrderSize)",
            default_timeout=60,
        )
        for key, value in {"sections": {}, "page": "order_size", "previous_page": None}.items():
            app.session_state[key] = value
        for tab in [tab.label for tab in app.run().tabs]:
            app.session_state["tabs-order_size"] = tab
            assert not app.run().exception
        assert "Order 141 at a time." in [element.value for element in app.markdown]
    finally:
        dict.__delitem__(STORIES, story.model.name)
