"""Lists, counts and quotations, as messages word them."""

from __future__ import annotations

from collections.abc import Callable, Iterable


def name_some(names: Iterable[object], most: int = 8) -> str:
    """List names for a message.

    >>> name_some(["A", "B", "C"], most=2)
    'A, B and 1 more'
    """
    listed = [str(name) for name in names]
    rest = f" and {len(listed) - most:,} more" if len(listed) > most else ""
    return ", ".join(listed[:most]) + rest


def counted(count: int, noun: str) -> str:
    """Count things for a message.

    >>> counted(1, "well"), counted(1200, "well")
    ('1 well', '1,200 wells')
    """
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def first_free_name(name: str, is_taken: Callable[[str], bool]) -> str:
    """
    >>> first_free_name("Run", {"Run", "Run (2)"}.__contains__), first_free_name("Run", str.islower)
    ('Run (3)', 'Run')
    """
    free, number = name, 1
    while is_taken(free):
        number += 1
        free = f"{name} ({number})"
    return free


def shown(cell: object) -> str:
    """Quote a cell for a message."""
    text = " ".join(str(cell).split())
    return f"'{text if len(text) <= 60 else text[:57] + '...'}'"
