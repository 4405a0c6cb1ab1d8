"""The tools of My prices: share, download, pin and print."""

from dataclasses import replace
from functools import partial
from itertools import count

import streamlit as st

from perish_core.pricing.appraisal import Appraisal
from perish_core.pricing.outlook import Outlook
from perish_core.pricing.scenario import Pricing
from perish_core.pricing.trial import SETTINGS
from perish_core.sharing.links import MAX_COMPARED
from perish_core.sharing.price_links import pricing_query
from perish_core.sharing.query import MAX_LINK_LENGTH, to_link
from perish_ui.exports.document import file_name
from perish_ui.exports.prices import documents, exhibits, offer
from perish_ui.exports.printable import sheet_html
from perish_ui.exports.report import report_html
from perish_ui.exports.sheets import XLSX, table_csv, workbook
from perish_ui.runtime import address
from perish_ui.screens.prices import state
from perish_ui.screens.prices.tabs import PINNED, TABS
from perish_ui.widgets.printing import print_button
from perish_ui.widgets.toolbar import download, download_buttons, share_tool, tool

_SHOWS_COSTS = "This link shows your costs and sales to anyone who has it."


def _share(pricing: Pricing) -> str:
    link = to_link("prices", pricing_query(pricing), address.site())
    too_long = " It is also too long to open: shorten the names, or remove pinned lists." * (
        len(link) > MAX_LINK_LENGTH
    )
    share_tool(link, _SHOWS_COSTS + too_long)
    return link


def show_trial_tools(pricing: Pricing, outlook: Outlook) -> None:
    link, units = _share(pricing), pricing.listing.units

    def files() -> None:
        name, document = (
            f"prices {pricing.listing.name}",
            partial(documents.prices_document, outlook, link, pricing.pins),
        )
        download("Report (HTML)", lambda: report_html(document()), file_name(name, "html"), "text/html")
        download("New prices (Excel)", lambda: workbook(document(for_workbook=True)), file_name(name, "xlsx"), XLSX)
        download(
            "New prices (CSV)",
            lambda: table_csv(exhibits.rows_table(outlook), units),
            file_name(name, "csv"),
            "text/csv",
        )
        for_staff = file_name(f"list {pricing.listing.name}", "html")
        download(
            "List to print (HTML)", lambda: sheet_html(documents.printed_list(outlook), units), for_staff, "text/html"
        )
        st.caption("Only the list to print leaves out your costs.")

    tool("Download", "download", files)
    tool("Compare", "push_pin", partial(_show_pinning, pricing))
    print_button("prices", "Print", partial(documents.printed_list, outlook), units)


def show_offer_tools(pricing: Pricing, appraisal: Appraisal | None) -> None:
    link = _share(pricing)
    if appraisal:
        tool("Download", "download", partial(download_buttons, "offer", partial(offer.offer_document, appraisal, link)))
        print_button("offer", "Print", partial(offer.printed_offer, appraisal), pricing.listing.units)


def _show_pinning(pricing: Pricing) -> None:
    taken = {pin.name for pin in pricing.pins}
    placeholder = next(name for number in count(len(taken) + 1) if (name := f"List {number}") not in taken)

    def pin() -> None:
        name, now = " ".join(st.session_state["pin-name"].split()) or placeholder, state.current()
        others = [each for each in now.pins if each.name != name]
        state.edit(pins=(*others, replace(now.trial, name=name))[:MAX_COMPARED])
        st.session_state[TABS] = PINNED

    is_full = len(pricing.pins) >= MAX_COMPARED
    with st.form("pin", border=False, clear_on_submit=True):
        st.text_input("Name this list", key="pin-name", max_chars=SETTINGS["name"].max_length, placeholder=placeholder)
        st.form_submit_button("Pin it", on_click=pin, type="primary", disabled=is_full)
    where = f"{len(pricing.pins)} pinned. They stand side by side under the pictures, in “{PINNED}”."
    st.caption(where + " That is the most." * is_full if pricing.pins else "Pin, change something, and compare.")
