"""What every dialog has in common."""

from typing import ClassVar

from textual.binding import Binding, BindingType
from textual.containers import VerticalScroll
from textual.screen import ModalScreen


class Dialog(ModalScreen[None]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape", "close", show=False)]

    def box(self, title: str, keys: str) -> VerticalScroll:
        """The frame. Its title and keys are the program's own words, because a border reads markup."""
        box = VerticalScroll(classes="dialog", can_focus=False)
        box.border_title, box.border_subtitle = title, keys
        return box

    def action_close(self) -> None:
        if self.is_active:
            self.dismiss()
