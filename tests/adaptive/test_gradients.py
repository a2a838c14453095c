"""Plans on the arrays of JAX and PyTorch."""

import subprocess
import sys
from types import SimpleNamespace

import numpy as np
import pytest

import trigquad as tq

OMEGA = np.array([[0.1, 1, 7], [30, 200, 1e4]])
RATES = np.array([0.9, 1.0, 1.2])
KERNELS = {"cosine": np.real, "sine": lambda z: -np.imag(z), "fourier": lambda z: z}


def plan_for(kind="cosine"):
    make = getattr(tq, f"{kind}_transform")
    options = {"omega": OMEGA, "pointwise": True, "interval": (0, np.inf), "resolution": None}
    return make(lambda x: np.exp(-0.8 * x), rtol=1e-7, **options).plan(omega=OMEGA)


def exact(kind, rate, power=1):
    return KERNELS[kind]((np.reshape(rate, (*np.shape(rate), 1, 1)) + 1j * OMEGA) ** -power)


def assert_within(results, wanted, rtol):
    values, errors = map(np.asarray, results)
    assert values.shape == errors.shape == wanted.shape
    assert (np.abs(values - wanted) <= errors).all()
    assert (errors <= rtol * np.abs(wanted)).all()


@pytest.fixture
def jax():
    module = pytest.importorskip("jax", reason="JAX is not installed")
    with module.enable_x64():
        yield module


@pytest.fixture
def torch():
    return pytest.importorskip("torch", reason="PyTorch is not installed")


def test_neither_is_imported():
    script = (
        "import sys, numpy as np, trigquad as tq; f = lambda x: np.exp(-x);"
        "tq.cosine_transform(f).plan(1)(f); assert not {'jax', 'torch'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("kind", KERNELS)
def test_jax_compiles_batches_and_differentiates(jax, kind):
    plan = plan_for(kind)

    def transform(rate):
        return plan(lambda x: jax.numpy.exp(-rate * x))

    assert all(isinstance(part, jax.Array) for part in transform(1.1))
    for run in transform, jax.jit(transform):
        assert_within(run(1.1), exact(kind, 1.1), 1e-6)
    for run in jax.vmap(transform), jax.jit(jax.vmap(transform)):
        assert_within(run(RATES), exact(kind, RATES), 1e-6)
    slopes, errors = jax.jit(jax.jacfwd(transform, has_aux=True))(1.1)
    assert np.allclose(slopes, -exact(kind, 1.1, 2), rtol=1e-6, atol=1e-16)
    assert (errors == transform(1.1)[1]).all() or np.allclose(errors, transform(1.1)[1], rtol=0.5)
    gradient = jax.jit(
        jax.vmap(jax.grad(lambda rate: sum(part.real.sum() for part in transform(rate))))
    )
    assert np.allclose(gradient(RATES), -exact(kind, RATES, 2).real.sum(axis=(1, 2)), rtol=1e-8)


def test_jax_drops_the_errors_if_they_are_not_used(jax):
    plan = plan_for()
    g = jax.numpy.exp(-plan.x)
    assert "callback" in jax.jit(plan).lower(g).as_text()
    assert "callback" not in jax.jit(lambda g: plan(g)[0]).lower(g).as_text()


@pytest.mark.parametrize("kind", KERNELS)
def test_torch_batches_and_differentiates(torch, kind):
    plan, rates = plan_for(kind), torch.tensor(RATES, requires_grad=True)

    def transform(rate):
        return plan(lambda x: torch.exp(-rate * x))

    values, errors = transform(rates[:, None])
    assert values.requires_grad
    assert not errors.requires_grad
    assert_within((values.detach(), errors), exact(kind, RATES), 1e-6)
    assert_within(torch.vmap(transform)(rates.detach()), exact(kind, RATES), 1e-6)
    slopes = -exact(kind, RATES, 2).real.sum(axis=(1, 2))
    values.real.sum().backward()
    assert np.allclose(rates.grad, slopes, rtol=1e-8)
    gradient = torch.vmap(torch.func.grad(lambda rate: transform(rate)[0].real.sum()))
    assert np.allclose(gradient(rates.detach()), slopes, rtol=1e-8)


@pytest.fixture(params=["jax", "torch"])
def as_array(request):
    library = request.getfixturevalue(request.param)
    return library.numpy.asarray if request.param == "jax" else library.tensor


@pytest.mark.parametrize("dtype", [np.float32, np.complex64, np.complex128])
def test_the_errors_include_the_rounding_of_the_type(as_array, dtype):
    omega = np.array([0.5, 3])
    plan = tq.cosine_transform(lambda x: np.exp(-x), omega=omega).plan(omega=omega)
    values, errors = plan(as_array(np.exp(-plan.x).astype(dtype)))
    assert np.asarray(values).dtype == dtype
    assert np.asarray(errors).dtype == np.finfo(dtype).dtype
    assert_within((values, errors), 1 / (1 + omega**2), 1e-4)


def test_values_that_are_not_finite(as_array):
    plan = plan_for()
    g = np.exp(-np.outer(RATES, plan.x))
    g[0, 0] = g[1, plan.x.size // 2 :] = np.nan  # the first node is a sentinel
    values, errors = map(np.asarray, plan(as_array(g)))
    assert_within((values[::2], errors[::2]), exact("cosine", RATES[::2]), 1e-6)
    assert (errors[1] == np.inf).all()


def test_a_wrong_number_of_nodes(as_array):
    with pytest.raises(ValueError, match=r"g has shape \(3,\), but its last axis"):
        plan_for()(as_array(RATES))


def test_a_function_of_tensors_refines_a_plan_and_ignores_autocast(torch):
    rate = torch.tensor(3.0, requires_grad=True)

    def g(x):
        return torch.exp(-rate * x)

    with torch.autocast("cpu"):
        values, errors = plan_for().refined(g)(g)
    assert_within((values.detach(), errors), exact("cosine", 3.0), 1e-6)


def test_a_fault_of_g_reaches_the_caller_of_refined(monkeypatch):
    """Though g is tried on a tensor too. A stand-in for PyTorch serves where it is missing."""
    stand_in = SimpleNamespace(Tensor=SimpleNamespace, tensor=np.array, from_numpy=np.array)
    monkeypatch.setitem(sys.modules, "torch", stand_in)

    def g(x):
        raise KeyError("of g itself")

    with pytest.raises(KeyError, match="of g itself"):
        plan_for().refined(g)
