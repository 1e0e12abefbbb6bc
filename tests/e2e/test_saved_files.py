"""Configurations, filter criteria and cases as people save them. test_user_command.py has the user table."""
import codecs
import re
import shutil

import pytest

from support import BIN, ROOT, imslab, imslab_json, run
from support.auth import K

pytest_plugins = ["support.hss_bench"]

ENCODINGS = {
    "byte-order mark": lambda text: codecs.BOM_UTF8 + text.encode(),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "UTF-16": lambda text: text.encode("utf-16"),
    "empty rows": lambda text: ("\n" + text.replace("\n", "\n\n")).encode(),
}
YAML_FORMS = {
    **ENCODINGS,
    "title": lambda text: f"# Our lab; May\n---\n{text}".encode(),
    "stray spaces": lambda text: text.replace("\n", "  \n").replace(": ", " :   ").encode(),
    "letter case": lambda text: re.sub(r"(?<![\w.@$-])(?!caller|callee|user_)[a-z][a-z_-]*:(?=\s)",
                                       lambda key: key[0].upper(), text).encode(),
    "spaces in keys": lambda text: text.replace(K.hex(), K.hex(" ").upper()).encode(),
    "0x": lambda text: text.replace(K.hex(), "0x" + K.hex()).encode(),
}

CASE = f"""id: SAVED
summary: Each kind of key
lab:
  border: ibcf
  a: {{timers.as_ms: 900}}
users:
  user_1@b: {{k: {K.hex()}}}
parties:
  caller: {{user: user_1@a, auth: digest}}
  callee: user_1@b
steps:
  - {{flow: message, from: caller, to: callee, size: 5}}
  - {{send: OPTIONS, by: caller, to: callee}}
  - either:
      - [{{expect: OPTIONS, at: callee}}, {{send: 486, by: callee}}, {{expect: 486, at: caller}}]
      - [{{never: OPTIONS, at: callee}}]
checks:
  - id: body
    when: caller -> a MESSAGE
    message: a.ibcf -> b.ibcf MESSAGE
    either: [{{has: body.size = 5}}, {{lacks: Via}}]
    rules: [scscf.orig-ioi]
  - {{id: sequence, sequence: [{{use: message}}]}}
"""


def verdicts(*arguments):
    case, = imslab_json("run", "--net", "auto", *arguments)["cases"]
    checks = [(each["id"], each["verdict"], each["rules"]) for each in case["checks"]]
    return case["id"], case["summary"], checks


@pytest.mark.parametrize("form", YAML_FORMS)
def test_a_case(tmp_path, form):
    (tmp_path / "case.yaml").write_bytes(YAML_FORMS[form](CASE))
    assert verdicts(tmp_path / "case.yaml") == (
        "SAVED", "Each kind of key", [("body", "pass", ["scscf.orig-ioi"]), ("sequence", "pass", [])])


def test_a_choice_in_a_case_may_have_capitals(tmp_path):
    (tmp_path / "case.yaml").write_text(CASE.replace("border: ibcf", "border: IBCF"))
    assert imslab_json("list", tmp_path / "case.yaml")["cases"][0]["options"][:2] == ["--border", "ibcf"]


@pytest.fixture
def conf(tmp_path):
    """Its name would be a pattern to glob()."""
    return shutil.copytree(ROOT / "conf", tmp_path / "lab [copy]")


