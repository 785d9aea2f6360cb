"""Spreading scenario blocks over threads, or over a cluster's workers."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import Any, TypeAlias, TypeVar

from alm.user_rules.faults import RuleError
from assumptions.support.ranges import Range
from esg.scenarios.paths import BLOCK_SIZE

Summary = TypeVar("Summary")
# A function that starts block n and returns its future, and how many blocks can run at once.
Pool: TypeAlias = tuple[Callable[[int], Any], int]
PoolMaker: TypeAlias = Callable[[Callable[[int], Any]], AbstractContextManager[Pool]]

CLUSTER: ContextVar[PoolMaker | None] = ContextVar("cluster", default=None)


@dataclass(frozen=True)
class Execution:
    """How a run is carried out, which changes no result.

    `progress` is called after each block, with the number of blocks done and their total.
    """

    threads: int | None = None
    progress: Callable[[int, int], None] | None = None

    @property
    def threads_here(self) -> int:
        """How many blocks this machine works on at once."""
        if CLUSTER.get():
            return 0
        if self.threads is None:
            return _cores()
        return int(Range(1, 1024, whole=True).check(self.threads, "threads"))

    def map(self, work: Callable[[int], Summary], blocks: int, first: int = 0) -> Iterator[Summary]:
        """`work(first)` to `work(blocks - 1)` in order, with only a few in memory at once."""
        pending: deque[Any] = deque()
        with (CLUSTER.get() or self._thread_pool)(work) as (start, width):
            for done in range(first, blocks):
                pending.extend(
                    map(start, range(done + len(pending), min(done + 2 * width, blocks)))
                )
                try:
                    result = pending.popleft().result()
                except RuleError as error:  # only here is its block known
                    raise error.with_figures(scenario=done * BLOCK_SIZE + error.row + 1) from None
                if self.progress:
                    self.progress(done + 1, blocks)
                yield result

    @contextmanager
    def _thread_pool(self, work: Callable[[int], Any]) -> Iterator[Pool]:
        threads = self.threads_here
        pool = ThreadPoolExecutor(threads)
        try:
            yield lambda number: pool.submit(work, number), threads
        finally:
            pool.shutdown(wait=False, cancel_futures=True)


def _cores() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1
