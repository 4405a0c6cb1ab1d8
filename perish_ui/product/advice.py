"""A product's advice in words: the headline rule, each question against today, and what was assumed."""

from collections.abc import Iterator, Sequence

import streamlit as st

from perish_core.advice import HEADLINE, Advice, Leeway, leeways, over_interval
from perish_core.model import Progress
from perish_core.product import TODAYS_SERVICE, Product
from perish_core.quantity import Quantity
from perish_core.registry import STORIES
from perish_core.result import Result
from perish_core.sharing.links import scenario_query
from perish_core.story import Amount, Chart, Table
from perish_core.units import MONEY_PER_TIME, UNITS_PER_TIME, count, percent
from perish_ui import cache
from perish_ui.exhibits import show_exhibit
from perish_ui.exports.document import Document
from perish_ui.progress import progress_bar
from perish_ui.sections.answer import show_figure, show_sentence, show_warnings
from perish_ui.shell import page_file
from perish_ui.tables import inputs_table
from perish_ui.text import heading, listed, lower_first, plain

_UNRELIABLE = "The price sensitivity is not reliable, so there is no advice on prices or stickers."

_over_interval = cache.remembered(32)(over_interval)


@cache.remembered(32)
def _leeways(advice: Advice, *, progress: Progress | None = None) -> list[Leeway]:
    return leeways(advice, progress)


def _sentence(advice: Advice, result: Result) -> str:
    return STORIES[advice.model.name].advice(advice.model, result, advice.product.units)


def show_headline(advice: Advice) -> None:
    model, best, today, units = advice.model, advice.best, advice.practice.today, advice.product.units
    show_sentence(advice.product.name, _sentence(advice, best))
    with st.container(horizontal=True, key="figures"):
        show_figure(model.profit_quantity, best.profit, today.profit if today else None, units)
        for name, better in (("units_sold", 0), ("units_wasted", -1), ("fill_rate", 0)):
            show_figure(model.metrics[name], best.metrics[name], today.metrics[name] if today else None, units, better)
    show_warnings([*best.warnings, *([] if advice.product.elasticity_reliable else [_UNRELIABLE])], units)
    st.caption(plain(_headline_note(advice)))
    if ends := _over_interval(advice):
        st.info(plain(_interval_note(ends)))


def _headline_note(advice: Advice) -> str:
    today = (
        "what you do today"
        if advice.product.order_level is not None
        else f"an assumed order level that serves {percent(TODAYS_SERVICE)} of demand; give yours under “Tell us more”"
    )
    return (
        "To order, count what is on the shelf and on its way, and top that up to the level: about "
        f"{count(advice.best.metrics['order_quantity'])} on an average day. Changes are against {today}."
    )


def _interval_note(ends: Sequence[Advice]) -> str:
    low, high = (f"{lower_first(_sentence(end, end.best))[:-1]} ({_change(end)})" for end in ends)
    return f"If shoppers mind price as little as your sales allow: {low}. If as much: {high}."


def _change(advice: Advice) -> str:
    gain = advice.gain or 0
    return f"{advice.product.units.money(abs(gain))} a day {'more' if gain >= 0 else 'less'} profit"


def _outcome(advice: Advice) -> str:
    if advice.gain is None or advice.waste_change is None:
        return "None to show: this is one order onto an empty shelf, to last its whole life."
    if not advice.is_worthwhile:
        return "Next to no gain: what you do today is fine."
    waste = advice.waste_change
    wasted = (
        f"{count(abs(waste))} {'more' if waste > 0 else 'fewer'} wasted" if abs(waste) >= 0.05 else "the same waste"
    )
    return f"{_change(advice)}, and {wasted}."


def _notes(advice: Advice) -> Iterator[str]:
    if advice.model.name != HEADLINE:  # the headline has said all this for itself
        yield from advice.best.warnings
        if advice.practice.today and (ends := _over_interval(advice)):
            yield _interval_note(ends)
        if advice.is_worthwhile:
            yield STORIES[advice.model.name].caveat
    if advice.is_worthwhile and advice.assumed:
        labels = listed([f"“{lower_first(Product.parameters[name].label)}”" for name in advice.assumed])
        yield f"This gain rests in part on what we assumed for {labels}."


