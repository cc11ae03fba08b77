"""Which tests a run holds, and in what order. This is at the top so that it covers the notebooks too."""

import os
import signal
import sys

import pytest

os.environ["TQDM_DISABLE"] = "1"  # whether a progress bar shows depends on the machine's speed

# Each tier holds the ones before it.
QUICK, USUAL, ALL = range(3)
HEADERS = {
    QUICK: "tests: the quick unit tests",
    USUAL: "tests: the unit tests, the lessons and the browser journeys; --all adds the exhaustive ones",
    ALL: "tests: all",
}


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="leave out the lessons, the browser and the slow tests")
    parser.addoption("--all", action="store_true", help="add the exhaustive tests; some need the network")


def pytest_configure(config):
    if config.getoption("--quick") and config.getoption("--all"):
        raise pytest.UsageError("Give --quick or --all, not both.")
    is_worker = hasattr(config, "workerinput")
    if not is_worker:
        # A background job ignores Ctrl-C, which some tests send. The workers inherit this.
        signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def _no_judge_or_signature_is_left():
    """A test's own judges and its ID would otherwise last as long as its process."""
    yield
    if judges := sys.modules.get("pso_teach.course.exercises.judges"):
        judges.OWN.clear()
        judges.LATER.clear()
    if student := sys.modules.get("pso_teach.course.exercises.student"):
        student.SIGNATURE.student = ""


def pytest_report_header(config):
    return HEADERS[tier_asked_for(config)]


@pytest.hookimpl(tryfirst=True)  # xdist reads the groups in a hook of its own
def pytest_collection_modifyitems(config, items):
    tier = tier_asked_for(config)
    chosen = [item for item in items if tier_of(item) <= tier]
    left_out = [item for item in items if tier_of(item) > tier]
    config.hook.pytest_deselected(items=left_out)

    # Long work goes first, so that the workers end together.
    items[:] = sorted(chosen, key=tier_of, reverse=True)

    # One worker takes a whole file, since a notebook's cells share a kernel and a module's tests share fixtures.
    for item in items:
        if not item.get_closest_marker("xdist_group"):
            item.add_marker(pytest.mark.xdist_group(item.path.stem))


def tier_asked_for(config):
    if config.getoption("--quick"):
        return QUICK
    if config.getoption("--all"):
        return ALL
    return USUAL


def tier_of(item):
    """The smallest tier that holds this test."""
    marks = {mark.name for mark in item.iter_markers()}
    if "journey" in marks:
        return USUAL
    if marks & {"exhaustive", "browser", "install"}:
        return ALL
    if "slow" in marks or item.path.suffix == ".ipynb":
        return USUAL
    return QUICK
