import ast

import pytest

from alm.rules import compiled
from alm.rules.compiled import sources_digest

ROOT = compiled._ROOT
MAKERS = {"rule", "seldom_rule", "loop_rule", "formula", "entry_point", "measure_entry_point"}


def test_a_source_that_has_moved_cannot_drop_out_of_the_cache_key():
    assert sources_digest(["alm/rules/year.py"]) != sources_digest(["alm/rules/**/*.py"])
    with pytest.raises(FileNotFoundError, match=r"alm/state\.py"):
        sources_digest(["alm/rules/year.py", "alm/state.py"])


def names_in(nodes):
    return {each.id for node in nodes for each in ast.walk(node) if isinstance(each, ast.Name)}


def files_compiled_with(path):
    """The file, if it has compiled code, and those of the project's names that this code reads."""
    top = ast.parse(path.read_text()).body
    made = [each for each in top if isinstance(each, ast.Assign)]
    wrapped = names_in(each.value for each in made if names_in([each.value]) & MAKERS)
    functions = [each for each in top if isinstance(each, ast.FunctionDef)]
    chosen = [f for f in functions if names_in(f.decorator_list) & MAKERS or f.name in wrapped]
    read = names_in(line for each in chosen for line in each.body)
    for constant in reversed(made):
        if names_in(constant.targets) & read:
            read |= names_in([constant.value])
    imports = [each for each in top if isinstance(each, ast.ImportFrom)]
    used = [each.module for each in imports if {n.asname or n.name for n in each.names} & read]
    files = {ROOT / f"{module.replace('.', '/')}.py" for module in used}
    return {file for file in files if file.exists()} | ({path} if chosen else set())


def test_the_cache_keys_cover_all_that_the_compiled_code_reads():
    of_rules, of_measures = (
        {path for pattern in patterns for path in ROOT.glob(pattern)}
        for patterns in (compiled._SOURCES, compiled._MEASURES)
    )
    lapses = files_compiled_with(ROOT / "alm/rules/contracts/dynamic_lapse.py")
    assert ROOT / "portfolios/liabilities/lives.py" in lapses  # it reads a constant there
    for path in ROOT.glob("alm/**/*.py"):
        covered = of_rules | of_measures if path in of_measures else of_rules
        assert files_compiled_with(path) <= covered, path
