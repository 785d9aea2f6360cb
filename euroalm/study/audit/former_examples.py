"""In euroalm 0.1.0 `demo` was the fund that is now `simple-fund`, and other examples used it."""

from __future__ import annotations

import json
from typing import Any

from assumptions.support.notices import Notice
from euroalm.study.audit.audit_trail import sha256_of
from euroalm.study.study_file import EXAMPLES, STUDY_FILE, example_names, read_study_file

RELEASE, FORMER, PRESENT = "0.1.0", "demo", "simple-fund"


def as_named_today(trail: dict[str, Any]) -> tuple[dict[str, Any], list[Notice]]:
    """The trail of a bundled example, as if it had been written under today's names.

    Only names are replaced. Every table's hash, setting and figure is still compared.
    """
    example = trail["study"].get("example")
    if "corrections" in trail or example not in example_names():  # 0.1.0 alone listed none
        return trail, []
    text = json.dumps(trail)
    renamed = json.loads(text.replace(f"../{FORMER}/", f"../{PRESENT}/"))
    if example == FORMER:
        renamed["study"]["example"] = PRESENT
    elif renamed["inputs"] == trail["inputs"]:
        return trail, []
    else:  # its study file names the folder, in its paths and in its description
        file = EXAMPLES / example / STUDY_FILE
        renamed["inputs"][0]["sha256"] = sha256_of(file)
        if "description" not in trail["study"]["changes"]:
            renamed["settings"]["description"] = read_study_file(file, example)["description"]
    return renamed, [Notice("rerun.example_renamed", former=FORMER, name=PRESENT, version=RELEASE)]
