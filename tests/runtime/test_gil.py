"""What other threads notice of a call into the core."""

import pytest

from references import HAS_FFTW, run_python, signed
from trigquad._core.runtime import export_wisdom


@pytest.mark.parametrize(
    "call",
    [
        "tq.dct1(np.ones(5001))",
        "tq.dct1(np.ones(2**21 + 1), workers=2)",
        "tq.ndct(np.ones((20_000, 1000)), np.ones(3000))",
        "tq.cosine_transform(lambda x: (time.sleep(0.01), np.exp(-x))[1], tol=1e-10)",
    ],
)
def test_daemon_threads_end_at_exit_without_an_abort(call):
    run_python(f"""
        import sys, threading, time
        class SlowToGo:
            def __del__(self, sleep=time.sleep):
                sleep(0.2)
        def work():
            started.set()
            while True:
                {call}
        sys.modules["slow_to_go"] = SlowToGo()  # dies while the interpreter exits
        started = threading.Event()
        threading.Thread(target=work, daemon=True).start()
        started.wait()
        time.sleep(0.05)
    """)


@pytest.mark.parametrize("call", ["export_wisdom()", *["tq.dst1(np.ones(40))"] * HAS_FFTW])
def test_the_gil_is_released_around_the_planners_lock(call):
    """With no switches forced, the other thread runs only if the call itself gives way."""
    machine = export_wisdom().splitlines()[1]
    wisdom = signed(b'trigquad wisdom 1\n%s\n1\n8 1 41 0 0 0 0\n""\n""\n""\n' % machine)  # by FFTW
    printed = run_python(f"""
        import sys, threading, time
        from trigquad._core.runtime import export_wisdom, import_wisdom
        import_wisdom({wisdom!r})
        sys.setswitchinterval(1000)
        turns = 0
        def count():
            global turns
            while True:
                turns += 1
                time.sleep(1e-5)
        threading.Thread(target=count, daemon=True).start()
        for _ in range(2000):
            tq.plans.clear()
            before = turns
            {call}
            if turns > before:
                print("gave way")
                break
    """)
    assert printed == "gave way\n"
