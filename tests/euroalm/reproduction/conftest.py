import pytest

from euroalm.reproduction.sampling import Effort


@pytest.fixture(scope="session")
def tables_of():
    """A part's tables, on a share of its paths, each as its rows by label."""

    def run(part, share=1.0):
        tables = part(Effort(threads=1, share=share))
        found = [{row.label: row for row in table.rows} for table in tables]
        assert [len(rows) for rows in found] == [len(table.rows) for table in tables]
        return found

    return run
