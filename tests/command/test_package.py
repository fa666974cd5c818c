import re
import subprocess
import sys
import tomllib
import zipfile

import pytest
from packaging.requirements import Requirement

from benchmarks.server import ROOT

FROM_THE_WHEEL = """
import re, sys
sys.path.insert(0, sys.argv[1])
import components, dynamics
from components.application import create_app
assert components.__file__.startswith(sys.argv[1]) and dynamics.__file__.startswith(sys.argv[1])
client = create_app().server.test_client()
paths = re.findall(r'"(/assets/[^"]+)"', client.get("/").text)
live = client.post("/ui/live", data={"story": "model=linear"})
print(len(paths) > 5, {client.get(path).status_code for path in paths}, live.status_code)
"""


def test_wheel_works_outside_the_checkout(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    assert "separatrix = " in next(tmp_path.glob("site/*/entry_points.txt")).read_text()
    command = [sys.executable, "-c", FROM_THE_WHEEL, tmp_path / "site"]
    assert subprocess.check_output(command, cwd=tmp_path, text=True).strip() == "True {200} 200"


@pytest.mark.parametrize("system", ["linux x86_64", "darwin x86_64", "darwin arm64", "win32 AMD64"])
def test_every_dependency_is_pinned_within_its_range(system):
    platform = dict(zip(("sys_platform", "platform_machine"), system.split(), strict=True))

    def for_platform(lines):
        return [one for one in map(Requirement, lines) if not one.marker or one.marker.evaluate(platform)]

    pinned = for_platform(re.findall(r"(?m)^\w.*", (ROOT / "requirements.txt").read_text()))
    pins = {one.name: next(iter(one.specifier)).version for one in pinned}
    assert len(pins) == len(pinned)
    for requirement in for_platform(tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]):
        assert pins[requirement.name] in requirement.specifier
