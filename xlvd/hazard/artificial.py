"""Seeded artificial accelerograms whose mean spectrum follows a target.

A motion is the second difference of an enveloped random displacement, so the ground starts and
ends at rest where it began. Its Fourier amplitudes are corrected by the ratio of the target to the
computed spectrum. Noise alone gains more from damping than real motions do, and would make dampers
look better than they are, so pulses are added that raise the spectrum at high damping.

Workbooks store a seed and a method, not the motions: what a method returns must never change.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from xlvd.errors import require, warn
from xlvd.hazard import damped_target
from xlvd.hazard.peak_matching import PeakMatcher
from xlvd.hazard.record import Record
from xlvd.hazard.response_spectrum import pseudo_acceleration
from xlvd.hazard.spectrum import REFERENCE_DAMPING, Spectrum
from xlvd.units import Floats

DT = 0.01
DEFAULT_DURATION = 25.0
MIN_DURATION, MAX_DURATION = 15.0, 120.0
MAX_COUNT = 200
HIGH_DAMPING = damped_target.CODE_DAMPING
LIKE_CODE, LIKE_RECORDS = METHODS = "Like the code", "Like real records"

_SHORTEST_PERIOD = 0.04
_OWN_PASSES, _SUITE_PASSES = 9, 8
_OVERSHOOT = 1.5  # the 5 % correction that follows takes part of a pulse back
_RISE, _DECAY_START = 0.10, 0.55  # shares of the duration
_PEAK_MARGIN = 1.01  # codes ask for a mean PGA of at least the target's
_PULSE_WIDTH = 0.02  # s
_PEAKS_FROM = 0.1  # s
_TOLERANCE, _PROMISED = 0.08, 0.10
_REFINING_PASSES, _PATIENCE = 20, 3


@dataclass(frozen=True)
class _Pulses:
    damping: float
    target: Callable[[Spectrum, Floats], Floats]
    passes: range


_PULSES = {
    LIKE_CODE: _Pulses(damped_target.CODE_DAMPING, damped_target.by_code, range(2, 12)),
    LIKE_RECORDS: _Pulses(damped_target.RECORDED_DAMPING, damped_target.as_recorded, range(2, 16)),
}


def matched_range(spectrum: Spectrum, duration: float = DEFAULT_DURATION) -> tuple[float, float]:
    """The periods between which a suite is matched, s. A long period needs a few cycles."""
    return _SHORTEST_PERIOD, min(spectrum.longest_period, duration / 2.5, 10.0)


def artificial_suite(
    spectrum: Spectrum,
    count: int = 7,
    seed: int = 1,
    duration: float = DEFAULT_DURATION,
    method: str = LIKE_CODE,
    *,
    pairs: bool = False,
) -> list[Record]:
    """`count` motions of `duration` s. The same arguments give the same motions everywhere.

    `method` says how their response falls with damping. With `pairs` the same motions each get an
    independent partner, and the partners' mean follows the spectrum too.
    """
    require(method in METHODS, f"method is {method!r}: give {' or '.join(METHODS)}")
    require(1 <= count <= MAX_COUNT, f"count is {count}: give from 1 to {MAX_COUNT} records")
    require(seed >= 0, f"seed is {seed}: give a whole number from 0 up")
    require(
        MIN_DURATION <= duration <= MAX_DURATION,
        f"duration is {duration:g}: give from {MIN_DURATION:g} to {MAX_DURATION:g} s",
    )
    shortest, longest = matched_range(spectrum, duration)
    require(longest >= 1, f"the spectrum ends at {longest:g} s: extend it to 1 s at least")
    envelope = _envelope(round(duration / DT) + 1)
    source = f"Artificial, seed {seed}, matched to {spectrum.label}"

    def components(stream: tuple[int, ...], suffix: str) -> list[Record]:
        keys = [(int(seed), index, *stream) for index in range(int(count))]
        motions = _match(spectrum, keys, _PULSES[method], envelope, shortest, longest)
        return [
            Record(f"Artificial {number}{suffix}", DT, motion, source, artificial=True)
            for number, motion in enumerate(_refine(spectrum, motions, envelope, longest), 1)
        ]

    firsts = components((), "")
    if not pairs:
        return firsts
    seconds = components((1,), ", second component")
    return [replace(one, partner=other) for one, other in zip(firsts, seconds, strict=True)]


def _match(
    spectrum: Spectrum,
    keys: list[tuple[int, ...]],
    pulsing: _Pulses,
    envelope: Floats,
    shortest: float,
    longest: float,
) -> list[Floats]:
    """Each motion is first matched alone; the last passes correct only what the mean misses."""
    periods = _periods(shortest, longest, REFERENCE_DAMPING)
    target = spectrum.acceleration(periods)
    damped_periods = _periods(_PEAKS_FROM, longest, pulsing.damping)
    damped = pulsing.target(spectrum, damped_periods)
    matcher = PeakMatcher(DT, envelope, damped_periods, pulsing.damping, damped)
    size = 1 << int(np.ceil(np.log2(1.5 * envelope.size)))
    frequencies = np.fft.rfftfreq(size, DT).clip(min=1e-6)
    start = _first_amplitudes(frequencies, periods, target)
    fourier = [start * np.exp(2j * np.pi * _uniform(key, start.size)) for key in keys]
    pulses, peak = np.zeros((len(keys), envelope.size)), _PEAK_MARGIN * spectrum.pga
    at, known = -np.log(frequencies), np.log(periods)

    def assembled() -> list[Floats]:
        noise = [_second_difference(envelope * np.fft.irfft(f)[: envelope.size]) for f in fourier]
        return [_with_peak(motion, peak) for motion in noise + pulses]

    motions = assembled()
    for done in range(_OWN_PASSES + _SUITE_PASSES):
        if done in pulsing.passes:
            misses = 1 - _spectra(motions, damped_periods, pulsing.damping) / damped
            pulses += [
                matcher.change(*each) for each in zip(motions, _OVERSHOOT * misses, strict=True)
            ]
            motions = assembled()
        spectra = _spectra(motions, periods, REFERENCE_DAMPING)
        if done >= _OWN_PASSES:
            spectra[:] = spectra.mean(axis=0)
        for each, computed in zip(fourier, spectra, strict=True):
            each *= np.interp(at, known, target / computed)
        motions = assembled()
    return motions


def _refine(
    spectrum: Spectrum, motions: list[Floats], envelope: Floats, longest: float
) -> list[Floats]:
    """Close the narrow misses at 5 % that a few motions cannot average out."""
    periods = _periods(_PEAKS_FROM, longest, REFERENCE_DAMPING / 2)
    target = spectrum.acceleration(periods)
    best, misses, matcher = motions, [np.inf], None
    for _ in range(_REFINING_PASSES):
        miss = 1 - _spectra(motions, periods, REFERENCE_DAMPING).mean(axis=0) / target
        misses.append(np.abs(miss).max())
        best = motions if misses[-1] == min(misses) else best
        stalled = min(misses) > 0.9 * min(misses[:-_PATIENCE], default=np.inf)
        if misses[-1] <= _TOLERANCE or stalled:
            break
        matcher = matcher or PeakMatcher(DT, envelope, periods, REFERENCE_DAMPING, target)
        changed = [motion + matcher.change(motion, miss) for motion in motions]
        motions = [_with_peak(motion, _PEAK_MARGIN * spectrum.pga) for motion in changed]
    if min(misses) > _PROMISED:
        warn(
            f"the artificial records' mean misses the spectrum by up to {min(misses):.0%}: use "
            "more or longer records, or a smoother spectrum"
        )
    return best


def _periods(shortest: float, longest: float, damping: float) -> Floats:
    """About three to the half-power width of an oscillator with this damping."""
    return np.geomspace(shortest, longest, int(np.log(longest / shortest) / (0.7 * damping)))


def _spectra(motions: list[Floats], periods: Floats, damping: float) -> Floats:
    records = (Record("trial", DT, motion) for motion in motions)
    return np.array([pseudo_acceleration(record, periods, damping) for record in records])


def _uniform(key: tuple[int, ...], size: int) -> Floats:
    """From the generator's raw bits, which NumPy keeps the same between its releases."""
    bits = np.random.PCG64(key).random_raw(size)
    return (bits >> np.uint64(11)) * 2.0**-53


