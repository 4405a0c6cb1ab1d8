"""Where the list comes from: pasted, edited in a table, or taken from My sales."""

import streamlit as st

from perish_core.pricing.listing import MOST_PRODUCTS, Listing
from perish_core.pricing.pasted import LONGEST_TEXT, read_pasted
from perish_core.quantity import InputError
from perish_core.scenario import LABELS
from perish_ui.exports.prices.words import counted
from perish_ui.runtime.binding import bound
from perish_ui.screens.prices import state
from perish_ui.screens.prices.from_sales import show_sales_button, show_sales_link
from perish_ui.screens.prices.list_table import show_list_table
from perish_ui.text import plain, without_code
from perish_ui.widgets import inputs

_PANEL = "prices-list"
_TEXT, _NEWS = "prices-pasted", "prices-paste-news"
_EXAMPLE = "Baguette, 2.60, 0.85, 420, Bread, 10%\nCroissant, 2.90, 1.15, 380, Pastries\nEspresso, 2.70, 0.50, 210"
_PROBLEMS_SHOWN = 12


def show_list_form() -> None:
    listing, own = state.current().listing, state.own_list()
    panel = st.expander("Type, paste or edit your list", icon=":material/edit:", key=_PANEL, on_change="rerun")
    show_sales_button()
    if own and own.items != listing.items:
        st.button("Back to my own list", icon=":material/undo:", on_click=state.load, args=(own,))
    if not panel.open:
        st.session_state.pop(_NEWS, None)
        return
    with panel:
        _show_paste_box()
        show_sales_link()
        st.markdown(f"#### Or edit this list of {counted(len(listing.items), 'product')}", anchors=False)
        show_list_table()
        with st.container(horizontal=True, key="prices-labels"):
            inputs.quantity_input("prices-name", LABELS["name"], listing.name, listing.units, _rename)
            inputs.currency_input("prices-currency", listing.currency, lambda sign: state.edit_listing(currency=sign))


def _rename(name: str) -> None:
    printable = "".join(letter if letter.isprintable() else " " for letter in name)
    state.edit_listing(name=" ".join(printable.split())[: LABELS["name"].max_length] or Listing.name)


def _show_paste_box() -> None:
    session = st.session_state
    st.text_area(
        "One product a line: name, price, cost and sold a week, and if you like category, waste and tax",
        placeholder=_EXAMPLE,
        help="Rows from a spreadsheet work too, and a header may name the columns in any order.",
        height=150,
        max_chars=None,
        **bound("prices-paste", session.get(_TEXT, ""), lambda text: session.update({_TEXT: text[: LONGEST_TEXT + 1]})),
    )
    st.button("Use this list", type="primary", on_click=_use_pasted)
    with st.container():
        problems, notes = session.get(_NEWS, ((), ()))
        if problems:
            more = [f"… and {len(problems) - _PROBLEMS_SHOWN:,} more."] * (len(problems) > _PROBLEMS_SHOWN)
            st.warning("\n\n".join(map(plain, [*problems[:_PROBLEMS_SHOWN], *more])), icon=":material/warning:")
        for note in notes:
            st.info(plain(note))


def _use_pasted() -> None:
    session, before = st.session_state, state.current().listing
    try:
        pasted = read_pasted(session.get("prices-paste", ""), MOST_PRODUCTS)
    except InputError as error:
        session[_NEWS] = [without_code(error)], ()
        return
    if not pasted.items:
        session[_NEWS] = ["No product could be read, so the list is as it was.", *pasted.problems], ()
        return
    state.load(Listing(pasted.items, currency=pasted.currency or before.currency, shoppers=before.shoppers))
    lead = f"The list now has {counted(len(pasted.items), 'product')}. To add these, mend them and press again:"
    session[_NEWS] = [lead, *pasted.problems] if pasted.problems else (), pasted.notes
    session[_PANEL] = bool(pasted.problems or pasted.notes)
