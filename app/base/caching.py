"""A cache whose entries are freed along with their keys."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

Owner = TypeVar("Owner")
Result = TypeVar("Result")


def kept_with_argument(make: Callable[[Owner], Result]) -> Callable[[Owner], Result]:
    """Make the result once for each argument, and free it when the argument is freed."""
    results: WeakKeyDictionary[Owner, Result] = WeakKeyDictionary()

    @wraps(make)
    def get(owner: Owner) -> Result:
        if owner not in results:
            results[owner] = make(owner)
        return results[owner]

    return get
