"""A `Sheet` as light HTML for the printer: no script and no chart, with table headers repeated on every page."""

from pathlib import Path
from typing import Any

from perish_core.story import WRITE_IN, DataTable, Sheet
from perish_core.units import Units
from perish_ui.exports.qr import qr_svg
from perish_ui.tables import cell_texts, cells
from perish_ui.text import heading


def sheet_html(sheet: Sheet, units: Units, link: str = "") -> str:
    """A whole HTML page, with all text escaped. A `link` is printed as a QR code, unless it is too long for one."""
    import jinja2

    environment = jinja2.Environment(loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True)
    return environment.get_template("printable.html").render(
        sheet=sheet,
        notes=[units.text(note) for note in sheet.notes],
        tables=[_table(table, units) for table in sheet.tables],
        qr_code=qr_svg(link) if link else None,
        write_in=WRITE_IN,
    )


def _table(table: DataTable, units: Units) -> dict[str, Any]:
    amounts = cells(table)
    return {
        "title": units.text(table.title),
        "caption": units.text(table.caption),
        "columns": [heading(column, units) for column in table.columns],
        "is_text": [all(isinstance(row[k].value, str | None) for row in amounts) for k in range(len(table.columns))],
        "rows": cell_texts(table, units),
    }
