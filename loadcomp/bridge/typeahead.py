"""Keys that arrive in a burst, as they do over SSH, take effect strictly in the order typed.

Textual inserts a printable key at once, but acts on Enter or F3 only after that key has bubbled up to the
application. In a burst, `60`, Enter, `4` could then be entered as 604.
"""

import asyncio
from contextlib import suppress

from textual import events
from textual.app import App
from textual.message_pump import MessagePump

_ROUNDS = 3  # the key, the message that it causes, and the change of focus that follows
_PATIENCE = 0.5  # s, for a widget that was removed before it could answer


class OrderedKeysApp(App[None]):
    def __init__(self) -> None:
        super().__init__()
        self._waiting_keys: asyncio.Queue[events.Key] = asyncio.Queue()
        self._released_key: events.Key | None = None

    def on_mount(self) -> None:
        self.run_worker(self._release_keys(), group="keys")

    async def on_event(self, event: events.Event) -> None:
        if isinstance(event, events.Key) and not event.is_forwarded and event is not self._released_key:
            self._waiting_keys.put_nowait(event)
        else:
            await super().on_event(event)

    async def keys_handled(self) -> None:
        await self._waiting_keys.join()

    async def _release_keys(self) -> None:
        while True:
            self._released_key = await self._waiting_keys.get()
            self.post_message(self._released_key)
            await _caught_up(self)
            for _ in range(_ROUNDS):
                if self.screen_stack:
                    for node in (self.focused or self.screen).ancestors_with_self:
                        await _caught_up(node)
            self._waiting_keys.task_done()


async def _caught_up(node: MessagePump) -> None:
    reached = asyncio.Event()
    if node.call_later(reached.set):
        with suppress(TimeoutError):
            async with asyncio.timeout(_PATIENCE):
                await reached.wait()
