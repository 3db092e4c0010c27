"""Playback: advances a session, or replays its stored frames, and says when there is something new to draw."""

import asyncio
import time
from collections.abc import Callable
from concurrent.futures import Future

import numpy as np

from ...runs.run import Run
from ...support.errors import LatticeError
from .session import Session

RUN_SECONDS = 15.0
_FULL_SPEED_INTERVAL = 0.3  # drawing takes a core from the kernel's threads


class Player:
    """A player that schedules a frame only after the last is drawn, so a slow terminal drops frames and never lags."""

    def __init__(self, session: Session, fps: float, draw: Callable[[], None], fail: Callable[[str], None]) -> None:
        self.session = session
        self.speed, self.full_speed = 1.0, False
        self.playing = False
        self._interval, self._draw, self._fail = 1 / fps, draw, fail
        self._rewound_to: float | None = None  # None at the newest state
        self._clock = float(session.run.t[-1])
        self._task: asyncio.Task[None] | None = None
        self.run = session.run  # the session's own may already be newer

    @property
    def frame(self) -> int:
        """The index of the frame to show."""
        if self._rewound_to is None:
            return len(self.run.t) - 1
        return max(0, int(np.searchsorted(self.run.t, self._rewound_to, side="right")) - 1)

    @property
    def at_end(self) -> bool:
        return self._rewound_to is None and self.run is self.session.run and self.session.ended

    def play(self) -> None:
        self.playing = True
        if self._task is None or self._task.done():
            self._task = asyncio.create_task(self._play())

    def pause(self) -> None:
        self.playing = False
        self._draw()

    def seek(self, frame: int) -> None:
        self._rewound_to = float(self.run.t[max(0, frame)]) if frame < len(self.run.t) - 1 else None
        self.pause()

    def step(self) -> None:
        """Go on to the next stored frame, computing it if need be."""
        if self._rewound_to is not None or self.session.ended:
            self.seek(self.frame + 1)
        elif self._task is None or self._task.done():
            schedule = self.run.spec.frame_times
            self._task = asyncio.create_task(self._reach(schedule[np.searchsorted(schedule, self.run.t[-1], "right")]))
        else:
            self.pause()

    async def double(self) -> None:
        if await self._compute(self.session.double()):
            self._rewound_to = None
            self.play()

    def close(self) -> None:
        if self._task:
            self._task.cancel()
        self.session.close()

    async def _reach(self, t: float) -> None:
        await self._compute(self.session.advance(t, 1.0))
        self._draw()
        if self.playing:
            await self._play()

    async def _compute(self, work: Future[Run]) -> bool:
        """Wait for the session's next run, and return whether it came."""
        try:
            self.run = await asyncio.wrap_future(work)
        except (LatticeError, MemoryError) as error:
            self.playing = False
            self._fail(str(error) or "out of memory")
            return False
        return True

    async def _play(self) -> None:
        last = time.perf_counter() - self._interval
        while self.playing and not self.at_end:
            now = time.perf_counter()
            speed = self.speed * self.run.spec.t_end / RUN_SECONDS
            stride = np.inf if self.full_speed else speed * min(now - last, 4 * self._interval)
            last = now
            if self._rewound_to is None:
                # The clock runs on between steps, so that a speed below one time step a frame still gets there.
                newest = float(self.run.t[-1])
                self._clock = min(max(self._clock, newest), newest + self.run.spec.dt) + stride
                work = self.session.advance(self._clock, max(self._interval, _FULL_SPEED_INTERVAL * self.full_speed))
                self._draw()  # the last state, while the worker computes the next
                followed = self.session.following
                await self._compute(work)
                self.playing &= followed == self.session.following  # a job that was cut off is not taken up unasked
            else:
                later = self._rewound_to + stride
                self._rewound_to = later if later < self.run.t[-1] else None
                self._draw()
            if not self.at_end:
                await asyncio.sleep(max(0.0, now + self._interval - time.perf_counter()))
        self.playing = False
        self._draw()
