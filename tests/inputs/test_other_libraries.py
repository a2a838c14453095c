"""Arrays on disk, and trigquad's own objects in the hands of NumPy, SciPy, matplotlib and Dask."""

import io
import pickle

import numpy as np
import pandas as pd
import pytest
from dask.base import tokenize
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy import special

import trigquad as tq

X = np.linspace(0, 3, 40)
Y = np.exp(-X)
DECAY = tq.cosine_transform(lambda x: np.exp(-x))
SERIES = [
    tq.chebyshev.approximate(np.cos, (0, 3)),
    tq.chebyshev.piecewise(lambda x: np.abs(x - 1) - 0.5, (0, 3)),
]


@pytest.fixture(params=[None, (8,)], ids=["contiguous", "chunked"])
def datasets(request, tmp_path):
    h5py = pytest.importorskip("h5py")
    with h5py.File(tmp_path / "table.h5", "w") as file:
        columns = {"y": Y, "x": X, "sigma": 1 + X, "window": np.cos(X)}
        yield {k: file.create_dataset(k, data=a, chunks=request.param) for k, a in columns.items()}


def test_hdf5_datasets(datasets):
    F = tq.fourier_from_samples(**datasets)
    plain = tq.fourier_from_samples(Y, X, sigma=1 + X, window=np.cos(X))
    assert_allclose([F(datasets["x"]), F.std(X)], [plain(X), plain.std(X)])
    assert_allclose(tq.dct(datasets["y"]), tq.dct(Y))


def test_hdf5_datasets_stay_lazy_in_dask(datasets):
    F = tq.dask.fourier_from_samples(**datasets)
    values, deviations, cosines = F(datasets["x"]), F.std(X), tq.dask.dct(datasets["y"])
    for dataset in datasets.values():
        dataset[...] = dataset[...] / 2  # which only a later read can see
    plain = tq.fourier_from_samples(Y / 2, X / 2, sigma=(1 + X) / 2, window=np.cos(X) / 2)
    assert_allclose([values, deviations], [plain(X / 2), plain.std(X)])
    assert_allclose(cosines, tq.dct(Y / 2))


@pytest.mark.parametrize(
    "make",
    [
        lambda f: tq.cosine_transform(f),
        lambda f: tq.cosine_transform(f).plan([0, 1]),
        lambda f: tq.cosine_from_samples(Y, X, tail=f),
        lambda f: tq.chebyshev.piecewise(f),
    ],
)
def test_dask_names_a_result_by_its_contents(make):
    results = [make(lambda x: np.exp(-x)), make(lambda x: np.exp(-2 * x))]
    results.append(pickle.loads(pickle.dumps(results[0])))
    one, other, copy = (tokenize(result, ensure_deterministic=True) for result in results)
    assert one == copy != other


def test_a_dask_dataframe_maps_a_transform():
    frames = pytest.importorskip("dask.dataframe")
    values = frames.from_pandas(pd.Series(X), npartitions=2).map(DECAY, meta=(None, float))
    assert_allclose(values.compute(), 1 / (1 + (2 * np.pi * X) ** 2), atol=1e-10)


@pytest.mark.parametrize("save", [np.savez, np.savez_compressed])
def test_numpy_saves_results(save):
    file = io.BytesIO()
    save(file, F=DECAY, s=SERIES[0])
    file.seek(0)
    saved = np.load(file, allow_pickle=True)
    assert (saved["F"].item()(0.5), saved["s"].item()(0.5)) == (DECAY(0.5), SERIES[0](0.5))


@pytest.mark.parametrize("s", SERIES, ids=["whole", "piecewise"])
@pytest.mark.parametrize(
    "function",
    [
        lambda y: np.polyval([1, -2, 3], y),
        lambda y: np.polyval(np.poly1d([1, -2, 3]), x=y),
        lambda y: np.clip(y, a_min=None, a_max=0.25),
        pytest.param(
            lambda y: np.clip(y, min=0),
            marks=pytest.mark.skipif(np.__version__.startswith("2.0."), reason="new in NumPy 2.1"),
        ),
        lambda y: special.eval_hermite(3, y),
        lambda y: np.ldexp(y, 3),
    ],
)
def test_numpy_and_scipy_take_a_series(function, s):
    assert_allclose(function(s)(X), function(s(X)), atol=1e-12)


def test_a_series_is_clipped_into_no_array():
    with pytest.raises(TypeError, match=r"numpy\.clip needs an array"):
        np.clip(SERIES[0], 0, 1, out=np.empty(1))


@pytest.mark.parametrize(
    ("y", "label", "legend"),
    [
        (Y, 3, ["3"]),
        (Y, 0, ["0"]),
        ([Y, Y], 2.5, ["2.5, 0", "2.5, 1"]),
        ([Y, Y], ["a", 7], ["a", "7"]),
        ([Y, Y], None, ["0", "1"]),
    ],
)
def test_a_label_is_whatever_matplotlib_takes(y, label, legend):
    ax = tq.cosine_from_samples(y, X).plot([0, 1], ax=Figure().subplots(), label=label)
    assert [text.get_text() for text in ax.get_legend().texts] == legend


def test_labels_must_be_as_many_as_the_curves():
    with pytest.raises(ValueError, match="label has 1 entries, but there are 2 curves"):
        tq.cosine_from_samples([Y, Y], X).plot([0, 1], ax=Figure().subplots(), label=["a"])
