"""Installed copies, away from the checkout."""
import glob
import json
import os
import shutil

import pytest

from support import BUILD, ROOT, need, need_root, run

SUMMARY = "28 cases: 28 pass"


def test_an_installed_copy_finds_its_own_files(tmp_path):
    run(need("cmake"), "--install", BUILD, "--prefix", tmp_path / "first")
    prefix = (tmp_path / "first").rename(tmp_path / "moved here")
    (tmp_path / "link").symlink_to(prefix / "bin/imslab")
    assert (
        str(prefix / "share/imslab/lab/cases")
        in run(tmp_path / "link", "list", "--json", "TD_IMS_0007").stdout
    )
    run(tmp_path / "link", "run", "TD_IMS_0007", "--net", "auto", "--out", "results", cwd=tmp_path)
    run(
        tmp_path / "link",
        "init",
        "mine",
        "--address",
        "127.0.0.1",
        "--peer-domain",
        "far.example",
        "--peer-entry",
        "127.0.0.2",
        cwd=tmp_path,
    )
    for name in (
        "share/man/man1/imslab.1",
        "share/bash-completion/completions/imslab",
        "lib/systemd/system/imslab.service",
        "share/imslab/examples/validate/call.sh",
    ):
        assert (prefix / name).is_file()
    shutil.rmtree(prefix)


@pytest.mark.slow
def test_the_manual_page_and_the_units_are_well_formed():
    assert run(need("man"), "--warnings", "-l", ROOT / "packaging/imslab.1").stderr == ""
    for unit in (ROOT / "packaging/systemd").glob("*.service"):
        said = run(
            need("systemd-analyze"), "verify", "--man=no", str(unit).replace("@", "@scscf"), status=None
        ).stderr
        assert [
            line for line in said.splitlines() if "imslab" in line and "is not executable" not in line
        ] == []


def fresh_root(folder):
    sources = [
        path
        for path in ("/etc/apt/sources.list", *glob.glob("/etc/apt/sources.list.d/debian.*"))
        if os.path.exists(path) and os.path.getsize(path)
    ]
    run(
        need("mmdebstrap"),
        "--quiet",
        "--variant=apt",
        "--dpkgopt=force-unsafe-io",
        "bookworm",
        folder,
        *sources,
        timeout=600,
    )
    return folder


def inside(root, *command, offline=False):
    script = 'mount -t proc proc "$0/proc" && exec chroot "$@"'
    if offline:
        script = "ip link set lo up && " + script
    environment = {
        "PATH": "/usr/sbin:/usr/bin",
        "DEBIAN_FRONTEND": "noninteractive",
        "TMPDIR": "/tmp",
        "LC_ALL": "C",
    }
    return run(
        "unshare",
        "--mount",
        *["--net"] * offline,
        "sh",
        "-c",
        script,
        root,
        *command,
        env=environment,
        timeout=1500,
    )


def follow_stage(stage, root, built=None):
    """The COPY and RUN lines of a stage of the Dockerfile. Returns its other lines."""
    others = {}
    for word, _, rest in (line.partition(" ") for line in stage.splitlines()[1:] if line):
        if word == "RUN":
            inside(root, root, "sh", "-c", rest)
        elif word == "COPY":
            *origin, source, target = rest.split()
            if source == ".":
                ignored = shutil.ignore_patterns(*(ROOT / ".dockerignore").read_text().split())
                shutil.copytree(
                    ROOT,
                    root / target[1:],
                    ignore=lambda at, names: ignored(at, names) if at == str(ROOT) else [],
                )
            else:
                [path] = (built if origin else ROOT).glob(source.lstrip("/"))
                shutil.copy(path, root / target[1:])
        else:
            others[word] = rest
    return others


@pytest.mark.slow
def test_the_deb_and_the_dockerfile_in_a_fresh_root_file_system(tmp_path):
    """With IMSLAB_BUILD_IMAGE=1 the Dockerfile's first stage makes the package too, which takes minutes."""
    need_root()
    _, build_stage, final_stage = (ROOT / "docker/Dockerfile").read_text().split("\nFROM ")
    built = tmp_path / "first"
    if os.environ.get("IMSLAB_BUILD_IMAGE"):
        follow_stage(build_stage, fresh_root(built))
    else:
        run(need("cpack"), "--config", BUILD / "CPackConfig.cmake", "-B", built / "build", cwd=BUILD)
    image = fresh_root(tmp_path / "image")
    settings = follow_stage(final_stage, image, built)
    done = inside(
        image,
        f"--userspec={settings['USER']}",
        image,
        "env",
        "-C",
        settings["WORKDIR"],
        *json.loads(settings["CMD"]),
        offline=True,
    )
    assert SUMMARY in done.stdout
    shutil.rmtree(tmp_path)


@pytest.mark.slow
def test_built_from_a_git_url_it_outlives_its_checkout(tmp_path):
    if not (ROOT / ".git").exists():
        pytest.skip("this is no git checkout")
    clone, build = tmp_path / "clone", tmp_path / "build"
    run(need("git"), "clone", "--quiet", "--depth=1", ROOT.as_uri(), clone)
    run(
        "cmake",
        "-S",
        clone,
        "-B",
        build,
        "-G",
        "Ninja",
        "-DCMAKE_BUILD_TYPE=None",
        f"-DCMAKE_INSTALL_PREFIX={tmp_path / 'usr'}",
    )
    run("cmake", "--build", build, "--target", "install", timeout=900)
    shutil.rmtree(clone)
    shutil.rmtree(build)
    assert SUMMARY in run(tmp_path / "usr/bin/imslab", "run", "186011-v1", "--net", "auto", cwd="/").stdout
