"""The peer of settling.coda."""


def energy(steps: int) -> float:
    x, total = 1.0, 0.0
    for _ in range(steps):
        x, total = x * 0.999 + 0.5, total + x * x
    return total


print(int(energy(5_000_000)))
