import io
import os
import subprocess
import sys

import pytest

import perish_core
from perish_ui.cli import main
from tools.driver import ROOT


def test_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"perish {perish_core.__version__}\n"


@pytest.mark.parametrize(("arguments", "status"), [(["solve", "markdown_timing", "--json"], 141), (["--help"], 0)])
def test_a_reader_that_has_gone_ends_the_command_quietly(arguments, status):
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-m", "perish_ui.cli", *arguments]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, cwd=ROOT, timeout=120)
    os.close(writing)
    assert (done.returncode, done.stderr) == (status, b"")


def printed(monkeypatch, encoding, *arguments, stream="stdout"):
    pipe = io.TextIOWrapper(io.BytesIO(), encoding)
    monkeypatch.setattr(sys, stream, pipe)
    main(arguments)
    return pipe.buffer.getvalue().decode(encoding)


@pytest.mark.parametrize(("encoding", "cost"), [("utf-8", "−€"), ("cp1252", "-€"), ("cp437", "-EUR")])
def test_costs_are_legible_in_any_encoding(monkeypatch, encoding, cost):
    text = printed(monkeypatch, encoding, "solve", "markdown_timing", "currency=€")
    assert cost in text
    assert "\\" not in text


def test_errors_are_legible_too(monkeypatch):
    assert "'-x...'" in printed(monkeypatch, "ascii", "solve", "markdown_timing", "−x…", stream="stderr")


@pytest.mark.parametrize(("name", "codes"), [("白菜", r"\u767d\u83dc"), ("菠菜", r"\u83e0\u83dc")])
def test_names_that_the_encoding_lacks_stay_apart(monkeypatch, name, codes):
    assert codes in printed(monkeypatch, "cp1252", "solve", name, stream="stderr")
