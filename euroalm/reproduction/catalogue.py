"""The papers, and running them."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module

from assumptions.support.errors import InputError, suggest
from euroalm.reproduction.sampling import Effort as Effort
from reports.papers.results import Paper, Reproduction

# Each module has a CITATION, and PARTS: by name, functions from an `Effort` to tables.
PAPERS = {
    "course": "course.examples",
    "thesis": "thesis.examples",
    "deflators": "armel_planchet.deflators",
    "cir-models": "armel_planchet.cir_models",
    "esg-note": "esg_note.company",
}


def run(
    name: str | None, effort: Effort, announce: Callable[[int, int, str], object]
) -> Reproduction:
    """`announce` gets the parts done, their number, and the next one's name if there is one."""
    if name is not None and name not in PAPERS:
        fix = suggest(str(name), PAPERS)
        raise InputError.of("name", "papers.unknown", name=name, suggestion=fix)
    chosen = [name] if name else list(PAPERS)
    modules = {each: import_module(f"{__package__}.{PAPERS[each]}") for each in chosen}
    papers = {each: Paper(each, module.CITATION, []) for each, module in modules.items()}
    parts = [(each, title, part) for each in chosen for title, part in modules[each].PARTS.items()]
    for done, (paper, title, part) in enumerate(parts):

        def tell(case: str, done: int = done, heading: str = f"{paper}: {title}") -> None:
            announce(done, len(parts), f"{heading}, {case}" if case else heading)

        tell("")
        papers[paper].tables.extend(part(effort._replace(tell=tell)))
    announce(len(parts), len(parts), "")
    return Reproduction(list(papers.values()))
