"""Parameters, and the settings classes that declare them (see `declare`).

A job's settings class lists all that a user can give it. Both front doors make their interface
from `parameters_of` and fill the class with `read_settings`, so they cannot disagree.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields, replace
from enum import Enum, auto
from typing import Any, ClassVar, TypeVar

from .errors import InputError
from .phrases import shown
from .progress import Progress

DECLARATION = "declaration"
# The headings of a long list of advanced parameters, in their order.
TOPICS = (
    "",
    "Report",
    "Targets",
    "Layout",
    "Depth",
    "Record",
    "Cost",
    "Maps",
    "Classic schedule",
    "Text",
)


class Kind(Enum):
    """What a parameter holds. The comments give the type that a front door hands over."""

    NUMBER = auto()
    WHOLE_NUMBER = auto()
    FLAG = auto()
    CHOICE = auto()
    TEXT = auto()
    FIELD = auto()
    FIELDS = auto()  # a list of names
    FILE = auto()  # Path
    CRS = auto()  # text that the same door understands
    WELLS = auto()  # a Table, and each row's point in metres
    WELL_TABLE = auto()  # WellLayer, in its own CRS
    SHAPES = auto()  # Shapes, in metres
    TABLE = auto()  # Table
    POINT = auto()  # x and y in metres
    SELECTION = auto()  # True or False for each row of the wells
    RASTER = auto()  # a function from points in metres to values


NUMBERS = (Kind.NUMBER, Kind.WHOLE_NUMBER)


@dataclass(frozen=True)
class Bounds:
    """`least` and `most` are allowed themselves; `above` and `below` are not.

    >>> bounds = Bounds(above=0, most=1)
    >>> str(bounds), 0 in bounds, 1 in bounds
    ('above 0 and no more than 1', False, True)
    """

    least: float = -math.inf
    above: float = -math.inf
    most: float = math.inf
    below: float = math.inf

    def __contains__(self, number: float) -> bool:
        return self.least <= number <= self.most and self.above < number < self.below

    def __str__(self) -> str:
        if math.isfinite(self.least) and math.isfinite(self.most):
            return f"from {self.least:,.10g} to {self.most:,.10g}"
        words = ("no less than", "above", "no more than", "below")
        limits = zip(words, (self.least, self.above, self.most, self.below))
        return " and ".join(f"{word} {at:,.10g}" for word, at in limits if math.isfinite(at))


@dataclass(frozen=True)
class Parameter:
    """One thing that a user can give.

    `name` is the Python keyword. QGIS has it in capitals, or INPUT for the job's main input.
    `layer` names the parameter that a field belongs to. `parse` turns text into the setting.
    The box of a number with a default can be emptied only if it `may_be_cleared`.
    `file_types` is what a file's chooser offers first, as in "Text (*.txt)".
    """

    kind: Kind
    label: str
    help: str
    default: Any = None
    name: str = ""
    required: bool = False
    may_be_cleared: bool = False
    topic: str = ""
    is_main_input: bool = False
    bounds: Bounds = Bounds()
    choices: tuple[str, ...] = ()
    geometry: str = ""
    layer: str = "input"
    file_types: str = ""
    parse: Callable[[str], Any] | None = None

    @property
    def qgis_name(self) -> str:
        return "INPUT" if self.is_main_input else self.name.upper()

    @property
    def expected(self) -> str:
        """A number's rule, in words."""
        number = "a whole number" if self.kind is Kind.WHOLE_NUMBER else "a number"
        return f"{number} {self.bounds}".strip()

    def setting(self, given: Any) -> Any:
        """Turn what a front door read (None for nothing) into the value of the setting."""
        value = self.default if given is None else given
        if self.kind in (Kind.TEXT, Kind.FIELD, Kind.CRS):
            return (self.parse or str)(value or "")
        if self.kind in NUMBERS and value is not None:
            return int(value) if self.kind is Kind.WHOLE_NUMBER else float(value)
        return value

    def check(self, value: Any) -> None:
        """Refuse a value that is missing, out of bounds or not among the choices."""
        if value is None:
            if self.required:
                self._refuse("is not given", "This run cannot do without it.")
        elif self.kind is Kind.CHOICE and value not in self.choices:
            self._refuse(f"is {shown(value)}", f"Use one of: {', '.join(self.choices)}.")
        elif self.kind in NUMBERS and not self._allows(value):
            stated = f"{value:,.10g}" if isinstance(value, (int, float)) else shown(value)
            self._refuse(f"is {stated}", f"Give {self.expected}.")

    def _allows(self, value: Any) -> bool:
        try:
            return value in self.bounds and (self.kind is Kind.NUMBER or value == int(value))
        except (TypeError, ValueError):
            return False

    def _refuse(self, fault: str, remedy: str) -> None:
        raise InputError(f"'{self.label}' ({self.qgis_name}) {fault}.", remedy)


