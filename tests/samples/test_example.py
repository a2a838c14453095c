import runpy
import sys
from pathlib import Path

import numpy as np
import pytest

import trigquad as tq

EXAMPLE = Path(__file__).resolve().parents[2] / "examples" / "structure_factor.py"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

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


def test_the_quickstart(capsys):
    runpy.run_path(str(EXAMPLE.with_name("quickstart.py")))
    output = capsys.readouterr().out
    assert output.index("cosine_transform") < output.index("cosine_rule")
    errors = [float(part.split()[0]) for part in output.split("true error: ")[1:]]
    assert len(errors) == 2
    assert max(errors) < 1e-10


def test_measured_nickel(run, shared_file):
    peak = float(run(str(shared_file("data/nickel.measured.dat"))).split("Q = ")[1].split()[0])
    assert peak == pytest.approx(3.088, abs=0.04)


@pytest.fixture
def read(tmp_path):
    read_table = runpy.run_path(str(EXAMPLE))["read_table"]

    def read_text(text, columns=None, skip=0, written_as="utf-8"):
        (tmp_path / "g").write_bytes(text.encode(written_as))
        return np.array(read_table(tmp_path / "g", columns, skip, "utf-8-sig")).T

    return read_text


ROWS = "0.01 0.086 0.044\n0.02 -0.149 0.085\n0.03 0.169 0.119\n"
FOUR = "0.01 0.086 0.0 0.044\n0.02 -0.149 0.0 0.085\n0.03 0.169 0.0 0.119\n"
BANKS = "bank angle qmin qmax\n1  90.0 1.6 29.4\n2 119.0 2.0 35.9\nnumRpoints=3 maxR=0.03\n"
FILES = {
    "plain": ROWS,
    "commas": "r,G,sigma\n" + ROWS.replace(" ", ", "),
    "decimal commas": ROWS.replace(".", ","),
    "tabs": ROWS.replace(" ", "\t").replace(".", ",").replace("\n", "\r\n"),
    "semicolons": "Nickel 300 K;;\n;;\n" + ROWS.replace(" ", ";").replace("\n", ";\n;;\n"),
    "quoted": '"' + ROWS.replace(".", ",").replace(" ", '","').replace("\n", '"\n"')[:-1],
    "a title and a footer": f"Sample 12\n\n3\n{ROWS}\nend of data\n",
    "comments": ROWS.replace("\n", " # fine\n# 1 2 3\n"),
    "fortran": ROWS.replace("0.086", "8.6D-2").replace("-0", "−0"),
    "a table in the header": f"{BANKS}#L r G(r) dr dG(r)\n{FOUR}",
    "a table before names": f"{BANKS}r G dr sigma\n{FOUR}",
    "a column of text": "".join(f"Ni {line} ok\n" for line in ROWS.splitlines()),
    "another order": "sigma;G(r);r (Å)\n0.044;0.086;0.01\n0.085;-0.149;0.02\n0.119;0.169;0.03",
}


@pytest.mark.parametrize("kind", FILES)
def test_a_file_as_people_save_it(read, kind):
    assert np.array_equal(read(FILES[kind]), np.loadtxt(ROWS.splitlines()))


def test_chosen_columns_and_skipped_lines(read):
    text = "Qmax 25.0\n" + "".join(f"Ni {line}\n" for line in FOUR.splitlines())
    assert np.array_equal(read(text, [1, 2, 4], skip=1), np.loadtxt(ROWS.splitlines()))


@pytest.mark.parametrize(
    "bad",
    ["0.005 oops 0.1", "O.005 0.1 0.1", "0.005", "0.005 nan 0.1", "#N/A #N/A #N/A", "NA NA NA"],
)
@pytest.mark.parametrize("line", [2, 3, 5])
def test_a_bad_row_is_named(read, bad, line):
    lines = ["r G sigma", *ROWS.splitlines()]
    lines.insert(line - 1, bad)
    with pytest.raises(ValueError, match=f"line {line}, '{bad}', has no plain number"):
        read("\n".join(lines))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (ROWS.replace("0.02", "lamp changed\n0.02"), {}, "line 2, 'lamp changed', is text among"),
        (ROWS.replace("0.086", "1,086"), {}, "line 1, .* comma in 1,086"),
        (ROWS.replace("0.169", "1 000.5"), {}, "line 3, .* 4 cells, but most rows have 3"),
        (ROWS + "next run\n0.01 1 1\n0.02 1 1\n", {}, "line 5, .* second, shorter table"),
        (ROWS, {"written_as": "utf-16"}, "--encoding is not"),
        ("1 (0.5) 1\n2 (0.6) 1\n", {}, "line 1, .* no plain number in column 1"),
        (ROWS, {"columns": [1]}, "--columns takes"),
    ],
)
def test_a_doubtful_file_is_refused_with_the_cause(read, text, options, message):
    with pytest.raises(ValueError, match=message):
        read(text, **options)


def test_python_prints_what_the_example_in_cpp_does():
    """The C++ checks hold examples/noisy_table.cpp against the same lines."""
    x, omega, modulus = np.arange(201) ** 2 / 1e4, np.array([0.0, 1, 3, 10]), 2**31 - 1
    uniform = np.array([pow(48271, j + 1, modulus) for j in range(201)]) / modulus
    y = np.exp(-x) + 0.001 * np.sqrt(12) * (uniform - 0.5)
    F = tq.cosine_from_samples(y, x, method="spline", sigma=0.001, tail="exponential")
    values, errors, deviations = F(omega=omega), F.error_at(omega=omega), F.std(omega=omega)
    lines = [
        "omega {:g}: value {:.8f}, error {:.8f}, standard deviation {:.8f}".format(*numbers)
        for numbers in zip(omega, values, errors, deviations, strict=True)
    ]
    printed = Path(__file__).parents[2] / "cpp" / "tests" / "consumer" / "noisy_table.txt"
    assert lines == printed.read_text("utf-8").splitlines()
    assert (np.abs(values - 1 / (1 + omega**2)) <= errors + 3 * deviations).all()
