"""What a simulation has produced so far: frames, monitor rows and probe series."""

import numpy as np

from ..kernels.outcomes import Outcome
from ..support.checks import Floats
from .contents import MONITOR_COLUMNS, SUM_COLUMNS, Checkpoint, Contents, Tables
from .frames import Frames, FrameStore, MemoryStore, Window, require_room_for_frames
from .ledger import PEAK, Ledger
from .spec import RunSpec, probe_sites


def probed_sites(spec: RunSpec) -> list[int]:
    """The kernel's sites to record: each probe between its two neighbours, which give its rate."""
    first, count = spec.window
    sites = np.add.outer(np.array(probe_sites(spec), dtype=int), [-1, 0, 1]).ravel()
    if spec.boundary == "periodic":
        sites = first + (sites - first) % count
    else:
        left, right = spec.ends.open
        sites = np.clip(sites, -np.inf if left else first, np.inf if right else first + count - 1).astype(int)
    return sites.tolist()


class Recording:
    """A run's tables so far. Arrays are only appended to or replaced, so a `Run` taken from it stays valid."""

    def __init__(self, spec: RunSpec, ledger: Ledger, window: Window, array_start: int, store: FrameStore) -> None:
        self.spec, self.window, self._store = spec, window, store
        self.times: list[float] = []
        self._ledger = ledger
        self._monitor = np.empty((0, len(MONITOR_COLUMNS)))
        self._unentered: list[Floats] = []  # kernel rows, which are cheaper to convert many at a time
        self._frame_samples: dict[float, float] = {}  # position -> the exact time asked for
        self._array_start = array_start
        self._series = [np.empty((0, 1 + 2 * len(probe_sites(spec))))]

    def adopt(self, earlier: Tables) -> None:
        """Start from an earlier run on the same window, whose frames the store already holds."""
        self.times = earlier.times.tolist()
        self._monitor, self._series = earlier.monitor, [earlier.series]

    def add_frame(self, t: float, u: Floats) -> None:
        self._store.add(self.window[0], u, max(1, len(self.spec.frame_times) - len(self.times)))
        self.times.append(t)

    def add_samples(self, rows: Floats, exact_time: float | None = None) -> None:
        if exact_time is not None:
            self._frame_samples[rows[0, 0]] = exact_time
        if len(rows):
            self._unentered.append(rows)

    def add_series(self, rows: Floats) -> None:
        """Extend the probe series by rows of a time, counted in time steps, and the values at `probed_sites`."""
        if not (len(rows) and self.spec.probes):
            return
        spec, sites = self.spec, probe_sites(self.spec)
        left, u, right = rows[:, 1::3], rows[:, 2::3], rows[:, 3::3]
        rate = spec.model.rate(left, u, right, parity=sites)
        if (signals := spec.scheme.signals) is not None:
            first, count = self.window
            step, fraction = np.divmod(rows[:, 0], 1)
            for side, site in enumerate((first, first + count - 1)):
                if site in sites and not spec.ends.open[side]:
                    slopes = np.polynomial.polynomial.polyder(signals[step.astype(int), side].T) / spec.dt
                    rate[:, sites.index(site)] = np.polynomial.polynomial.polyval(fraction - 0.5, slopes, tensor=False)
        self._series.append(np.column_stack([rows[:, 0] * self.spec.dt, u, rate]))

    def monitor(self) -> Floats:
        if self._unentered:
            rows = np.concatenate(self._unentered)
            rows = rows[np.unique(rows[:, 0], return_index=True)[1]]
            entries = self._ledger.entries(rows, self._array_start, self.window)
            entries[:, 0] = [self._frame_samples.get(*pair) for pair in zip(rows[:, 0], entries[:, 0], strict=True)]
            table = self._monitor
            if len(table) and entries[0, 0] <= table[-1, 0] * (1 + 1e-15):  # a frame on a sample already entered
                table = table[:-1]
            self._monitor = np.concatenate([table, entries])
            self._unentered, self._frame_samples = [], {}
        return self._monitor

    def growth(self) -> float:
        """The monitored field's largest size so far, over its initial size."""
        peaks = np.concatenate([self._monitor[:, 1], *(rows[:, PEAK] for rows in self._unentered)])
        return float(peaks.max() / peaks[0]) if peaks[0] else 1.0

    def widen(self, window: Window, array_start: int) -> None:
        monitor = self.monitor().copy()
        monitor[:, SUM_COLUMNS] += self._ledger.background_in(window) - self._ledger.background_in(self.window)
        self.window, self._monitor, self._array_start = window, monitor, array_start

    def reschedule(self, spec: RunSpec) -> None:
        """Follow a new schedule of frames. If it leaves some out, the rest move to memory."""
        self.spec = spec
        kept = np.flatnonzero(np.isin(self.times, spec.frame_times)).tolist()
        if len(kept) < len(self.times):
            require_room_for_frames(len(spec.frame_times), self.window[1])
            frames, self._store = self._frames(), MemoryStore()
            for done, index in enumerate(kept):
                self._store.add(self.window[0], frames[index], len(spec.frame_times) - done)
            self.times = [self.times[index] for index in kept]

    def thin_monitor(self, most: int) -> None:
        """Keep about `most` rows, evenly in time, and those of the frames."""
        table = self.monitor()
        if len(table) > most:
            spread = np.unique(np.floor(table[:, 0] * (most / table[-1, 0])), return_index=True)[1]
            self._monitor = table[np.union1d(spread, np.flatnonzero(np.isin(table[:, 0], self.times)))]

    def series(self) -> Floats:
        """The probe series, with the columns t, then u at each probe, then its rate at each."""
        if len(self._series) > 1:
            self._series = [np.concatenate(self._series)]
        return self._series[0]

    def contents(self, outcome: Outcome, u: Floats, clock: Floats, row: Floats) -> Contents:
        """The run so far, given the integrator's state `u` on the window, its clock and its monitor row."""
        monitor = self.monitor()
        entry = self._ledger.entries(row[None], self._array_start, self.window)[0]
        tables = Tables(np.array(self.times), self._frames(), monitor, self.series())
        return Contents(self.spec, self.window[0], outcome, tables, Checkpoint(u, clock, entry))

    def _frames(self) -> Frames:
        return Frames(self._store.blocks(), self.window, self.spec.initial)
