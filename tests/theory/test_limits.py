import subprocess
import sys

import pytest

SCRIPT = """
import resource
import numpy as np
import pytest
import trigquad as tq

def never(x):
    raise AssertionError("f was sampled before the size was checked")

resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
sech, many = tq.exact.Sech(), np.broadcast_to(1.0, 10**8)
for call in (
    lambda: tq.cosine_rule(never, 14000, 14000, decay=sech.decay, spectrum=sech.spectrum),
    lambda: tq.exact.Rational(1j).rule(14000, 14000),
    lambda: tq.analysis.convergence(never, never, [2, 8000]),
    lambda: tq.analysis.decay_rate(never, 2, points=10**8),
    lambda: sech.f(many),
    lambda: sech.transform(omega=many),
    lambda: sech.decay.envelope(many),
):
    with pytest.raises(MemoryError, match="use a smaller size"):
        call()
with open("/proc/self/status") as status:
    print(next(line.split()[1] for line in status if line.startswith("VmHWM")))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs an address-space limit")
def test_oversized_requests_are_refused_before_any_work():
    result = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    assert int(result.stdout) < 300_000  # the peak of resident memory, in kB
