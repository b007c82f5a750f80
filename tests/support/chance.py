"""One seed behind every test that draws at random, so that any run can be repeated.

Hypothesis follows it by itself. Other tests take their numbers from `dice`.
"""

import os
import secrets
from argparse import ArgumentTypeError
from random import Random

import pytest
from hypothesis import HealthCheck, settings
from hypothesis.internal.conjecture import providers

USUAL_SEED = 1
# The first also tells this run's other processes. The other two are older names for it.
_VARIABLES = ("TEST_SEED", "SEQUENCE_SEED", "API_SEED")


def dice(purpose=""):
    """The same seed and purpose give the same numbers, whichever tests ran before."""
    return Random(f"{os.environ['TEST_SEED']} {purpose}")


def _seed(text):
    if text == "random":
        return secrets.randbelow(10**9)
    if not text.isdecimal():
        raise ArgumentTypeError(f"give a whole number or “random”, not “{text}”")
    return int(text)


def pytest_addoption(parser):
    parser.addoption(
        "--seed",
        type=_seed,
        default=next(filter(None, map(os.environ.get, _VARIABLES)), str(USUAL_SEED)),
        help="The seed for tests that draw at random: a number, or “random” to explore.",
    )


@pytest.hookimpl(tryfirst=True)
def pytest_configure(config):
    if not hasattr(config, "workerinput"):
        os.environ["TEST_SEED"] = str(config.option.seed)
    config.option.hypothesis_seed = os.environ["TEST_SEED"]

    # Nothing but the seed may decide: not earlier failures, the machine's speed or $CI.
    settings.register_profile(
        "seeded",
        database=None,
        deadline=None,
        derandomize=False,
        suppress_health_check=[HealthCheck.too_slow],
    )
    settings.load_profile("seeded")

    # Hypothesis draws on literals in whichever modules are loaded, so earlier tests would count.
    assert providers._get_local_constants, "Hypothesis has moved its constants."
    nothing = providers.Constants()
    providers._get_local_constants = lambda: nothing


def pytest_terminal_summary(terminalreporter, config):
    if config.option.seed != USUAL_SEED:
        terminalreporter.write_line(f"To repeat this run, add --seed {config.option.seed}.")
