"""How much memory a run may still take, so that one that cannot fit is refused before it starts.

Past a container's limit the system kills the process without a word, and past `ulimit` some
libraries abort it. So it is too late to wait for a `MemoryError`.
"""

from __future__ import annotations

import math
import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from assumptions.support.errors import InputError
from assumptions.support.notices import Notice

PROC, CGROUPS = Path("/proc"), Path("/sys/fs/cgroup")
TOO_SMALL_TO_ASK = 50e6  # bytes
# By the controller that /proc/self/cgroup names: its limit, its use, and the prefix of its totals.
_CGROUP_FILES = {
    "": ("memory.max", "memory.current", ""),
    "memory": ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
}


def require_memory(needed: float, place: str, advice: str | None = None) -> None:
    """Raise `InputError` at `place` unless `needed` more bytes fit. `advice` is the fix."""
    if needed < TOO_SMALL_TO_ASK:
        return
    room, limit = free_memory()
    if needed > room:
        raise InputError.of(
            place,
            "machine.too_large",
            needed=math.ceil(needed / 1e8) / 10,
            room=math.floor(max(room, 0) / 1e8) / 10,
            limit=Notice(f"machine.limit.{limit}"),
            advice=advice or Notice("machine.smaller_run"),
        )


def free_memory() -> tuple[float, str]:
    """The bytes left under the tightest limit, and its name. Infinite if the system tells none."""
    found = [(_on_machine(), "machine")]
    found += [(room, "cgroup") for room in _under_cgroups()]
    found += [(room, "ulimit") for room in _under_ulimit()]
    return min(found)


def _on_machine() -> float:
    figures = _figures_in(PROC / "meminfo")
    if "MemAvailable" in figures:
        return figures["MemAvailable"] + figures.get("SwapFree", 0)
    with suppress(AttributeError, ValueError, OSError):
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return math.inf


def _under_cgroups() -> Iterator[float]:
    """The process's own group, and each one above it. Cached files give way, so count as free."""
    for controller, name in re.findall(
        r"(?m)^\d+:(|memory):/(.*)$", _text_of(PROC / "self/cgroup")
    ):
        limit, used, prefix = _CGROUP_FILES[controller]
        for group in (Path(name), *Path(name).parents):
            folder = CGROUPS / controller / group
            with suppress(ValueError):  # the file is absent, or says "max"
                room = int(_text_of(folder / limit)) - int(_text_of(folder / used))
                cached = _figures_in(folder / "memory.stat")
                yield room + sum(cached.get(f"{prefix}{k}_file", 0) for k in ("active", "inactive"))


def _under_ulimit() -> Iterator[float]:
    if sys.platform != "win32":
        import resource

        used = _figures_in(PROC / "self/status")
        for kind, name in ((resource.RLIMIT_AS, "VmSize"), (resource.RLIMIT_DATA, "VmData")):
            if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                yield limit - used.get(name, 0)


def _figures_in(path: Path) -> dict[str, int]:
    lines = re.findall(r"(?m)^(\w+):?\s+(\d+)( kB)?$", _text_of(path))
    return {name: int(figure) * (1024 if unit else 1) for name, figure, unit in lines}


def _text_of(path: Path) -> str:
    try:
        return path.read_text(errors="replace")
    except OSError:
        return ""
