"""Hands small files to the workers several at a time, and still finds the one that is at fault."""

from collections.abc import Iterator, Sequence
from contextlib import closing

from soundbrowser.library.analysing.analysis import Task, analyse_files
from soundbrowser.library.processes.pool import Failure, Outcomes, Runner

MOST_FILES, MOST_BYTES = 64, 4 << 20
"""Well under a second's work, so that progress stays smooth and a cancel loses little."""
FEWEST_BATCHES = 16
"""Even a small folder keeps every core busy."""


def batches(sizes: Sequence[int]) -> Iterator[range]:
    """Runs of the files that have these sizes in bytes."""
    most = min(max(len(sizes) // FEWEST_BATCHES, 1), MOST_FILES)
    first = held = 0
    for number, size in enumerate(sizes):
        if number > first and (number - first == most or held + size > MOST_BYTES):
            yield range(first, number)
            first, held = number, 0
        held += size
    yield range(first, len(sizes))


def analyse_in_batches(
    runner: Runner, tasks: Sequence[Task], groups: Sequence[Sequence[int]]
) -> Outcomes:
    """Each task's outcome. The files of a batch that fails as a whole are tried again alone."""
    suspects: list[int] = []
    work = [[tasks[number] for number in group] for group in groups]
    with closing(runner(analyse_files, work)) as outcomes:
        for outcome in outcomes:
            if outcome is None:
                yield None
                continue
            group, results = groups[outcome[0]], outcome[1]
            if not isinstance(results, Failure):
                yield from zip(group, results, strict=True)
            elif len(group) == 1:
                yield group[0], results
            else:
                suspects += group
    if suspects:
        yield from analyse_in_batches(runner, tasks, [[number] for number in suspects])
