"""A cell with many waves, on which the polynomials stand for their amplitudes."""

import math
import operator

import numpy as np

from trigquad._proofs.enclose.carriers import Carrier, Modulation, modulation
from trigquad._proofs.prove.fit import TERMS, Piece, fit, greatest_sizes
from trigquad._proofs.prove.opening import MODEL_WORK, Open, Opener

# At each frequency, a carrier costs about as much as this many more plain pieces.
_PIECES_PER_CARRIER = 8
# Evaluation rounds by about these parts of an amplitude, times the cell's width and times its |x|.
_ROUNDING_BY_WIDTH, _ROUNDING_BY_PLACE = 2.0**-40, 2.0**-47


def worthwhile(
    opener: Opener, item: Open, parts: float, allowed: list[float]
) -> tuple[Modulation, list[float]] | None:
    """The amplitudes, and a guess at the rounding that they will add to each component.

    None if `parts` plain pieces are better: for speed, or as amplitudes that cancel lose digits.
    """
    cell = item.cell
    if parts <= 3 * _PIECES_PER_CARRIER or not item.is_bounded:
        return None
    opener.count(1, MODEL_WORK)
    found = modulation([finding.node for finding in item.findings], cell)
    if found is None or not 1 < len(found.carriers) < parts / _PIECES_PER_CARRIER:
        return None
    probes = opener.program(found.amplitudes).at([cell.probe()])
    sizes = np.reshape([float(probe.abs_upper()) for (probe,) in probes], (-1, len(allowed)))
    reach = _ROUNDING_BY_WIDTH * cell.width + _ROUNDING_BY_PLACE * (abs(cell.origin) + cell.far)
    roundings = (reach * sizes.sum(axis=0)).tolist()
    return (found, roundings) if all(map(operator.le, roundings, allowed)) else None


def by_carrier(piece: Piece, carriers: list[Carrier]) -> list[Piece]:
    """From one piece whose components are all the amplitudes."""
    count = len(piece.values) // len(carriers)
    shares = (slice(index * count, (index + 1) * count) for index in range(len(carriers)))
    return [
        Piece(piece.cell, piece.values[share], piece.errors[share], carrier)
        for share, carrier in zip(shares, carriers, strict=True)
    ]


def least_masses(pieces: list[Piece], carriers: list[Carrier]) -> list[float]:
    """For each component, a lower bound of ∫|f| on the cell of these pieces.

    For their sum p it is ∫|p|²/max|p|. The square of an amplitude counts half in ∫|p|², but that of
    the constant carrier whole. All other terms turn at least as fast as the least gap between two
    wavenumbers, so by parts each is at most the variation of its two amplitudes' product over that
    gap. With its ends, P_n varies by at most 2n + 2.
    """
    width, odd = pieces[0].cell.width, 2.0 * np.arange(TERMS) + 1
    coefficients, roundings = fit(pieces, len(pieces[0].values), is_complex=True)
    largest = greatest_sizes(coefficients).sum(axis=0)
    sizes = np.hypot.reduce(np.abs(coefficients), axis=2)
    shares = [0.5 if carrier.wavenumber else 1.0 for carrier in carriers]
    mean = shares @ (sizes / largest[:, None] * sizes / odd).sum(axis=-1)
    gap = np.diff(np.unique([carrier.wavenumber for carrier in carriers])).min()
    errors = 2 * sizes @ (odd + 1) / gap + roundings * width + [piece.errors for piece in pieces]
    masses = 0.999 * width * mean - 1.001 * errors.sum(axis=0)  # the factors outweigh the rounding
    return [mass if 0 < mass < math.inf else 0.0 for mass in masses.tolist()]
