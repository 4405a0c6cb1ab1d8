"""What a sales file does not say: boxes for the whole range or for one product, and a table of every product."""

from collections.abc import Iterable
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from perish_core.planning.facts import Facts
from perish_core.planning.standing_orders import standing_text
from perish_core.product import ASSUMED_LEAD_TIME
from perish_core.simulation.week import DAY_CHOICES
from perish_core.units import Units
from perish_ui.runtime import session
from perish_ui.runtime.binding import bound
from perish_ui.screens.sales.editor import edit_products, keep_edits
from perish_ui.screens.sales.typed import FACT_CELLS, Entered
from perish_ui.screens.sales.upload import Upload
from perish_ui.text import heading
from perish_ui.widgets import inputs
from perish_ui.widgets.cells import cell_text, number_column

_OF_THE_FILE = ("period_days",)  # never one product's own
_NO_BOX = ("delivery_days", "leave_out")
_HINTS = {"lead_time": f"{ASSUMED_LEAD_TIME}; 0 if made that morning"}
_IN_THE_TABLE = ("price", "unit_cost", "shelf_life", "case_size", "supplier", "delivery_days", "lead_time", "leave_out")
_ON_REQUEST = ("category", "standing_order", "largest_order", "service_target", "tax_rate")
_SHORT_LABELS = {"lead_time": "Days to deliver", "service_target": "Serve at least (%)", "cost_share": "Cost share (%)"}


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
            keep = partial(kept.__setitem__, name)
            if quantity.is_scalar:
                inputs.box_input(f"{key}-{name}", quantity, kept.get(name), units, keep, placeholder=hint)
            else:
                st.text_input(quantity.label, **bound(f"{key}-{name}", _cell(name, kept.get(name)), keep))
        inputs.currency_input(f"{key}-currency", upload.currency, upload.choose_currency)


def ask_for_costs(key: str, upload: Upload, *, is_needed: bool) -> None:
    """The quickest way to a profit: one share for all that has no cost. Once given, it stays in view."""
    fallback = upload.typed.fallback
    if is_needed and upload.history and upload.history.price_is_ratio:
        st.info("The file gives each price only as a share of the full one. Type the full prices on the Order sheet.")
    if is_needed or fallback.get("cost_share"):
        st.markdown("What do your goods cost, where the file does not say? Each product's own goes on the Order sheet.")
        ask_for(key, ["cost_share"], fallback, upload)


def show_range_facts(upload: Upload) -> None:
    """The range's defaults, then each product's own facts. `upload.listings` must be filled."""
    fallback = upload.typed.fallback
    lacks = [name for listing in upload.listings.values() for name in listing.lacks]
    asked = [*("cost_share" if name == "unit_cost" else name for name in lacks), "lead_time", "service_target"]
    asked += [name for name, value in fallback.items() if value is not None and name not in _NO_BOX]
    st.markdown("For every product that has no figure of its own in the table:")
    ask_for("range", [name for name in Facts.parameters if name in asked], fallback, upload)
    st.pills(
        "Delivery or baking days (every open day if none is ticked)",
        list(DAY_CHOICES),
        selection_mode="multi",
        format_func=DAY_CHOICES.__getitem__,
        **bound(
            "range-delivery-days",
            [day for day in DAY_CHOICES if day in (fallback.get("delivery_days") or ())],
            partial(fallback.__setitem__, "delivery_days"),
        ),
    )
    every, widget = session.choice("every-fact", (False, True), False)
    st.toggle("More columns: category, standing order, largest order, shoppers to serve and tax", **widget)
    # A fact that a product has stays in the table, so that nothing unseen steers an order.
    in_use = {name for row in upload.typed.own.values() for name in row} | ({"pack_size"} & set(lacks))
    first, last = _ON_REQUEST if every else (), [name for name in Facts.parameters if name in in_use]
    _edit_facts(upload, [*dict.fromkeys([*first, *_IN_THE_TABLE, *last])])
    st.caption(
        "Best sellers first. Double-click a cell to change it, or paste a column from a spreadsheet. "
        "An emptied cell goes back to the file's figure, or to the one above."
    )


def _edit_facts(upload: Upload, names: list[str]) -> None:
    listings, own, key = upload.listings, upload.typed.own, f"facts-editor-{upload.typed.edition}"
    products = sorted(listings, key=lambda name: (listings[name].has_stopped, -listings[name].units))
    products += [name for name in upload.typed.opened.unfinished if name in own and name not in listings]
    keep_edits(key, products, FACT_CELLS, own)
    rows = [
        _in_file(upload, product) | {name: value for name, value in own.get(product, {}).items() if value is not None}
        for product in products
    ]
    cells = [[_cell(name, row.get(name)) for name in names] for row in rows]
    frame = pd.DataFrame(cells, index=products, columns=names)
    columns = {name: _column(name, Units(upload.currency)) for name in names}
    edit_products(
        key, frame, columns, FACT_CELLS, own, "Each product's price, cost, shelf life, case and supplier, to edit"
    )


def _in_file(upload: Upload, product: str) -> Entered:
    if product not in upload.listings or upload.history is None:
        return {}
    facts = {name: _rounded(value) for name, value in upload.listings[product].facts.values.items()}
    return facts | {"category": upload.history.categories.get(product)}


def _rounded(value: Any) -> Any:
    """A figure worked out from the sales has more digits than a price."""
    return float(f"{value:.2f}" if value >= 0.1 else f"{value:.3g}") if isinstance(value, float) else value


def _cell(name: str, value: Any) -> str | bool:
    fact = Facts.parameters[name]
    if fact.kind == "flag":
        return value is True
    if fact.is_scalar:
        return cell_text(fact, value)
    if name == "standing_order" and isinstance(value, tuple):
        return standing_text(value)
    return ", ".join(value) if isinstance(value, tuple) else value or ""


def _column(name: str, units: Units) -> Any:
    fact = Facts.parameters[name]
    label = _SHORT_LABELS.get(name) or heading(fact, units)
    if fact.kind == "flag":
        return st.column_config.CheckboxColumn(label, help=fact.help)
    if not fact.is_scalar:
        return st.column_config.TextColumn(label, help=fact.help)
    return number_column(label, help=fact.help)
