"""Many rules at once. A job checks its own plan, so what is left to test is what it leaves out."""

import pytest

from tests.day.random_days import random_job


@pytest.mark.parametrize("seed", [3, 14, 19])
def test_only_work_with_a_rule_against_it_is_left_out(seed):
    job, network, options = random_job(seed)
    points = job(network, **options).points
    reasons = points["reason"][points["earliest_s"].isna()].dropna()
    assert points["route"].notna().mean() > 0.8
    assert reasons.str.contains("weight limit|one-way").all()
