"""Compiling with Numba, with a cache on disk wherever one can be written."""

from __future__ import annotations

import pickle
import sys
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import IO, Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.runtime import rtsys

from assumptions.support.errors import InputError
from assumptions.support.files import written_whole

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function, **options: Any) -> Function:
    """Compile with Numba, and keep the code beside the source or in the user's cache folder.

    The cache notices a change in the function's own file only.
    """
    dispatcher = numba.njit(**{"nogil": True, "no_cfunc_wrapper": True, **options})(function)
    try:
        dispatcher._cache = _QuickCache(function)
    except RuntimeError:  # Numba found no folder to write in
        _say_there_is_no_cache()
    return cast(Function, dispatcher)


class _QuickCache(FunctionCache):  # type: ignore[misc]
    """Numba's cache, without the half second in which it first imports its whole compiler.

    No fault of the cache stops a run: what cannot be loaded is compiled, and need not be saved.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _SealedFiles(self.cache_path, self._impl.filename_base, stamp)

    def load_overload(self, signature: Any, context: Any) -> Any:
        rtsys.initialize(context)  # compiled code needs only the runtime that allocates arrays
        with suppress(Exception):
            return self._load_overload(signature, context)
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        try:
            self._save_overload(signature, result)
        except (OSError, InputError):
            _say_there_is_no_cache()


class _SealedFiles(IndexDataCacheFile):  # type: ignore[misc]
    """Numba's files of code, each ending in a checksum of the code and of what it was made for.

    Damaged machine code would load, then crash or miscalculate. And Numba lists a file in its index
    before it writes it, so a full disk or a second process can leave other code under that name.
    """

    def load(self, key: Any) -> Any:
        if (name := self._load_index().get(key)) is None:
            return None
        content = Path(self._data_path(name)).read_bytes()
        code, seal = content[:-4], content[-4:]
        return pickle.loads(code) if seal == self._seal(key, code) else None

    def save(self, key: Any, data: Any) -> None:
        code = self._dump(data)
        super().save(key, code + self._seal(key, code))

    def _seal(self, key: Any, code: bytes) -> bytes:
        purpose = repr((self._version, self._source_stamp, key)).encode()
        return zlib.crc32(code, zlib.crc32(purpose)).to_bytes(4)

    def _save_data(self, name: str, data: bytes) -> None:
        with self._open_for_write(self._data_path(name)) as file:
            file.write(data)

    def _load_index(self) -> dict[Any, str]:
        with suppress(Exception):  # a damaged pickle can raise anything
            index = super()._load_index()
            if set(index.values()) == {self._data_name(n + 1) for n in range(len(index))}:
                return index
        return {}

    @contextmanager
    def _open_for_write(self, path: str) -> Iterator[IO[bytes]]:
        with written_whole(Path(path)) as draft, draft.open("wb") as file:
            yield file


def array_loop(function: Function) -> Function:
    """Compile a loop that only fills the arrays that it is given, which is quick to do."""
    return compiled(function, error_model="numpy", _nrt=False)


@cache
def _say_there_is_no_cache() -> None:
    mend = "Set NUMBA_CACHE_DIR to a folder of yours."
    print(f"Compiled code cannot be kept, so every run compiles it again. {mend}", file=sys.stderr)
