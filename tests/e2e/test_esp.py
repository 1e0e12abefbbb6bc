"""Real ESP. Few build machines have it in their kernel, so it runs in a user-mode-linux guest."""
import subprocess

import pytest

from support import BUILD, ROOT, need, run

pytest_plugins = ["support.gm_bench"]


@pytest.mark.slow
def test_calls_under_esp(tmp_path):
    need("linux.uml", "busybox", "modprobe", "ip")
    guest = run("timeout", "-s", "KILL", "200", "linux.uml", "mem=384M", f"uml_dir={tmp_path}",
                "root=/dev/root",
                "rootfstype=hostfs", "rootflags=/", "ro", "quiet", f"init={ROOT}/tests/support/esp_init.sh",
                f"IMSLAB_BUILD={BUILD}", "con=null", "con0=null,fd:1", status=None, start_new_session=True)
    passed = [line.strip() for line in guest.stdout.splitlines() if line.startswith("passed: ")]
    assert len(passed) == 9, guest.stdout + guest.stderr


def test_esp_never_falls_back_silently(bench):
    """A user namespace of its own has no rights over the network, whoever runs the test."""
    if subprocess.run(["unshare", "--user", "true"]).returncode:
        pytest.skip("user namespaces are not allowed here")
    result = run("unshare", "--user", BUILD / "bin/ims-pcscf", *bench.arguments(["security.protection=esp"]),
                 status=2, timeout=20)
    assert "security.protection is esp: " in result.stderr
