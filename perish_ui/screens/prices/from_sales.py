"""My prices and My sales: the list and an offer's forecast come from there, and what is decided goes back."""

import datetime as dt
from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from perish_core.planning.events import Offer
from perish_core.planning.offer_forecast import forecast_offer
from perish_core.planning.shop_listing import listing_of
from perish_core.pricing.appraisal import Appraisal, involved
from perish_core.pricing.illustration import BAKERY_CAFE
from perish_core.pricing.listing import MOST_PRODUCTS, Listing
from perish_core.pricing.offer import DAYS, OfferPlan
from perish_core.pricing.outlook import Outlook
from perish_core.pricing.trial import Trial
from perish_ui.exports.prices.words import counted, some_of
from perish_ui.runtime.binding import bound_afresh
from perish_ui.screens.prices import state
from perish_ui.screens.prices.entry import FROM_SALES
from perish_ui.screens.sales.hand_over import ONE_CATEGORY, go_to_orders, open_sales, take_new_prices, take_offer
from perish_ui.shell import page_file
from perish_ui.text import plain

_TAKEN, _FORECAST, _SENT = "prices-taken", "prices-forecast", "prices-sent"


def show_sales_button() -> None:
    if (sales := open_sales()) and sales.name != state.current().listing.name:
        ask = {FROM_SALES: () if state.current().view == "offer" else "list"}
        st.button(
            "Take it from My sales", icon=":material/receipt_long:", on_click=lambda: st.session_state.update(ask)
        )


def show_sales_link() -> None:
    if not open_sales():
        st.page_link(page_file("sales"), label="Or take it from your till's export", icon=":material/receipt_long:")


def take_list_if_asked() -> None:
    """The request stays until the work is done, so that a run which is stopped loses nothing."""
    wanted = st.session_state.get(FROM_SALES)
    if wanted is not None and (sales := open_sales()):
        try:
            listing, notes = listing_of(sales.rows, sales.name, sales.currency, MOST_PRODUCTS)
        except ValueError as error:
            st.error(plain(str(error)), icon=":material/error:")
        else:
            _load(listing, sales.first_day, None if wanted == "list" else wanted)
            for note in notes[-3:]:
                st.info(plain(note))
            st.caption("Each price is what the till took for one, on average. Correct any that differs from its label.")
    st.session_state.pop(FROM_SALES, None)


def _load(listing: Listing, first_day: dt.date, on_offer: tuple[str, ...] | None) -> None:
    """The same sales again keep what was edited and tried. New costs end the trial, which they may now include."""
    before, own, taken = state.current(), state.own_list(), st.session_state.get(_TAKEN)
    st.session_state[_TAKEN] = listing
    if not taken or _costs(taken) != _costs(listing):
        state.edit(trial=Trial())
    if own and taken and own.name == taken.name == listing.name:
        listing = own.renewed(taken, listing)
    state.load(listing)
    names = [item.name for item in listing.items]
    products = tuple(name for name in on_offer or () if name in names) or (names[0],)
    plan = OfferPlan(products, first_day, first_day + dt.timedelta(days=6))
    if before.offer and before.offer.products == products and before.listing.name == listing.name:
        plan = before.offer
    # In the link, so that a reload keeps the day even before the sales are opened again.
    chosen = before.first_day if before.listing.name == listing.name else None
    day = max(chosen or first_day, first_day)
    state.edit(view="list" if on_offer is None else "offer", offer=plan, first_day=day)


def _costs(listing: Listing) -> dict[str, float]:
    return {item.name: item.unit_cost for item in listing.items}


def treat_as_one_category() -> None:
    """For a list with none. The sales that it came from are told too, so that the forecast learns the switching."""
    listing, sales = state.current().listing, open_sales()
    state.edit_listing(items=tuple(replace(item, category=ONE_CATEGORY) for item in listing.items))
    if sales and sales.name == listing.name:
        sales.upload.typed.fallback["category"] = ONE_CATEGORY
        st.session_state[FROM_SALES] = state.offer().products