@pytest.mark.parametrize("form", YAML_FORMS)
def test_a_configuration(conf, tmp_path, form):
    """The callee is found by ENUM and known only by lab.users, and the page opens A's tokens with its key."""
    listed = f"lab:\n  users:\n    user_X: {{public: 'sip:user_2_pub@ims-a.net', k: {K.hex()},\n" \
             "             private: user_2_priv@ims-a.net}\n"
    (conf / "ims-a.yaml").write_bytes(YAML_FORMS[form]((conf / "ims-a.yaml").read_text() + listed))
    (conf / "services-a.yaml").write_bytes(YAML_FORMS[form]((conf / "services-a.yaml").read_text()))
    (tmp_path / "case.yaml").write_text(
        "{id: SAVED, summary: s, lab: {border: hiding, without: as},"
        " parties: {near: user_X@a, far: user_1@b},"
        " steps: [{flow: message, from: far, to: near, dial: $near.tel},"
        "         {flow: message, from: near, to: far}],"
        " checks: [{id: sequence, sequence: a -> b MESSAGE}]}")
    imslab("run", "--net", "auto", "--conf", conf, "--out", tmp_path, tmp_path / "case.yaml")
    run(BIN / "ims-as", "-c", conf / "ims-a.yaml", "--check")
    imslab("report", tmp_path / "SAVED.pcapng", "--conf", conf, "-o", tmp_path / "again.html")
    for page in "SAVED.html", "again.html":
        assert re.search(r'"tokens":\[\{"line":\d+,"text":"[^"]*\.1\.13', (tmp_path / page).read_text())


def test_the_configured_protection_is_seen_in_any_letter_case(conf):
    (conf / "ims-a.yaml").write_text((conf / "ims-a.yaml").read_text().replace(
        "\npcscf:\n", "\npcscf:\n  Security: {Protection: Ports-Only}\n"))
    case, = imslab_json("run", "TD_IMS_0001", "--net", "auto", "--conf", conf)["cases"]
    assert case["protection"] == "ports-only"


def test_a_misspelt_list_of_test_users_is_refused(conf):
    with open(conf / "ims-a.yaml", "a") as file:
        file.write("lab: {user: {user_1: {password: x}}}\n")
    said = imslab("run", "TD_IMS_0001", "--net", "auto", "--conf", conf, status=2).stderr
    assert re.search(r"ims-a.yaml:\d+: unknown key 'user'; did you mean 'users'", said)


XML_FORMS = {
    **ENCODINGS,
    "title": lambda text: text.replace("?>", "?><!-- Our lab; May -->").encode(),
    "stray spaces": lambda text: re.sub(r">([\w:.-]+)<", r"> \1 <", text).replace("\n", " \n").encode(),
}


def test_filter_criteria(start_hss, conf):
    def profile():
        hss = start_hss(f"--set=hss.criteria={conf}/criteria")
        data = hss.cscf().sar("userIM", 1).text("user_data")
        hss.stack.close()
        return re.sub(r"<!--.*?-->|\s", "", data, flags=re.DOTALL)

    file = conf / "criteria/as-1-rcs.xml"
    text, clean = file.read_text(), profile()
    for name, form in XML_FORMS.items():
        file.write_bytes(form(text))
        assert profile() == clean, name


@pytest.mark.parametrize("file, old, new, cause", [
    ("ims-a.yaml", '"+33633348273"', "3.36E+10", r"ims-a.yaml:\d+: .*3.36E\+10.* spreadsheet"),
    ("ims-a.yaml", "# IMS_A.", "Our lab\n#", r"ims-a.yaml:\d+: not valid YAML"),
    ("ims-a.yaml", "\ndomain:", "\nDomain: x.example\ndomain:", r"ims-a.yaml:\d+: 'domain' stands twice"),
    ("services-a.yaml", "rcs: false", "forward_busy: tel:3.36E+10", r"services-a.yaml:6: .*3.36E\+10"),
    ("services-a.yaml", "rcs: false", "bar_outgoing: 3.36E+10", r"services-a.yaml:6: .*3.36E\+10"),
    ("criteria/as-1-rcs.xml", "<Priority>", "<Priority>3.36E+", r"as-1-rcs.xml: <Priority> must be a number"),
    ("criteria/as-1-rcs.xml", "Priority>", "PRIORITY>", r"as-1-rcs.xml: <PRIORITY> does not belong"),
])
def test_what_cannot_be_read_is_refused_with_its_line(conf, file, old, new, cause):
    (conf / file).write_text((conf / file).read_text().replace(old, new))
    assert re.search(cause, imslab("run", "TD_IMS_0001", "--net", "auto", "--conf", conf, status=2).stderr)
