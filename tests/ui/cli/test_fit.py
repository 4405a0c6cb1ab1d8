import argparse
import json
import shlex
import subprocess
import sys

import pytest

from perish_core.sales.sample import sample_file
from perish_ui.cli import fit


@pytest.fixture
def command(tmp_path, capsys):
    def run(content, *flags):
        path = tmp_path / "sales.csv"
        if content is not None:
            path.write_bytes(content)
        parser = argparse.ArgumentParser()
        fit.add_arguments(parser)
        fit.run(parser.parse_args([str(path), *flags]))
        return capsys.readouterr()

    return run


def test_json_has_the_promised_fields_and_notes_go_to_stderr_too(command):
    printed = command(b"Item,Qty,Price\nBun,1,2\nBun,3,2\nTotal,4,\n", "--json")
    (bun,) = json.loads(printed.out)
    assert printed.err == "Left out 1 row (row 4): a total of other rows.\n"
    assert printed.err.strip() in bun.pop("warnings")
    assert bun == {
        "product": "Bun",
        "periods": 2,
        "total_units": 4,
        "mean_price": 2,
        "elasticity": None,
        "elasticity_low": None,
        "elasticity_high": None,
        "reliable": False,
    }


def test_the_report_lists_every_product_and_its_doubts(command):
    report = command(sample_file()).out
    assert [line.split()[-1] for line in report.splitlines()[1:7]] == ["yes", "no", "yes", "yes", "yes", "yes"]
    assert "only one price" in report
    assert report.count("not an experiment") == 1


def test_one_product_gets_its_details(command):
    report = command(sample_file(), "--product", "sourdough  LOAF").out
    assert "Sourdough loaf" in report
    assert "weekday average" in report
    assert "croissant" not in report


@pytest.mark.parametrize(
    ("content", "flags", "price"),
    [
        (b"Date,Qty,Price\n03/04/2026,1,2\n", "--date-order mdy", 2),
        (b"Qty,List price,Till price\n1,3,2\n", '--price-column "Till price"', 2),
        (b"Qty;Price\n1;2.500\n", "--decimal comma", 2500),
        (b"Sales,Price\n7.3,2\n", "--revenue-column Sales", 2),
        ("Item,Qty,Price\n牛奶,1,2\n".encode("gbk"), "--encoding gb18030", 2),
    ],
)
def test_an_ambiguity_names_the_flag_that_settles_it(command, content, flags, price):
    with pytest.raises(ValueError, match=flags):
        command(content)
    assert json.loads(command(content, "--json", *shlex.split(flags)).out)[0]["mean_price"] == price


@pytest.mark.parametrize("flags", ["--product-column a b", "--product-column a --product-column b"])
def test_a_product_of_several_columns(command, flags):
    printed = command(b"a,b,Qty\nBun,North,1\nBun,South,2\n", "--json", "--product", "south bun", *flags.split())
    assert [(entry["product"], entry["total_units"]) for entry in json.loads(printed.out)] == [("Bun, South", 2)]


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        (None, [], "Cannot read .*no such file"),
        (b"Item,Qty\nBun,1\n", ["--product", "Tart"], 'no product "Tart"'),
        (b"Item,Qty\nBun,1\n", ["--encoding", "klingon"], "not a text encoding"),
        (b"Item,Qty\nBun,1\n", ["--date-column", "Item"], "a date that cannot be read"),
    ],
)
def test_bad_input(command, content, flags, message):
    with pytest.raises(ValueError, match=message):
        command(content, *flags)


def test_importing_the_command_does_not_load_pandas():
    code = "import sys, perish_ui.cli.fit; print({'pandas', 'statsmodels'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_a_question_can_be_answered_with_none(command):
    content = b"Qty,List price,Till price\n1,3,2\n"
    with pytest.raises(ValueError, match="or --price-column none"):
        command(content)
    assert json.loads(command(content, "--json", "--price-column", "none").out)[0]["mean_price"] is None


def test_several_exports_are_read_together_and_described(command, tmp_path):
    (tmp_path / "later.csv").write_bytes(b"Date,Item,Qty\n2026-03-17,Bun,20\n2026-03-18,Bun,30\n")
    printed = command(
        b"Date,Item,Qty\n2026-03-16,Bun,10\n2026-03-17,Bun,20\n", str(tmp_path / "later.csv"), "--open-days", "mon-wed"
    )
    assert "Bun: about 20 a day, with no price, from 16 Mar 2026 to 18 Mar 2026." in printed.out
    assert "100%, 100%, 100%, 0%, 0%, 0%, 0%" in printed.out
