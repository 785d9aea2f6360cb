"""Writing a file whole or not at all."""

from __future__ import annotations

import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from assumptions.errors import InputError


@contextmanager
def written_whole(path: Path) -> Iterator[Path]:
    """A temporary path beside `path`, which replaces it only if the block ends well."""
    path = Path(path)
    draft = path.with_name(f".{secrets.token_hex(4)}-{path.name}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        draft.replace(path)
    except OSError as error:
        mend = "Close it in other programs, or choose another place."
        raise InputError(str(path), f"cannot be written ({error.strerror})", mend) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def refuse_inputs(outputs: Iterable[Path], inputs: Iterable[Path]) -> None:
    """Stop before an output lands on an input, under whatever name or link."""
    sources = [source for source in inputs if source.exists()]
    for output in outputs:
        if output.exists() and any(output.samefile(source) for source in sources):
            raise InputError(str(output), "is an input of the study", "Choose another --out.")
