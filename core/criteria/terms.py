"""A named part of the objective."""

from dataclasses import dataclass

from .base import Criterion


@dataclass(frozen=True)
class Term:
    """`criterion` is in `unit`; `weight` applies once the term is scaled (see `search.scaling`)."""

    name: str
    unit: str
    criterion: Criterion
    weight: float
