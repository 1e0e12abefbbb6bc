"""imslab check on the captures of our own cases."""
import json
import struct

import pytest

from support import ROOT, imslab, imslab_json, packets

SAMPLE = ["TD_IMS_0004", "TD_IMS_0005", "TD_IMS_0008", "TD_IMS_0023", "TP_IMST2_MW_SUB_02"]
SUITES = sorted(folder.name for folder in (ROOT / "lab/cases").iterdir() if folder.is_dir())


def play(folder, *arguments, status=0):
    imslab("run", *arguments, "--net", "auto", "--out", folder, status=status, timeout=900)
    return json.loads((folder / "results.json").read_text())["cases"]


def bare(capture, edit=lambda frames: frames):
    """A pcap of the same frames, which has no comments, so neither rule notes nor roles."""
    data, at, frames = capture.read_bytes(), 0, []
    while at < len(data):
        kind, size = struct.unpack_from("<II", data, at)
        if kind == 6:
            high, low, length = struct.unpack_from("<III", data, at + 12)
            frames.append((high << 32 | low, data[at + 28:at + 28 + length]))
        at += size
    path = capture.with_suffix(".pcap")
    records = (packets.pcap_record(frame, time) for time, frame in edit(frames))
    path.write_bytes(packets.pcap_header() + b"".join(records))
    return path


def verdicts(case):
    return {check["id"]: check["verdict"] for check in case["checks"]}


def judge(capture, case_id, *options):
    return imslab_json("check", capture, "--case", case_id, *options, status=None)["cases"][0]


def objections(case):
    return [f"{case['id']} {check['id']}: {check['detail']}" for check in case["checks"]
            if check["verdict"] != "pass"]


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sample")
    return folder, play(folder, *SAMPLE)


@pytest.fixture(scope="module", params=["sample", *(pytest.param(s, marks=pytest.mark.slow) for s in SUITES)])
def played(request, tmp_path_factory):
    if request.param == "sample":
        return request.getfixturevalue("sample")
    folder = tmp_path_factory.mktemp("suite")
    return folder, play(folder, request.param, "--jobs", "4")


def test_a_bare_capture_repeats_the_runners_verdicts(played):
    folder, cases = played
    again = [judge(bare(folder / case["capture"]), case["id"], "--complete") for case in cases]
    assert [line for case in again for line in objections(case)] == []


def test_every_check_that_cites_no_rule_fails_on_doctored_captures(played):
    folder, cases = played
    spoiled = [judge(folder / case["capture"], case["id"], "--spoil") for case in cases]
    for case in spoiled:
        case["checks"] = [check for check in case["checks"] if not check["rules"]]
    assert [line for case in spoiled for line in objections(case)] == []


def test_a_broken_rule_fails_the_same_checks(tmp_path):
    case, = play(tmp_path, "TD_IMS_0007", "--break", "scscf.term-ioi", status=1)
    again = judge(bare(tmp_path / case["capture"]), case["id"])
    assert verdicts(again) == verdicts(case)
    failed, = (check for check in again["checks"] if check["verdict"] == "fail")
    assert (failed["id"], failed["sender"]) == ("TP_IMS_5115_01", "I-CSCF B")


def test_users_and_domains_may_be_called_anything(sample):
    def rename(frames):
        return [(time, frame.replace(b"ims-a.net", b"zulu.test").replace(b"ims-b.net", b"alfa.test")
                 .replace(b"user_3", b"nobody")) for time, frame in frames]
    case = judge(bare(sample[0] / "TD_IMS_0004.pcapng", rename), "TD_IMS_0004")
    assert (case["verdict"], case["cast"]["a"]) == ("pass", "zulu.test")


def test_with_no_case_the_traffic_chooses(sample):
    found = {case["id"] for case in imslab_json("check", bare(sample[0] / "TD_IMS_0008.pcapng"))["cases"]}
    assert found >= {"TD_IMS_0006", "TD_IMS_0007", "TD_IMS_0008", "TD_IMS_0025", "TD_IMS_0026"}
    assert not found & {"TD_IMS_0002", "TD_IMS_0009", "TD_IMS_0017", "TD_IMS_0019"}


def test_what_a_capture_cannot_show_is_inconclusive(sample):
    def interconnect(frames):
        return [(time, frame) for time, frame in frames if {frame[14], frame[18]} == {1, 2}]
    capture = sample[0] / "TD_IMS_0008.pcapng"
    for case, reason in [(judge(bare(capture, interconnect), "TD_IMS_0008"), "nothing between"),
                         (judge(bare(capture), "TD_IMS_0002"), "not in the capture")]:
        assert set(verdicts(case).values()) == {"inconclusive"}
        assert reason in case["checks"][1]["detail"]
    # The Route of the BYE names a P-CSCF that is out of sight, which is no fault.
    cases = imslab_json("check", bare(capture, interconnect), status=1)["cases"]
    assert {case["verdict"] for case in cases} == {"inconclusive"}


def test_a_variable_can_be_given(sample):
    case = judge(bare(sample[0] / "TD_IMS_0008.pcapng"), "TD_IMS_0008", "--var", "b.ioi=elsewhere.example")
    assert verdicts(case)["TP_IMS_5115_02"] == "fail"


def test_wrong_usage_names_its_cause(sample, tmp_path):
    capture = sample[0] / "TD_IMS_0008.pcapng"
    for arguments, cause in [([tmp_path / "absent.pcap"], "absent.pcap"),
                             ([capture, "--case", "TD_9"], "TD_9"),
                             ([capture, "--var", "ioi"], "NAME=VALUE"), ([capture, "--spoil"], "--case")]:
        assert cause in imslab("check", *arguments, status=2).stderr
    (tmp_path / "empty.pcap").write_bytes(packets.pcap([]))
    assert "inconclusive" in imslab("check", tmp_path / "empty.pcap", status=1).stderr
