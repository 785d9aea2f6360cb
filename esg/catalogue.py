"""Sections that name a model and give its parameters."""

from __future__ import annotations

from collections.abc import Mapping
from importlib import import_module
from typing import Any, ClassVar, Self

from pydantic import ConfigDict, model_validator

from assumptions.support.errors import InputError, Problem, raise_if_any, suggest
from assumptions.support.notices import Notice
from assumptions.support.sections import Section


class ModelChoice(Section):
    """`model` picks from `catalogue`; the section's other keys are that model's parameters.

    A parameter of another model is set aside with a warning, so that one key switches models.
    """

    model_config = ConfigDict(extra="allow")
    # Name to "module:Class". A model's module is imported only when it is chosen.
    catalogue: ClassVar[Mapping[str, str]]
    model: str
    """The model. Its parameters stand beside this key, and those left out are fitted."""

    @classmethod
    def model_class(cls, name: str) -> Any:
        module, _, attribute = cls.catalogue[name].partition(":")
        return getattr(import_module(module), attribute)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        return given

    @model_validator(mode="after")
    def _refuse_unknown_names(self) -> Self:
        if self.model not in self.catalogue:
            suggestion = suggest(self.model, self.catalogue)
            raise InputError.of(
                "model", "cells.unknown_word", cell=self.model, suggestion=suggestion
            )
        if self.unused_keys:
            models = map(self.model_class, self.catalogue)
            anywhere = {key for model in models for key in model.parameter_names()}
            known = [*self.known_keys(), *self.chosen.parameter_names()]
            unknown = [key for key in self.unused_keys if key not in anywhere]
            raise_if_any(
                [
                    Problem.of(key, "tables.unknown_key", suggestion=suggest(key, known))
                    for key in unknown
                ]
            )
        return self

    @property
    def chosen(self) -> Any:
        return self.model_class(self.model)

    @property
    def parameters(self) -> dict[str, Any]:
        known = self.chosen.parameter_names()
        return {key: value for key, value in (self.model_extra or {}).items() if key in known}

    @property
    def unused_keys(self) -> list[str]:
        return [key for key in self.model_extra or {} if key not in self.parameters]

    def warnings(self, section: str) -> list[Notice]:
        return [
            Notice("scenarios.unused_key", key=f"{section}.{key}", model=self.model)
            for key in self.unused_keys
        ]
