"""Frozen, validated sets of parameters, each parameter declared once. The models and the product are built on this."""

from collections.abc import Mapping
from dataclasses import replace
from difflib import get_close_matches
from inspect import Parameter, Signature
from types import NoneType, UnionType
from typing import Any, ClassVar, Literal, Self, Union, get_args, get_origin

from pydantic import BaseModel, ConfigDict, Field

from perish_core.quantity import InputError, Kind, Quantity, quoted
from perish_core.units import NUMBER, Units

_KINDS: dict[object, Kind] = {
    float: "number",
    int: "whole",
    tuple: "numbers",
    Literal: "choice",
    str: "text",
    bool: "flag",
}


def parameter(default: object, label: str, unit: str = NUMBER, **details: Any) -> Any:
    """Declare a field of a `Declared` class.

    Args:
        default: Its value when none is given.
        label: What a page calls it, in a shopkeeper's words.
        unit: One of the templates in `perish_core.units`.
        **details: Other fields of `Quantity`, such as `low`, `high`, `slider` and `help`. Its kind follows from the
            field's annotation.

    Returns:
        A pydantic field that carries the `Quantity`.
    """
    declared = Field(default=default, validate_default=True)
    declared.metadata.append(Quantity(label, unit, **details))
    return declared


def unknown_name(name: str, known: Mapping[str, object], what: str) -> InputError:
    """Return the error for a `name` that is not in `known`, with the nearest match. `what` is the noun for it."""
    close = get_close_matches(name[:60], known, n=1)
    hint = f"did you mean {close[0]}?" if close else f"choose from {', '.join(known)}."
    return InputError(f"There is no {what} called {quoted(name)}: {hint}", name)


def parse_all(quantities: Mapping[str, Quantity], values: Mapping[str, object], what: str) -> dict[str, Any]:
    """Return `values`, each converted and checked by the quantity of its name. `what` is the noun for messages.

    Raises:
        ValueError: A name is unknown, or a value is not valid.
    """
    for name in values:
        if name not in quantities:
            raise unknown_name(name, quantities, what)
    return {name: quantities[name].parse(name, value) for name, value in values.items()}


def _typed(quantity: Quantity, annotation: Any) -> Quantity:
    options = get_args(annotation) if get_origin(annotation) in (Union, UnionType) else (annotation,)
    kind = _KINDS[get_origin(options[0]) or options[0]]
    return replace(
        quantity, kind="choices" if kind == "numbers" and quantity.choices else kind, optional=NoneType in options
    )


class Declared(BaseModel):
    """A frozen, hashable set of parameters, given by keyword. Subclasses declare each field with `parameter`.

    A value may be given as text, as it is in a link.

    Attributes:
        parameters: The label, unit, help and valid range of each field, by name.

    Raises:
        ValueError: A name is unknown, or a value or a combination of values is not valid. The message names it.
    """

    model_config = ConfigDict(frozen=True, extra="forbid")

    parameters: ClassVar[Mapping[str, Quantity]]

    @classmethod
    def __pydantic_init_subclass__(cls, **kwargs: Any) -> None:
        cls.parameters = {
            name: _typed(entry, declared.annotation)
            for name, declared in cls.model_fields.items()
            for entry in declared.metadata
            if isinstance(entry, Quantity)
        }
        # Pydantic's own signature repeats every declaration, which would fill the first screens of help().
        cls.__signature__ = Signature(
            [Parameter(name, Parameter.KEYWORD_ONLY, default=field.default) for name, field in cls.model_fields.items()]
        )

    def __init__(self, /, **values: Any) -> None:
        super().__init__(**parse_all(self.parameters, values, "parameter"))
        self._check()

    @classmethod
    def defaults(cls) -> dict[str, Any]:
        """Return each parameter's default, by name."""
        return {name: cls.parameters[name].parse(name, field.default) for name, field in cls.model_fields.items()}

    @property
    def values(self) -> dict[str, Any]:
        """A new dict of every parameter's value, by name."""
        return {name: getattr(self, name) for name in self.parameters}

    def replace(self, **changes: Any) -> Self:
        """Return a copy with the parameters in `changes` replaced.

        Raises:
            ValueError: A name is unknown, or the copy would not be valid.
        """
        return type(self)(**self.values | changes)

    def _check(self) -> None:
        """Refuse impossible combinations, with `_require`. Each value is valid by itself here."""

    def _require(self, holds: bool, message: str, *names: str) -> None:
        """Raise InputError unless `holds`. In the message, {0}, {1}, … become the named parameters and values."""
        if not holds:
            for_programs, for_people = [], []
            for name in names:
                quantity, value = self.parameters[name], getattr(self, name)
                label = Units("").text(quantity.label)
                label = label[0].lower() + label[1:]
                for_programs.append(f"{label} ({name} = {quoted(value)})")
                is_number = quantity.is_scalar and value is not None
                for_people.append(f"{label} ({quantity.written(value)})" if is_number else label)
            raise InputError(message.format(*for_programs), *names, on_page=message.format(*for_people))


def applies(quantity: Quantity, values: Mapping[str, object]) -> bool:
    """Whether a parameter has any effect, given the choices in `values`. One may belong to a single demand curve."""
    return quantity.only_when is None or values[quantity.only_when[0]] in quantity.only_when[1]
