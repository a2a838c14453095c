"""The peers' NDCT, NDST and adjoints, each as a function of the coefficients or the values.

A complex NUFFT can use 2n − 1 modes around zero, or n recentred modes and a phase. Both race.
"""

import numpy as np
import pytest


def ducc_plan(modes, theta, eps, adjoint, once):
    nufft = pytest.importorskip("ducc0").nufft
    common = {"coord": theta[:, None], "epsilon": eps, "nthreads": 1, "fft_order": False}
    if once:
        return lambda grid: nufft.u2nu(grid=grid, forward=False, **common)
    plan = nufft.plan(nu2u=adjoint, grid_shape=(modes,), **common)
    out = np.empty(modes if adjoint else theta.size, complex)
    if adjoint:
        return lambda points: plan.nu2u(forward=False, points=points, out=out)
    return lambda grid: plan.u2nu(forward=False, grid=grid, out=out)


def finufft_plan(modes, theta, eps, adjoint, once):
    finufft = pytest.importorskip("finufft")
    try:
        plan = finufft.Plan(1 if adjoint else 2, (modes,), eps=eps, isign=1, nthreads=1)
        plan.setpts(theta)
    except RuntimeError as refusal:
        pytest.skip(f"FINUFFT refuses: {refusal}")
    out = np.empty(modes if adjoint else theta.size, complex)
    return lambda data: plan.execute(data, out)


def centred(make_plan, parity, n, theta, eps, adjoint=False, once=False):
    run = make_plan(2 * n - 1, theta, eps, adjoint, once)
    part = np.real if parity == "cos" else np.imag
    if adjoint:
        return lambda y: part(run(y.astype(complex))[n - 1 :])
    modes = np.zeros(2 * n - 1, complex)

    def forward(c):
        modes[n - 1 :] = c
        return part(run(modes))

    return forward


def recentred(make_plan, parity, n, theta, eps, adjoint=False, once=False):
    run = make_plan(n, theta, eps, adjoint, once)
    part = np.real if parity == "cos" else np.imag
    phase = np.exp(1j * (n // 2 * theta))
    if adjoint:
        return lambda y: part(run(y * phase))

    def forward(c):
        values = run(c.astype(complex))
        values *= phase
        return part(values)

    return forward


def nfct(n, theta, eps):
    module = pytest.importorskip("pyNFFT3")
    cutoff = int(np.ceil(-np.log10(eps) / 2)) + 1
    plan = module.NFCT(np.array([n], "int32"), theta.size, m=cutoff)
    plan.x = theta / (2 * np.pi)

    def forward(c):
        plan.fhat = c
        plan.trafo()
        return plan.f

    return forward