def with_forecast(listing: Listing, plan: OfferPlan) -> OfferPlan:
    """The plan with the open sales' forecast, if the list is the visitor's own. Raises InputError for bad terms."""
    own, sales = state.own_list(), open_sales()
    if not (sales and own and own.items == listing.items and sales.history.period_days):
        return plan
    plan.check(listing)
    demand, one_price = sales.demand, plan.price if plan.deal == "price" and len(plan.products) > 1 else None
    asked = demand, involved(listing, plan), plan.products, plan.start, plan.end, plan.advertised, one_price
    if st.session_state.get(_FORECAST, (None,))[0] != asked:
        with st.spinner("Forecasting from your sales…"):
            st.session_state[_FORECAST] = asked, forecast_offer(demand, sales.first_day, listing, plan)
    return replace(plan, forecast=st.session_state[_FORECAST][1])


def show_sending_prices(outlook: Outlook) -> None:
    if outlook.listing.items == BAKERY_CAFE.items or not (outlook.prices_change or outlook.costs_change):
        return
    sales, rows = open_sales(), zip(outlook.listing.items, outlook.tried.rows, strict=True)
    day = state.current().first_day or (sales.first_day if sales else dt.date.today() + dt.timedelta(1))
    prices = {row.name: row.price for row in outlook.tried.rows if row.price != row.old_price}
    known = [row for item, row in rows if not item.cost_assumed or item.name in outlook.trial.typed_costs]
    in_orders = {item.name: item.unit_cost for item in st.session_state.get(_TAKEN, Listing(())).items}
    costs = {row.name: round(row.unit_cost, 4) for row in known if row.unit_cost != in_orders.get(row.name)}

    def send() -> list[str]:
        return take_new_prices(prices, day, costs)

    if not (prices or costs):
        return
    with st.container(horizontal=True, vertical_alignment="bottom", key="prices-sending"):
        widget = bound_afresh("prices-day", day, lambda chosen: state.edit(first_day=chosen))
        st.date_input("New prices from", day, *DAYS, format="YYYY-MM-DD", width=150, **widget)
        done = f"Your orders now count {counted(len(prices), 'new price')} from {day}"
        done += f", and {counted(len(costs), 'new cost')}." if costs else "."
        _show_sending("Count them in my orders", (prices, costs, day), send, done)


def show_sending_offer(appraisal: Appraisal) -> None:
    plan = appraisal.plan
    sizes = {item.name: item.case_size for item in appraisal.listing.items if item.case_size > 1}

    def send() -> list[str]:
        price, discount = (plan.price, None) if plan.deal == "price" else (None, round(appraisal.cut, 6))
        return take_offer(
            Offer(plan.products, plan.start, plan.end, price, discount, plan.advertised, plan.funding), sizes
        )

    if appraisal.listing.items != BAKERY_CAFE.items:
        with st.container(horizontal=True, vertical_alignment="center", key="prices-sending"):
            done = "The offer is in your shop file, and your orders allow for it."
            _show_sending("Put it in my orders", (replace(plan, forecast={}), sizes), send, done)


def _show_sending(label: str, what: object, send: Callable[[], list[str]], done: str) -> None:
    sent, strays = st.session_state.get(_SENT, (None, []))
    if sent != what:
        st.button(
            label,
            type="primary",
            icon=":material/receipt_long:",
            on_click=lambda: st.session_state.update({_SENT: (what, send())}),
        )
        return
    if st.button("Open the order sheet", type="primary", icon=":material/arrow_forward:"):
        go_to_orders()
    if strays:
        st.warning(plain(f"Your sales do not have {some_of(strays)}. Any others are counted in your orders."))
    else:
        st.success(plain(done + (not open_sales()) * " Add your till's export on My sales to get them."))
