from dataclasses import fields, is_dataclass

import numpy as np

import euroalm


def by_reflection(value):
    """Every array that the scenarios hold, outside today's forwards, whatever its field."""
    if is_dataclass(value):
        value = {f.name: getattr(value, f.name) for f in fields(value) if f.name != "forward"}
    if isinstance(value, dict):
        return [array for part in value.values() for array in by_reflection(part)]
    return [value] if isinstance(value, np.ndarray) else []


def test_the_walk_reaches_every_array_once():
    paths = euroalm.load("credit-inflation", {"run.scenarios": 32}).source.block(0, 3, 2)
    assert all(getattr(paths, field.name) is not None for field in fields(paths))
    assert sorted(map(id, paths.arrays())) == sorted(map(id, by_reflection(paths)))
    some = paths.map_arrays(lambda values: values[5:7])
    for part, whole in zip(by_reflection(some), by_reflection(paths), strict=True):
        np.testing.assert_array_equal(part, whole[5:7])
    assert some.credit.forward is paths.credit.forward
    assert some.inflation.forward is paths.inflation.forward
