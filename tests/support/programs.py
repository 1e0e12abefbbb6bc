"""Where the programs are, and running them."""
import json
import os
import pathlib
import re
import shutil
import subprocess
import time

import pytest

ROOT = pathlib.Path(__file__).resolve().parents[2]
BUILD = pathlib.Path(os.environ.get("IMSLAB_BUILD", ROOT / "build")).resolve()
BIN = BUILD / "bin"

# Seconds to wait for something that must happen. Only a failing test waits that long.
PATIENCE = 20

_SANITIZER = re.compile(r"ERROR: \w+Sanitizer|: runtime error: ")


def assert_no_sanitizer_report(text):
    found = _SANITIZER.search(text)
    assert not found, text[max(0, found.start() - 300):found.start() + 6000]


def run(*command, status=0, timeout=240, env=None, **options):
    """Runs a command, and asserts its exit status unless `status` is None. `env` adds to ours."""
    if "input" not in options:
        options.setdefault("stdin", subprocess.DEVNULL)
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True, errors="replace",
                          timeout=timeout, env={**os.environ, **(env or {})}, **options)
    assert_no_sanitizer_report(done.stderr)
    assert status in (None, done.returncode), \
        f"{done.args} exited with {done.returncode}\n{done.stdout[-4000:]}\n{done.stderr[-4000:]}"
    return done


def imslab(*arguments, **options):
    return run(BIN / "imslab", *arguments, **options)


def imslab_json(*arguments, **options):
    words = list(arguments)
    words.insert(words.index("--") if "--" in words else len(words), "--json")
    return json.loads(imslab(*words, **options).stdout)


def need(*programs):
    """Skips the test if one is not installed; in CI that is a failure. Returns the path of the first."""
    paths = [shutil.which(name, path=os.environ["PATH"] + ":/usr/sbin:/sbin") for name in programs]
    if None in paths:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{programs[paths.index(None)]} is missing")
    return paths[0]


def need_root():
    if os.geteuid() != 0:
        pytest.skip("it needs root")


def wait_until(condition, what="the condition", timeout=PATIENCE):
    """For state that announces no change, such as a gauge. Returns the first true value."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.02)
    return value
