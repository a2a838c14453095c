"""Every type and any number of axes, against SciPy's transforms in long double."""

import inspect
import pickle

import numpy as np
import pytest
import scipy.fft
from hypothesis import given
from hypothesis import strategies as st

import trigquad as tq
from layouts import arrays_in_any_layout
from references import relative_error

ONE_AXIS = ["dct", "dst", "idct", "idst"]
NORMS = [None, "backward", "ortho", "forward"]


def by_scipy(name, x, *args, **options):
    """Part by part, because SciPy ignores `orthogonalize` for complex numbers."""
    transform = getattr(scipy.fft, name)
    result = transform(x.real.astype(float), *args, **options)
    return (
        result + 1j * transform(x.imag.astype(float), *args, **options)
        if x.dtype.kind == "c"
        else result
    )


def check(name, x, *args, **options):
    before = x.copy()
    result, wanted = getattr(tq, name)(x, *args, **options), by_scipy(name, x, *args, **options)
    assert (result.shape, result.dtype) == (wanted.shape, scipy.fft.dct(x).dtype)
    assert np.linalg.norm(result - wanted) <= 5 * np.finfo(result.dtype).eps * np.linalg.norm(
        wanted
    )
    assert np.array_equal(x, before)
    assert not np.shares_memory(result, x)


@given(
    st.sampled_from(ONE_AXIS),
    arrays_in_any_layout(min_side=2),
    st.integers(1, 4),
    st.none() | st.integers(2, 20),
    st.integers(-3, 2),
    st.sampled_from(NORMS),
    st.none() | st.booleans(),
)
def test_one_axis_of_any_layout(name, x, type, n, axis, norm, orthogonalize):
    check(name, x, type, n, axis % x.ndim, norm, orthogonalize=orthogonalize)


@given(st.sampled_from(ONE_AXIS), arrays_in_any_layout(min_side=2), st.integers(1, 4), st.data())
def test_several_axes_of_any_layout(name, x, type, data):
    axes = data.draw(st.lists(st.integers(-x.ndim, -1), min_size=1, unique=True))
    s = data.draw(st.none() | st.tuples(*[st.sampled_from([-1, 2, 5, 14])] * len(axes)))
    options = {"norm": st.sampled_from(NORMS), "orthogonalize": st.none() | st.booleans()}
    chosen = data.draw(st.sampled_from([axes, None]))
    check(name + "n", x, type, s, chosen, **data.draw(st.fixed_dictionaries(options)))


@pytest.mark.parametrize("name", ONE_AXIS)
@pytest.mark.parametrize("type", [1, 2, 3, 4])
@pytest.mark.parametrize("dtype", ["f8", "f4", "c16"])
def test_plain_calls_take_every_option(name, type, dtype, rng):
    """These are served in the core, which reads the arguments itself."""
    x = (rng.normal(size=(9, 40)) * (1 + 2j if dtype == "c16" else 1)).astype(dtype)
    for norm in NORMS:
        check(name, x[0], type=type, norm=norm, workers=2)
        check(name, x, type, 9, 0, norm, False, None, norm != "ortho")
        check(name + "n", x, type, None, (-1, 0), norm, orthogonalize=False)
        check(name + "n", x, type, axes=[0], norm=norm)
    check(name, x)
    check(name + "n", x)


@pytest.mark.parametrize("order", ["C", "F"])
@pytest.mark.parametrize("s", [None, (30, 11)])
def test_out_and_overwrite_x(order, s, rng):
    x = np.asarray(rng.normal(size=(20, 33)), order=order)
    wanted = scipy.fft.dctn(x, s=s)
    shared = np.zeros(2 * x.size)
    overlapping = shared[: x.size].reshape(x.shape, order=order)
    for out in (
        np.empty(wanted.shape),
        np.empty(wanted.shape, order="F"),
        np.empty((*wanted.shape, 2))[..., 0],
        shared[: wanted.size].reshape(wanted.shape),
        shared[5 : 5 + wanted.size].reshape(wanted.shape),
    ):
        overlapping[...] = x
        assert tq.dctn(overlapping, s=s, out=out) is out
        assert relative_error(out, wanted) < 1e-15
    result = tq.dctn(x, s=s, overwrite_x=True)
    assert relative_error(result, wanted) < 1e-15
    assert np.shares_memory(result, x) == (s is None)


def test_nothing_to_transform():
    assert tq.dctn([1, 2], axes=()).tolist() == [1, 2]
    assert tq.dctn(3) == 3
    assert tq.dst(np.empty((0, 5)), 4).shape == (0, 5)
    assert tq.dct([], n=2).tolist() == [0, 0]


@pytest.mark.parametrize(
    ("name", "options", "error", "message"),
    [
        ("dct", {"type": 5}, ValueError, "type must be 1, 2, 3 or 4"),
        ("dct", {"type": 2.0}, TypeError, "type must be an integer"),
        ("dct", {"n": 0}, ValueError, "n must be at least 1"),
        ("dct", {"n": 2**40}, ValueError, "the limit is"),
        ("dct", {"type": 1, "axis": 0}, ValueError, "length 1 along axis 0, but a DCT-I needs"),
        ("dct", {"axis": None}, TypeError, "axis must be an integer"),
        ("dct", {"axes": [0]}, TypeError, "unexpected keyword"),
        ("dct", {"method": "split"}, ValueError, "for type 1 only"),
        ("dctn", {"axes": (1, -1)}, ValueError, "axes must all differ"),
        ("dctn", {"axes": (2,)}, ValueError, "axis 2 is out of bounds"),
        ("dctn", {"axes": (0.5,)}, TypeError, "each of axes must be an integer"),
        ("dctn", {"s": (1, 2, 3)}, ValueError, "x has only 2 axes"),
        ("dctn", {"s": (1, 2), "axes": 0}, ValueError, "axes has 1 axes"),
        ("dctn", {"s": (0, 2)}, ValueError, "s must hold positive lengths"),
        ("dctn", {"s": (2**20, 2**20)}, MemoryError, "needs .* GB"),
        ("dctn", {"out": np.ones((4, 1))}, ValueError, "out has shape"),
    ],
)
def test_bad_input(name, options, error, message):
    with pytest.raises(error, match=message):
        getattr(tq, name)(np.ones((1, 4)), **options)


@pytest.mark.parametrize("name", ONE_AXIS + [name + "n" for name in ONE_AXIS])
def test_the_signatures_begin_as_scipys(name):
    def defaults(function):
        return [(p.name, p.default) for p in inspect.signature(function).parameters.values()]

    ours = getattr(tq, name)
    assert defaults(ours)[:8] == defaults(getattr(scipy.fft, name))
    assert pickle.loads(pickle.dumps(ours)) is ours


@pytest.mark.parametrize("kind", ["dct2", "dct3", "dct4", "dst2", "dst3", "dst4"])
def test_fast_lengths(kind):
    assert [tq.next_fast_len(n, kind) for n in (1, 7, 1021, 1025)] == [1, 8, 1024, 1080]
