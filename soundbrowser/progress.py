"""How long jobs report their progress and learn that they were cancelled."""

from collections.abc import Callable

Progress = Callable[[str, int, int], None]
"""Called often as `progress(stage, done, total)`; `total` is 0 while unknown.

It raises `Cancelled` to stop the job, so call it only where stopping is safe.
"""


def silent(stage: str, done: int, total: int) -> None:
    """The `Progress` of a job that nobody watches."""
