"""A command that keeps more than a valuation does is refused before it takes that memory."""

import pytest

import euroalm
from assumptions.support import files, memory


@pytest.mark.parametrize(
    ("command", "foreseen", "place"),
    [
        (euroalm.orsa, "alm.projection.footprint.A_ROW_AT_A_NODE", "orsa.years"),
        (euroalm.by_policy, "alm.valuation.policies.policy_means.NUMBER", "portfolio.contracts"),
    ],
)
def test_what_cannot_fit_is_refused(command, foreseen, place, cases, monkeypatch):
    monkeypatch.setattr(memory, "free_memory", lambda: (1e9, "machine"))
    monkeypatch.setattr(foreseen, 10**9)  # as if the fund were huge
    with pytest.raises(euroalm.InputError, match="GB of memory") as caught:
        command(euroalm.load(cases / "small-fund", {"run.scenarios": 16, "horizon": 3}))
    assert caught.value.problems[0].place == place


def test_a_full_disk_inside_a_draft_is_told_by_the_name_that_the_user_gave(tmp_path):
    with (
        pytest.raises(euroalm.InputError) as caught,
        files.drafted([tmp_path / "study"], tmp_path) as (draft,),
        files.writing_to(draft / "year-1"),
    ):
        raise OSError(28, "No space left on device")
    assert caught.value.problems[0].place == str(tmp_path / "year-1")
