"""`imslab user`, and the forms in which people save a user table or a filter criterion."""
import csv
import io
import os
import re

import pytest

from support import BIN, ROOT, imslab, run
from support.hss_bench import AKA, sim_of

pytest_plugins = ["support.hss_bench"]

K = "000102030405060708090a0b0c0d0e0f"
CLEAN = ("impi,impus,display_name,k,opc,criteria\n"
         f"ann@ims-a.net,sip:ann@ims-a.net tel:+33600000001,Änn,{K},{K},as-1-rcs\n")
FORMS = {
    "byte-order mark": b"\xef\xbb\xbf" + CLEAN.encode(),
    "CRLF": CLEAN.replace("\n", "\r\n").encode(),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16, big-endian, with tabs": ("\ufeff" + CLEAN.replace(",", "\t")).encode("utf-16-be"),
    "semicolons": ("sep=;\n" + CLEAN.replace(",", ";")).encode(),
    "title row": ('Users of the "big" lab, May,,,,\n' + CLEAN).encode(),
    "empty rows": ("\n" + CLEAN.replace("\n", "\n,,,,,\n\n")).encode(),
    "comment": CLEAN.replace("\n", '\n# not "in use\n', 1).encode(),
    "letter case": CLEAN.replace("impi,impus,display_name,k,opc", "IMPI,Impus,Display Name,K,OPc").encode(),
    "stray spaces": CLEAN.replace(",", "\u00a0 , ").replace("\n", " \n").encode(),
    "spaces in keys": CLEAN.replace(K, " ".join(re.findall("..", K.upper()))).encode(),
    "0x": CLEAN.replace(K, "0x" + K).encode(),
    "quotes": re.sub("[^,\n]+", r'"\g<0>"', CLEAN).encode(),
    "empty columns": CLEAN.replace("\n", ",,\n").encode(),
    "no last line end": CLEAN.strip().encode(),
}


@pytest.fixture(scope="module")
def lab(start_module_lab):
    return start_module_lab("--without-as", capture=False)


def loaded(start_hss, tmp_path, table, *options):
    """What an S-CSCF learns of ann: the profile, and whether her keys are the right ones."""
    (tmp_path / "users.csv").write_bytes(table)
    hss = start_hss("--set", f"hss.users={tmp_path / 'users.csv'}", *options)
    link, ann = hss.cscf(), {"user": "ann@ims-a.net", "public": "tel:+33600000001"}
    assert sim_of(link.mar("", AKA, **ann), k=bytes.fromhex(K), opc=bytes.fromhex(K)).genuine
    data = link.sar("", 1, **ann).text("user_data")
    hss.stack.close()
    return data


def test_each_form_of_a_table_gives_the_clean_result(start_hss, tmp_path):
    clean = loaded(start_hss, tmp_path, CLEAN.encode())
    assert "<DisplayName>Änn<" in clean and "PUBLISH" in clean
    for name, table in FORMS.items():
        assert loaded(start_hss, tmp_path, table) == clean, name


def test_each_form_of_a_criterion_gives_the_clean_result(start_hss, tmp_path):
    clean = loaded(start_hss, tmp_path, CLEAN.encode())
    text = (ROOT / "conf/criteria/as-1-rcs.xml").read_text()
    for saved in (text.encode("utf-8-sig"), text.replace("\n", "\r\n").encode(), text.encode("utf-16"),
                  text.replace("UTF-8", "UTF-16").encode("utf-16"), ("\n  " + text + "\n\n").encode()):
        (tmp_path / "as-1-rcs.xml").write_bytes(saved)
        assert loaded(start_hss, tmp_path, CLEAN.encode(), "--set", f"hss.criteria={tmp_path}") == clean


@pytest.mark.parametrize("table, cause", [
    (CLEAN.replace("tel:+33600000001", "tel:3.36E+10"), "row 2: impus: a spreadsheet"),
    ("title\n\n" + CLEAN.replace(",", ";").replace(K, "1,02E+29", 1), "row 4: k: a spreadsheet"),
    (CLEAN.replace(K, K[3:], 1), "row 2: k: expected 32 hexadecimal digits"),
    (CLEAN.replace("impus", "impu"), "row 1: a user has no field 'impu'; did you mean 'impus'?"),
    (CLEAN.replace("Änn", '"Ann'), "row 2: a quote"),
    (CLEAN.replace("Änn", "Ann, Dr"), "row 2: cell 7 has no heading"),
    (CLEAN + CLEAN.splitlines()[1], "row 3: ann@ims-a.net has a row already"),
    (CLEAN + "bob@ims-a.net,tel:+336-0000-0001\n", "row 3: tel:+336-0000-0001 already belongs to ann"),
    ("name,number\n", "not a user table")], ids=lambda value: "" if "\n" in value else value)
def test_a_bad_table_is_refused_with_its_row(tmp_path, table, cause):
    (tmp_path / "users.csv").write_text(table)
    done = run(BIN / "ims-hss", "-c", ROOT / "conf/ims-a.yaml", "--check", "--set",
               f"hss.users={tmp_path / 'users.csv'}", status=2)
    assert "users.csv" in done.stderr and cause in done.stderr and K[3:] not in done.stderr


