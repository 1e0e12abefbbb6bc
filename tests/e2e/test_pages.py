"""The call-flow page and the index, in headless Chromium."""

import json
from xml.etree import ElementTree

import pytest

from support import imslab, need, packets as p, wait_until
from support.browser import Browser

HOSTILE = '</script><!--<script>window.hit=1</script><img src=x onerror="window.hit=1">\'&amp;]]>\x1b\udcff'


@pytest.fixture(scope="module")
def browser():
    need("chromium")
    opened = Browser()
    yield opened
    opened.close()


@pytest.fixture(autouse=True)
def no_script_error(browser):
    yield
    assert browser.errors() == []


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sound")
    imslab("run", "TD_IMS_0007", "TD_IMS_0005", "TD_IMS_CALL_0024", "--net", "auto", "--out", folder)
    return folder


@pytest.fixture(scope="module")
def broken(tmp_path_factory):
    folder = tmp_path_factory.mktemp("broken")
    imslab("run", "TD_IMS_0006", "TD_IMS_0007", "TD_IMS_REG_0001_AKA", "--break", "scscf.term-ioi",
           "--net", "auto", "--out", folder, status=1)
    return folder


def page_of(folder, content, *options):
    (folder / "capture").write_bytes(content)
    imslab("report", folder / "capture", "-o", folder / "page.html", *options)
    return folder / "page.html"


def row(label):
    return f'.row[aria-label="{label}"]'


def selected(browser):
    return browser.evaluate("document.querySelector('.row.selected').ariaLabel")


def test_lanes_interfaces_and_nothing_fetched(browser, sound):
    browser.open(sound / "TD_IMS_0005.html")
    heading = " ".join(browser.texts(".heads text"))
    assert all(word in heading for word in ("IMS_A", "IMS_B", "NNI", "P-CSCF", "I-CSCF", "S-CSCF", "HSS"))
    assert {"Gm", "Mw", "NNI", "Cx", "DNS"} <= set(browser.texts(".row .small"))
    assert [sent["request"]["url"] for sent in browser.seen("Network.requestWillBeSent")] == [
        (sound / "TD_IMS_0005.html").as_uri()]


def test_a_hop_shows_each_change_with_its_rule_sentence_and_clause(browser, sound):
    rule = next(each for each in json.loads(imslab("rules", "--json").stdout)["rules"]
                if each["name"] == "scscf.orig-ioi")
    browser.open(sound / "TD_IMS_0007.html")
    browser.click(row("INVITE, S-CSCF A to I-CSCF B"))
    [vector] = [text for text in browser.texts(".change") if text.startswith("P-Charging-Vector")]
    assert all(part in vector for part in ("orig-ioi=ims-a.net", rule["name"], rule["summary"],
                                           rule["clause"]))
    assert any(text.startswith("P-Access-Network-Info removed") and "scscf.strip-access-info" in text
               for text in browser.texts(".change"))
    browser.click(".row.diameter")
    assert "Public-Identity: sip:user_1_pub@ims-b.net" in browser.texts(".wire > div")


def test_filters_keys_and_links(browser, sound):
    browser.open(sound / "TD_IMS_0007.html")
    assert "REGISTER" not in browser.texts(".label")
    browser.press("p")
    assert "REGISTER" in browser.texts(".label")
    browser.press("Home", "d")
    assert "INVITE" not in browser.texts(".label")
    browser.press("d", "n")
    assert set(browser.texts(".row .small.start")) == {"NNI"}
    browser.press("Home")
    assert selected(browser) == "INVITE, S-CSCF A to I-CSCF B"
    browser.press("ArrowRight")
    assert selected(browser) == "INVITE, I-CSCF B to S-CSCF B"
    browser.press("r")
    assert selected(browser) == "200 OK, S-CSCF B to I-CSCF B"
    browser.open(sound / "TD_IMS_0007.html", browser.evaluate("location.hash.slice(1)"))
    assert selected(browser) == "200 OK, S-CSCF B to I-CSCF B"
    background = "getComputedStyle(document.body).backgroundColor"
    light = browser.evaluate(background)
    browser.press("t")
    assert browser.evaluate(background) != light
    browser.press("t")


