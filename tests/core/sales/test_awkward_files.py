"""Each synthetic file in `files/` gives its known figures."""

import json
from pathlib import Path

import pytest

from perish_core.sales import AmbiguityError, fit_product, read_files

FOLDER = Path(__file__).parent / "files"
CASES = json.loads((FOLDER / "expected.json").read_text("utf-8"))
ANSWERS = {"group-number-as-units.csv": {"units": "Umsatz"}, "bundle-size-as-units.csv": {"units": "MOVE"}}


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_the_file_gives_its_figures(case):
    files, choices = [(case["file"], (FOLDER / case["file"]).read_bytes())], ANSWERS.get(case["file"], {})
    if choices:
        with pytest.raises(AmbiguityError) as raised:
            read_files(files)
        assert choices in raised.value.answers.values()
    history = read_files(files, choices)
    fit = fit_product(history.product(case["product"]))
    for figure in {"total_units", "periods", "mean_price"} & set(case):
        assert getattr(fit, figure) == pytest.approx(case[figure], abs=1e-4)
    assert not set(case.get("absent", ())) & set(history.products)
    assert not case.get("no_price") or fit.mean_price is None
    assert case.get("note_names", "") in " ".join(history.notes)
    assert fit.discontinued != case.get("orders", True)
