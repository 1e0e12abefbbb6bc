"""Kamailio IMS 5.6 has faults of its own that come and go. A fresh lab cures them."""
import os
import subprocess

import pytest

from .programs import need

# Its P-CSCF refuses a user whom it has just registered, in about one start of ten.
FRESH_LABS = 6


def need_kamailio():
    need("kamailio", "sqlite3")
    if os.geteuid() or subprocess.run(["unshare", "-n", "-m", "true"]).returncode:
        pytest.skip("Kamailio needs a network namespace of its own, which needs root")


def past_its_faults(play, is_its_fault):
    """The result of play(), which starts a fresh lab. The last one counts, whatever it is."""
    for _ in range(FRESH_LABS):
        if not is_its_fault(result := play()):
            break
    return result