def test_saving_the_ladder(browser, sound, tmp_path):
    browser.open(sound / "TD_IMS_0007.html", "nni=1")
    browser.call("Page.setDownloadBehavior", behavior="allow", downloadPath=str(tmp_path))
    browser.press("s")
    saved = tmp_path / "TD_IMS_0007.svg"
    wait_until(lambda: saved.exists() and saved.stat().st_size, "the download")
    texts = [text.text for text in ElementTree.parse(saved).iter("{http://www.w3.org/2000/svg}text")]
    assert {"S-CSCF", "I-CSCF", "INVITE", "180 Ringing"} <= set(texts) and "P-CSCF" not in texts
    assert "var(" not in saved.read_text()


def test_following_a_header(browser, sound):
    browser.open(sound / "TD_IMS_0007.html")
    browser.click(row("INVITE, S-CSCF A to I-CSCF B"))
    browser.click('.wire a[href*="follow=p-charging-vector"]')
    stops = browser.texts(".stop")
    assert len(stops) == 6 and "absent" in stops[0] and "pcscf.icid" in stops[1]
    assert "removed" in stops[-1] and "pcscf.charging-to-phone" in stops[-1]


def test_tokens_are_opened_only_with_the_key(browser, sound, tmp_path):
    browser.open(sound / "TD_IMS_CALL_0024.html")
    browser.click(row("INVITE, IBCF A to IBCF B"))
    assert any(".1.13" in text for text in browser.texts(".token"))
    assert "sample-key" not in (sound / "TD_IMS_CALL_0024.html").read_text()
    capture = (sound / "TD_IMS_CALL_0024.pcapng").read_bytes()
    browser.open(page_of(tmp_path, capture, "--on", "nni"), "find=INVITE+sip")
    assert browser.texts(".token")
    (tmp_path / "ims-a.yaml").write_text("{domain: ims-a.net, ibcf: {hiding_key: another}}")
    browser.open(page_of(tmp_path, capture, "--on", "nni", "--conf", tmp_path), "find=INVITE+sip")
    assert "tokenized-by" in browser.texts(".wire")[0] and not browser.texts(".token")


def test_a_failed_check_jumps_to_its_line(browser, broken):
    browser.open(broken / "TD_IMS_0007.html", "m=1")
    browser.click("#checks button")
    assert selected(browser) == "180 Ringing, I-CSCF B to S-CSCF A"
    [line] = browser.texts(".wire .failed")
    assert line.startswith("P-Charging-Vector:")
    browser.press("ArrowLeft")
    assert "scscf.term-ioi" in browser.texts(".rule.broken")[0]


def test_a_broken_run_beside_the_sound_one(browser, sound, broken, tmp_path):
    capture = (broken / "TD_IMS_0007.pcapng").read_bytes()
    browser.open(page_of(tmp_path, capture, "--beside", sound / "TD_IMS_0007.pcapng",
                         "--sip", "--no-preamble", "--no-trying"))
    differing = browser.evaluate("[...document.querySelectorAll('.row.differs')].map(row => row.ariaLabel)")
    assert differing and all(label[:3] in ("180", "200") for label in differing)
    assert len(browser.texts(".run")) == 2
    this, other = browser.texts(".wire .differs")
    assert "term-ioi" in other and "term-ioi" not in this


def test_the_index(browser, broken):
    browser.open(broken / "index.html")
    assert browser.texts("td:nth-child(2)") == ["TD_IMS_0007", "TD_IMS_0006", "TD_IMS_REG_0001_AKA"]
    assert "scscf.term-ioi" in browser.texts(".warning")[0]
    browser.press("/", *"v4 reg_0001")
    assert browser.texts("td:nth-child(2)") == ["TD_IMS_REG_0001_AKA"]
    for link in browser.evaluate("[...document.links].map(link => link.getAttribute('href'))"):
        assert (broken / link).is_file()


