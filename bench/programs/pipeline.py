"""The peer of pipeline.coda."""

READINGS = list(range(1000))


def total(gain: int) -> int:
    scaled = [x * gain for x in READINGS]
    return sum(x for x in scaled if x % 3 == 0)


print(sum(total(gain) for gain in range(3000, 0, -1)))
