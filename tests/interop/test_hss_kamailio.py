"""Cx with other people's nodes: Kamailio's CSCFs on ims-hss, and our CSCFs on that lab's own HSS."""
import contextlib
import os
import pathlib
import subprocess
import sys

import pytest

from support import run
from support.kamailio import need_kamailio, past_its_faults

HERE = pathlib.Path(__file__).resolve().parent


@pytest.mark.slow
def test_kamailio_registers_and_calls_on_our_hss(shared, tmp_path):
    need_kamailio()
    (tmp_path / "lab.sh").symlink_to(shared.resolve() / "kamailio-peer/lab.sh")
    (tmp_path / "hss.py").symlink_to(HERE / "kamailio_hss.py")
    env = {"KAM_WORKERS": "1", "PATH": f"{os.path.dirname(sys.executable)}:{os.environ['PATH']}"}

    def play():
        return run("unshare", "-n", "-m", sys.executable, HERE / "kamailio_run.py", tmp_path / "lab.sh",
                   sys.executable, HERE / "kamailio_hss.py", "play", env=env, status=None)

    done = past_its_faults(play, lambda done: "403 Forbidden - You must register first" in done.stderr)
    steps = ["registered by digest", "registered by aka", "called", "de-registered"]
    assert done.stdout.splitlines() == steps, done.stderr[-3000:]


def test_our_cscfs_register_and_call_on_another_hss(shared, start_lab, net, tmp_path):
    script, control = shared / "kamailio-peer/hss.py", tmp_path / "hss.sock"
    command = [sys.executable, script, "serve", "--net", "a", "--addr", f"127.{net}.1.15", "--ctl", control]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as hss, contextlib.ExitStack() as stack:
        stack.callback(hss.kill)
        lab = start_lab("--only", "a", "--set", "hss.external=true", net=net, capture=False)
        ann, bob = lab.phone("user_1"), lab.phone("user_3", auth="aka")
        plain = lab.phone("user_2", auth="early")  # that HSS has no early IMS security, so Digest follows
        assert "MD5" in plain.challenge["WWW-Authenticate"]
        ann.call(bob)
        assert run(sys.executable, script, "ctl", control, "deregister", bob.impu).stdout == "RTA 2001\n"
        ann.reply(ann.expect("BYE"), 200)
        ann.final(ann.request("MESSAGE", bob.impu), 480)
