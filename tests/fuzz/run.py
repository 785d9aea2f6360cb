"""Fuzz the parsers with atheris, one after the other.

    pip install atheris
    python -m tests.fuzz.run --seconds 120 [PARSER ...]

A finding is any error but `InputError`, a numerical warning, a hang or a blow-up of memory. Each is
printed once and kept under build/fuzz, as are the inputs that reached new code. An input is one
byte that chooses among the parser's files, then that file's content. `--replay` reads the findings
again and prints the traceback of those that remain.
"""

import argparse
import random
import re
import resource
import signal
import subprocess
import sys
import tempfile
import time
import traceback
import warnings
from importlib import import_module
from pathlib import Path

ROOT = Path(__file__).parents[2]
PACKAGES = ("alm", "assumptions", "esg", "euroalm", "portfolios")
# Coverage is traced in these. Numba could not compile a function that is traced.
TRACED = (
    "assumptions/tables|assumptions/quotes|assumptions/mortality|assumptions/lapse|portfolios"
    "|esg/curves|esg/files|esg/history|euroalm/study"
)
COMPILED = r"support\.jit|numba"
PATIENCE = 10  # seconds of the processor for one input
MEMORY = 6 * 2**30


class Hang(BaseException):
    pass


def _give_up(*_):
    raise Hang


def failure(parsers, parser, folder, data):
    """What went wrong on this input, if anything did."""
    names = list(parsers.files(parser))
    signal.signal(signal.SIGPROF, _give_up)
    signal.setitimer(signal.ITIMER_PROF, PATIENCE)
    try:
        with warnings.catch_warnings(action="error", category=RuntimeWarning):
            parsers.read(parser, folder, names[data[0] % len(names)], data[1:])
    except parsers.InputError:
        pass
    except KeyboardInterrupt:
        raise
    except BaseException as error:  # a panic in a Rust library is no `Exception`
        return error
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    return None


def name_of(error):
    """Its kind, and the last function of ours that it came through."""
    ours = [str(ROOT / package) for package in PACKAGES]
    frames = traceback.extract_tb(error.__traceback__)
    last = [frame for frame in frames if frame.filename.startswith(tuple(ours))] or frames
    return re.sub(
        r"[<>]", "", f"{type(error).__name__}-{Path(last[-1].filename).stem}-{last[-1].name}"
    )


def fuzz(parser, seconds, kept, folder):
    import atheris

    traced, others = [], []
    for path in (path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        name = path.relative_to(ROOT).with_suffix("").as_posix().removesuffix("/__init__")
        is_traced = re.match(TRACED, name) and not re.search(COMPILED, path.read_text("utf-8"))
        (traced if is_traced else others).append(name.replace("/", "."))
    with atheris.instrument_imports(include=PACKAGES, exclude=others):
        from tests.fuzz import mutations, parsers

        for name in traced:
            import_module(name)
    parsers.lay_out(parser, folder)
    (kept / "corpus").mkdir(parents=True, exist_ok=True)
    for number, (name, content) in enumerate(parsers.files(parser).items()):
        if not number:
            parsers.read(parser, folder, name, content)  # this may compile, which is no hang
        (kept / "corpus" / f"sample-{number}").write_bytes(bytes([number]) + content)

    def try_one(data):
        error = failure(parsers, parser, folder, data or b"\0")
        if error and not (path := kept / f"finding-{name_of(error)}").exists():
            path.write_bytes(data or b"\0")
            print(f"{path}: {str(error)[:100]!r}", flush=True)

    def mutate(data, longest, seed):
        if seed % 4 == 0:
            return atheris.Mutate(data, longest)
        return (data[:1] + mutations.mutated(data[1:], random.Random(seed)))[:longest]

    options = [f"-max_total_time={seconds}", f"-artifact_prefix={kept}/finding-", "-timeout=120"]
    options += [
        "-report_slow_units=120",
        "-max_len=80000",
        "-rss_limit_mb=3000",
        "-print_final_stats=1",
        "-verbosity=0",
    ]
    atheris.Setup([sys.argv[0], str(kept / "corpus"), *options], try_one, custom_mutator=mutate)
    atheris.Fuzz()


def replay(parser, kept, folder):
    from tests.fuzz import parsers

    parsers.lay_out(parser, folder)
    for path in sorted(kept.glob("finding-*")):
        if error := failure(parsers, parser, folder, path.read_bytes()):
            print(path, *traceback.format_exception(error, limit=-3), sep="\n", flush=True)


def main():
    line = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    line.add_argument("parsers", nargs="*", metavar="PARSER")
    line.add_argument("--seconds", type=int, default=120, help="for each parser")
    line.add_argument("--out", type=Path, default=ROOT / "build" / "fuzz")
    line.add_argument("--replay", action="store_true")
    line.add_argument("--inside", type=Path, help=argparse.SUPPRESS)
    given = line.parse_args()
    if given.inside:  # atheris ends its process, so each parser has one of its own
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
        (parser,) = given.parsers
        return fuzz(parser, given.seconds, given.out / parser, given.inside)
    for parser in given.parsers or import_module("tests.fuzz.parsers").PARSERS:
        with tempfile.TemporaryDirectory() as folder:
            if given.replay:
                replay(parser, given.out / parser, Path(folder))
                continue
            options = [f"--seconds={given.seconds}", f"--out={given.out}", f"--inside={folder}"]
            start = time.monotonic()
            subprocess.run([sys.executable, "-m", "tests.fuzz.run", parser, *options], check=False)
            print(f"{parser}: {time.monotonic() - start:.0f} s", flush=True)
    return None


if __name__ == "__main__":
    main()
