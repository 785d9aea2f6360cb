"""The `[sensitivities]` section."""

from __future__ import annotations

from pydantic import StrictBool

from assumptions.sections import Section


class SensitivitySettings(Section):
    recalibrate: StrictBool = False
