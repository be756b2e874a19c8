"""Names for the array types that the layers pass to each other."""

from typing import Any

from numpy.typing import NDArray

Floats = NDArray[Any]
"""Real values; float32 wherever they are stored or many."""

Ints = NDArray[Any]
Bools = NDArray[Any]
