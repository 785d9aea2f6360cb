import os

import pytest

from assumptions.support import memory
from assumptions.support.errors import InputError

GB = 10**9
VERSION_2 = {
    "proc/self/cgroup": "0::/pod/job\n",
    "cgroup/pod/job/memory.max": "max\n",
    "cgroup/pod/job/memory.current": f"{GB}\n",
    "cgroup/pod/memory.max": f"{4 * GB}\n",
    "cgroup/pod/memory.current": f"{3 * GB}\n",
    "cgroup/pod/memory.stat": f"anon {2 * GB}\ninactive_file {GB}\n",
}
VERSION_1 = {
    "proc/self/cgroup": "5:cpu:/\n4:memory:/docker/not-mounted-here\n",
    "cgroup/memory/memory.limit_in_bytes": f"{3 * GB}\n",
    "cgroup/memory/memory.usage_in_bytes": f"{2 * GB}\n",
    "cgroup/memory/memory.stat": f"total_active_file {GB}\n",
}


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """An invented machine with 8.192 GB free."""
    monkeypatch.setattr(memory, "PROC", tmp_path / "proc")
    monkeypatch.setattr(memory, "CGROUPS", tmp_path / "cgroup")

    def with_files(files):
        free = {"proc/meminfo": "MemAvailable:  7000000 kB\nSwapFree:  1000000 kB\n"}
        for name, text in (free | files).items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)

    return with_files


@pytest.mark.parametrize(
    ("files", "room", "said"),
    [
        ({}, 8.192 * GB, "8.1 GB is free on this machine"),
        (VERSION_2, 2 * GB, "2.0 GB is free under the container's limit"),
        (VERSION_1, 2 * GB, "2.0 GB is free under the container's limit"),
    ],
)
def test_the_tightest_limit_is_named(machine, files, room, said):
    machine(files)
    memory.require_memory(room - 1, "run")
    with pytest.raises(InputError, match=said):
        memory.require_memory(room + 1, "run")


@pytest.mark.skipif(os.name != "posix", reason="only POSIX has ulimit")
def test_ulimit_counts_what_the_process_has_taken(machine, monkeypatch):
    machine({"proc/self/status": "VmSize:\t 1000000 kB\nVmData:\t 1000 kB\n"})
    monkeypatch.setattr("resource.getrlimit", lambda _: (3 * GB, 3 * GB))
    assert memory.free_memory() == (3 * GB - 1_024_000_000, "ulimit")
