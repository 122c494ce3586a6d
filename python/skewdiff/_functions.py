"""Python functions as profiles. The library asks for many x at once."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

# A function may take an array and yet mean something else by it, as np.max((x, 0)) does. So its
# first answers to arrays are compared with those to single numbers.
TRIALS = 8


def takes_two(function: Callable[..., Any]) -> bool:
    """Whether the function needs a second argument, which is then t."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return False
    needed = [p for p in parameters if p.default is p.empty and p.kind <= p.POSITIONAL_OR_KEYWORD]
    return len(needed) == 2


class ProfileFunction:
    """Calls a function with arrays if it takes them, and else with one number at a time."""

    def __init__(self, path: str, function: Callable[..., Any]) -> None:
        self.path, self.function = path, function
        if path.lower().startswith(("walls.", "membrane.")):
            self.variables = "t"
        else:
            self.variables = "xt" if takes_two(function) else "x"
        self.takes_arrays = self.variables != "t"
        self.trials_left = TRIALS

    def __call__(self, x: Array, t: float) -> Array:
        if self.takes_arrays and x.size > 1:
            values = self.on_array(x, t)
            if values is not None:
                return values
            self.takes_arrays = False
        places: Any = x.tolist()  # Python's own floats are the faster, one at a time
        return np.array([self.on_number(at, t) for at in places])

    def call(self, x: Any, t: float) -> Any:
        """Pass the arguments that the function takes."""
        if self.variables == "xt":
            return self.function(x, t)
        return self.function(t if self.variables == "t" else x)

    def on_number(self, x: float, t: float) -> float:
        """Return one value, or raise an error that names the key."""
        try:
            value = self.call(x, t)
        except (AttributeError, IndexError, TypeError) as error:
            # It may take nothing but arrays.
            try:
                value = np.asarray(self.call(np.array([x]), t)).item()
            except Exception:
                raise error from None
        try:
            return float(value)
        except (TypeError, ValueError):
            place = f"{self.variables[0]} = {x}"
            raise ValueError(
                f"{self.path} gives {value!r} at {place}; it must give a number"
            ) from None

    def on_array(self, x: Array, t: float) -> Array | None:
        """Return all values from one call, or None if that cannot be trusted."""
        try:
            values = np.asarray(self.call(x.copy(), t))
        except Exception:
            return None  # A true error comes again with single numbers.
        if values.shape != x.shape or values.dtype.kind not in "fiub":
            return None
        if self.trials_left > 0:
            self.trials_left -= 1
            probes = [0, x.size // 3, x.size - 1]
            singly = [self.on_number(float(x[i]), t) for i in probes]
            if not np.allclose(values[probes], singly, rtol=1e-10, atol=0, equal_nan=True):
                return None
        return values
