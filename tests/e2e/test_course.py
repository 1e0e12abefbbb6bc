"""The lessons of docs/course: their commands run, and what they tell the reader to look at is there."""

import re
import shlex

import pytest

from support import ROOT, imslab_json

LESSONS = sorted(ROOT.glob("docs/course/[0-9]*.md"))


def run_command(line, folder):
    """As `./run.sh` would, but on a free net and with its files in `folder`."""
    program, *words = [ROOT / word if word.startswith("docs/") else word for word in shlex.split(line)]
    assert program == "./run.sh"
    return imslab_json(*words, *["--net", "auto"] * (words[0] == "run"), cwd=folder,
                       status=int("--break" in words))


def check_step(step, messages):
    """A step names a message in bold, and in backticks what that message holds and the rules that acted."""
    summary, sender, receiver = re.match(r"\*\*(.+?), (.+?) to (.+?)\.\*\*", step).groups()
    meant = [m for m in messages if (m["summary"], m["sender"], m["receiver"]) == (summary, sender, receiver)]
    answers = [m for m in messages if m["protocol"] == "diameter"
               and m["call_id"] in {n["call_id"] for n in meant}]
    assert meant, step
    for word in re.findall(r"`(.+?)`", step):
        assert any(word in m["rules"] or word in m["text"] for m in meant + answers), (word, step)


# With its rule broken, lesson 5 waits out a step's time limit.
@pytest.mark.parametrize("lesson", [
    pytest.param(path, id=path.stem, marks=[pytest.mark.slow] * path.stem.startswith("5"))
    for path in LESSONS])
def test_lesson(lesson, tmp_path):
    text = lesson.read_text()
    _, broken, *_ = [run_command(line, tmp_path) for line in re.findall(r"```sh\n(.*)\n```", text)]
    page = tmp_path / re.search(r"Open `(.+?)`", text)[1]
    assert page.is_file()
    messages = imslab_json("show", page.with_suffix(".pcapng"), "--full")["messages"]
    steps = re.findall(r"(?m)^\d\. (.*(?:\n   .*)*)", text)
    assert steps
    for step in steps:
        check_step(step, messages)
    verdicts = {check["id"]: check["verdict"] for check in broken["cases"][0]["checks"]}
    assert verdicts[re.search(r"check\s+`(.+?)` fails", text)[1]] == "fail"


def test_links():
    assert len(LESSONS) == 7
    for page in ROOT.glob("docs/course/*.md"):
        for target in re.findall(r"\]\((.+?)\)", page.read_text()):
            assert (page.parent / target).is_file(), (page.name, target)
