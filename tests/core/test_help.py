import inspect

import pytest

from perish_core import MODELS, Product


@pytest.mark.parametrize("cls", [*MODELS.values(), Product])
def test_help_opens_with_a_signature_of_plain_names_and_defaults(cls):
    signature = inspect.signature(cls)
    assert list(signature.parameters) == list(cls.parameters)
    assert "Quantity(" not in str(signature)
    assert cls(**{name: entry.default for name, entry in signature.parameters.items()}) == cls()
