"""Running blocks on a Dask cluster. Workers draw their own scenarios and read no file."""

from __future__ import annotations

import hashlib
import io
import pickle
import platform
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import cache, partial
from importlib.metadata import version
from pathlib import Path
from typing import Any

from alm.fund.liabilities import Liabilities
from alm.projection.execution import CLUSTER, Pool
from assumptions.support.errors import InputError
from assumptions.tables import TableSource

PATIENCE = 5  # seconds


@contextmanager
def cluster(scheduler: Any) -> Iterator[None]:
    """Run the scenarios of every call in a `with` block on a Dask cluster.

    The results are the same to the last bit. Workers need the same euroalm and libraries as this
    machine, and none of the study's files.

    Args:
        scheduler: The scheduler's address, such as "tcp://host:8786"; a `distributed.Client`; or a
            cluster, such as a `distributed.LocalCluster`. One that you give is left open.

    Returns:
        A context manager.

    Example:
        >>> import euroalm
        >>> from distributed import Client
        >>> study = euroalm.load("demo", {"run.scenarios": 128, "horizon": 10})
        >>> with Client(processes=False, dashboard_address=None) as client, euroalm.cluster(client):
        ...     result = euroalm.value(study)
        >>> result.best_estimate == euroalm.value(study).best_estimate
        True
    """
    with ExitStack() as stack:
        if str(getattr(scheduler, "status", "")).endswith(("closed", "closing")):
            raise InputError.of("scheduler", "cluster.closed")
        is_client = hasattr(scheduler, "submit")
        client = scheduler if is_client else stack.enter_context(_connect(scheduler))
        _check_workers(client)
        stack.callback(CLUSTER.reset, CLUSTER.set(_Sender(client).pool))
        yield


def _connect(scheduler: Any) -> Any:
    address = getattr(scheduler, "scheduler_address", scheduler)
    if not isinstance(address, str):
        raise InputError.of("scheduler", "cluster.not_a_scheduler", kind=type(scheduler).__name__)
    try:
        from distributed import Client
    except ImportError:
        raise InputError.of("scheduler", "cluster.no_dask") from None
    try:
        return Client(scheduler, timeout=PATIENCE, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError):
        raise InputError.of("scheduler", "cluster.no_answer", address=address) from None


def _check_workers(client: Any) -> None:
    try:
        client.wait_for_workers(1, timeout=PATIENCE)
    except TimeoutError:
        raise InputError.of("scheduler", "cluster.no_worker") from None
    try:
        client.run(_check_release, release())
    except (ImportError, AttributeError) as error:
        raise InputError.of("scheduler", "cluster.cannot_load", error=str(error)) from None


@cache
def release() -> dict[str, str]:
    """The versions that a worker must share with this machine to give the same bits.

    euroalm's has a hash of its sources, since two checkouts can differ under one version number.
    """
    digest, root = hashlib.sha256(), Path(__file__).parents[2]
    for package in ("alm", "assumptions", "esg", "portfolios"):
        for path in sorted((root / package).rglob("*.py"), key=Path.as_posix):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return {
        "euroalm": f"{version('euroalm')} ({digest.hexdigest()[:8]})",
        "Python": ".".join(platform.python_version_tuple()[:2]),
        **{library: version(library) for library in ("numpy", "scipy", "numba")},
    }


def _check_release(wanted: dict[str, str]) -> None:
    for name, found in release().items():
        if found != wanted[name]:
            raise InputError.of(
                "scheduler", "cluster.other_version", name=name, found=found, wanted=wanted[name]
            )


@dataclass
class _Sender:
    """Sends work to the cluster. The liabilities are large, so they go once, as a `parcel`.

    A parcel is the result of a task. Dask can rebuild that if a worker is lost, which it cannot do
    for scattered data.
    """

    client: Any
    sent: dict[str, Any] = field(default_factory=dict)

    def send(self, content: bytes) -> Any:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self.client.submit(bytes, content, pure=False)

    @contextmanager
    def pool(self, work: Callable[[int], Any]) -> Iterator[Pool]:
        parcels: dict[str, Any] = {}

        def set_aside(item: object) -> str | None:
            if not isinstance(item, Liabilities):
                return None
            content = _pack(item)
            key = hashlib.sha256(content).hexdigest()
            if key not in self.sent:
                self.sent[key] = self.send(content)
            parcels[key] = self.sent[key]
            return key

        try:
            packed = self.send(_pack(work, set_aside))
            start = partial(self.client.submit, _run, release(), packed, parcels, pure=False)
            yield start, max(sum(self.client.nthreads().values()), 1)
        except (CancelledError, OSError):
            raise InputError.of("scheduler", "cluster.lost") from None


def _pack(item: object, set_aside: Callable[[object], str | None] = lambda _: None) -> bytes:
    class Packer(pickle.Pickler):
        def persistent_id(self, part: object) -> str | None:
            return set_aside(part)

        def reducer_override(self, part: object) -> Any:
            # The settings still hold the users' tables, which a worker never reads.
            return (TableSource, (part.label,)) if isinstance(part, TableSource) else NotImplemented

    file = io.BytesIO()
    Packer(file, protocol=4).dump(item)
    return file.getvalue()


def _run(wanted: dict[str, str], packed: bytes, parcels: dict[str, bytes], number: int) -> Any:
    _check_release(wanted)  # a worker may join after the first check

    class Unpacker(pickle.Unpickler):
        def persistent_load(self, key: str) -> Any:
            return pickle.loads(parcels[key])

    return Unpacker(io.BytesIO(packed)).load()(number)
