"""Freeze a release: `make release COMMIT=...` writes `tests/released/<commit>/`.

The commit is exported to a temporary folder, and what is recorded is that copy's behaviour.
"""

import argparse
import io
import json
import os
import shutil
import subprocess
import sys
import tarfile
import tempfile
import tomllib
from contextlib import chdir
from pathlib import Path
from subprocess import PIPE

HERE = Path(__file__).resolve().parent
REPOSITORY = HERE.parent.parent


def git(*arguments):
    return subprocess.run(["git", *arguments], cwd=REPOSITORY, check=True, stdout=PIPE).stdout


def freeze(commit):
    name = git("rev-parse", "--short=7", f"{commit}^{{commit}}").decode().strip()
    if (HERE / name).exists():
        sys.exit(f"{HERE / name} exists already. A release is frozen once.")
    with tempfile.TemporaryDirectory() as temporary:
        source, draft = Path(temporary, "source"), Path(temporary, name)
        with tarfile.open(fileobj=io.BytesIO(git("archive", name))) as archive:
            archive.extractall(source, filter="data")
        prepare(source)
        record_in_a_new_process(source, draft)
        shutil.move(draft, HERE / name)
    print(f"Froze {name} in {HERE / name}. Commit it.")


def prepare(source):
    """Give the export today's recording tools, and its own version number."""
    shutil.rmtree(source / "tests")
    shutil.copytree(HERE, source / "tests" / "released")
    version = tomllib.loads((source / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    metadata = source / f"euroalm-{version}.dist-info" / "METADATA"
    metadata.parent.mkdir()
    metadata.write_text(f"Metadata-Version: 2.1\nName: euroalm\nVersion: {version}\n")


def record_in_a_new_process(source, draft):
    program = "import sys; from tests.released.freeze import record; record(sys.argv[1])"
    environment = os.environ | {"PYTHONPATH": str(source)}
    subprocess.run([sys.executable, "-c", program, draft], cwd=source, env=environment, check=True)


def record(folder):
    import euroalm
    from tests.released import calls, interface, runs
    from tests.released.facts import write_facts

    assert Path(euroalm.__file__).resolve().is_relative_to(REPOSITORY)
    folder = Path(folder)
    store_files(folder / "stored")
    with tempfile.TemporaryDirectory() as work, chdir(work):
        shutil.copytree(folder / "stored", work, dirs_exist_ok=True)
        runs.lay_out_inputs(Path(work))
        for part in (interface.exports, interface.study_keys, interface.commands):
            write_facts(folder / "interface" / f"{part.__name__}.json", dict(part()))
        for name, call in calls.CALLS.items():
            facts = dict(interface.attributes(call(), name))
            write_facts(folder / "results" / f"{name}.json", facts)
        for name, run in runs.RUNS.items():
            keys, figures = runs.observe(run, sample=True)
            if run.keys:
                write_facts(folder / "keys" / f"{name}.json", keys)
            if run.tolerance:
                write_facts(folder / "figures" / f"{name}.json", figures)
        write_facts(folder / "seeded.json", dict(calls.seeded_scenarios()))
    lines = [f"{json.dumps(name)}: {json.dumps(run)}" for name, run in runs.RUNS.items()]
    listing = ",\n".join(lines)
    text = f'{{"version": "{euroalm.__version__}", "runs": {{\n{listing}\n}}}}\n'
    (folder / "release.json").write_bytes(text.encode())
    refuse_paths(folder, [work, folder.parent, sys.prefix, REPOSITORY])


def store_files(folder):
    """What a user would have kept: studies, scenario files and two reports' audit trails."""
    import euroalm
    from tests.released.runs import DEMO, HELD, SCENARIO_FILES, SHORT, STUDIES

    folder.mkdir(parents=True)
    with chdir(folder):
        for name in STUDIES:
            euroalm.init(f"studies/{name}", name)
        for file, (name, values) in SCENARIO_FILES.items():
            euroalm.write_scenarios(euroalm.load(f"studies/{name}", values), file)
        values = SHORT | HELD | {"horizon": 3}
        euroalm.report(euroalm.load(f"studies/{DEMO}", values), "report", only=["scr", "compare"])
        euroalm.report(euroalm.load(DEMO, values), "example-report", only=["portfolio"])
        for report, study in (("report", "../studies/demo"), ("example-report", "bundled/demo")):
            trail = json.loads(Path(report, "run.json").read_bytes())
            trail["study"] |= dict.fromkeys(("path", "from_report"), f"{study}/study.toml")
            shutil.rmtree(report)  # the page and the workbook are large, and rerun needs neither
            Path(report).mkdir()
            Path(report, "run.json").write_text(json.dumps(trail, separators=(",", ":")) + "\n")


def refuse_paths(folder, paths):
    for file in filter(Path.is_file, folder.rglob("*")):
        for path in paths:
            if os.fsencode(path) in file.read_bytes():
                sys.exit(f"{file.relative_to(folder)} holds a path of this machine: {path}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    freeze(parser.parse_args().commit)
