"""A small simulator for the tutorial: Euler steps across the interface of interface.toml."""

import numpy as np

WALKERS, TIME_STEP = 20_000, 20

random = np.random.default_rng(1)
x, time = np.zeros(WALKERS), np.zeros(WALKERS)
inside = np.arange(WALKERS)
while inside.size:
    diffusivity = np.where(x[inside] < 0, 1 / 4, 1 / 16)
    x[inside] += np.sqrt(2 * diffusivity * TIME_STEP) * random.standard_normal(inside.size)
    time[inside] += TIME_STEP
    inside = inside[np.abs(x[inside]) < 25]

print("time,wall")
for t, end in zip(time, x):
    print(f"{t},{'left' if end < 0 else 'right'}")
