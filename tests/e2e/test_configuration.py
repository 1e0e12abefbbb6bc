"""A network's file, as people save it."""
import codecs

import pytest

from support import BIN, ROOT, Node, http, run

FORMS = {
    "bom": lambda text: codecs.BOM_UTF8 + text.encode(),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "utf-16": lambda text: text.encode("utf-16"),
    "empty rows": lambda text: ("\n\n" + text.replace("\n", "\n\n")).encode(),
    "stray spaces": lambda text: text.replace("\n", "  \n").replace(": ", ":   ").encode(),
    "no-break spaces": lambda text: text.replace(": ", ":\u00a0").replace("  ", "\u00a0\u00a0").encode(),
    "letter case": lambda text: text.replace("ibcf:\n", "IBCF:\n").replace("address:", "Address:").encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_clean_result(form, net, tmp_path):
    (tmp_path / "a.yaml").write_bytes(FORMS[form]((ROOT / "conf/ims-a.yaml").read_text()))
    with Node("ibcf", tmp_path / "log", "-c", tmp_path / "a.yaml", f"--net={net}"):
        status = http(f"127.{net}.1.14", "GET", "/api/status")[1]
    assert (status["name"], status["domain"]) == ("ibcf.ims-a.net", "ims-a.net")


@pytest.mark.parametrize("role", ["pcscf", "icscf", "scscf", "ibcf", "hss", "as"])
def test_every_node_names_a_misspelt_key_and_rule(role):
    command = [BIN / f"ims-{role}", "-c", ROOT / "conf/ims-a.yaml", "--check"]
    run(*command)
    assert "did you mean 'address'" in run(*command, f"--set={role}.0.adress=x", status=2).stderr
    assert f"the nearest is '{role}." in run(*command, f"--break={role}.nothing", status=2).stderr
