"""The paper's Fourier table and figures, to their printed digits."""

import json
import runpy
from decimal import Decimal
from pathlib import Path

import pytest

SCRIPT = runpy.run_path(str(Path(__file__).parents[2] / "examples" / "reproduce_paper.py"))
SERIES = [
    *(f"{name}_{kind}" for name in ("hat", "sech", "tanh_sech") for kind in ("error", "bound")),
    *(f"rational_error_L{L}" for L in (256, 1024, 4096)),
]


@pytest.fixture(scope="module")
def panels():
    return [panel for name in ("table_4_1", "figure_4_1", "figure_4_2") for panel in SCRIPT[name]()]


@pytest.mark.parametrize("name", SERIES)
def test_printed_digits(name, panels, shared_file):
    series = json.loads(shared_file("paper/values.json").read_text("utf-8"))["series"][name]
    (panel,) = (panel for panel in panels if name in panel.curves)
    computed = dict(zip(map(str, panel.P), panel.curves[name].values, strict=True))
    printed = {P: Decimal(text) for P, text in series["printed"].items()}
    assert {P: Decimal(computed[P]).quantize(value) for P, value in printed.items()} == printed


def test_panels_are_printed_and_drawn(panels, tmp_path, capsys):
    pytest.importorskip("matplotlib")
    SCRIPT["tabulate"](panels[-2])
    assert "8.351e-29" in capsys.readouterr().out
    SCRIPT["draw"](panels[-2:], tmp_path / "figure.png")
    assert (tmp_path / "figure.png").read_bytes().startswith(b"\x89PNG")
