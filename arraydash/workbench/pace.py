"""How long a job will take, estimated from how it has gone so far."""

_LEAST_SECONDS = 2


class Pace:
    """The times at which a job reached each fraction of its work."""

    def __init__(self) -> None:
        self._steps = [(0.0, 0.0)]

    def note(self, seconds: float, fraction: float) -> None:
        """Record that the job had done this fraction of its work after so many seconds."""
        if fraction > self._steps[-1][1]:
            self._steps.append((seconds, fraction))

    def seconds_left(self, spent: float) -> float | None:
        """Return the time left, or None if it is too early to say.

        Only the later half of the time spent is extrapolated, since a search's stages differ in
        speed.
        """
        done = self._steps[-1][1]
        earlier = [step for step in self._steps if step[0] <= spent / 2 and step[1] < done]
        if not earlier or spent < _LEAST_SECONDS:
            return None
        then, done_then = earlier[-1]
        return (1 - done) * (spent - then) / (done - done_then)


def duration(seconds: float) -> str:
    """Return a time as text, in s, min or h."""
    if seconds < 100:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"
