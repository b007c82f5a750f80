"""The quick tier, which needs only Python, and the slow tests that `--full` adds."""

import pytest

# A test that asks for one of these is slow without saying so.
SLOW_FIXTURES = {"browser", "live_server", "postgres_url", "redis_url", "s3_endpoint"}
# With none of these, and no `django_db` mark, a test never opens the suite's database.
DATABASE_FIXTURES = {"db", "transactional_db", "live_server", "django_db_setup"}

_LEFT_OUT = pytest.StashKey[int]()
_running = None


def only_when_slow(what):
    """Keeps servers and outside programs out of the quick tier."""
    if _running and not _running.get_closest_marker("slow"):
        pytest.fail(f"This test uses {what}, so mark it with @pytest.mark.slow.")


def pytest_addoption(parser):
    parser.addoption("--full", action="store_true", help="Run the slow tests too.")


def pytest_itemcollected(item):
    if SLOW_FIXTURES.intersection(item.fixturenames):
        item.add_marker("slow")

    has_database = DATABASE_FIXTURES.intersection(item.fixturenames)
    # A browser adds no SQL to that of the pages' own tests.
    if "browser" in item.fixturenames or not (has_database or item.get_closest_marker("django_db")):
        item.add_marker("any_database")


@pytest.hookimpl(trylast=True)
def pytest_collection_modifyitems(config, items):
    """Last, after -k and -m: whoever chose nothing but slow tests means to run them."""
    slow = [item for item in items if item.get_closest_marker("slow")]
    if config.option.full or len(slow) == len(items):
        return

    named = tuple(each for each in config.args if "::" in each)
    slow = [item for item in slow if not item.nodeid.startswith(named)]
    left_out = set(slow)
    items[:] = [item for item in items if item not in left_out]
    config.hook.pytest_deselected(items=slow)
    config.stash[_LEFT_OUT] = len(slow)
    if hasattr(config, "workeroutput"):
        config.workeroutput["left_out"] = len(slow)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_protocol(item):
    global _running
    _running = item
    try:
        return (yield)
    finally:
        _running = None


@pytest.hookimpl(optionalhook=True, tryfirst=True)
def pytest_xdist_auto_num_workers(config):
    """Other processes cannot show their output, and one test is not worth starting them."""
    is_one_test = len(config.args) == 1 and "::" in config.args[0]
    if config.option.capture == "no" or is_one_test:
        return 0
    return None


@pytest.hookimpl(optionalhook=True)
def pytest_testnodedown(node):
    node.config.stash[_LEFT_OUT] = getattr(node, "workeroutput", {}).get("left_out", 0)


def pytest_terminal_summary(terminalreporter, config):
    if count := config.stash.get(_LEFT_OUT, 0):
        terminalreporter.write_line(f"Slow tests left out: {count}. Add --full to run them.")
