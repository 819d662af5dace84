"""The peer of grid.lucx."""

import sys

memo: dict[tuple[int, int], int] = {}


def paths(x: int, y: int) -> int:
    key = (x, y)
    value = memo.get(key)
    if value is None:
        value = 1 if x == 0 or y == 0 else (paths(x - 1, y) + paths(x, y - 1)) % 1_000_000_007
        memo[key] = value
    return value


sys.setrecursionlimit(10_000)
print(paths(1000, 1000))
