"""The base of every section of a study, and its errors in the user's terms."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from assumptions.support.errors import InputError, Problem, raise_if_any, suggest, worded
from assumptions.support.notices import Notice

WEIGHT_TOLERANCE = 1e-9


class Section(BaseModel):
    """A frozen group of keys. Its validators raise `InputError` with a key, or "", as the place."""

    model_config = ConfigDict(frozen=True, arbitrary_types_allowed=True, defer_build=True)

    @classmethod
    def known_keys(cls) -> list[str]:
        return list(cls.model_fields)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        if isinstance(given, Mapping):
            known = cls.known_keys()
            unknown = [str(key) for key in given if key not in known]
            raise_if_any(
                [
                    Problem.of(key, "tables.unknown_key", suggestion=suggest(key, known))
                    for key in unknown
                ]
            )
        return given

    @classmethod
    def parse(cls, given: Mapping[str, Any], prefix: str = "", context: Any = None) -> Self:
        """Validate keys that stand under `prefix` in the study."""
        try:
            return cls.model_validate(given, context=context)
        except ValidationError as error:
            problems = [found for detail in error.errors() for found in _explain(detail, prefix)]
        raise InputError(*problems[0], others=problems[1:])


def require_sum_of_one(weights: Iterable[float]) -> None:
    total = sum(weights)
    if abs(total - 1) > WEIGHT_TOLERANCE:
        raise InputError.of("", "keys.weights", total=total)


def _explain(detail: ErrorDetails, prefix: str) -> list[Problem]:
    steps = [f"[{step + 1}]" if isinstance(step, int) else f".{step}" for step in detail["loc"]]
    key = prefix + "".join(steps)
    cause = detail.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return [p._replace(place=_under(key, p.place)) for p in cause.problems]
    return [Problem(key.strip("."), *_fault_and_mend(detail))]


def _under(key: str, place: str) -> str:
    """A place in words, such as a line of another file, is no key and is whole already."""
    return place if isinstance(place, Notice) else f"{key}.{place}".strip(".")


def _fault_and_mend(detail: ErrorDetails) -> tuple[str, str]:
    kind, given = detail["type"], detail["input"]
    if kind == "missing":
        return worded("keys.missing")
    if kind == "literal_error":
        return worded(
            "keys.unknown_word", given=given, expected=detail["ctx"]["expected"].split(" or ")
        )
    expected = kind.split("_")[0].replace("dict", "model")
    expected = expected if expected in ("bool", "date", "tuple", "model", "string") else "other"
    advice = Notice(f"keys.write.{expected}", reason=detail["msg"])
    return worded("keys.not_accepted", given=given, advice=advice)
