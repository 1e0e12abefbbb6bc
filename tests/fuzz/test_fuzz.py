"""A short seeded pass of every fuzz target, which also replays the inputs in finds/."""

import sys

import pytest

from support import ROOT, need, run


@pytest.mark.slow
def test_seeded_pass():
    need("clang", "unshare", "ip")
    if run("unshare", "--map-root-user", "--net", "true", status=None).returncode:
        pytest.skip("this user may not make a network namespace")
    run(sys.executable, ROOT / "tests/fuzz/fuzz.py", "--runs", 1000, "--jobs", 2, timeout=1200)
