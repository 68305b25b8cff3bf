"""The state behind the what-if panel: the network on screen, its history and the work under way.

One thread calls every method, and none of them waits. `advance` collects finished work and starts
the next: a wish first, and then whatever the scenario on screen still lacks.
"""

from __future__ import annotations

import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from ..arrays import Mask
from ..design.study import Study
from ..errors import InputError
from ..progress import Progress
from .background import Work
from .counts import most_affordable, possible_counts
from .findings import Explanation, Figures, Judge, Rows
from .steady_search import adjust, meets, settle
from .wishes import Scenario, Wishes

Change = Callable[[Study, Wishes], Wishes]
# A search that a drag has overtaken is still worth showing, unless it has taken this long.
_PATIENCE_SECONDS = 0.3
# A new network waits this long to be settled before it is shown, so that the map changes once.
# It affects only when a network is shown, never which.
_SETTLING_SECONDS = 0.2


class _Request(NamedTuple):
    change: Change
    gesture: object


@dataclass
class _Task:
    work: Work[Any]
    take: Callable[[Any], None]
    request: _Request | None
    started: float


class Explorer:
    """`refusal` says why the last wish changed nothing, and `notices` what it had to relax."""

    def __init__(self, judge: Judge, kept: Mask, progress: Progress) -> None:
        """It can take long. `kept` is the result's network."""
        self.judge, self.study = judge, judge.study
        self._affordable = most_affordable(self.study, progress)
        nothing, count = np.zeros_like(kept), int(kept.sum())
        counts = possible_counts(self.study, count, self._affordable, progress)
        self.start = Scenario(Wishes(count, nothing, nothing), kept, counts, is_settled=True)
        self.scenario = self.start
        self.refusal = ""
        self.notices: list[str] = []
        self._earlier: list[Scenario] = []
        self._visited = {self.start.wishes.key: self.start}
        self._explanations: WeakKeyDictionary[Scenario, Explanation] = WeakKeyDictionary()
        self._figures: WeakKeyDictionary[Scenario, Figures] = WeakKeyDictionary()
        self._requests: list[_Request] = []
        self._last_gesture: object = None
        self._task: _Task | None = None
        self._cancelled: list[Work[Any]] = []
        self._is_halted = False
        self._settles_in_time = True
        self._show_by: float | None = None

    @property
    def is_searching(self) -> bool:
        """Whether a wish is still to be met, so that the scenario is about to be replaced."""
        return bool(self._requests or (self._task and self._task.request))

    @property
    def is_busy(self) -> bool:
        return self._task is not None or self.is_searching or self._next_follow_up() is not None

    @property
    def can_undo(self) -> bool:
        return bool(self._earlier) or self.is_searching

    def explanation(self, scenario: Scenario) -> Explanation | None:
        """None until it is worked out, like `figures`."""
        return self._explanations.get(scenario)

    def figures(self, scenario: Scenario) -> Figures | None:
        return self._figures.get(scenario)

    def rows(self, scenario: Scenario) -> Rows:
        """Its figures so far: what is lost, and then what it costs."""
        known = [each for each in (self.explanation(scenario), self.figures(scenario)) if each]
        parts = [*(each.losses for each in known), *(each.costs for each in known)]
        return {label: text for part in parts for label, text in part.items()}

    def wish(self, change: Change, gesture: object = None) -> None:
        """Wishes with the same `gesture`, such as one drag, replace each other and undo as one."""
        self._clear_messages()
        if gesture is not None and self._requests and self._requests[-1].gesture is gesture:
            self._requests.pop()
        self._requests.append(_Request(change, gesture))

    def undo(self) -> None:
        """Take back the wishes that are not met yet, or else the last step."""
        was_searching = self.is_searching
        self._interrupt()
        if self._earlier and not was_searching:
            self.scenario = self._earlier.pop()

    def reset(self) -> None:
        self._interrupt()
        if self.scenario is not self.start:
            self._earlier.append(self.scenario)
            self.scenario = self.start

    def hold(self) -> Scenario:
        """Let nothing but a new wish change the network on screen, and return it."""
        if self.is_searching or not self.scenario.is_settled:
            self._interrupt()
            self._take_settled(self.scenario.kept)
        return self.scenario

    def stop(self) -> list[Work[Any]]:
        """Cancel all work, and return that which may still be running."""
        self._interrupt()
        self._is_halted = True
        return self._cancelled

    def advance(self) -> bool:
        """Return whether there is news. If so, show it before calling again to start more work."""
        task = self._task
        if task is not None and task.work.future.done():
            self._task = self._show_by = None
            self._collect(task)
            if not self._is_worth_settling_first(task):
                return True
            self._show_by = task.started + _SETTLING_SECONDS
            self._start(partial(self._settle, self.scenario), self._take_settled)
            return False
        if self._show_by is not None and (self._requests or time.monotonic() > self._show_by):
            self._show_by = None
            return True
        if task is not None and self._is_overtaken(task):
            self._cancel_task()
        if self._task is None and self._requests:
            request = self._requests.pop(0)
            search = partial(self._search, request.change, self.scenario)
            self._start(search, partial(self._take_step, request.gesture), request)
        elif self._task is None and (follow_up := self._next_follow_up()):
            self._start(*follow_up)
        return False

    def _next_follow_up(self) -> tuple[Callable[[Progress], Any], Callable[[Any], None]] | None:
        for scenario in [] if self._is_halted else [self.scenario, self.start]:
            explanation = self.explanation(scenario)
            if explanation is None:
                explain = partial(self.judge.explain, scenario)
                return explain, partial(self._explanations.__setitem__, scenario)
            if not scenario.is_settled:
                return partial(self._settle, scenario), self._take_settled
            if scenario not in self._figures:
                weigh = partial(self.judge.weigh, scenario, explanation, scenario is self.start)
                return weigh, partial(self._figures.__setitem__, scenario)
        return None

    def _search(self, change: Change, shown: Scenario, progress: Progress) -> Scenario:
        before = shown.wishes
        wishes = change(self.study, before)
        frees = (before.pinned & ~wishes.pinned) | (before.dropped & ~wishes.dropped)
        if wishes.key == before.key:
            return shown
        if not frees.any() and meets(self.study, wishes, shown.kept):
            kept, is_settled = shown.kept, shown.is_settled
        elif wishes.key in self._visited:
            return self._visited[wishes.key]
        else:
            kept, is_settled = adjust(self.study, wishes, shown.kept, progress), False
        study = wishes.applied_to(self.study)
        counts = possible_counts(study, wishes.count, self._affordable, progress)
        return Scenario(wishes, kept, counts, is_settled)

    def _settle(self, scenario: Scenario, progress: Progress) -> Mask:
        kept, started = scenario.kept, time.monotonic()
        # Under tight rules, a run from scratch can miss what small steps have reached.
        with suppress(InputError):
            kept = settle(self.study, scenario.wishes, kept, progress)
        self._settles_in_time = time.monotonic() - started < _SETTLING_SECONDS
        return kept

    def _is_worth_settling_first(self, task: _Task) -> bool:
        is_single_step = task.request is not None and task.request.gesture is None
        is_open = not (self.scenario.is_settled or self._requests or self.refusal)
        return is_single_step and is_open and self._settles_in_time

    def _take_step(self, gesture: object, scenario: Scenario) -> None:
        if scenario is self.scenario:
            return
        if gesture is None or gesture is not self._last_gesture:
            self._earlier.append(self.scenario)
        self._last_gesture = gesture
        self.scenario = self._visited[scenario.wishes.key] = scenario

    def _take_settled(self, kept: Mask) -> None:
        settled = replace(self.scenario, kept=kept, is_settled=True)
        if kept is self.scenario.kept and self.scenario in self._explanations:
            self._explanations[settled] = self._explanations[self.scenario]
        self.scenario = self._visited[settled.wishes.key] = settled

    def _start(
        self,
        function: Callable[[Progress], Any],
        take: Callable[[Any], None],
        request: _Request | None = None,
    ) -> None:
        self._task = _Task(Work(function), take, request, time.monotonic())

    def _collect(self, task: _Task) -> None:
        error = task.work.future.exception()
        if error is None:
            task.take(task.work.future.result())
            if task.request is not None:
                self.refusal, self.notices = "", task.work.progress.notices
            return
        # Work that failed would fail again, so it waits for the user's next move.
        self._is_halted = task.request is None
        if not isinstance(error, InputError):
            raise error
        opening = "The figures could not be worked out." if self._is_halted else "Nothing changed."
        self.refusal = f"{opening} {error}"

    def _is_overtaken(self, task: _Task) -> bool:
        if not self._requests or task.request is None:
            return bool(self._requests)
        gesture = task.request.gesture
        is_replaced = gesture is not None and gesture is self._requests[0].gesture
        return is_replaced and time.monotonic() - task.started > _PATIENCE_SECONDS

    def _cancel_task(self) -> None:
        if self._task is not None:
            self._task.work.cancel()
            running = (work for work in self._cancelled if not work.future.done())
            self._cancelled, self._task = [*running, self._task.work], None

    def _interrupt(self) -> None:
        self._cancel_task()
        self._clear_messages()
        self._requests, self._last_gesture, self._show_by = [], None, None

    def _clear_messages(self) -> None:
        self.refusal, self.notices, self._is_halted = "", [], False
