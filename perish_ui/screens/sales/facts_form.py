"""What a sales file does not say: boxes for the whole range or for one product, and a table of every product."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from perish_core.planning.facts import Facts
from perish_core.product import ASSUMED_LEAD_TIME
from perish_core.simulation.week import DAY_CHOICES
from perish_core.units import Units
from perish_ui.runtime.binding import bound
from perish_ui.screens.sales.editor import edit_products, keep_edits
from perish_ui.screens.sales.typed import Entered
from perish_ui.screens.sales.upload import Upload
from perish_ui.text import heading
from perish_ui.widgets import inputs
from perish_ui.widgets.cells import cell_text, number_column

_OF_THE_FILE = ("period_days",)  # never one product's own
_HINTS = {"lead_time": f"{ASSUMED_LEAD_TIME}; 0 if made that morning"}
_IN_THE_TABLE = ("price", "unit_cost", "shelf_life", "case_size", "supplier", "delivery_days", "lead_time", "leave_out")
_SHORT_LABELS = {"lead_time": "Days to deliver"}


def ask_for(key: str, names: Iterable[str], entered: Entered, upload: Upload) -> None:
    """Boxes for these facts, and for the currency."""
    fallback = upload.typed.fallback
    with st.container(horizontal=True, vertical_alignment="bottom", key=f"facts-{key}"):
        for name in names:
            quantity, units = Facts.parameters[name], Units(upload.currency)
            kept = fallback if name in _OF_THE_FILE else entered
            inherited = kept is not fallback and (
                fallback.get(name) or (name == "unit_cost" and fallback.get("cost_share"))
            )
            hint = "as for the range" if inherited else _HINTS.get(name, "not given")
            inputs.box_input(
                f"{key}-{name}", quantity, kept.get(name), units, partial(kept.__setitem__, name), placeholder=hint
            )
        inputs.currency_input(f"{key}-currency", upload.currency, upload.choose_currency)


def show_range_facts(upload: Upload) -> None:
    """The range's defaults, then each product's own facts. `upload.listings` must be filled."""
    fallback = upload.typed.fallback
    lacks = [name for listing in upload.listings.values() for name in listing.lacks]
    asked = [*("cost_share" if name == "unit_cost" else name for name in lacks), "lead_time"]
    asked += [name for name, value in fallback.items() if value is not None and Facts.parameters[name].is_scalar]
    st.markdown("For every product that has no figure of its own in the table:")
    ask_for("range", [name for name in Facts.parameters if name in asked], fallback, upload)
    st.pills(
        "Delivery or baking days (every open day if none is ticked)",
        list(DAY_CHOICES),
        selection_mode="multi",
        format_func=DAY_CHOICES.__getitem__,
        **bound(
            "range-delivery-days",
            list(fallback.get("delivery_days") or ()),
            partial(fallback.__setitem__, "delivery_days"),
        ),
    )
    _edit_facts(upload, [*_IN_THE_TABLE[:3], *["pack_size"] * ("pack_size" in lacks), *_IN_THE_TABLE[3:]])
    st.caption(
        "Best sellers first. Double-click a cell to change it, or paste a column from a spreadsheet. "
        "An emptied cell goes back to the file's figure, or to the one above."
    )


def _edit_facts(upload: Upload, names: list[str]) -> None:
    listings, own, key = upload.listings, upload.typed.own, f"facts-editor-{upload.typed.edition}"
    products = sorted(listings, key=lambda name: (listings[name].has_stopped, -listings[name].units))
    keep_edits(key, products, Facts.parameters, own)
    rows = [
        {name: _rounded(value) for name, value in listings[product].facts.values.items()}
        | {name: value for name, value in own.get(product, {}).items() if value is not None}
        for product in products
    ]
    cells = [[_cell(name, row[name]) for name in names] for row in rows]
    frame = pd.DataFrame(cells, index=products, columns=names)
    columns = {name: _column(name, Units(upload.currency)) for name in names}
    edit_products(
        key, frame, columns, Facts.parameters, own, "Each product's price, cost, shelf life, case and supplier, to edit"
    )


def _rounded(value: Any) -> Any:
    """A figure worked out from the sales has more digits than a price."""
    return float(f"{value:.2f}" if value >= 0.1 else f"{value:.3g}") if isinstance(value, float) else value


def _cell(name: str, value: Any) -> str | bool:
    fact = Facts.parameters[name]
    if fact.kind == "flag":
        return bool(value)
    if fact.is_scalar:
        return cell_text(fact, value)
    return ", ".join(value) if isinstance(value, tuple) else value or ""


def _column(name: str, units: Units) -> Any:
    fact = Facts.parameters[name]
    label = _SHORT_LABELS.get(name) or heading(fact, units)
    if fact.kind == "flag":
        return st.column_config.CheckboxColumn(label, help=fact.help)
    if not fact.is_scalar:
        return st.column_config.TextColumn(label, help=fact.help)
    return number_column(label, help=fact.help)
