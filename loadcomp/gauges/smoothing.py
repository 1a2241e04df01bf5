"""Averages sloshing away, and lets a real transfer through."""

from collections import deque

_TELLING = 3  # samples in a row that show the level has really moved
_CALM = 0.005  # of the way from the average: samples this alike are not the crest of a wave


class Smoother:
    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._samples: deque[tuple[float, float]] = deque(maxlen=400)
        self._averaged_from = 0.0

    def clear(self) -> None:
        self._samples.clear()

    def add(self, time: float, value: float) -> float:
        """The mean over the window, begun afresh once the level has left the band that it was sloshing in."""
        samples = self._samples
        samples.append((time, value))
        while samples[0][0] < time - self._seconds:
            samples.popleft()
        values = [one for _, one in samples]
        earlier, latest = values[:-_TELLING], values[-_TELLING:]
        if earlier:
            beyond = min(latest) > max(earlier) or max(latest) < min(earlier)
            calm = max(latest) - min(latest) < _CALM * abs(value - self._mean())
            if beyond or calm:
                self._averaged_from = samples[-_TELLING][0]
        return self._mean()

    def _mean(self) -> float:
        counted = [one for at, one in self._samples if at >= self._averaged_from]
        return counted[0] + sum(one - counted[0] for one in counted) / len(counted)
