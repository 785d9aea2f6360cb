import numpy as np

from esg.rates.exponential import exp_in_place


def test_it_is_numpys_to_the_last_bits():
    generator = np.random.default_rng(1)
    logs = np.append(generator.uniform(-708, 709, 5000), generator.normal(size=5000))
    np.testing.assert_allclose(exp_in_place(logs.copy()), np.exp(logs), rtol=5e-16)


def test_its_limits():
    logs = np.array([0.0, -0.0, np.nan, -np.inf, -1e300, -800, 800, 1e300, np.inf])
    expected = [1, 1, np.nan, 0, 0, 0, np.inf, np.inf, np.inf]
    np.testing.assert_array_equal(exp_in_place(logs), expected)


def test_a_number_gives_the_same_bits_in_a_vector_as_alone():
    logs = np.random.default_rng(2).normal(size=67)
    alone = [exp_in_place(np.array([each]))[0] for each in logs]
    assert exp_in_place(logs).tolist() == alone
