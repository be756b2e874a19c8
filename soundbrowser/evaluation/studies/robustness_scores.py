"""How often coding moves a feature by over a tenth of its distribution (Akkermans, 4.2)."""

import numpy as np

from soundbrowser.arrays import Floats

LARGEST_CHANGE = 0.1
_POWERS = np.linspace(-3, 3, 121)


def _box_cox(logs: Floats, power: Floats) -> Floats:
    """(x^λ − 1) / λ from ln x; a λ next to 0 stands in for the limit ln x."""
    power = np.where(np.abs(power) < 1e-6, 1e-6, power)
    return np.expm1(power * logs) / power


class Uniformiser:
    """Maps each column onto 0…1, about evenly for the values that it was fitted on.

    A column is shifted to be positive, made as normal as a Box-Cox transform can (by maximum
    likelihood), and passed through the normal distribution function. Columns must vary.
    """

    def __init__(self, values: Floats) -> None:
        values = values.astype(np.float64)
        self._lowest = values.min(0)
        above = values - self._lowest
        self._unit = np.maximum(np.median(above, axis=0), 1e-3 * above.mean(0))
        logs = self._logs(values)
        likelihoods = [
            (power - 1) * logs.mean(0) - np.log(_box_cox(logs, power).std(0)) for power in _POWERS
        ]
        self._power = _POWERS[np.argmax(likelihoods, axis=0)]
        normal = _box_cox(logs, self._power)
        self._mean, self._deviation = normal.mean(0), normal.std(0)

    def _logs(self, values: Floats) -> Floats:
        return np.log(np.maximum((values - self._lowest) / self._unit + 0.1, 1e-6))

    def __call__(self, values: Floats) -> Floats:
        from scipy.special import ndtr

        return ndtr((_box_cox(self._logs(values), self._power) - self._mean) / self._deviation)


def failure_rates(original: Floats, coded: Floats) -> Floats:
    """For each column of (sounds, features), the share of sounds that moved too far."""
    uniform = Uniformiser(original)
    return (np.abs(uniform(coded) - uniform(original)) > LARGEST_CHANGE).mean(0)
