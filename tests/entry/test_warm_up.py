import subprocess
import sys
from pathlib import Path

# In a process of its own, since other tests call kernels with types that the app never uses.
WORKLOAD = """
from numba.core import event
from numba.core.registry import CPUDispatcher
import gc
from dynamics import *
from dynamics.entry.regions import compute_regions
from dynamics.model.catalogue import catalogue_ids
from dynamics.entry.basins import compute_basins
from dynamics.entry.warm_up import warm_up

def loaded():
    kernels = [item for item in gc.get_objects() if isinstance(item, CPUDispatcher)]
    return {(kernel.py_func.__qualname__, str(types)) for kernel in kernels for types in kernel.overloads}

warm_up()
before = loaded()
typed = ["x' = y; y' = 0; a = 1; b = 1"]
typed += ["x' = a*sin(1/x) - y; y' = b*abs(x) - y^2 + 2*y - 1", "x' = (y - a)^2; y' = b - tan(x)"]
for model in [*map(load_model, catalogue_ids()), *map(parse_model, typed)]:
    starts = [start[: len(model.variables)] for start in ((1, 1), (-1, 0))]
    portrait = compute_portrait(model, orbits=starts, time=3, seconds=1)
    compute_basins(model, size=9, seconds=1)
    if len(model.names) > 1:
        compute_branches(model, seconds=1)
        diagram = compute_diagram(model, order=3, seconds=2)
        compute_regions(model, None, diagram, seconds=0.2)
        [curve.snap(curve.p1[1], curve.p2[1]) for curve in diagram.curves if curve.snap]
for result in portrait, diagram:
    result.plot()
print(sorted(loaded() - before))
"""


def test_no_request_has_to_compile_after_warming_up():
    root = Path(__file__).parents[2]
    result = subprocess.run([sys.executable, "-c", WORKLOAD], cwd=root, capture_output=True, text=True, check=True)
    assert result.stdout.strip() == "[]"


LOADED_BY_A_PORTRAIT = """
import gc, sys
from numba.core.registry import CPUDispatcher
import dynamics

dynamics.compute_portrait(dynamics.load_model("van-der-pol"))
print(*{item.py_func.__module__ for item in gc.get_objects() if isinstance(item, CPUDispatcher) and item.overloads})
print(*{name for name in sys.modules if name.startswith(("scipy.", "sympy", "matplotlib"))})
"""


def test_a_portrait_loads_nothing_that_only_another_job_needs():
    modules = subprocess.check_output([sys.executable, "-c", LOADED_BY_A_PORTRAIT], text=True).split()
    assert "dynamics.flow.ordinary" in modules
    needless = (
        "delay",
        "continuation",
        "shooting",
        "local",
        "scipy.optimize",
        "scipy.integrate",
        "sympy",
        "matplotlib",
    )
    assert not [name for name in modules if any(part in name for part in needless)]
