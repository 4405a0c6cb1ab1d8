import io
import re
from pathlib import Path

import openpyxl
import pytest

from perish_core.sharing.query import MAX_LINK_LENGTH
from perish_core.units import Units
from perish_ui.exports.document import Document
from perish_ui.exports.sheets import workbook


@pytest.mark.parametrize(("length", "cells"), [(32_767, 1), (32_768, 2), (MAX_LINK_LENGTH, 2)])
def test_a_workbook_keeps_the_whole_of_a_long_link_and_says_when_it_is_in_parts(length, cells):
    link = ("http://127.0.0.1/season_plan?v=1&times=" + ",".join(map(str, range(20_000))))[:length]
    book = openpyxl.load_workbook(io.BytesIO(workbook(Document("Title", "Subject", "Answer", [], [], Units(), link))))
    lines = [cell.value for cell in book["Summary"]["A"]]
    assert "".join(lines[-cells:]) == link
    assert ("Join the 2 cells below" in lines[-cells - 1]) == (cells == 2)


def test_the_documented_proxy_has_room_for_the_longest_link():
    guide = (Path(__file__).parents[3] / "docs" / "reference" / "hosting.md").read_text(encoding="utf-8")
    kilobytes = int(re.search(r"large_client_header_buffers \d+ (\d+)k;", guide)[1])
    assert kilobytes * 1024 >= len("GET /perish/markdown_timing? HTTP/1.1\r\n") + MAX_LINK_LENGTH
