"""A local cluster of two worker processes on loopback."""

import os
import socket
import time

import psutil
import pytest

import alm.projection.cluster
import euroalm
from tests.segregated_cases import together

distributed = pytest.importorskip("distributed")
LOCAL = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}


@pytest.fixture(scope="module")
def study():
    return euroalm.load("simple-fund", {"run.scenarios": 1500})


@pytest.fixture(scope="module")
def threaded(study):
    return euroalm.value(study)


@pytest.fixture(scope="module")
def client(threaded):
    with distributed.LocalCluster(n_workers=2, **LOCAL) as workers, workers.get_client() as client:
        yield client


def assert_same_bits(result, threaded):
    assert result.best_estimate == threaded.best_estimate
    assert result.scenario_values.equals(threaded.scenario_values)
    assert result.cash_flows.equals(threaded.cash_flows)


def tasks_run(client):
    return sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())


def test_segregated_funds_give_the_same_bits(client):
    study = together()
    threaded, rows = euroalm.value(study), euroalm.by_policy(study)
    with euroalm.cluster(client):
        result = euroalm.value(study)
        assert euroalm.by_policy(study).equals(rows)
    assert_same_bits(result, threaded)
    assert_same_bits(result.funds["B"], threaded.funds["B"])


def test_a_plan_gives_the_same_bits(client):
    study = euroalm.load("with-ho-lee", {"run.scenarios": 32, "horizon": 4, "orsa.years": 1})
    threaded, before = euroalm.orsa(study, []), tasks_run(client)
    with euroalm.cluster(client):
        assert euroalm.orsa(study, []).years == threaded.years
    assert tasks_run(client) > before


def test_a_cluster_gives_the_same_bits(client, study, threaded):
    with euroalm.cluster(client):
        assert_same_bits(euroalm.value(study), threaded)
    assert tasks_run(client) >= 12


def test_commands_take_the_schedulers_address(client, cli, cases):
    for command, key in [("scr", "scr"), ("compare", "gap"), ("validate", "tests")]:
        arguments = [command, cases / "small-fund", "--scenarios", 256, "--json"]
        local, before = cli(*arguments).json(), tasks_run(client)
        assert cli(*arguments, "--scheduler", client.scheduler.address).json()[key] == local[key]
        assert tasks_run(client) > before


def test_the_capital_and_the_allocations_give_the_same_bits(client):
    study = together(run={"scenarios": 16}, horizon=3, capital__outer=8192)
    weights = [{"bond": 0.5, "equity": 0.5}]
    local = euroalm.capital(study, standard_formula=False), euroalm.allocate(study, weights)
    before = tasks_run(client)
    with euroalm.cluster(client):
        assert euroalm.capital(study, standard_formula=False).percentiles == local[0].percentiles
        assert euroalm.allocate(study, weights).table.equals(local[1].table)
    assert tasks_run(client) > before + 100


def test_the_portfolio_is_sent_once(client, study, monkeypatch):
    sizes, send = [], alm.projection.cluster._Sender.send
    monkeypatch.setattr(
        alm.projection.cluster._Sender, "send", lambda s, c: sizes.append(len(c)) or send(s, c)
    )
    with euroalm.cluster(client):
        for volatility in (0.1, 0.2):
            euroalm.value(study.with_values({"equity.volatility": volatility, "run.scenarios": 64}))
    portfolio, *runs = sizes
    assert len(runs) == 2
    assert max(runs) < portfolio / 4


def test_another_release_is_refused(client, monkeypatch):
    other = alm.projection.cluster.release() | {"euroalm": "0.0.1"}
    monkeypatch.setattr(alm.projection.cluster, "release", lambda: other)
    with (
        pytest.raises(euroalm.InputError, match=r"this machine 0\.0\.1"),
        euroalm.cluster(client),
    ):
        pass


def test_an_unreachable_scheduler_is_named(cli, monkeypatch):
    monkeypatch.setattr(alm.projection.cluster, "PATIENCE", 1)
    with socket.socket() as reserved:  # ours, and not listening
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        run = cli("value", "--scheduler", address)
    assert run.code == 2
    assert f"nothing answers at {address}" in run.err


def test_workers_get_a_users_rules_and_never_their_file(client, tmp_path):
    euroalm.init(tmp_path, "own-rules")
    study = euroalm.load(tmp_path, {"run.scenarios": 300, "horizon": 10}, trust=True)
    threaded = euroalm.value(study)
    failing = study.with_values({"management.rules": {"target_rate": lambda year: 0.3 * year}})
    (tmp_path / "rules.py").unlink()
    with euroalm.cluster(client):
        assert_same_bits(euroalm.value(study), threaded)
        with pytest.raises(euroalm.InputError, match=r"scenario 1, year 4, target_rate\(year=4\)"):
            euroalm.value(failing)


def test_a_cluster_object_serves_and_is_left_open(client):
    study = euroalm.load("simple-fund", {"run.scenarios": 32, "horizon": 3})
    before = tasks_run(client)
    with euroalm.cluster(client.cluster):
        result = euroalm.value(study)
    assert tasks_run(client) > before
    assert_same_bits(result, euroalm.value(study))


def test_what_is_no_scheduler_or_is_closed_is_named():
    with distributed.LocalCluster(n_workers=0, **LOCAL) as closed:
        pass
    for given, said in ((8786, "int is neither"), (None, "neither"), (closed, "has been closed")):
        with pytest.raises(euroalm.InputError, match=said), euroalm.cluster(given):
            pass


def test_a_killed_worker_changes_no_bit(client, study, threaded):
    """It comes last, so that the worker that replaces it need not load the engine."""
    victim = psutil.Process(next(iter(client.run(os.getpid).values())))
    assert victim in psutil.Process().children(recursive=True)

    def kill_one(done, _):
        if done == 2:
            victim.kill()
            time.sleep(0.1)

    with euroalm.cluster(client):
        assert_same_bits(euroalm.value(study, progress=kill_one), threaded)
    assert not victim.is_running()
