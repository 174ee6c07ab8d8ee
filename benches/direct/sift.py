"""The loop of sift.si. Reads the text, and prints the loop's CPU seconds and results."""

import sys
import time


def sift(text: str) -> tuple[int, str]:
    """Count the spaces in text, and copy the other symbols."""
    spaces = 0
    out: list[str] = []
    i = 0
    n = len(text)
    while i != n:
        symbol = text[i]
        i += 1
        if symbol == " ":
            spaces += 1
        else:
            out.append(symbol)
    return spaces, "".join(out)


def main() -> None:
    """Time the number of turns that the argument gives."""
    text = sys.stdin.read()
    # CPython specialises a function's bytecode only after several calls.
    for _ in range(100):
        result = sift(text[:100])
    start = time.process_time()
    for _ in range(int(sys.argv[1])):
        result = sift(text)
    print(time.process_time() - start, *result)


if __name__ == "__main__":
    main()
