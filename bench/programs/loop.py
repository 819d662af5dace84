"""The peer of loop.ini."""


def main() -> None:
    i = 0
    total = 0
    while i < 10_000_000:
        total = total + i % 7
        i += 1
    print(total)


main()
