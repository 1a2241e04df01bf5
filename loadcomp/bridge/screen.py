"""The one screen: the verdict strip over a choice of views."""

from typing import ClassVar

from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.screen import Screen
from textual.widgets import ContentSwitcher, Footer

from loadcomp.bridge.damage_watch import DamageWatch
from loadcomp.bridge.desk import Desk
from loadcomp.bridge.dialogs.depart import DepartDialog
from loadcomp.bridge.dialogs.files import OpenDialog, SaveDialog
from loadcomp.bridge.dialogs.help import HelpDialog
from loadcomp.bridge.themes import PALETTES
from loadcomp.bridge.views.base import View
from loadcomp.bridge.views.damage import DamageView
from loadcomp.bridge.views.draughts import DraughtsView
from loadcomp.bridge.views.log import LogView
from loadcomp.bridge.views.passengers import PassengersView
from loadcomp.bridge.views.stability import StabilityView
from loadcomp.bridge.views.tanks import TanksView
from loadcomp.bridge.views.vehicles import VehiclesView
from loadcomp.bridge.views.voyage import VoyageView
from loadcomp.bridge.widgets.entry_line import EntryLine
from loadcomp.bridge.widgets.field import Field
from loadcomp.bridge.widgets.tab_bar import TabBar
from loadcomp.bridge.widgets.verdict_strip import VerdictStrip
from loadcomp.files.errors import InputError
from loadcomp.loading import entries

VIEWS: tuple[type[View], ...] = (
    VehiclesView,
    PassengersView,
    TanksView,
    StabilityView,
    VoyageView,
    LogView,
    DamageView,
    DraughtsView,
)
_AGEING_INTERVAL = 10.0  # s
_SENSOR_INTERVAL = 0.25  # s


class BridgeScreen(Screen[None]):
    AUTO_FOCUS = ""
    BINDINGS: ClassVar[list[BindingType]] = [
        *(Binding(view.KEY.lower(), f"view('{view.TITLE}')", view.TITLE, show=False) for view in VIEWS),
        Binding("f1", "help", "Help", key_display="F1"),
        Binding("f9", "depart", "Depart", key_display="F9"),
        Binding("ctrl+z", "undo", "Undo"),
        Binding("ctrl+y", "redo", "Redo"),
        Binding("ctrl+o", "open", "Open"),
        Binding("ctrl+s", "save", "Save"),
        Binding("ctrl+t", "next_theme", "Theme"),
        Binding("ctrl+n", "clear_load", "Clear", show=False),
        Binding("ctrl+g", "unexplained", "Unexplained", show=False),
        Binding("ctrl+r", "return_trip", "Return", show=False),
    ]

    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self.views = [view(desk) for view in VIEWS if view is not DamageView or desk.runs_damage]
        self._strip = VerdictStrip(desk)
        self._tabs = TabBar([(view.KEY, view.TITLE) for view in self.views])

    def compose(self) -> ComposeResult:
        yield self._strip
        yield self._tabs
        yield ContentSwitcher(*self.views, initial=self.views[0].id)
        yield Footer(compact=True)

    def on_mount(self) -> None:
        self._desk.on_change = self.redraw
        self.app.theme_changed_signal.subscribe(self, lambda _: self.redraw())
        self.set_interval(_AGEING_INTERVAL, self._desk.reassess)
        self._bring_forward(self.views[0])
        if self._desk.runs_damage:
            self.run_worker(DamageWatch(self._desk).follow(), group="damage", exit_on_error=False)
        if self._desk.sensors.board:
            self.set_interval(_SENSOR_INTERVAL, self._desk.follow_sensors)
        for notice in filter(None, (self._desk.opening_notice, self._desk.sensors.why_off)):
            self.notify(notice, severity="warning", timeout=60, markup=False)

    def on_screen_resume(self) -> None:
        if isinstance(self._showing, LogView):
            self._showing.open()

    def redraw(self) -> None:
        self._strip.redraw()
        self._tabs.redraw()
        self._showing.redraw()

    def on_tab_bar_clicked(self, event: TabBar.Clicked) -> None:
        self._bring_forward(self.views[event.index])

    def action_view(self, title: str) -> None:
        for view in self.views:
            if title == view.TITLE:
                self._bring_forward(view)

    def action_help(self) -> None:
        self.app.push_screen(HelpDialog())

    def action_depart(self) -> None:
        if not self._typing_is_settled():
            return
        if self._desk.condition.from_port and self._desk.condition.to_port:
            self.app.push_screen(DepartDialog(self._desk))
        else:
            self.action_view(VoyageView.TITLE)
            self.notify("Give the ports that she sails from and to, then press F9 again.", severity="warning")

    def action_undo(self) -> None:
        self._drop_typing()
        if not self._desk.undo():
            self.notify("There is nothing to undo.", timeout=2)

    def action_redo(self) -> None:
        self._drop_typing()
        if not self._desk.redo():
            self.notify("There is nothing to redo.", timeout=2)

    def action_open(self) -> None:
        self._drop_typing()
        self.app.push_screen(OpenDialog(self._desk))

    def action_save(self) -> None:
        if self._typing_is_settled():
            self.app.push_screen(SaveDialog(self._desk))

    def action_clear_load(self) -> None:
        self._drop_typing()
        self._desk.enter(entries.emptied(self._desk.ship.particulars, self._desk.condition))

    def action_unexplained(self) -> None:
        if self._typing_is_settled():
            try:
                self._desk.toggle_unexplained()
            except InputError as error:
                self.notify(str(error), severity="warning", markup=False)

    def action_return_trip(self) -> None:
        self._desk.enter(entries.turned_round(self._desk.condition))

    def action_next_theme(self) -> None:
        names = list(PALETTES)
        self.action_theme(names[(names.index(self.app.theme) + 1) % len(names)])

    def action_theme(self, name: str) -> None:
        self._desk.choose_theme(name)
        self.app.theme = name

    @property
    def _showing(self) -> View:
        return self.views[self._tabs.active]

    def _bring_forward(self, view: View) -> None:
        self._tabs.active = self.views.index(view)
        self.query_one(ContentSwitcher).current = view.id
        self.redraw()
        view.open()

    def _drop_typing(self) -> None:
        for view in self.views:
            view.drop_typing()
        for field in self.query(Field):
            field.action_revert()

    def _typing_is_settled(self) -> bool:
        """What was typed and never accepted is not in the verdict, so the master is taken back to it."""
        for view in self.views:
            for field in view.query(Field):
                if not field.commit():
                    self._bring_forward(view)
                    field.input.focus()
                    return False
            for line in view.query(EntryLine):
                if line.pending:
                    self._bring_forward(view)
                    line.refuse("this line is not entered yet: press Enter, or Esc to drop it")
                    return False
        return True
