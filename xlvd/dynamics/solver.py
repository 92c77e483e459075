"""Time-history analyses: each model is handed to its solver, and the work spread over threads."""

import math
import os
import threading
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, CancelledError, ThreadPoolExecutor, wait
from functools import partial

import numpy as np

from xlvd.dynamics.control import converged, first_runs, unconfirmed
from xlvd.dynamics.model import Model
from xlvd.dynamics.response import Analysis, Outcome
from xlvd.dynamics.runs import Run
from xlvd.errors import require
from xlvd.hazard.record import Record
from xlvd.structure.storeys import Storey, StoreyModel

Progress = Callable[[int, int], None]
_Task = tuple[list[int], Callable[[], list[Outcome]]]  # indices of analyses, and what runs them

_TASK_ANALYSES = 8  # of the second solver, which share the cost of preparing their model
_LANES = 16
_PULSE = 0.25  # s between calls of `progress`, while threads run spatial models
_TASK_STOREY_STEPS = 200_000_000  # keeps progress moving, and an interruption prompt
_TASK_STOREYS = 4000  # bounds the memory of one task
_THREAD_STOREY_STEPS = 5_000_000  # less is done before a thread has started


def analyse(
    model: Model, record: Record, scale: float = 1.0, *, histories: bool = False
) -> Outcome:
    """The peak response to a record times `scale`, or the reason why there is none."""
    return analyse_many([Analysis(model, record, scale)], histories=histories)[0]


def analyse_many(
    analyses: Sequence[Analysis],
    *,
    histories: bool = False,
    progress: Progress | None = None,
    threads: int | None = None,
    rough: bool = False,
) -> list[Outcome]:
    """Outcomes in the order asked, for any mix of models and records.

    No outcome depends on the others or on `threads`, which is by default one a processor.
    `progress(done, total)` is called on the caller's thread, and may raise to interrupt. `rough`
    makes one run at the longest step, with no error control and no histories: it is to steer a
    search, never to verify.
    """
    require(threads is None or threads >= 1, f"threads is {threads}: give 1 or more")
    threads = threads or _processors()
    outcomes: dict[int, Outcome] = {}
    caller, abandoned = threading.current_thread(), threading.Event()

    def pulse() -> None:
        """From within a long task, so that it can be interrupted."""
        if abandoned.is_set():
            raise CancelledError
        if progress and threading.current_thread() is caller:
            progress(len(outcomes), len(analyses))

    tasks = [
        *_storey_tasks(analyses, histories, threads, rough),
        *_condensed_tasks(analyses, histories, rough),
        *(spatial := list(_spatial_tasks(analyses, histories, threads, rough, pulse))),
    ]

    def work(task: _Task) -> dict[int, Outcome]:
        indices, solve = task
        return dict(zip(indices, solve(), strict=True))

    def collect(finished: dict[int, Outcome]) -> None:
        outcomes.update(finished)
        if progress:
            progress(len(outcomes), len(analyses))

    workers = min(threads, len(tasks))
    if workers <= 1:
        for task in tasks:
            collect(work(task))
    else:
        pool = ThreadPoolExecutor(workers, thread_name_prefix="xlvd")
        try:
            pending = {pool.submit(work, task) for task in tasks}
            while pending:
                done, pending = wait(pending, _PULSE if spatial else None, FIRST_COMPLETED)
                for future in done:
                    collect(future.result())
                if not done:
                    pulse()
        finally:
            abandoned.set()
            pool.shutdown(cancel_futures=True)
    return [outcomes[index] for index in range(len(analyses))]


def warm_up() -> None:
    """Compile the kernel, or load it from the cache on disk."""
    analyse(StoreyModel((Storey(1.0, 1.0, 1.0),)), Record("warm-up", 0.01, np.zeros(2)))


def _processors() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _storey_tasks(
    analyses: Sequence[Analysis], histories: bool, threads: int, rough: bool
) -> Iterator[_Task]:
    indices = [i for i, each in enumerate(analyses) if isinstance(each.model, StoreyModel)]
    runs = first_runs([analyses[index] for index in indices])
    solve = unconfirmed if rough else partial(converged, histories=histories)
    for task in _tasks(runs, threads):
        yield [indices[i] for i in task], partial(solve, [runs[i] for i in task])


def _condensed_tasks(analyses: Sequence[Analysis], histories: bool, rough: bool) -> Iterator[_Task]:
    """Analyses of the second solver, a few of one model at a time."""
    groups = defaultdict(list)
    for index, analysis in enumerate(analyses):
        if hasattr(analysis.model, "system"):
            groups[id(analysis.model)].append(index)
    for group in groups.values():
        from xlvd.dynamics.condensed import control  # storey models never load it

        size = min(_TASK_ANALYSES, math.ceil(len(group) * len(groups) / 4))
        for start in range(0, len(group), size):
            task = group[start : start + size]
            yield task, partial(control.converged, [analyses[i] for i in task], histories, rough)


def _spatial_tasks(
    analyses: Sequence[Analysis],
    histories: bool,
    threads: int,
    rough: bool,
    pulse: Callable[[], None],
) -> Iterator[_Task]:
    indices = [i for i, each in enumerate(analyses) if hasattr(each.model, "links")]
    if indices:
        from xlvd.dynamics.spatial import _control  # other models never load it

        for task in _control.tasks([analyses[i] for i in indices], threads):
            own = [indices[i] for i in task]
            solve = partial(_control.converged, [analyses[i] for i in own], histories, rough, pulse)
            yield own, solve


def _tasks(runs: list[Run], threads: int) -> Iterator[list[int]]:
    """Indices of runs that can share the lanes: the same kernel parts, and a like storey count."""
    groups = defaultdict(list)
    for index, run in enumerate(runs):
        groups[run.chain.parts, (len(run.chain.links) - 1).bit_length()].append(index)
    costs = [3 * run.cost for run in runs]
    total = sum(costs)
    budget = min(max(total / threads, _THREAD_STOREY_STEPS), _TASK_STOREY_STEPS)
    for group in groups.values():
        group.sort(key=lambda index: (-len(runs[index].chain.links), -costs[index]))
        cost = sum(costs[index] for index in group)
        storeys = len(group) * len(runs[group[0]].chain.links)
        count = math.ceil(max(cost / budget, storeys / _TASK_STOREYS))
        if count > 1:  # so that no thread is left with the odd one
            count = threads * math.ceil(count / threads)
        size = _LANES // 2 * math.ceil(len(group) / count / (_LANES // 2))
        for start in range(0, len(group), size):
            yield group[start : start + size]
