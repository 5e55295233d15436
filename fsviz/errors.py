"""The one error that users are meant to see."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """A file, table or option cannot be used. The message names the cause and the remedy."""


@contextmanager
def needing_extra(extra: str, feature: str) -> Iterator[None]:
    """Around the imports of a library that is not installed with fsviz itself."""
    try:
        yield
    except ModuleNotFoundError as error:
        raise InputError(
            f'{feature} needs {error.name}. In the checkout, run: pip install ".[{extra}]"'
        ) from None
