"""Past departures, newest first, a page at a time."""

import asyncio
from typing import ClassVar

from rich.segment import Segment
from textual import work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType

from loadcomp.bridge.desk import Desk
from loadcomp.bridge.themes import Palette
from loadcomp.bridge.views.base import View
from loadcomp.bridge.widgets.lines import Column, Line, Lines, Rows, fitted_text, table, wrapped
from loadcomp.files.errors import InputError
from loadcomp.logbook.queries import Summary, latest_departures
from loadcomp.reports.departure_list import ALIGNMENT, HEADINGS, departure_cells, departure_details

PAGE = 50
_SPARE = {"Reason": 5, "Persons": 4, "Δ t": 3, "Master": 2, "Trim": 1}
_COLUMNS = [Column(name, side, _SPARE.get(name, 0), 32) for name, side in zip(HEADINGS, ALIGNMENT, strict=True)]


class LogView(View):
    KEY, TITLE = "F7", "Log"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("right", "turn(1)", show=False, priority=True),
        Binding("left", "turn(-1)", show=False, priority=True),
    ]

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._page = 0
        self._departures: list[Summary] = []
        self._error = ""
        self._rows = Rows(self._departure_rows)
        self._details = Lines(self._detail_lines, classes="fitted hint")

    def compose(self) -> ComposeResult:
        yield self._rows
        yield self._details

    def open(self) -> None:
        self._rows.focus()
        self._load(0)

    def action_turn(self, step: int) -> None:
        self._load(max(0, self._page + step))

    def on_rows_moved(self) -> None:
        self._details.redraw()

    @work(exclusive=True, exit_on_error=False)
    async def _load(self, page: int) -> None:
        try:
            found = await asyncio.to_thread(latest_departures, self.desk.log, PAGE, page * PAGE)
        except (InputError, OSError) as error:
            self._departures, self._error = [], str(error)
        else:
            if found or page == 0:
                self._departures, self._page, self._error = found, page, ""
        self.redraw()
        self._rows.move_to(0)

    def _departure_rows(self, palette: Palette, width: int) -> list[Line]:
        rows = []
        for departure in self._departures:
            cells: list[str | Line] = list(departure_cells(departure))
            verdict = HEADINGS.index("Verdict")
            ink = palette.ink(palette.verdict_colour(departure["verdict"]), bold=True)
            cells[verdict] = [Segment(str(cells[verdict]), ink)]
            rows.append(cells)
        return table(_COLUMNS, rows, palette, width)

    def _detail_lines(self, palette: Palette, width: int) -> list[Line]:
        if self._error:
            return wrapped(self._error, palette.ink(palette.bad, bold=True), width - 1, " ✗ ")
        details = departure_details(self._departures[self._rows.cursor]) if self._departures else "No departures yet."
        keys = fitted_text(f" ← newer · older → · {self.desk.log}", width)
        return [*wrapped(details, palette.ink(), width - 1)[:4], [Segment(keys, palette.ink(palette.dim))]]
