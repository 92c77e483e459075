"""Spectral matching in time: the least change to a motion that moves its oscillators' peaks."""

import numpy as np
from numpy.typing import NDArray

from xlvd.compiling import cached_kernel
from xlvd.units import Floats

# Neighbouring oscillators peak together; a heavier diagonal keeps them from fighting.
_DIAGONAL_WEIGHT = 1.2


class PeakMatcher:
    """For motions that share a step and an envelope, and oscillators with a target Sa each."""

    def __init__(
        self, dt: float, envelope: Floats, periods: Floats, damping: Floats | float, target: Floats
    ) -> None:
        points = envelope.size
        angle, damped = 2 * np.pi * dt / periods, np.sqrt(1 - np.square(damping))
        self._turns = np.exp(angle * (1j * damped - damping))
        self._impulses = _impulses(self._turns, angle / damped / target, points)
        self._envelope = envelope
        # A change orthogonal to these adds no final velocity or displacement, and no slow bulge.
        time = np.linspace(0, 1, points)
        slow = np.arange(max(1, int(points * dt / periods.max())))
        forbidden = np.vstack((time, np.cos(np.pi * slow[:, None] * time)))
        self._rows = np.zeros((periods.size + len(forbidden), points))
        self._rows[periods.size :] = forbidden * envelope

    def change(self, motion: Floats, miss: Floats) -> Floats:
        """Accelerations, within the envelope, that raise each peak by `miss` times its target."""
        rows = self._rows
        at, peaks = peak_instants(motion, self._turns)
        _effects(at, peaks, self._impulses, self._envelope, rows)
        end = int(at.max()) + 1  # no later sample has any effect on a peak
        early, late = rows[:, :end], rows[at.size :, end:]
        gram = early @ early.T
        gram[at.size :, at.size :] += late @ late.T
        gram[np.diag_indices(miss.size)] *= _DIAGONAL_WEIGHT
        wanted = np.append(miss, np.zeros(len(rows) - miss.size))
        return self._envelope * (np.linalg.solve(gram, wanted) @ rows)


@cached_kernel(fastmath=True, nogil=True)
def peak_instants(motion: Floats, turns: NDArray[np.complex128]) -> tuple[Floats, Floats]:
    """The sample at which each Im z peaks, and its value there, for z ← turn z + sample."""
    count = turns.size
    size = -(-count // 16) * 16
    turn_re, turn_im = np.zeros(size), np.zeros(size)
    for j in range(count):
        turn_re[j], turn_im[j] = turns[j].real, turns[j].imag
    re, im, peak, at = np.zeros(size), np.zeros(size), np.zeros(size), np.zeros(size)
    for n in range(motion.size):
        sample, now = motion[n], float(n)
        for j in range(size):
            new = turn_re[j] * im[j] + turn_im[j] * re[j]
            re[j] = turn_re[j] * re[j] - turn_im[j] * im[j] + sample
            im[j] = new
            old, then = peak[j], at[j]
            higher = abs(new) > abs(old)
            peak[j] = new if higher else old
            at[j] = now if higher else then
    return at[:count], peak[:count]


@cached_kernel()
def _impulses(turns: NDArray[np.complex128], gains: Floats, points: int) -> Floats:
    """Each oscillator's response to a unit sample, last instant first."""
    impulses = np.zeros((turns.size, points))
    for j in range(turns.size):
        z = 1 + 0j
        for n in range(points):
            impulses[j, points - 1 - n] = gains[j] * z.imag
            z *= turns[j]
            if abs(z.real) + abs(z.imag) < 1e-20:  # subnormal numbers are slow
                break
    return impulses


@cached_kernel(fastmath=True, nogil=True)
def _effects(at: Floats, peak: Floats, impulses: Floats, envelope: Floats, rows: Floats) -> None:
    """Fill a row an oscillator with the effect of each sample on its peak, times the envelope."""
    for j in range(at.size):
        count, sign, row = int(at[j]) + 1, np.sign(peak[j]), rows[j]
        impulse = impulses[j, envelope.size - count :]
        for n in range(count):
            row[n] = sign * impulse[n] * envelope[n]
        row[count:] = 0.0
