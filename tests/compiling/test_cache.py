"""The cache of kernels, through fresh processes. `compose` is a small kernel that calls another, `multiply`."""

import os
import shutil
import subprocess
import sys

import pytest

from benchmarks.server import ROOT
from dynamics.compiling.loading import COMPILING

PROGRAM = """
from dynamics import parse_model
from dynamics.flow.series import compose, linear
import numpy as np
parse_model("x' = x")
print(*compose(np.array([1.0, 2.0, 1.0]), linear(1.0, 3.0, size=3))[:, 0])
"""
ANSWER = "1.0 6.0 9.0"  # (1 + 3u)²


def notices(cache, **variables):
    variables = os.environ | {"SEPARATRIX_CACHE": str(cache), **variables}
    run = subprocess.run([sys.executable, "-c", PROGRAM], cwd=ROOT, env=variables, capture_output=True, text=True)
    assert run.stdout.strip() == ANSWER, run.stderr
    return run.stderr


@pytest.fixture(scope="module")
def filled(tmp_path_factory):
    cache = tmp_path_factory.mktemp("cache")
    assert notices(cache).strip() == COMPILING
    return cache


@pytest.fixture
def cache(filled, tmp_path):
    return shutil.copytree(filled, tmp_path / "cache")


def test_a_second_start_compiles_nothing(cache):
    assert notices(cache) == ""


def test_truncated_files_are_made_again(cache):
    for path in [*cache.glob("*/*.kernel"), *cache.glob("*.pickle")]:
        path.write_bytes(path.read_bytes()[:100])
    assert "damaged" in notices(cache)
    assert notices(cache) == ""


def test_a_kernel_still_reaches_a_callee_that_another_process_compiled(cache):
    (callee,) = cache.glob("*/multiply-*.kernel")
    callee.unlink()
    assert COMPILING in notices(cache)
    assert callee.exists()


def test_an_unwritable_cache_gives_way_to_a_private_folder(tmp_path):
    (tmp_path / "file").touch()
    assert "cannot be written" in notices(tmp_path / "file" / "cache", TMPDIR=str(tmp_path))
    assert notices(tmp_path / "file" / "cache", TMPDIR=str(tmp_path)) == ""


@pytest.mark.skipif(sys.platform == "win32", reason="each user has a temporary folder of their own there")
def test_a_spare_folder_that_others_can_write_is_not_trusted(cache, tmp_path):
    cache.rename(tmp_path / f"separatrix-{os.getuid()}").chmod(0o777)
    (tmp_path / "file").touch()
    assert "at every start" in notices(tmp_path / "file" / "cache", TMPDIR=str(tmp_path))


def test_old_kernels_are_pruned_but_not_those_of_another_installation_nor_other_files(cache):
    files = {name: cache / (str(digit) * 16) / name for digit, name in enumerate(["a.nbc", "b.kernel", "c.kernel"], 1)}
    files["notes.txt"] = cache / ("4" * 16) / "notes.txt"
    for path in files.values():
        path.parent.mkdir()
        path.touch()
    (cache / "recent.in-use").write_text("2" * 16)
    (cache / "long-unused.in-use").write_text("3" * 16)
    os.utime(cache / "long-unused.in-use", (0, 0))
    next(cache.glob("*/compose-*.kernel")).unlink()
    notices(cache)
    assert [name for name, path in files.items() if path.exists()] == ["b.kernel", "notes.txt"]
    assert notices(cache) == ""
