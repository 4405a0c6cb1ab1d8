"""Why a product gets no plan, order or replay."""

import datetime as dt
from enum import StrEnum
from typing import NamedTuple

from perish_core.quantity import InputError


class Why(StrEnum):
    LEFT_OUT = "left_out"
    STOPPED = "stopped"
    NO_SALES = "no_sales"
    LACKS_FACTS = "lacks_facts"
    BELOW_COST = "below_cost"
    TOO_SLOW = "too_slow"
    NO_DELIVERY = "no_delivery"
    TOO_NEW = "too_new"
    NOT_ON_SALE = "not_on_sale"
    INVALID = "invalid"
    UNFINISHED = "unfinished"


class Reason(NamedTuple):
    code: Why
    lacks: tuple[str, ...] = ()  # the facts that would settle it
    last_sold: dt.date | None = None  # of a product that has stopped
    message: str = ""  # of the error, for figures that are not valid or work that did not finish


class PassedOverError(InputError):
    """A product cannot be planned."""

    def __init__(self, reason: Reason) -> None:
        super().__init__(f"It cannot be planned ({reason.code}).", *reason.lacks)
        self.reason = reason


def reason_for(error: InputError) -> Reason:
    return error.reason if isinstance(error, PassedOverError) else Reason(Why.INVALID, message=str(error))
