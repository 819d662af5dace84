"""The peer of selection.ini."""


def sort(s: list[int]) -> None:
    while True:
        for i in range(len(s) - 1):
            if s[i] > s[i + 1]:
                s[i], s[i + 1] = s[i + 1], s[i]
                break
        else:
            return


def main() -> None:
    s = []
    x = 1
    for _ in range(500):
        x = (x * 75 + 74) % 65537
        s.append(x)
    sort(s)
    print(s[0], s[250], s[499])


main()