def test_a_user_from_add_to_remove(lab):
    added = lab.imslab("user", "add", "eve@ims-b.net", "sip:eve@ims-b.net", "tel:+4400", "--password", "pw")
    assert "lasts until the lab stops" in added.stderr
    eve = lab.phone("eve", "b", impi="eve@ims-b.net", impu="sip:eve@ims-b.net", password="pw")
    friend = lab.phone("user_1", "a")
    assert lab.imslab_json("user", "show", "tel:+4400")["user"]["state"] == "registered"
    assert re.search(r"b +eve@ims-b.net .* registered", lab.imslab("user", "list").stdout)

    assert "<tel:+4400>" in eve.message(friend).values("P-Asserted-Identity")
    lab.imslab("user", "set", "eve@ims-b.net", "barred=tel:+4400")
    assert eve.message(friend).values("P-Asserted-Identity") == ["<sip:eve@ims-b.net>"]
    lab.imslab("user", "bar", "eve@ims-b.net")
    friend.final(friend.request("MESSAGE", eve.impu), 480)
    eve.register(status=403)
    lab.imslab("user", "unbar", "eve@ims-b.net")
    eve.register()
    friend.message(eve)
    lab.imslab("user", "remove", "sip:eve@ims-b.net")
    friend.final(friend.request("MESSAGE", eve.impu), 404)


def test_an_imsi_identity_is_barred_and_its_set_registers(lab):
    imsi = "001010000000001@ims.mnc001.mcc001.3gppnetwork.org"
    lab.imslab("user", "add", imsi, f"sip:{imsi}", "tel:+100", "sip:sim@ims-a.net", f"barred=sip:{imsi}",
               "--k", K, "--op", K, "--network", "a")
    key = bytes.fromhex(K)
    phone = lab.phone("sim", impi=imsi, impu=f"sip:{imsi}", auth="aka", k=key, op=key)
    assert phone.registered.values("P-Associated-URI") == ["<tel:+100>", "<sip:sim@ims-a.net>"]


@pytest.mark.parametrize("words, status, cause", [
    (["add", "user_1_priv@ims-a.net", "--password", "x"], 1, "exists already"),
    (["add", "x@ims-a.net"], 2, "could never register"),
    (["add", "x@elsewhere", "--password", "x"], 1, "--network"),
    (["set", "x@ims-a.net", "password=x"], 1, "has no user x@ims-a.net"),
    (["bar", "tel:+999"], 1, "no HSS has tel:+999"),
    (["frobnicate"], 2, "no command 'frobnicate'")])
def test_a_refusal_names_its_cause(lab, words, status, cause):
    assert cause in lab.imslab("user", *words, status=status).stderr


def test_a_ruined_number_is_refused_on_the_command_line_too(lab):
    refused = lab.imslab("user", "add", "z@ims-a.net", "tel:3.36E+10", "--password", "pw", status=1)
    assert "impus: a spreadsheet" in refused.stderr


def test_export_and_import_lose_nothing_and_make_no_formula(start_lab, tmp_path):
    first, second, file = start_lab(capture=False), start_lab(capture=False), tmp_path / "all.csv"
    first.imslab("user", "add", "f@ims-b.net", "--password", "'+1", "--display-name", '=SUM(1,"2")',
                 "--criteria", ROOT / "conf/criteria/as-2-rcs.xml")
    first.phone(auth="aka")
    first.imslab("user", "export", file)
    cells = [cell for row in csv.reader(io.StringIO(file.read_text())) for cell in row]
    assert "'=SUM(1,\"2\")" in cells and not any(cell[:1] in tuple("=+-@") for cell in cells)
    assert file.stat().st_mode & 0o077 == 0

    second.imslab("user", "import", file)
    assert second.imslab("user", "export").stdout == file.read_text()
    assert second.imslab_json("user", "show", "user_1_priv@ims-a.net")["user"]["sqn"] == 32
    second.phone("f", "b", impi="f@ims-b.net", impu="sip:f@ims-b.net", password="'+1")


@pytest.mark.parametrize("row, cause", [("x@ims-b.net,sip:user_1_pub@ims-b.net", "already belongs"),
                                        ("x@elsewhere,sip:x@elsewhere", "--network")])
def test_an_import_is_whole_or_nothing(lab, tmp_path, row, cause):
    (tmp_path / "new.csv").write_text(f"impi,impus\nnew@ims-a.net,sip:new@ims-a.net\n{row}\n")
    assert cause in lab.imslab("user", "import", tmp_path / "new.csv", status=1).stderr
    lab.imslab("user", "show", "new@ims-a.net", status=1)


def test_a_generated_table_imports(lab, tmp_path):
    imslab("user", "generate", 2000, "--first", 100, "-o", tmp_path / "many.csv")
    assert lab.imslab_json("user", "import", tmp_path / "many.csv")["imported"] == 2000
    lab.phone("user_2099")


def test_a_table_is_written_through_a_link_or_into_a_pipe(tmp_path):
    link, pipe, table = tmp_path / "link", tmp_path / "pipe", imslab("user", "generate", 1).stdout
    link.symlink_to("target")
    imslab("user", "generate", 1, "-o", link)
    assert link.is_symlink() and link.read_text() == table and link.stat().st_mode & 0o077 == 0
    os.mkfifo(pipe)
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)) as reader:
        imslab("user", "generate", 1, "-o", pipe)
        assert pipe.is_fifo() and reader.read() == table


def test_only_chooses_the_network(lab):
    assert {user["network"] for user in lab.imslab_json("user", "list", "--only", "b")["users"]} == {"b"}
