#!/usr/bin/python3
"""Builds the libFuzzer targets and runs them, each in a network namespace that has only loopback.

It needs Clang and an ordinary build. Exit status 1 means a find, whose input is in FOLDER/finds.
"""

import argparse
import concurrent.futures
import contextlib
import hashlib
import os
import pathlib
import re
import shutil
import subprocess
import sys

sys.path.insert(0, str(pathlib.Path(__file__).resolve().parents[1]))
from seeds import NODES, make_seeds  # noqa: E402
from support import ROOT, Node  # noqa: E402

PARSERS = ["headers", "sdp", "tokens", "user-data", "cx", "msrp", "datagrams", "capture", "case",
           "configuration", "users", "enum"]
TARGETS = PARSERS + list(NODES)
# Short timers keep a node's tables from filling, after which it would only refuse.
NODE_OPTIONS = ["-c", ROOT / "conf/ims-a.yaml", "--set=timers.t1_ms=5", "--set=timers.dns_ms=20",
                "--set=timers.ringing_s=1", "--set=timers.dialog_s=5", "--set=timers.challenge_s=2"]
FEATURES = {
    "pcscf": ["pcscf.security.protection=ports-only", "pcscf.emergency.ecscf=sip:127.10.1.99",
              "pcscf.session_timer.required=true"],
    "ibcf": ["border=hiding"],
}


def program_of(target):
    return "fuzz-parsers" if target in PARSERS else f"fuzz-{target}"


def build(folder, targets):
    if not (folder / "build.ninja").exists():
        subprocess.run(["cmake", "-S", ROOT, "-B", folder, "-GNinja", "-DCMAKE_C_COMPILER=clang",
                        "-DCMAKE_BUILD_TYPE=None", "-DCMAKE_C_FLAGS=-O1 -g1 -fsanitize=fuzzer-no-link",
                        "-DIMSLAB_SANITIZE=ON", "-DIMSLAB_FUZZ=ON"], check=True, stdout=subprocess.DEVNULL)
    subprocess.run(["ninja", "--quiet", "-C", folder, *set(map(program_of, targets))], check=True)


def write_seeds(folder):
    """With the inputs that once found a fault, so that each pass is also a regression test."""
    shutil.rmtree(folder, ignore_errors=True)
    for target, seeds in make_seeds(folder / "run").items():
        (folder / target).mkdir()
        finds = [path.read_bytes() for path in ROOT.glob(f"tests/fuzz/finds/{target}-*")]
        distinct = {re.sub(rb"[0-9a-f]{6,}|[a-z2-7]{40,}|\d{4,}", b"", seed): seed for seed in seeds}
        for seed in [*finds, *distinct.values()]:
            (folder / target / hashlib.sha1(seed).hexdigest()).write_bytes(seed)


def fuzz_here(target, options):
    """Runs inside the namespace. Returns libFuzzer's exit status."""
    folder = options.folder
    corpus = folder / "corpus" / target
    corpus.mkdir(parents=True, exist_ok=True)
    inputs = [options.replay] if options.replay else [corpus, folder / "seeds" / target]
    length = f"-max_total_time={options.seconds}" if options.seconds else f"-runs={options.runs}"
    command = [folder / "bin" / program_of(target), *inputs, "-timeout=25", "-max_len=8192",
               "-close_fd_mask=2",
               "-print_final_stats=1", f"-artifact_prefix={folder}/finds/{target}-", f"-seed={options.seed}",
               *([] if options.replay else [length])]
    if target in ("headers", "sdp", *NODES) and target != "hss":
        command.append(f"-dict={ROOT}/tests/fuzz/sip.dict")
    environment = {**os.environ, "FUZZ_TARGET": target, "UBSAN_OPTIONS": "print_stacktrace=1"}
    with contextlib.ExitStack() as stack:
        if target in NODES:
            subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
            # A node's state outlives an input, so leaks are for the other tests to find.
            environment |= {"FUZZ_NODE": f"127.10.1.{NODES[target]}", "ASAN_OPTIONS": "detect_leaks=0"}
            command += ["-ignore_remaining_args=1", "--", *NODE_OPTIONS]
            command += [f"--set={setting}" for setting in FEATURES.get(target, [])]
        if target in ("icscf", "scscf"):
            stack.enter_context(Node("hss", pathlib.Path(os.devnull), *NODE_OPTIONS))
        return subprocess.run(command, env=environment).returncode


def fuzz(target, options):
    log = options.folder / f"{target}.log"
    with open(log, "wb") as output:
        command = ["unshare", "--map-root-user", "--net", sys.executable, __file__, *sys.argv[1:]]
        process = subprocess.Popen([*command, "--here", target], stdout=output, stderr=output)
        _, status, usage = os.wait4(process.pid, 0)
    text = log.read_text(errors="replace")
    runs, edges = (re.findall(pattern, text) or ["?"] for pattern in (r"executed_units: (\d+)",
                                                                      r"cov: (\d+)"))
    outcome = f"FAILED: see {log}" if status else "ok"
    print(f"{target:14} {usage.ru_utime + usage.ru_stime:4.0f} s of CPU {runs[-1]:>9} inputs "
          f"{edges[-1]:>6} edges  {outcome}", flush=True)
    return status


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", metavar="TARGET",
                        help=f"of {', '.join(TARGETS)}; all by default")
    parser.add_argument("--seconds", type=int, help="run each target this long, such as 600")
    parser.add_argument("--runs", type=int, default=2000, help="or on this many inputs (default 2000)")
    parser.add_argument("--seed", type=int, default=1, help="of the mutations; 0 takes a random one")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--replay", type=os.path.abspath, metavar="FILE", help="run one target on this input")
    parser.add_argument("--folder", type=lambda name: pathlib.Path(name).resolve(),
                        default=ROOT / "build-fuzz")
    parser.add_argument("--here", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.here:
        return fuzz_here(options.here, options)
    if unknown := set(options.targets) - set(TARGETS):
        parser.error(f"no such target: {', '.join(unknown)}")
    targets = options.targets or TARGETS
    build(options.folder, targets)
    (options.folder / "finds").mkdir(exist_ok=True)
    if not options.replay:
        write_seeds(options.folder / "seeds")
    with concurrent.futures.ThreadPoolExecutor(options.jobs) as pool:
        return any(list(pool.map(lambda target: fuzz(target, options), targets)))


if __name__ == "__main__":
    sys.exit(main())
