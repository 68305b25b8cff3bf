"""Finding wells' names in running text."""

from __future__ import annotations

import re
from collections.abc import Iterable

_WORD = re.compile(r"\w+")


class NameFinder:
    """It looks up each word of a text, so its time does not grow with the number of names.

    >>> NameFinder(["FSB 7", "FSB 79"]).split("FSB 79, FSB 7 and FSB 791")
    ['', 'FSB 79', ', ', 'FSB 7', ' and FSB 791']
    """

    def __init__(self, names: Iterable[str]) -> None:
        # By first word, then by where that word starts in the name and by the name's length.
        self._names = set(names)
        shapes: dict[str, set[tuple[int, int]]] = {}
        for name in self._names:
            word = _WORD.search(name)
            if word:
                shapes.setdefault(word[0], set()).add((len(name), word.start()))
        self._shapes = {word: sorted(own, reverse=True) for word, own in shapes.items()}

    def split(self, text: str) -> list[str]:
        """Return the other text and the names in turn, so that every second piece is a name."""
        pieces, done = [], 0
        for word in _WORD.finditer(text) if self._shapes else ():
            for length, offset in self._shapes.get(word[0], ()):
                start = word.start() - offset
                name, end = text[start : start + length], start + length
                is_whole = not _WORD.fullmatch(text[end - 1 : end + 1]) or end == len(text)
                if start >= done and len(name) == length and name in self._names and is_whole:
                    pieces += [text[done:start], name]
                    done = end
                    break
        return [*pieces, text[done:]]
