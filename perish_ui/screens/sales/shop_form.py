"""The settings that the order sheet and the backtest share."""

import streamlit as st

from perish_core.planning.shop.range import Range
from perish_core.sales import SalesHistory
from perish_core.units import Units, listed
from perish_ui.screens.sales.events_form import show_events
from perish_ui.screens.sales.facts_form import show_range_facts
from perish_ui.screens.sales.upload import Upload
from perish_ui.text import plain

MOST_PRODUCTS = 1000  # a few minutes of one visitor's work
_FAULTS_SHOWN = 10
_ASKED = {"price": "the price", "unit_cost": "the cost", "shelf_life": "the shelf life", "pack_size": "the pack size"}


def show_shop_form(upload: Upload, history: SalesHistory, command: str) -> Range | None:
    """Returns the range, or None after saying what stands in the way. `command` does the same for a larger one."""
    if (count := len(history.products)) > MOST_PRODUCTS:
        st.info(f"This page takes up to {MOST_PRODUCTS:,} products. For {count:,}, use the `{command}` command.")
        return None
    with st.container():
        upload.list_products(history)
    typed = upload.typed
    with st.container():
        for sentence in typed.changes:
            st.info(plain(sentence), icon=":material/compare_arrows:")
    # Settled once, or it would shut under the visitor's hands as the last gap is filled.
    is_open = upload.kept(
        "is unfinished",
        typed,
        lambda: bool(not typed.source or typed.faults or _lacking_in_all(upload, upload.range(history))),
    )
    with st.expander("Costs, shelf lives, cases and suppliers", expanded=is_open, key="shop-facts"):
        show_range_facts(upload)
    with st.expander("Holidays, busy days, closed days, prices and offers", key="shop-events"):
        show_events(typed, history, Units(upload.currency))
    if faults := typed.faults:
        st.error("\n\n".join(map(plain, faults[:_FAULTS_SHOWN])), title="Mend this in the table above")
        return None
    whole = upload.range(history)
    if lacks := _lacking_in_all(upload, whole):
        st.info(f"The file does not say enough. Give {listed(lacks)} above, for the range or product by product.")
        return None
    return whole


def _lacking_in_all(upload: Upload, whole: Range) -> list[str]:
    """In words, what the products lack if none that still sells has all that it needs."""
    lacks = []
    for name, listing in upload.listings.items():
        facts = whole.facts(name).over(whole.shop.defaults)
        if not (listing.has_stopped or facts.leave_out):
            given = facts.values | {"unit_cost": facts.unit_cost or facts.cost_share, "tax_rate": True}
            lacks.append([fact for fact in listing.lacks if not given[fact]])
    names = dict.fromkeys(fact for each in lacks for fact in each) if all(lacks) else {}
    return [_ASKED.get(fact, "the time that one row covers") for fact in names]
