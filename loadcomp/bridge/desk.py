"""The state behind the display: the condition, its result and its history. It knows nothing of Textual."""

import datetime as dt
from collections import deque
from collections.abc import Callable, Collection
from pathlib import Path

from loadcomp.bridge.draft import Draft, draft_path, read_draft, write_draft
from loadcomp.damage.direct import Loading
from loadcomp.damage.outcome import DamageOutcome
from loadcomp.damage.plan import Outline
from loadcomp.damage.verdict import Direct, is_run_on, loading_of, while_running_again, with_direct
from loadcomp.files.errors import InputError
from loadcomp.loading import entries
from loadcomp.loading.assess import assess
from loadcomp.loading.assessment import Assessment
from loadcomp.loading.condition import Condition
from loadcomp.loading.condition_file import load_condition
from loadcomp.logbook.departure import Departure, log_departure, stored_form
from loadcomp.logbook.queries import is_last_departure
from loadcomp.ship.folder import Ship

_UNDO_STEPS = 500
_OPENING_LOAD = "conditions/departure.toml"


def local_now() -> dt.datetime:
    return dt.datetime.now().astimezone().replace(microsecond=0)


class Desk:
    def __init__(self, ship: Ship, folder: Path, log: Path, now: Callable[[], dt.datetime] = local_now) -> None:
        self.ship, self.folder, self.log, self.now = ship, folder, log, now
        self.on_change: Callable[[], None] = lambda: None
        self.opening_notice = ""
        self.save_error = ""
        self._past: deque[Condition] = deque(maxlen=_UNDO_STEPS)
        self._undone: list[Condition] = []
        self._draft_path = draft_path(ship, log)
        draft = self._reopened()
        self.condition, self.theme, self.master = draft.condition, draft.theme, draft.master
        self.runs_damage = is_run_on(ship)
        self.direct: Direct | None = None  # the latest to finish, which may be for an earlier condition
        self.outlines: tuple[Outline, ...] = ()
        self._direct_for: Loading | None = None
        self.result = self.judged(self.condition.at(now()))

    @property
    def awaited_loading(self) -> Loading | None:
        """What the damage cases are still to be run on."""
        loading = loading_of(self.condition, self.result)
        return loading if self.runs_damage and loading != self._direct_for else None

    def take_direct(self, loading: Loading, direct: Direct) -> None:
        self._direct_for, self.direct = loading, direct
        self.reassess()

    def judged(self, condition: Condition) -> Assessment:
        """`assess`, with the direct calculation's say where it has finished."""
        result = assess(self.ship, condition)
        if self.direct is None:
            return result
        if loading_of(condition, result) == self._direct_for:
            return with_direct(self.ship, condition, result, self.direct)
        if isinstance(self.direct, InputError) or self.direct.failed:
            # A pass that was withdrawn must not flicker back at each entry.
            return while_running_again(result)
        return result

    def enter(self, condition: Condition) -> None:
        """Make this the condition, as one step that can be undone. Raises InputError, and then changes nothing."""
        if (before := self.condition) != condition:
            self._show(condition)
            self._past.append(before)
            self._undone.clear()

    def undo(self) -> bool:
        if not self._past:
            return False
        self._undone.append(self.condition)
        self._show(self._past.pop())
        return True

    def redo(self) -> bool:
        if not self._undone:
            return False
        self._past.append(self.condition)
        self._show(self._undone.pop())
        return True

    def reassess(self) -> None:
        """Tank levels age while nothing is entered."""
        self.result = self.judged(self.condition.at(self.now()))
        self.on_change()

    def open(self, path: Path) -> None:
        self.enter(entries.opened(load_condition(path, self.ship), self.now()))

    def choose_theme(self, theme: str) -> None:
        self.theme = theme
        self._save(self.condition)

    def log_departure(self, master: str, secured: Collection[str], reason: str) -> Departure:
        """Write the departure, which may wait on the disk. Call `turn_round` once it has returned."""
        now = self.now()
        # Saved first, so that after a power cut the log can say whether this very load has sailed.
        self._save(self.condition.at(now, departing=True))
        known = {self._direct_for: self.direct} if self._direct_for and isinstance(self.direct, DamageOutcome) else {}
        try:
            departure = log_departure(
                self.log, self.ship, self.condition, now=now, master=master, secured=secured, reason=reason, known=known
            )
        except InputError:
            self._save(self.condition)
            raise
        self.master = master.strip()
        return departure

    def turn_round(self) -> None:
        """Undo stops here: it must not bring back a load that has sailed as if it were entered."""
        self._past.clear()
        self._undone.clear()
        self._show(entries.after_departure(self.ship.particulars, self.condition, self.now().date()))

    def _show(self, condition: Condition) -> None:
        self.result = self.judged(condition.at(self.now()))
        self.condition = condition
        self._save(condition)
        self.on_change()

    def _save(self, condition: Condition) -> None:
        try:
            write_draft(self._draft_path, Draft(condition=condition, theme=self.theme, master=self.master))
            self.save_error = ""
        except InputError as error:
            self.save_error = str(error)

    def _reopened(self) -> Draft:
        data, now = self.ship.particulars, self.now()
        blank = Draft(condition=entries.blank_condition(data, now.date()))
        try:
            if draft := read_draft(self._draft_path, self.ship, now):
                return draft.replace(condition=self._settled(draft.condition))
            if data.demonstration and (self.folder / _OPENING_LOAD).is_file():
                typical = load_condition(self.folder / _OPENING_LOAD, self.ship)
                return Draft(condition=entries.opened(typical, now).replace(date=now.date()))
        except InputError as error:
            self.opening_notice = str(error)
        return blank

    def _settled(self, condition: Condition) -> Condition:
        """The display may have stopped in the middle of logging a departure."""
        if not condition.departing:
            return condition
        unsailed = condition.replace(clock=None, departing=False)
        try:
            logged = is_last_departure(self.log, stored_form(condition))
        except InputError as error:
            self.opening_notice = f"The display stopped while logging a departure, and the log cannot tell: {error}"
            return unsailed
        self.opening_notice = f"The display stopped while logging a departure. It was {'' if logged else 'NOT '}logged."
        return entries.after_departure(self.ship.particulars, condition, self.now().date()) if logged else unsailed