@dataclass(frozen=True)
class SettingsPart:
    """A settings class inside another, with those of its members that are offered there.

    An `optional` part is None unless its first member is given. `finish` turns the filled class
    into the value of the setting.
    """

    settings: type[Settings]
    members: dict[str, Parameter | SettingsPart]
    optional: bool = False
    finish: Callable[[Any, Progress], Any] | None = None


@dataclass(frozen=True)
class Settings:
    """A frozen dataclass whose fields come from `declare`. It checks them when it is made.

    A subclass checks how its fields go together in `__post_init__`, after calling this one's.
    A job's class names in `first_view` the parameters that its dialog opens with, in order.
    """

    first_view: ClassVar[tuple[str, ...]] = ()
    topic: ClassVar[str] = ""

    def __post_init__(self) -> None:
        for attribute, member in members_of(type(self)).items():
            if isinstance(member, Parameter):
                member.check(getattr(self, attribute))


Filled = TypeVar("Filled", bound=Settings)


def members_of(settings: type[Settings]) -> dict[str, Parameter | SettingsPart]:
    """The declared fields of a class, by attribute."""
    declared = (each for each in fields(settings) if DECLARATION in each.metadata)
    return {each.name: named(each.metadata[DECLARATION], each.name) for each in declared}


def named(member: Parameter | SettingsPart, attribute: str) -> Parameter | SettingsPart:
    """A parameter is named after its attribute, unless it says otherwise."""
    return (
        member
        if isinstance(member, SettingsPart) or member.name
        else replace(member, name=attribute)
    )


def parameters_of(settings: type[Settings]) -> dict[str, Parameter]:
    """All of a job's parameters by name: its first view, and then the rest by topic."""
    found: dict[str, Parameter] = {}
    for parameter in _flattened(SettingsPart(settings, members_of(settings)), ""):
        found.setdefault(parameter.name, parameter)
    first = [replace(found.pop(name), topic="") for name in settings.first_view]
    rest = sorted(found.values(), key=lambda parameter: TOPICS.index(parameter.topic))
    return {parameter.name: parameter for parameter in [*first, *rest]}


def read_settings(
    settings: type[Filled], read: Callable[[Parameter], Any], progress: Progress
) -> Filled:
    """Fill a settings class. `read` is a front door's: it gives a value, or None for none.

    Layers are read in the order of their declaration, and the first sets the metres.
    """
    parameters, given = parameters_of(settings), {}

    def value_of(name: str) -> Any:
        if name not in given:
            given[name] = read(parameters[name])
            parameters[name].check(given[name])
        return given[name]

    # A wrong number is refused before any layer is loaded.
    for parameter in parameters.values():
        if parameter.kind in (*NUMBERS, Kind.CHOICE):
            value_of(parameter.name)
    with progress.leading_first():
        return _filled(SettingsPart(settings, members_of(settings)), value_of, progress)


def _flattened(part: SettingsPart, topic: str) -> Iterator[Parameter]:
    topic = part.settings.topic or topic
    for member in part.members.values():
        if isinstance(member, SettingsPart):
            yield from _flattened(member, topic)
        else:
            required = member.required and not part.optional
            yield replace(member, topic=member.topic or topic, required=required)


def _filled(part: SettingsPart, value_of: Callable[[str], Any], progress: Progress) -> Any:
    own = [member for member in part.members.values() if isinstance(member, Parameter)]
    if part.optional and value_of(own[0].name) is None:
        for unused in (each for each in own if value_of(each.name) not in (None, each.default)):
            progress.notice(f"'{unused.label}' has no effect without '{own[0].label}'.")
        return None
    values = {
        attribute: _filled(member, value_of, progress)
        if isinstance(member, SettingsPart)
        else member.setting(value_of(member.name))
        for attribute, member in part.members.items()
    }
    filled = part.settings(**values)
    return part.finish(filled, progress) if part.finish else filled
