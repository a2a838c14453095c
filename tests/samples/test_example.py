import runpy
import sys
from pathlib import Path

import numpy as np
import pytest

EXAMPLE = Path(__file__).resolve().parents[2] / "examples" / "structure_factor.py"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "Agg")

    def run_with(*arguments):
        monkeypatch.setattr(sys, "argv", [EXAMPLE.name, *arguments])
        runpy.run_path(str(EXAMPLE), run_name="__main__")
        assert (tmp_path / "structure_factor.png").stat().st_size > 10_000
        return capsys.readouterr().out

    return run_with


def test_the_made_up_crystal_peaks_at_its_111_reflection(run):
    peak = float(run().split("Q = ")[1].split()[0])
    assert peak == pytest.approx(2 * np.pi * np.sqrt(3) / 3.52, abs=0.04)


def test_a_two_column_file_with_a_header_comes_back(run):
    r = np.linspace(0, 12, 200)
    table = np.c_[r, np.sin(4 * r) * np.exp(-r * r / 8)]
    np.savetxt("g.csv", table, delimiter=",", header="200\nr,G", comments="")
    assert float(run("g.csv").split("within ")[1].split()[0]) < 1e-7


def test_a_spreadsheets_file_loses_no_row(run):
    Path("g.csv").write_text('"0,1";1\n0,2;2,5\n0,3;1\n', "utf-8-sig")
    assert "3 samples" in run("g.csv")


def test_a_wide_file_asks_which_columns(run, capsys):
    np.savetxt("g.dat", np.arange(40).reshape(10, 4))
    with pytest.raises(SystemExit):
        run("g.dat")
    assert "--columns" in capsys.readouterr().err
