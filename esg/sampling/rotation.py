"""The compiled product that turns principal components into yearly steps."""

from __future__ import annotations

from assumptions.support.arrays import Floats
from assumptions.support.jit import array_loop


@array_loop
def add_product(rotation: Floats, components: Floats, steps: Floats) -> None:
    """steps += rotation @ components. BLAS's last bits could depend on its number of threads."""
    for year in range(len(steps)):
        for component in range(len(components)):
            weight = rotation[year, component]
            for scenario in range(steps.shape[1]):
                steps[year, scenario] += weight * components[component, scenario]
