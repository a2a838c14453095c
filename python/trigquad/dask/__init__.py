"""trigquad on Dask arrays, for work past one machine's memory. Every result is a lazy array."""

try:
    import dask.array as _  # noqa: F401
except ImportError:
    raise ImportError("trigquad.dask needs Dask: pip install 'trigquad[dask]'") from None

from trigquad.dask._chunked import ChunkedTransform
from trigquad.dask._dct import dct, dctn, dst, dstn, idct, idctn, idst, idstn
from trigquad.dask._kernels import dct1, dst1, idct1, idst1, ndct, ndst
from trigquad.dask._maps import evaluate, map_batches
from trigquad.dask._samples import cosine_from_samples, fourier_from_samples, sine_from_samples

__all__ = [
    "ChunkedTransform",
    "cosine_from_samples",
    "dct",
    "dct1",
    "dctn",
    "dst",
    "dst1",
    "dstn",
    "evaluate",
    "fourier_from_samples",
    "idct",
    "idct1",
    "idctn",
    "idst",
    "idst1",
    "idstn",
    "map_batches",
    "ndct",
    "ndst",
    "sine_from_samples",
]
