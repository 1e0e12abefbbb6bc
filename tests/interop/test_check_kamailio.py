"""imslab check on a foreign core: SIPp through Kamailio IMS, captured by tshark."""
import os
import pathlib
import subprocess
import sys

import pytest

from support import imslab_json, need
from support.kamailio import FRESH_LABS, need_kamailio

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def capture(shared, tmp_path_factory):
    need("sipp", "tshark")
    need_kamailio()
    path = tmp_path_factory.mktemp("kamailio") / "traffic.pcapng"
    command = ["unshare", "-n", "-m", sys.executable, pathlib.Path(__file__).with_name("kamailio_traffic.py"),
               shared / "kamailio-peer/lab.sh", path]
    environment = {**os.environ, "KAM_WORKERS": "1"}
    assert any(subprocess.run(command, env=environment).returncode == 0 for _ in range(FRESH_LABS))
    return path


def checks(capture, *options):
    cases = imslab_json("check", capture, *options, status=1)["cases"]
    return {(case["id"], check["id"]): check for case in cases for check in case["checks"]}


@pytest.mark.parametrize("options", [[], ["--case", "186011-v1"]])
def test_it_finds_what_kamailio_omits_and_passes_the_rest(capture, options):
    found = checks(capture, *options)
    for case, check, expected, sender in [
        ("0006", "5097_02", "orig-ioi", "S-CSCF A"),
        ("0008", "5115_02", "term-ioi", "I-CSCF B"),
        ("0009", "5097_03", "tel:+33633348273", "S-CSCF A"),
        ("0026", "5107_02", "no P-Access-Network-Info", "S-CSCF A"),
    ]:
        result = found["TD_IMS_" + case, "TP_IMS_" + check]
        assert (result["verdict"], result["sender"]) == ("fail", sender)
        assert expected in result["expected"]
    for case, check in [("0002", "sequence"), ("0002", "TP_IMS_5097_06"), ("0006", "TP_IMS_5046_01"),
                        ("0006", "TP_IMS_5097_01"), ("0007", "TP_IMS_5131_01"), ("0008", "TP_IMS_5131_02")]:
        assert found["TD_IMS_" + case, check]["verdict"] == "pass"


def test_a_flow_that_was_not_played_is_not_judged(capture):
    applied = {case for case, _ in checks(capture)}
    assert not applied & {"TD_IMS_0004", "TD_IMS_0017", "TD_IMS_0019", "TD_IMS_0028"}
    cancel = checks(capture, "--case", "TD_IMS_0028").values()
    assert {check["verdict"] for check in cancel} == {"inconclusive"}
