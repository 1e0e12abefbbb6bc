"""The 28 test descriptions with Kamailio IMS as the other network: true verdicts, none against us."""
import concurrent.futures
import json
import pathlib
import shutil
import sys

import pytest

from support import BIN, ROOT, run
from support.kamailio import need_kamailio, past_its_faults

pytestmark = pytest.mark.slow

# What Debian's example configuration does right, and what it omits, with Kamailio as that network.
PASSES = {
    "a": ["0002 sequence", "0006 sequence", "0006 TP_IMS_5046_01", "0018 TP_IMS_5074_01",
          "0019 TP_IMS_5132_01", "0023 TP_IMS_5139_02", "0027 sequence"],
    "b": ["0002 sequence", "0006 sequence", "0006 TP_IMS_5097_02", "0005 TP_IMS_5097_10",
          "0017 TP_IMS_5073_01", "0022 TP_IMS_5139_01", "0027 sequence"],
}
FAILS = {
    "a": {"0006 TP_IMS_5097_02": "orig-ioi", "0009 TP_IMS_5097_03": "tel:",
          "0026 TP_IMS_5107_02": "P-Access-Network-Info"},
    "b": {"0008 TP_IMS_5115_02": "term-ioi", "0011 TP_IMS_5115_04": "tel:",
          "0026 TP_IMS_5121_02": "P-Access-Network-Info"},
}
NEEDS_ITS_OPERATOR = {"a": "0017 sequence", "b": "0018 sequence"}


def play(script, conf, theirs):
    ours = "b" if theirs == "a" else "a"
    wrapper = pathlib.Path(__file__).with_name("kamailio_run.py")
    done = run("unshare", "-n", "-m", sys.executable, wrapper, script, BIN / "imslab", "run", "186011-v1",
               "--only", ours, "--conf", conf, "--timeout-ms", 2000, "--json",
               env={"KAM_ONLY": theirs, "KAM_WORKERS": "1"}, status=1)
    return {f"{case['id'][-4:]} {check['id']}": check
            for case in json.loads(done.stdout)["cases"] for check in case["checks"]}


def has_refused_a_user(checks):
    return any("got 403" in check["detail"] for check in checks.values())


def play_in_own_folder(script, folder, theirs):
    conf = shutil.copytree(ROOT / "conf", folder / theirs)
    (conf / "lab.yaml").write_text(json.dumps({theirs: {"deregister": f'"{script}" deregister "$IMPU"'}}))
    return past_its_faults(lambda: play(script, conf, theirs), has_refused_a_user)


@pytest.fixture(scope="module")
def runs(shared, tmp_path_factory):
    need_kamailio()
    script, folder = shared.resolve() / "kamailio-peer/lab.sh", tmp_path_factory.mktemp("conf")
    with concurrent.futures.ThreadPoolExecutor(2) as pool:
        return {theirs: pool.submit(play_in_own_folder, script, folder, theirs) for theirs in "ab"}


@pytest.mark.parametrize("theirs", ["a", "b"])
def test_the_verdicts_are_true_and_blame_only_kamailio(runs, theirs):
    checks = runs[theirs].result()
    assert [checks[name] for name in PASSES[theirs] if checks[name]["verdict"] != "pass"] == []
    for name, missing in FAILS[theirs].items():
        assert checks[name]["verdict"] == "fail" and missing in checks[name]["expected"]
    assert checks[NEEDS_ITS_OPERATOR[theirs]]["verdict"] == "inconclusive"
    failures = {name: check for name, check in checks.items() if check["verdict"] == "fail"}
    assert {name: check for name, check in failures.items() if check["sender"][-1].lower() != theirs} == {}
