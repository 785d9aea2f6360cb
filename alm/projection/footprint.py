"""The memory that a run will take, so that one that cannot fit is refused before it starts."""

from __future__ import annotations

from alm.fund.fund_settings import Portfolio
from alm.fund.segregated import AnyFund
from alm.projection.execution import Execution
from alm.rules.accounts import FIELDS
from assumptions.support.memory import require_memory
from assumptions.support.notices import Notice
from esg.scenarios.paths import BLOCK_SIZE, block_count

NUMBER = 8  # bytes
# Numbers for each scenario, at the peak. benchmarks/memory.py sets them beside what runs take.
OF_A_VALUATION, OF_A_PRODUCT, OF_A_SHOCKED_RUN = 170, 6, 45
COPIES_OF_A_BLOCK = 2
# Bytes for each row of the liabilities, in a plan: while a year is rolled, and kept at each node.
ROLLING_A_ROW, A_ROW_AT_A_NODE = 1500, 200


def require_room(fund: AnyFund, scenarios: int, execution: Execution, kept: float) -> None:
    """Raise `InputError` unless the run fits. It keeps `kept` numbers for each scenario."""
    require_memory(bytes_of_run(fund, scenarios, 1, kept), "run.scenarios")
    threads = min(execution.threads_here, block_count(scenarios))
    advice = Notice("machine.fewer_threads", threads=threads)
    require_memory(bytes_of_run(fund, scenarios, threads, kept), "threads", advice)


def bytes_of_run(fund: AnyFund, scenarios: int, threads: int, kept: float) -> float:
    """What is kept of every scenario, and the block that each thread works on."""
    a_date = fund.longest_tenor + 1 + len(FIELDS) * len(fund.members)
    block = COPIES_OF_A_BLOCK * BLOCK_SIZE * (fund.horizon + 1) * a_date
    return NUMBER * (scenarios * kept + threads * block)


def bytes_of_plan(portfolio: Portfolio, nodes: int) -> float:
    """Every node keeps its own tables. Its runs are checked as any others are."""
    tables = (portfolio.contracts, portfolio.annuities, portfolio.unit_linked)
    rows = sum(len(each.table) for each in tables if each)
    return rows * (ROLLING_A_ROW + A_ROW_AT_A_NODE * nodes)


def kept_by_valuation(fund: AnyFund) -> int:
    products = sum(len(each.liabilities.cohorts.is_annuity) for each in fund.members.values())
    return OF_A_VALUATION * len(fund.members) + OF_A_PRODUCT * products
