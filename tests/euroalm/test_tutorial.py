"""The tutorial's files and commands, as they stand in the manual."""

import json
import re
import shlex
from pathlib import Path

TUTORIAL = (Path(__file__).parents[2] / "docs" / "start/tutorial.md").read_text(encoding="utf-8")


def test_the_tutorial_leads_to_a_report_that_reruns(tmp_path, monkeypatch, cli):
    monkeypatch.chdir(tmp_path)
    Path("my-fund").mkdir()
    for name, text in re.findall(r"^`([^`]+)`:\n\n```\w+\n(.*?)```", TUTORIAL, re.S | re.M):
        Path(name).write_text(text, encoding="utf-8")
    with Path("my-fund/study.toml").open("a", encoding="utf-8") as study:
        study.write("[run]\nscenarios = 128\n")  # the only change, for speed

    printed = {}
    for line in "".join(re.findall(r"```sh\n(.*?)```", TUTORIAL, re.S)).splitlines():
        _, command, *arguments = shlex.split(line)
        result = cli(command, *arguments)
        assert result.code == 0, result.err
        printed[command] = result.out

    assert list(printed) == ["check", "value", "report", "rerun"]
    for total in ("120,000,000", "136,900,000"):
        assert total in TUTORIAL
        assert total in printed["check"]
    figures = json.loads(Path("closing/run.json").read_text())["figures"]
    assert all(figures["checks"].values())
    assert "en anglais" not in Path("closing/report.html").read_text(encoding="utf-8")
