"""The public names, so that tests can check that they cover them all."""

import inspect

import trigquad as tq

MODULES = (tq, tq.decay, tq.exact, tq.analysis, tq.chebyshev, tq.plans)


def callables(modules=MODULES):
    members = ((name, getattr(module, name)) for module in modules for name in module.__all__)
    return {name for name, member in members if callable(member) and not inspect.ismodule(member)}