def _envelope(points: int) -> Floats:
    """A smooth rise, a stationary part and a decay that reaches zero."""
    share = (np.arange(points) - 1) / (points - 3)
    rise = np.sin(np.pi / 2 * np.clip(share / _RISE, 0, 1)) ** 2
    late = np.clip((share - _DECAY_START) / (1 - _DECAY_START), 0, 1)
    return rise * (1 - late**2) ** 2 / (1 + 6 * late**2)


def _first_amplitudes(frequencies: Floats, periods: Floats, target: Floats) -> Floats:
    """Displacement amplitudes to an arbitrary scale, fading outside the matched periods."""
    sa = np.interp(1 / frequencies, periods, target)
    high_pass = 1 / (1 + (0.7 / (frequencies * periods[-1])) ** 6)
    low_pass = 1 / np.sqrt(1 + (frequencies / 15) ** 6)
    return sa * high_pass * low_pass / frequencies**2.5


def _second_difference(displacement: Floats) -> Floats:
    return np.diff(displacement, 2, prepend=0.0, append=0.0) / DT**2


@cache
def _pulse() -> Floats:
    half = round(5 * _PULSE_WIDTH / DT)
    bump = np.exp(-0.5 * (np.arange(1 - half, half) * DT / _PULSE_WIDTH) ** 2)
    pulse = _second_difference(np.pad(bump, 1))
    return np.asarray(pulse / pulse[half])


def _with_peak(acceleration: Floats, peak: float) -> Floats:
    """Bring the largest excursions to `peak` with short pulses that leave no drift."""
    pulse = _pulse()
    half = pulse.size // 2
    result = acceleration.copy()
    inner = result[half + 1 : -half - 1]
    for _ in range(40):
        at = int(np.abs(inner).argmax())
        excess = inner[at] - math.copysign(peak, inner[at])
        if abs(excess) < 1e-3 * peak:
            break
        result[at + 1 : at + 2 * half + 2] -= excess * pulse
    return result
