"""A printable report in one HTML file, which needs no network."""

from pathlib import Path
from typing import Any

from perish_core.story import DataTable, Exhibit
from perish_core.units import Units
from perish_ui.charts.style import PLOTLY_SCRIPT
from perish_ui.exports.document import Document, Picture, figure_of
from perish_ui.exports.qr import qr_svg
from perish_ui.tables import cell_texts
from perish_ui.text import heading


def report_html(document: Document) -> str:
    import jinja2

    environment = jinja2.Environment(loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True)
    return environment.get_template("report.html").render(
        document=document,
        notes=[document.units.text(note) for note in document.notes],
        exhibits=[_exhibit(exhibit, document.units) for exhibit in document.exhibits],
        qr_code=qr_svg(document.link),
        plotly=PLOTLY_SCRIPT.read_text(encoding="utf-8"),
    )


def _exhibit(exhibit: Exhibit | Picture, units: Units) -> dict[str, Any]:
    words = {"title": units.text(exhibit.title), "caption": units.text(exhibit.caption)}
    if isinstance(exhibit, DataTable):
        columns = [heading(column, units) for column in exhibit.columns]
        is_words = all(isinstance(row[-1], str) for row in exhibit.rows)
        return words | {"columns": columns, "rows": cell_texts(exhibit, units), "is_words": is_words}
    return words | {"figure": figure_of(exhibit, units)}
