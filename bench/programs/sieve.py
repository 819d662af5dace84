"""The peer of sieve.coda."""


def primes(n: int) -> int:
    sieve, count = [True] * (n + 1), 0
    for i in range(2, n + 1):
        if sieve[i]:
            count += 1
            for j in range(i + i, n + 1, i):
                sieve[j] = False
    return count


print(primes(1_000_000))
