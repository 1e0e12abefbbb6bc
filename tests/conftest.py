"""Fixtures for every test that runs the programs."""
import contextlib
import os
import pathlib

import pytest

pytest.register_assert_rewrite("support")

from support import ROOT, Lab, reserve_net  # noqa: E402
from support.border import Border  # noqa: E402


@pytest.fixture
def net():
    """A --net that no other test or `--net auto` uses meanwhile."""
    with reserve_net() as number:
        yield number


@contextlib.contextmanager
def _labs(tmp_path_factory):
    with contextlib.ExitStack() as stack:
        def start(*options, net=None, **keywords):
            number = net or stack.enter_context(reserve_net())
            return stack.enter_context(Lab(number, tmp_path_factory.mktemp("lab"), *options, **keywords))
        yield start


@pytest.fixture
def start_lab(tmp_path_factory):
    """start_lab("--border", "hiding") gives a Lab, with any options of `imslab up`, until the test ends."""
    with _labs(tmp_path_factory) as start:
        yield start


@pytest.fixture(scope="module")
def start_module_lab(tmp_path_factory):
    """The same, for a lab that all tests of a file share."""
    with _labs(tmp_path_factory) as start:
        yield start


@pytest.fixture
def start_border(net, tmp_path):
    """start_border("timers.t1_ms=10") gives one IBCF between two peers, until the test ends."""
    with contextlib.ExitStack() as stack:
        yield lambda *settings, **options: stack.enter_context(Border(net, tmp_path, *settings, **options))


@pytest.fixture
def lab(start_lab):
    """A fresh lab with the shipped configuration."""
    return start_lab()


@pytest.fixture(scope="session")
def shared():
    """The folder of sample captures and other material that is not part of the project."""
    folder = pathlib.Path(os.environ.get("IMSLAB_SHARED", ROOT.parent / "shared"))
    if not folder.is_dir():
        pytest.skip(f"{folder} is absent (IMSLAB_SHARED names it)")
    return folder
