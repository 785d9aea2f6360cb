"""One report with every section and awkward names, written once in each language."""

import json
import shutil
from contextlib import suppress
from types import SimpleNamespace

import pytest

import euroalm
from euroalm.study.study_file import EXAMPLES
from reports.document.output import report_output
from reports.output import json_text

NAMES = {"Héritage": "<script>go()</script>", "Sérénité": "=cmd()", "Horizon": "$x^2$"}
MORE = """
[calibration]
swaptions = "swaptions.csv"

[[sensitivities.cases]]
name = "$\\\\bad{$ <b>&"
set = { "lapse.structural" = 0.08 }

[[sensitivities.grids]]
name = "=A1/[x]'<i>"
axes."@axis" = [{ name = "<r>level</r>", set = { "lapse.partial" = 0.03 } }, { name = "+1" }]
"""


@pytest.fixture(scope="session")
def written(cases, tmp_path_factory, pytestconfig):
    home = tmp_path_factory.mktemp("report")
    study = shutil.copytree(cases / "small-fund", home / "fund")
    shutil.copy(EXAMPLES / "simple-fund" / "swaptions.csv", study)
    contracts = (study / "contracts.csv").read_text(encoding="utf-8")
    for name, awkward in NAMES.items():
        contracts = contracts.replace(name, awkward)
    (study / "contracts.csv").write_text(contracts, encoding="utf-8")
    with (study / "study.toml").open("a", encoding="utf-8") as file:
        file.write(MORE)
    values = {"run.scenarios": 128, "horizon": 12, "description": "</title><img src=x>"}
    values |= {"rates": {"model": "hull-white"}, "real_world.overrides": {"tax.corporate": 0.2}}
    study = euroalm.load(study, values)
    report = euroalm.report(study)
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if hasattr(pytestconfig, "workerinput") else base

    def folder(lang):
        """Drawing is slow, so it waits until a test asks, and a run's workers share the result."""
        done = shared / f"report-{lang}"
        if not done.is_dir():
            report.write(home / lang, lang)
            with suppress(OSError):  # another worker may have got there meanwhile
                (home / lang).rename(done)
        return done

    document = json.loads(json_text(report_output(report)))
    return SimpleNamespace(
        study=study, report=report, folder=folder, json=document, names=NAMES.values()
    )