def test_secrets_are_masked_unless_asked_for(broken, tmp_path):
    capture = (broken / "TD_IMS_REG_0001_AKA.pcapng").read_bytes()
    key = capture.partition(b'ck="')[2][:32].decode()
    assert len(bytes.fromhex(key)) == 16
    assert key not in (broken / "TD_IMS_REG_0001_AKA.html").read_text()
    assert key not in page_of(tmp_path, capture).read_text()
    assert f"Confidentiality-Key: {key}" in page_of(tmp_path, capture, "--secrets").read_text()


def test_hostile_text_stays_text(browser, tmp_path):
    plain = HOSTILE[:-2]
    headers = [f"Subject: {HOSTILE}", f"{HOSTILE}: x", "__proto__: x", "constructor: y"]
    frames = [(0, p.datagram(p.sip(1, f"SIP/2.0 486 {HOSTILE}", headers, plain.encode(), HOSTILE)),
               f"rules: {plain}, constructor\nwhy: {plain}\n"
               f"map: 192.0.2.1=as@<b>,{plain}\ndomain: <b>={plain}")]
    check = {"id": plain, "verdict": "fail", "detail": plain, "frame": 1, "line": 7}
    (tmp_path / "results.json").write_text(json.dumps({"cases": [{"summary": plain, "checks": [check]}]}))
    browser.open(page_of(tmp_path, p.pcapng(frames), "--title", plain, "--results",
                         tmp_path / "results.json"),
                 "follow=__proto__&m=1")
    assert browser.texts(".wire .failed") == [f"Subject: {plain}??"]
    assert browser.evaluate("[window.hit, document.images.length, document.scripts.length]") == [None, 0, 2]
    assert browser.evaluate("document.title") == plain
    drawing = ElementTree.fromstring(browser.evaluate("ladderFile()"))
    assert {element.tag.partition("}")[2] for element in drawing.iter()} == {
        "svg", "g", "rect", "line", "path", "text", "title"}
    assert "486" in "".join(drawing.itertext())


def test_the_index_escapes_what_a_case_says(browser, tmp_path):
    case = {"id": "HOSTILE", "summary": HOSTILE[:-2], "parties": {"caller": "user_1@a", "callee": "user_1@b"},
            "steps": [{"flow": "message", "from": "caller", "to": "callee"}],
            "checks": [{"id": "sequence", "sequence": ["message"]}]}
    (tmp_path / "HOSTILE.yaml").write_text(json.dumps(case))
    imslab("run", tmp_path / "HOSTILE.yaml", "--net", "auto", "--out", tmp_path / "out")
    browser.open(tmp_path / "out/index.html")
    assert browser.texts("td:nth-child(3)") == [HOSTILE[:-2]]


def test_a_large_page_and_one_too_large(browser, tmp_path):
    content = p.pcap([p.datagram(p.sip(number)) for number in range(5001)])
    browser.open(page_of(tmp_path, content, "--frames", "-2000"))
    browser.press("End", "ArrowUp")
    assert len(browser.texts(".row")) == 2000 and "CSeq: 1998 MESSAGE" in browser.texts(".wire > div")
    assert "filter" in imslab("report", tmp_path / "capture", "-o", tmp_path / "all.html", status=1).stderr
    assert not (tmp_path / "all.html").exists()


def test_an_empty_capture_and_an_input_that_would_be_overwritten(browser, tmp_path):
    browser.open(page_of(tmp_path, p.pcap([])))
    browser.press("ArrowDown", "f", "d")
    assert "overwrite" in imslab("report", tmp_path / "capture", "-o", tmp_path / "capture", status=2).stderr
    assert (tmp_path / "capture").read_bytes() == p.pcap([])
