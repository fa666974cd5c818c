import subprocess
import sys
from pathlib import Path

# In a process of its own, since the failure is a crash.
OUTLIVES_ITS_SYSTEM = """
import gc
from dynamics.flow.events import NO_SECTIONS, NO_TARGETS
from dynamics.flow.native import native_field
from dynamics.flow.ordinary import integrate
from dynamics.model.expression import symbol
from tests.systems import system_of

system = system_of("x' = -a*x; y' = 1; a = 1")
flow, limits = system.at({symbol("a"): 2.0}).flow.with_own_slots(), system.limits(time=1.0)
del system
for power in range(2 * native_field.cache_info().maxsize):
    system_of(f"x' = {power + 2}*y; y' = x").flow
gc.collect()
print(f"{integrate(flow, 1.0, 0.0, limits, NO_SECTIONS, NO_TARGETS, False)[0].x:.6f}")
"""


def test_a_flow_keeps_its_compiled_field_alive():
    output = subprocess.check_output(
        [sys.executable, "-c", OUTLIVES_ITS_SYSTEM], cwd=Path(__file__).parents[2], text=True
    )
    assert output.strip() == "0.135335"
