"""Hypothesis strategies for the arrays that users pass."""

import numpy as np
from hypothesis import strategies as st

REAL_DTYPES = ["f8", ">f8", "f4", "f2", "i4", "u1", "?"]
DTYPES = [*REAL_DTYPES, "c16", ">c16", "c8"]


def unaligned(x):
    result = np.empty(x.nbytes + 1, np.uint8)[1:].view(x.dtype).reshape(x.shape)
    result[...] = x
    return result


def read_only(x):
    x.flags.writeable = False
    return x


LAYOUTS = [
    lambda x: x,
    lambda x: x.copy(order="F"),
    lambda x: np.flip(np.flip(x).copy()) if x.ndim else x,
    lambda x: np.stack([x, x], axis=-1).astype(x.dtype)[..., 0],
    unaligned,
    read_only,
]


@st.composite
def arrays_in_any_layout(draw, min_dims=1, max_dims=3, min_side=0, dtypes=DTYPES):
    shape = draw(st.lists(st.integers(min_side, 40), min_size=min_dims, max_size=max_dims))
    rng = np.random.default_rng(draw(st.integers(0, 1000)))
    dtype = np.dtype(draw(st.sampled_from(dtypes)))
    values = rng.uniform(0, 9, shape)
    if dtype.kind == "c":
        values = values + 1j * rng.normal(size=shape)
    return draw(st.sampled_from(LAYOUTS))(np.array(values).astype(dtype))
