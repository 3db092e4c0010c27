"""Apply keys in the order typed, however they are timed.

Textual sends each key to the widget that has the focus when the key arrives. In a burst, as over a slow link, that is
before the earlier keys have moved the focus or opened their dialogs. So each key waits for the effect of the last.
"""

import asyncio
from collections import deque
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any

from textual.app import App
from textual.events import Event, Key
from textual.message_pump import MessagePump

_PATIENCE = 2.0  # seconds; a widget that is being removed never answers
_QUIET_ROUNDS = 2  # an effect may be a message that causes another


class KeyQueue:
    def __init__(self, app: App[Any], deliver: Callable[[Event], Awaitable[None]]) -> None:
        self._app, self._deliver = app, deliver
        self._waiting: deque[Event] = deque()
        self._task: asyncio.Task[None] | None = None

    @property
    def busy(self) -> bool:
        return self._task is not None and not self._task.done()

    async def put(self, event: Event) -> None:
        if isinstance(event, Key) and event.key.startswith("alt+") and event.is_printable:
            # From a terminal that reports Alt itself, or Escape and O arriving together. No command here uses Alt.
            await self.put(Key("escape", None))
            event = Key(str(event.character) if str(event.character).isalnum() else event.key[4:], event.character)
        if self.busy:
            self._waiting.append(event)
        else:
            await self._deliver(event)
            self._task = asyncio.create_task(self._drain())

    async def _drain(self) -> None:
        while await self._settle() and self._waiting:
            await self._deliver(self._waiting.popleft())

    async def _settle(self) -> bool:
        """Wait until the last key has had all its effects, and return whether the app is still running."""
        app, quiet = self._app, 0
        while quiet < _QUIET_ROUNDS and app.is_running and app.screen_stack:
            screen, focus = app.screen, app.focused
            for node in (focus or screen).ancestors_with_self:
                await _caught_up(node)
            quiet = quiet + 1 if app.screen_stack[-1:] == [screen] and screen.focused is focus else 0
        return app.is_running and bool(app.screen_stack)


async def _caught_up(node: MessagePump) -> None:
    done = asyncio.Event()
    if node.call_later(done.set):
        with suppress(TimeoutError):
            async with asyncio.timeout(_PATIENCE):
                while not done.is_set() and node.is_attached:
                    with suppress(TimeoutError):
                        await asyncio.wait_for(done.wait(), 0.02)
