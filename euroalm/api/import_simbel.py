"""A SimBEL workspace as a study."""

from __future__ import annotations

import os
from pathlib import Path

from euroalm.study.simbel_import import write_imported_study
from portfolios.simbel.imported import SimbelImport


def import_simbel(
    workspace: str | os.PathLike[str], folder: str | os.PathLike[str]
) -> SimbelImport:
    """Turn a workspace of the R package SimBEL into a study, written whole or not at all.

    Args:
        workspace: SimBEL's folder of inputs.
        folder: Where to write `study.toml`, its tables and `import-notes.txt`. It is made if it is
            missing, and no file in it is replaced.

    Returns:
        A `SimbelImport`: the opening balance sheet as the new study reads it, and notes on what
        has no exact counterpart.

    Example:
        With a workspace, `euroalm.value(euroalm.import_simbel("simbel", "fund").folder)` values it.
        Anything else is refused, and nothing is written:

        >>> import os, euroalm
        >>> try:
        ...     euroalm.import_simbel("no-workspace", "fund")
        ... except euroalm.InputError as error:
        ...     print(error.problems[0].place, os.path.exists("fund"))
        no-workspace False
    """
    return write_imported_study(Path(workspace).expanduser(), Path(folder).expanduser())
