"""The commands that are frozen, and running one in a copy of a release's stored files."""

import csv
import io
import json
import runpy
import shutil
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from types import SimpleNamespace
from typing import NamedTuple
from unittest.mock import patch

from tests.released.facts import figures, json_keys

INPUTS = Path(__file__).parent / "inputs"
STUDIES = DEMO, CREDIT, LINKED = "demo", "credit-inflation", "market-2017"
EXACT = 1e-9
# Another processor rounds otherwise, and a fit or a root search then stops at a different point.
FITTED = 1e-6

FEW = {"run.scenarios": 32}
SHORT = FEW | {"horizon": 6}
# The demo with nothing left to fit, which holds the engine to the tight tolerance.
HELD = {"rates.mean_reversion": 0.03, "rates.volatility": 0.008}
TINY = HELD | {"horizon": 2, "run.sampling": "plain"}
SCENARIO_FILES = {
    "scenarios.parquet": (DEMO, TINY | {"run.scenarios": 8}),
    "scenarios.csv": (CREDIT, TINY | {"run.scenarios": 2}),
}


class Run(NamedTuple):
    """`arguments` start with the command. `values` change `study`, as `--set` does.

    A run with `keys` also freezes its JSON keys and what `--out` writes. One with no `tolerance`
    freezes no figure.
    """

    arguments: str
    study: str | None = None
    values: dict | None = None
    tolerance: float | None = None
    keys: bool = False

    @property
    def command(self):
        return self.arguments.split()[0]

    @property
    def words(self):
        command, *others = self.arguments.split()
        changes = [f"--set={key}={json.dumps(value)}" for key, value in (self.values or {}).items()]
        return [command, *([f"studies/{self.study}"] if self.study else []), *others, *changes]


RUNS = {
    **{
        f"{name}-{study}": Run(
            arguments, study, FEW, FITTED, keys=study != DEMO and name == "value"
        )
        for study in STUDIES
        for name, arguments in {
            "value": "value",
            "value-p": "value --measure P",
            "scr": "scr --rules both",
        }.items()
    },
    "value-held": Run("value", DEMO, FEW | HELD, EXACT),
    "value-p-held": Run("value --measure P", DEMO, FEW | HELD, EXACT),
    "scr-held": Run("scr --rules both", DEMO, FEW | HELD, EXACT),
    "scr": Run("scr", DEMO, SHORT, keys=True),
    "by-policy": Run("value --by-policy", LINKED, SHORT, keys=True),
    "target-error": Run("value --target-error 0.5", DEMO, {"horizon": 3}, keys=True),
    "trace": Run("trace", DEMO, SHORT | HELD, EXACT, keys=True),
    "check": Run("check", CREDIT, keys=True),
    "calibrate": Run("calibrate", LINKED, None, FITTED, keys=True),
    "validate": Run("validate", DEMO, SHORT | HELD | {"run.scenarios": 256}, FITTED, keys=True),
    "compare": Run("compare", DEMO, SHORT | HELD, EXACT, keys=True),
    "sensitivities": Run("sensitivities", DEMO, SHORT | HELD, FITTED, keys=True),
    "movement": Run(f"movement studies/{LINKED}", DEMO, SHORT, FITTED, keys=True),
    "report": Run("report --only scr --only compare", DEMO, SHORT, keys=True),
    "capital": Run("capital", DEMO, SHORT | HELD, FITTED, keys=True),
    "orsa": Run("orsa --years 2 --only crash", DEMO, SHORT | HELD, FITTED, keys=True),
    "allocate": Run(
        "allocate --weights bond=0.9,equity=0.1", DEMO, SHORT | HELD, FITTED, keys=True
    ),
    "rerun": Run("rerun report", keys=True),
    "scenarios": Run("scenarios --out written.csv", DEMO, SHORT, keys=True),
    "examples": Run("examples", keys=True),
    "reproduce": Run("reproduce course", keys=True),
    "estimate": Run(
        "estimate --equity history.csv:equity --property history.csv:property"
        " --short-rate history.csv:short --long-rate history.csv:long",
        tolerance=FITTED,
        keys=True,
    ),
    **{
        f"value-on-{file}": Run("value", study, values | {"scenarios.file": file}, EXACT)
        for file, (study, values) in SCENARIO_FILES.items()
    },
}
WITHOUT_A_FOLDER = ("examples", "rerun", "scenarios")


def command_line(*arguments):
    """`python -m euroalm`, in this process."""
    out, err, code = io.StringIO(), io.StringIO(), 0
    with patch("sys.argv", ["euroalm", *arguments]), redirect_stdout(out), redirect_stderr(err):
        try:
            runpy.run_module("euroalm", run_name="__main__")
        except SystemExit as stop:
            code = stop.code
    return SimpleNamespace(code=code, out=out.getvalue(), err=err.getvalue())


def observe(run, sample=False):
    """The keys and the figures of a run in the working folder."""
    out = Path("out")
    has_folder = run.keys and run.command not in WITHOUT_A_FOLDER
    result = command_line(*run.words, "--json", *(["--out", str(out)] if has_folder else []))
    assert result.code in (0, 1), result.err  # 1 is a verdict, such as a failed validation
    document = json.loads(result.out)
    keys = dict(json_keys(document, run.command))
    if has_folder:
        keys |= files_in(out)
        shutil.rmtree(out)
    return keys, dict(figures(document, run.command, sample))


def files_in(folder):
    """The names of its files, the columns of its CSV files and the keys of an audit trail."""
    yield "out.<set>", sorted(path.name for path in folder.iterdir())
    for path in sorted(folder.glob("*.csv")):
        with path.open(encoding="utf-8", newline="") as file:
            yield f"out.{path.stem}<set>", next(csv.reader(file), [])
    if (trail := folder / "run.json").exists():
        document = json.loads(trail.read_bytes())
        yield from json_keys(document | {"figures": {}, "settings": {}, "versions": {}}, "run")


def lay_out_inputs(folder):
    """Invented inputs that no release wrote: a history of prices, and a SimBEL workspace."""
    shutil.copy(INPUTS / "history.csv", folder)
    for name, text in json.loads((INPUTS / "simbel.json").read_bytes()).items():
        path = folder / "simbel" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text.encode("cp1252"))
