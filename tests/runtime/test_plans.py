import os

import numpy as np
import pytest
import scipy.fft

import trigquad as tq
from references import run_python, signed


def test_the_cache_counts_and_clears():
    tq.plans.clear()
    for _ in range(3):
        tq.dct1(np.ones(1001))
    info = tq.plans.info()
    assert (info.entries, info.hits, info.misses) == (1, 2, 1)
    assert info.bytes > 0
    tq.plans.clear()
    assert tq.plans.info()[:2] == (0, 0)


def test_the_cache_is_bounded_in_entries():
    for n in range(2, 2 * tq.plans.info().max_entries):
        tq.dst1(np.ones(n))
    assert tq.plans.info().entries == tq.plans.info().max_entries


def test_the_cache_is_bounded_in_bytes():
    tq.plans.clear()
    primes = [1_000_003, 1_000_033, 1_000_037, 1_000_039, 1_000_081, 1_000_099]
    for multiple in 1, 2, 3:
        for prime in primes:
            tq.dct1(np.ones(multiple * prime + 1))
    info = tq.plans.info()
    assert info.entries < 3 * len(primes)
    assert info.bytes <= info.max_bytes
    tq.plans.clear()


@pytest.fixture
def wisdom(tmp_path):
    for n, dtype in (65, "f8"), (1025, "f4"), (5001, "f8"), (5004, "f8"):
        tq.dct1(np.ones(n, dtype), effort="measure")
    tq.plans.save_wisdom(tmp_path / "wisdom")
    return tmp_path / "wisdom"


def recipes(path):
    lines = path.read_text().splitlines()
    return lines[3 : 3 + int(lines[2])]


def test_wisdom_carries_over_to_another_process(wisdom, tmp_path):
    run_python(f"""
        import scipy.fft
        assert tq.plans.load_wisdom({str(wisdom)!r})
        for n in 65, 5001, 5004:
            x = np.random.default_rng(0).normal(size=n)
            assert np.allclose(tq.dct1(x, effort="measure"), scipy.fft.dct(x, 1), 0, 1e-12)
        tq.plans.save_wisdom({str(tmp_path / "again")!r})
    """)
    assert len(recipes(wisdom)) >= 4
    assert recipes(tmp_path / "again") == recipes(wisdom)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
def test_wisdom_opens_as_git_or_an_editor_saves_it_on_windows(wisdom, encoding):
    wisdom.write_text(wisdom.read_text(), encoding, newline="\r\n")
    assert tq.plans.load_wisdom(wisdom)


def test_wisdom_of_format_1_opens(wisdom, rng):
    """The kept sample of the format: one recipe of each kind, for whichever machine this is."""
    machine = wisdom.read_text().splitlines()[1]
    kept = ["8 1 40 0 0 0 0", "8 1 41 5 0 0 0", "8 1 42 2 0 0 0", "8 1 640 1 0 0 0"]
    kept += ["8 1 641 4 32 48 2", "8 1 644 3 46 28 1"]
    lines = ["trigquad wisdom 1", machine, "6", *kept, '"fftw-3.3.5"', '""', '""', ""]
    wisdom.write_bytes(signed("\n".join(lines).encode()))
    assert tq.plans.load_wisdom(wisdom)
    for N in 40, 41, 42, 640, 641, 644:
        x = rng.normal(size=N - 1)
        assert np.allclose(tq.dst1(x), scipy.fft.dst(x, 1), rtol=0, atol=1e-12)
    tq.plans.save_wisdom(wisdom)
    assert set(kept) <= set(recipes(wisdom))


def test_wisdom_tells_the_types_apart(tmp_path, rng):
    x = rng.normal(size=600)
    for type in 2, 3, 4:
        assert np.allclose(tq.dst(x, type, effort="measure"), scipy.fft.dst(x, type), 0, 1e-12)
    tq.plans.save_wisdom(tmp_path / "wisdom")
    assert tq.plans.load_wisdom(tmp_path / "wisdom")
    found = {line[:8] for line in recipes(tmp_path / "wisdom")}
    assert {"8 3 600 ", "8 5 600 ", "8 7 600 "} <= found
    assert np.allclose(tq.dst(x, 3), scipy.fft.dst(x, 3), 0, 1e-12)


def resigned(text, line, replacement):
    lines = text.splitlines(keepends=True)[:-1]
    lines[line] = replacement + b"\n"
    return signed(b"".join(lines))


@pytest.mark.parametrize(
    ("damage", "reason"),
    [
        (lambda text: b"", "damaged"),
        (lambda text: text[: len(text) // 2], "damaged"),
        (lambda text: text.replace(b"5000", b"5002"), "damaged"),
        (lambda text: bytes(range(256)), "damaged"),
        (lambda text: resigned(text, 0, b"trigquad wisdom 99"), "newer format"),
        (lambda text: resigned(text, 1, b"avx2: another processor"), "another processor"),
        (lambda text: resigned(text, 3, b"8 0 5000 3 7 7 1"), "damaged"),
        (lambda text: resigned(text, 3, b"8 8 5000 3 100 100 1"), "damaged"),
        (lambda text: resigned(text, 3, b"8 2 5000 1 0 0 0"), "damaged"),
        (lambda text: resigned(text, 3, b"8 0 5000 9 100 100 1"), "damaged"),
    ],
)
def test_bad_wisdom_is_a_miss_with_a_warning(wisdom, damage, reason):
    before = recipes(wisdom)
    wisdom.write_bytes(damage(wisdom.read_bytes()))
    with pytest.warns(RuntimeWarning, match=reason):
        assert not tq.plans.load_wisdom(wisdom)
    tq.plans.save_wisdom(wisdom)
    assert recipes(wisdom) == before


def test_missing_wisdom_is_a_miss_with_a_warning(tmp_path):
    with pytest.warns(RuntimeWarning, match="No such file"):
        assert not tq.plans.load_wisdom(tmp_path / "absent")


def test_a_failed_save_leaves_the_old_file(wisdom, monkeypatch):
    def full_disk(descriptor):
        raise OSError(28, "No space left on device")

    wisdom.write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(OSError, match="cannot save wisdom: No space"):
        tq.plans.save_wisdom(wisdom)
    assert wisdom.read_text() == "old"
    assert list(wisdom.parent.iterdir()) == [wisdom]
