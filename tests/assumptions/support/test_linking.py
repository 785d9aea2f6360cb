"""A whole has its own copy of each part, so it runs the same code compiled or from the cache."""

import numba
import numpy as np
import pytest

from assumptions.support.linking import Part, Whole


@pytest.mark.parametrize("counts_references", [True, False])
def test_a_part_has_no_machine_code_but_that_inside_the_whole(counts_references):
    def has_own_code(part_options, whole_options):
        """Whether the process holds a copy of the part that a cached whole would not bring."""

        def total(values):
            found = 0.0
            for index in range(len(values)):
                found += values[index]
            return found

        part = numba.njit(no_cpython_wrapper=True, _nrt=False, **part_options)(total)
        whole = numba.njit(_nrt=counts_references, **whole_options)(lambda values: 2 * part(values))
        assert whole(np.arange(101.0)) == 100 * 101
        (result,) = part.overloads.values()
        return bool(result.library.get_pointer_to_function(result.fndesc.mangled_name))

    assert has_own_code({}, {})
    assert not has_own_code(
        {"pipeline_class": Part, "forceinline": True}, {"pipeline_class": Whole}
    )
