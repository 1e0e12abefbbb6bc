"""imslab rules, validate and matrix, and the page of the manual about them."""
import json
import os
import re
import select
import signal
import subprocess
from xml.etree import ElementTree

import pytest

from support import BIN, PATIENCE, ROOT, imslab, imslab_json, need, run, wait_until

TRANSCRIPTS = re.findall(r"```console\n(.*?)```", (ROOT / "docs/validating.md").read_text(), re.DOTALL)
REJECTION = ROOT / "examples/validate/rejection.sh"


def validate(*arguments, **options):
    return imslab_json("validate", "--net", "auto", *arguments, **options)


@pytest.mark.parametrize(
    "transcript",
    [
        pytest.param(text, id=str(number), marks=[pytest.mark.slow] * ("--jobs" in text))
        for number, text in enumerate(TRANSCRIPTS)
    ],
)
def test_the_manual_is_true(transcript, tmp_path):
    need("sipp", "tshark", "ss")
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    on_a_free_net = (
        'imslab() { [ "$1" != validate ] || set -- validate --net auto "${@:2}"; ' 'command imslab "$@"; }\n'
    )
    for command, expected in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", transcript, re.MULTILINE):
        done = run(
            "bash", "-c", on_a_free_net + command, cwd=tmp_path, env={"PATH": f"{BIN}:{os.environ['PATH']}"}
        )
        assert re.fullmatch(re.escape(expected).replace(r"\.\.\.", ".*"), done.stdout), (
            done.stdout + done.stderr
        )


def test_rules_are_listed_and_filtered():
    rules = imslab_json("rules")["rules"]
    assert {rule["node"] for rule in rules} == {"pcscf", "icscf", "scscf", "ibcf", "hss", "as"}
    assert len({rule["name"] for rule in rules}) == len(rules)
    assert all(
        rule["clause"] and rule["summary"] and rule["name"].startswith(rule["node"] + ".") for rule in rules
    )
    assert "TD_IMS_0007" in next(rule for rule in rules if rule["name"] == "scscf.term-ioi")["cases"]

    found = imslab_json("rules", "--node", "S-CSCF", "--case", "TD_IMS_0002", "IOI")["rules"]
    assert {"scscf.orig-ioi", "scscf.term-ioi"} <= {rule["name"] for rule in found}
    assert all(rule["node"] == "scscf" and rule["cases"] == ["TD_IMS_0002"] for rule in found)
    assert "the nearest: scscf.term-ioi" in imslab("rules", "scscf.trem-ioi", status=2).stderr
    assert "--node takes" in imslab("rules", "--node", "mgcf", status=2).stderr


def test_findings_go_to_json_and_junit(tmp_path):
    need("sipp", "tshark", "ss")
    rules = {
        "b:icscf.not-registered": "caught",
        "scscf.orig-ioi": "missed",
        "a:icscf.not-registered": "never exercised",
    }
    result = validate(
        *(f"--rule={rule}" for rule in rules), "--jobs", 2, "--out", tmp_path, "--", REJECTION, status=1
    )
    assert {fault["rule"]: fault["result"] for fault in result["faults"]} == rules
    assert result["verdict"] == "fail" and result == json.loads((tmp_path / "results.json").read_text())
    failed = {
        case.get("name"): case.find("failure") is not None
        for case in ElementTree.parse(tmp_path / "junit.xml").iter("testcase")
    }
    assert failed == {
        "sound core": False,
        "b:icscf.not-registered": False,
        "scscf.orig-ioi": True,
        "verdict": True,
    }
    assert "FAILED" in (tmp_path / "b:icscf.not-registered.txt").read_text()


def test_a_script_that_fails_for_no_reason_has_caught_nothing(tmp_path):
    result = validate("--rule", "scscf.term-ioi", "--", "mkdir", tmp_path / "only-once", status=1)
    assert result["faults"][0]["result"] == "never exercised" and "flaky" in result["faults"][0]["detail"]


@pytest.mark.slow
def test_with_no_case_every_rule_is_broken():
    result = validate("--jobs", 3, "--", "true", status=1)
    assert [fault["rule"] for fault in result["faults"]] == [
        rule["name"] for rule in imslab_json("rules")["rules"]
    ]
    assert "caught no fault" in result["reason"]


@pytest.mark.parametrize("ending", ["time limit", signal.SIGINT, signal.SIGKILL])
def test_nothing_of_the_script_outlives_it(tmp_path, ending):
    pid_file, limit = tmp_path / "pid", "1" if ending == "time limit" else "60"
    command = [
        BIN / "imslab",
        "validate",
        "--net=auto",
        "--timeout",
        limit,
        "--",
        "sh",
        "-c",
        'sleep 100 & echo $! >"$0"; wait',
        pid_file,
    ]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, env={**os.environ, "TMPDIR": str(tmp_path)}
    ) as process:
        pid = int(wait_until(lambda: pid_file.exists() and pid_file.read_text()))
        if ending == "time limit":
            assert "did not end within 1 s" in process.stdout.read()
        else:
            process.send_signal(ending)
    try:
        assert select.select([os.pidfd_open(pid)], [], [], PATIENCE)[0]
    except ProcessLookupError:
        pass
    wait_until(lambda: not list(tmp_path.glob("*.pcapng")), "the temporary capture to go")


@pytest.mark.parametrize(
    "arguments, said",
    [
        (("--rule", "scscf.term-ioi", "--", "/no/such/script"), "cannot run /no/such/script"),
        (("--rule", "scscf.term", "--", "true"), "scscf.term-ioi"),
        (("--case", "186011-v1", "--", "true"), "takes one case"),
        (("--case", "TD_IMS_0020"), "needs -- COMMAND"),
    ],
)
def test_wrong_usage(arguments, said):
    assert said in imslab("validate", "--net", "auto", *arguments, status=2).stderr


def test_the_matrix_finds_survivors_and_unsound_cases(tmp_path):
    def faults(checks, *options, status=1):
        case = {
            "id": "MINE",
            "summary": "A message",
            "parties": {"caller": "user_1@a", "callee": "user_1@b"},
            "steps": [{"flow": "message", "from": "caller", "to": "callee"}],
            "checks": [{"id": name, "message": "a -> b MESSAGE", **check} for name, check in checks.items()],
        }
        (tmp_path / "MINE.yaml").write_text(json.dumps(case))
        found = imslab_json("matrix", tmp_path / "MINE.yaml", *options, status=status)["faults"]
        return [(fault["kind"], fault.get("rule"), fault.get("check")) for fault in found]

    true = {"has": "P-Charging-Vector;orig-ioi", "rules": ["scscf.orig-ioi"]}
    assert faults(
        {"true": true, "boast": {"has": "From", "rules": ["scscf.orig-ioi"]}, "wrong": {"has": "Subject"}}
    ) == [("unsound", None, "wrong"), ("survivor", "scscf.orig-ioi", "boast")]
    assert faults({"true": true}, "--rule", "scscf.term-ioi") == [("unnoticed", "scscf.term-ioi", None)]