def show_question(advice: Advice) -> None:
    name, today = advice.model.name, advice.practice.today
    if today:
        st.markdown(f"**Today:** {plain(_sentence(advice, today))}")
    st.markdown(f"**Advice:** {plain(_sentence(advice, advice.best))}")
    st.markdown(f"**Change:** {plain(_outcome(advice))}")
    if notes := list(_notes(advice)):
        st.caption(plain(advice.product.units.text(" ".join(notes))))
    if any(each in advice.product.assumptions for each in advice.assumed):
        panel = st.expander("How far off may our assumptions be?", key=f"leeway-{name}", on_change="rerun")
        if panel.open:
            with panel:
                _show_leeways(advice)
    label = f"Explore it in {STORIES[name].title}"
    query = scenario_query(advice.scenario)
    st.page_link(
        page_file(name), label=label, icon=":material/arrow_forward:", icon_position="right", query_params=query
    )


def _show_leeways(advice: Advice) -> None:
    with progress_bar("Moving each assumption in turn…") as progress:
        found = _leeways(advice, progress=progress)
    st.markdown("\n".join(f"- {_leeway_line(advice.product, leeway)}" for leeway in found))
    st.caption(
        "Each is tried from nothing to four times its size. "
        "A move of 2% in price, or of 10% in a level or a time, counts as new advice."
    )


def _leeway_line(product: Product, leeway: Leeway) -> str:
    quantity, units = Product.parameters[leeway.name], product.units

    def show(value: float) -> str:
        return units.show(value, quantity.unit)

    low, high = leeway.holds
    holds = f"the advice holds from {show(low)} to {show(high)}" if low < high else "the advice depends on it closely"
    changes = [show(value) for value in leeway.changes if value is not None]
    text = f"assumed {show(product.value(leeway.name))}: {holds}"
    text += f", and changes at {' or '.join(changes)}." if changes else "."
    if leeway.gains:
        text += f" The gain runs from {units.money(leeway.gains[0])} to {units.money(leeway.gains[1])} a day."
    return f"**{plain(quantity.label)}**, {plain(text)}"


def _assumptions_table(product: Product) -> Table:
    quantities = {name: Product.parameters[name] for name in product.assumptions}
    rows = [
        (heading(quantity, product.units), Amount(product.value(name), quantity), quantity.help)
        for name, quantity in quantities.items()
    ]
    columns = [Quantity("Input"), Quantity("Assumed"), Quantity("What it means")]
    return Table("What we had to assume", "Change any of these under “Tell us more”.", columns, rows, exact=True)


def show_assumptions(product: Product) -> None:
    if product.assumptions:
        show_exhibit("assumptions", _assumptions_table(product), product.units)


def advice_document(advices: Sequence[Advice], link: str) -> Document:
    first = advices[0]
    product = first.product
    columns = [Quantity(title) for title in ("Question", "Today", "Advice")]
    columns += [Quantity("Change in profit", MONEY_PER_TIME), Quantity("Change in waste", UNITS_PER_TIME)]
    rows = [
        (
            STORIES[advice.model.name].question,
            _sentence(advice, advice.practice.today) if advice.practice.today else None,
            " ".join([_sentence(advice, advice.best), *advice.best.warnings]),
            advice.gain,
            advice.waste_change,
        )
        for advice in advices
    ]
    given = [name for name, value in product.values.items() if value is not None and name not in ("name", "currency")]
    exhibits: list[Table | Chart] = [
        Table("Question by question", "The gains overlap: do not add them up.", columns, rows),
        cache.stock(first.model, first.best, product.units),
        inputs_table({"Value": product}, product.units, given),
        _assumptions_table(product),
    ]
    notes = [_headline_note(first), *([] if product.elasticity_reliable else [_UNRELIABLE])]
    return Document("My product", product.name, _sentence(first, first.best), notes, exhibits, product.units, link)
