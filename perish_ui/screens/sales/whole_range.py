"""Plan my range: the facts that the file lacks, then one row of advice per product."""

from functools import partial

import pandas as pd
import streamlit as st

from perish_core.planning.facts import Facts
from perish_core.planning.product_plan import Job, Planned, facts_in_file, lacking, lacks_tax_rate, plan_product
from perish_core.quantity import InputError
from perish_core.sales import SalesHistory
from perish_core.units import MONEY, SHARE, Units
from perish_ui.exports.document import file_name
from perish_ui.exports.plan_table import HOW_TO_USE, plan_document, plan_table
from perish_ui.exports.sheets import XLSX, workbook
from perish_ui.runtime import address
from perish_ui.runtime.progress import progress_bar
from perish_ui.screens.sales.facts_form import ask_for
from perish_ui.screens.sales.upload import Upload
from perish_ui.text import heading, plain, without_code
from perish_ui.widgets.exhibits import csv_button, quiet_download

MOST_PRODUCTS = 1000  # a few minutes of one visitor's work


def show_range(upload: Upload, history: SalesHistory) -> None:
    products = history.products
    if len(products) > MOST_PRODUCTS:
        st.info(
            f"This page plans up to {MOST_PRODUCTS:,} products. For {len(products):,}, use the `perish plan` command."
        )
        return
    with progress_bar("Fitting each product…") as progress:
        for done, name in enumerate(products, 1):
            upload.fit(history, name)
            progress(done / len(products))
    missing = dict.fromkeys(name for fit in upload.fits.values() for name in lacking(fit, facts_in_file(fit)))
    if any(map(lacks_tax_rate, upload.fits.values())):
        missing["tax_rate"] = None
    st.markdown("For every product that has no figure of its own in the table below:")
    ask_for(
        "range",
        [*("cost_share" if name == "unit_cost" else name for name in missing), "lead_time"],
        upload.fallback,
        upload,
    )
    _edit_facts(
        upload,
        products,
        ["price", "unit_cost", "shelf_life", *(["pack_size"] if "pack_size" in missing else []), "case_size"],
    )
    try:
        fallback = Facts(**upload.fallback)
    except InputError as error:
        st.error(plain(without_code(error)))
        return
    facts = {name: (fallback, dict(upload.own.get(name, {}))) for name in products}
    outdated = [name for name in products if upload.plans.get(name, (None,))[0] != facts[name]]
    if st.button("Plan my range", type="primary", disabled=not outdated):
        with progress_bar("Simulating each product's shelf…") as progress:
            for done, name in enumerate(outdated, 1):
                upload.plans[name] = facts[name], _plan(upload, history, name, fallback)
                progress(done / len(outdated))
        outdated = []
    if all(name in upload.plans for name in products):
        if outdated:
            st.warning(f"The figures of {len(outdated):,} products have changed. Press “Plan my range” to catch up.")
        _show_plans(upload, [upload.plans[name][1] for name in products])


def _plan(upload: Upload, history: SalesHistory, name: str, fallback: Facts) -> Planned:
    try:
        return plan_product(Job(history.product(name), Facts(**upload.own.get(name, {})), fallback))
    except InputError as error:
        return Planned(name, note=without_code(error))


def _edit_facts(upload: Upload, products: tuple[str, ...], names: list[str]) -> None:
    def keep_edits() -> None:
        for row, edits in st.session_state[key]["edited_rows"].items():
            upload.own.setdefault(products[int(row)], {}).update(edits)

    # The editor holds its edits apart from its frame, so the frame has to stay as it was while the editor lives.
    key = f"facts-editor-{id(upload.fits)}"
    if key not in st.session_state:
        rows = [facts_in_file(upload.fits[name]).values | upload.own.get(name, {}) for name in products]
        st.session_state["facts_frame"] = pd.DataFrame(rows, columns=names, dtype=float).assign(product=products)
    frame, units = st.session_state["facts_frame"], Units(upload.currency)
    columns = {
        name: st.column_config.NumberColumn(
            heading(entry, units),
            help=entry.help,
            step=1 if entry.kind == "whole" else None,
            format="%.2f" if entry.unit == MONEY and not (frame[name] < 0.1).any() else None,
        )
        for name in names
        if (entry := Facts.parameters[name])
    }
    st.data_editor(
        frame,
        column_order=["product", *names],
        column_config={"product": st.column_config.TextColumn("Product", disabled=True), **columns},
        hide_index=True,
        height="auto" if len(products) < 8 else 300,
        placeholder="",
        key=key,
        on_change=keep_edits,
        alt="Each product's price, cost and shelf life, to edit",
    )
    st.caption("Double-click a cell to change it. An emptied cell goes back to the file's figure, if it has one.")


def _show_plans(upload: Upload, plans: list[Planned]) -> None:
    units = Units(upload.currency)
    table = plan_table(plans, units, address.site())
    document = plan_document(table, upload.name, units)
    st.subheader(document.answer, anchor=False)
    titles = [heading(column, units) for column in table.columns]
    frame = pd.DataFrame(table.rows, columns=titles)
    config = {
        "Link": st.column_config.LinkColumn(display_text="Open"),
        "Product": st.column_config.TextColumn(),
    }
    for title, column in zip(titles, table.columns, strict=True):
        if column.unit or column.kind == "whole":
            frame[title] = frame[title].astype(float) * (100 if column.unit == SHARE else 1)
            config[title] = st.column_config.NumberColumn(format="%,.2f" if " per " in column.unit else "%,.0f")
    # Reasons are too long for a cell, and most are shared.
    notes = {note: number for number, note in enumerate(dict.fromkeys(plan.note for plan in plans if plan.note), 1)}
    frame["Note"] = [str(notes.get(plan.note, "")) for plan in plans]
    st.dataframe(frame, hide_index=True, column_config=config, placeholder="", alt="The plan for each product")
    for note, number in notes.items():
        st.markdown(f"**Note {number}.** {plain(note)}")
    st.caption(f"{HOW_TO_USE} Click a heading to sort.")
    with st.container(horizontal=True):
        csv_button("range", table, units)
        quiet_download(
            "range-workbook",
            "Download as a workbook",
            partial(workbook, document),
            file_name(table.title, "xlsx"),
            XLSX,
        )
