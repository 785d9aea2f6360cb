"""Start each command on a study and stop it before its first scenario, to see what it refuses."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, NoReturn

from alm.projection.execution import CLUSTER
from assumptions.support.errors import InputError, Problem
from assumptions.support.notices import Notice
from euroalm.study.study import Study

# The sections that only a later command reads.
_OWN_KEYS = ("solvency", "sensitivities", "real_world")


class _ReadyError(Exception):
    """A command has accepted its inputs, and asks for scenarios to be run."""


def _stop(_: Callable[[int], Any]) -> NoReturn:
    raise _ReadyError


def rehearse(
    study: Study, commands: Mapping[str, Callable[[Study], object]]
) -> tuple[list[Problem], list[Notice]]:
    """The faults that later commands would find, and a warning for each that would not apply.

    A study on a scenario file has nothing wrong with it, though `compare` cannot run on it.
    """
    problems, warnings = [], []
    for command, start in commands.items():
        token = CLUSTER.set(_stop)  # every run asks for its workers there
        try:
            start(study)
        except _ReadyError:
            pass
        except InputError as error:
            for problem in error.problems:
                if command == "sensitivities" or _is_a_fault(problem, study):
                    problems.append(problem)
                else:
                    place, fault, fix = problem
                    said = Notice("common.problem", place=place, fault=fault, fix=fix)
                    warnings.append(Notice("check.would_refuse", command=command, problem=said))
        finally:
            CLUSTER.reset(token)
    return problems, warnings


def _is_a_fault(problem: Problem, study: Study) -> bool:
    """Whether it lies in the run's size, a table's cell, or a section given for that command."""
    if problem.code == "machine.too_large":
        return True
    if isinstance(problem.place, Notice) and problem.place.entry in (
        "common.cell",
        "tables.within",
    ):
        return True
    section = problem.place.removeprefix(f"{study.path.name}, ").partition(".")[0]
    return section in _OWN_KEYS and section in study.document
