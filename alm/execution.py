"""Spreading scenario blocks over threads."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import TypeVar

from assumptions.ranges import Range

Summary = TypeVar("Summary")


@dataclass(frozen=True)
class Execution:
    """How a run is carried out; it changes no result. `progress` hears (blocks done, of all)."""

    threads: int | None = None
    progress: Callable[[int, int], None] | None = None

    def map(self, work: Callable[[int], Summary], blocks: int) -> Iterator[Summary]:
        """`work(0)`, `work(1)`, ... in order, with only a few blocks in memory at once."""
        threads = _cores() if self.threads is None else self.threads
        Range(1, 1024, whole=True).check(threads, "threads")
        pool, pending = ThreadPoolExecutor(threads), deque[Future[Summary]]()
        try:
            for done in range(blocks):
                for number in range(done + len(pending), min(done + 2 * threads, blocks)):
                    pending.append(pool.submit(work, number))
                result = pending.popleft().result()
                if self.progress:
                    self.progress(done + 1, blocks)
                yield result
        finally:
            pool.shutdown(wait=False, cancel_futures=True)


def _cores() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1
