"""Packet loss on every hop: SIP over UDP and TCP, Cx and DNS."""
import json
import pathlib
import sys

import pytest

from support import need, need_root, run


@pytest.mark.slow
def test_calls_complete_with_5_percent_loss():
    need_root()
    need("nft", "sipp")
    script = pathlib.Path(__file__).with_name("lossy_calls.py")
    result = json.loads(run("unshare", "-n", sys.executable, script, 100).stdout.splitlines()[-1])
    assert result["dropped"] > 50
    assert result["completed"] == 100
