"""Tanks: each level with its source and age, and the line that sets one."""

from typing import ClassVar

from rich.segment import Segment
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal

from loadcomp import figures
from loadcomp.bridge import tank_line
from loadcomp.bridge.desk import Desk
from loadcomp.bridge.themes import Palette
from loadcomp.bridge.views.base import View
from loadcomp.bridge.widgets.entry_line import EntryLine
from loadcomp.bridge.widgets.lines import Column, Line, Lines, Rows, bar, table
from loadcomp.bridge.widgets.plots import LimitPlot
from loadcomp.files.errors import InputError
from loadcomp.loading.tanks import TankLoad
from loadcomp.ship.particulars import Tank

_COLUMNS = (
    Column("Tank", widest=14),
    Column("Name", spare=4, widest=26),
    Column("Level"),
    Column("%", ">"),
    Column("Sound.", ">"),
    Column("Ullage", ">", spare=5),
    Column("m³", ">", spare=3),
    Column("t", ">"),
    Column("t/m³", ">", spare=1),
    Column("VCG", ">", spare=6),
    Column("FS t·m", ">"),
    Column("Source"),
)
_SOURCES = {"typed": "typed", "file": "file", "carried_over": "carried over"}


class TanksView(View):
    KEY, TITLE = "F4", "Tanks"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("up", "move(-1)", show=False),
        Binding("down", "move(1)", show=False),
        Binding("pageup", "move(-10)", show=False),
        Binding("pagedown", "move(10)", show=False),
        Binding("escape", "clear", show=False),
    ]

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk)
        self._tanks = desk.ship.particulars.tanks
        self._rows = Rows(self._tank_rows)
        self._rows.can_focus = False
        self._line = EntryLine(self._apply, self._idle_hint, tank_line.UNITS)

    def compose(self) -> ComposeResult:
        yield self._rows
        with Horizontal(classes="wide-only lower"):
            yield Lines(self._by_kind)
            yield LimitPlot(self.desk)
        yield self._line

    def open(self) -> None:
        self._line.input.focus()
        self.on_rows_moved()

    def drop_typing(self) -> None:
        self._line.set_text("")

    def action_move(self, step: int) -> None:
        self._rows.action_move(step)
        self._line.say("", "")

    def action_clear(self) -> None:
        self.drop_typing()

    def on_rows_moved(self) -> None:
        if self._tanks:
            widest = max(len(tank.id) for tank in self._tanks)
            self._line.prompt(f"{self._tanks[self._rows.cursor].id:<{widest}} >")

    def _apply(self, text: str, for_real: bool) -> str:
        if not self._tanks:
            raise InputError("this ship has no tanks")
        desk, selected = self.desk, self._tanks[self._rows.cursor].id
        condition, tank, done = tank_line.apply_line(desk.ship, desk.condition, selected, text, desk.now())
        if for_real:
            desk.enter(condition)
            self._rows.move_to(list(desk.ship.tank_tables).index(tank) + 1)
        return done

    def _idle_hint(self) -> str:
        return f"↑↓ choose a tank · Enter alone confirms its level · {tank_line.ALL} confirms every level"

    def _tank_rows(self, palette: Palette, width: int) -> list[Line]:
        loads = {load.id: load for load in self.desk.result.tanks}
        bar_width = 30 if width >= 120 else 8
        rows = [self._cells(tank, loads.get(tank.id), palette, bar_width) for tank in self._tanks]
        return table(_COLUMNS, rows, palette, width)

    def _cells(self, tank: Tank, load: TankLoad | None, palette: Palette, bar_width: int) -> list[str | Line]:
        if load is None:
            unknown = palette.ink(palette.doubt, bold=True)
            return [tank.id, tank.name, [Segment("?" * bar_width, unknown)], *[""] * 8, [Segment("UNKNOWN", unknown)]]
        source = _SOURCES[load.entry.source] + (
            f" {figures.age_words(load.age)}" if load.age and load.age >= 60 else ""
        )
        doubted = load.stale or load.entry.source == "carried_over"
        at_most = "max" in (tank.free_surface, load.entry.free_surface) and load.volume > 0
        return [
            tank.id,
            tank.name,
            bar(load.percent / 100, bar_width, palette.doubt if "fuel" in tank.kind else palette.accent, palette),
            figures.down(load.percent, 1),
            figures.plain(load.sounding),
            figures.plain(self.desk.ship.tank_tables[tank.id].depth - load.sounding),
            figures.plain(load.volume, 1),
            figures.plain(load.contents.mass, 1),
            figures.plain(load.density, 3),
            figures.plain(load.contents.vcg),
            "max " * at_most + figures.up(load.free_surface_moment, 0),
            [
                Segment(
                    "OLD: " * load.stale + source,
                    palette.ink(palette.doubt if doubted else palette.dim, bold=load.stale),
                )
            ],
        ]

    def _by_kind(self, palette: Palette, width: int) -> list[Line]:
        ship, result = self.desk.ship, self.desk.result
        rows: list[list[str | Line]] = []
        for kind in dict.fromkeys(tank.kind for tank in self._tanks):
            ids = {tank.id for tank in self._tanks if tank.kind == kind}
            loads = [load for load in result.tanks if load.id in ids]
            share = sum(load.volume for load in loads) / sum(ship.tank_tables[tank].capacity for tank in ids)
            rise = sum(load.free_surface_moment for load in loads) / result.displacement
            mass = figures.plain(sum(load.contents.mass for load in loads), 1)
            rows.append(
                [kind.replace("_", " "), bar(share, 20, palette.accent, palette), mass, f"{figures.up(rise)} m"]
            )
        columns = [Column("Contents"), Column("Of capacity"), Column("t", ">"), Column("Free surface adds to KG", ">")]
        return table(columns, rows, palette, width)
