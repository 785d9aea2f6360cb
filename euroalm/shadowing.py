"""A user's own `esg.py` or `reports/` beside their script hides our package of that name."""

from __future__ import annotations

import sys
import warnings
from importlib.util import find_spec
from pathlib import Path

PACKAGES = ("alm", "assumptions", "esg", "portfolios", "reports")


def shadowing_files() -> dict[str, Path]:
    """By package, the file that Python would import in its place. That file is not run."""
    home, found = Path(__file__).parents[1], {}
    for name in PACKAGES:
        if name in sys.modules:
            origin = getattr(sys.modules[name], "__file__", None)
        else:
            origin = getattr(find_spec(name), "origin", None)
        ours = home / name / "__init__.py"
        if origin and Path(origin) != ours and Path(origin).resolve() != ours.resolve():
            found[name] = Path(origin)
    return found


def check_on_import() -> None:
    """A valuation needs no `reports`, so a program that hides only that one still runs."""
    found = shadowing_files()
    if found.keys() == {"reports"}:
        warnings.warn(explanation(found), stacklevel=3)
    else:
        refuse_shadowing(found)


def refuse_shadowing(found: dict[str, Path]) -> None:
    if found:
        raise ImportError(explanation(found), name="euroalm") from None


def explanation(found: dict[str, Path]) -> str:
    sentences = []
    for name, file in found.items():
        what, suffix = ("its folder", "") if file.stem == "__init__" else ("it", file.suffix)
        sentences.append(
            f"{file} hides euroalm's package '{name}'. Rename {what}, as in my_{name}{suffix}."
        )
    return " ".join([*sentences, "Then start Python, or the notebook's kernel, again."])
