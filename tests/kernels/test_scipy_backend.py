import numpy as np
import pytest
import scipy.fft
from scipy._lib.uarray import BackendNotImplementedError

import trigquad as tq

X = np.random.default_rng(0).normal(size=(5, 6, 7))


def check_served(function, *args, **options):
    wanted = function(*args, **options)
    with scipy.fft.set_backend(tq.scipy_backend, only=True):
        found = function(*args, **options)
    assert (found.dtype, found.shape) == (wanted.dtype, wanted.shape)
    assert np.abs(found - wanted).max() <= 20 * np.finfo(found.dtype).eps * np.abs(wanted).max()


@pytest.mark.parametrize("name", ["dct", "dst", "idct", "idst"])
@pytest.mark.parametrize("type", [1, 2, 3, 4])
def test_serves_every_type(name, type):
    before = X.copy()
    along_axis, along_axes = getattr(scipy.fft, name), getattr(scipy.fft, name + "n")
    check_served(along_axis, [1, 2, 3], type)
    check_served(along_axis, X, type, 9, 0, "ortho", False, 2)
    check_served(along_axis, x=X.astype(np.complex64), type=type, n=4, norm="forward")
    check_served(along_axes, X, type=type)
    check_served(along_axes, X, type=type, s=(3, 9))
    check_served(along_axes, X, type=type, s=(-1, 8), axes=(2, 0), norm="ortho", orthogonalize=True)
    check_served(along_axes, X, type=type, axes=1)
    check_served(along_axis, X, type, norm="ortho", orthogonalize=False)
    check_served(along_axis, X.astype(object), type, orthogonalize=True, workers=-1)
    check_served(along_axis, np.ma.array(X, mask=X > 1), type)
    check_served(along_axes, X, type, axes=())
    with scipy.fft.set_workers(2):
        check_served(along_axes, X, type)
    assert np.array_equal(X, before)


@pytest.mark.parametrize(
    "call",
    [
        lambda: scipy.fft.fft(X),
        lambda: scipy.fft.dct(X.astype(np.longdouble), type=1),
        lambda: scipy.fft.dstn(X.astype(np.clongdouble)),
        lambda: scipy.fft.dct(memoryview(X)),
    ],
)
def test_declines_the_rest(call):
    wanted = call()
    with scipy.fft.set_backend(tq.scipy_backend):
        assert np.array_equal(call(), wanted)
    with (
        scipy.fft.set_backend(tq.scipy_backend, only=True),
        pytest.raises(BackendNotImplementedError),
    ):
        call()


@pytest.mark.parametrize("options", [{"n": 0}, {"n": -1}, {"axis": 5}, {"norm": "unit"}])
def test_errors_stay_scipys(options):
    with pytest.raises((ValueError, IndexError)) as plain:
        scipy.fft.dct(X, type=1, **options)
    with scipy.fft.set_backend(tq.scipy_backend), pytest.raises(plain.type) as served:
        scipy.fft.dct(X, type=1, **options)
    assert str(served.value) == str(plain.value)
