"""match.py HOST:PORT SOURCE TARGET LANDMARKS: prints each source vertex's target vertex.

It needs the package in client/python, and the program `smoothmap` to read the meshes.
"""
import sys

import numpy as np
import smoothmap


def main(address: str, source: str, target: str, landmarks: str) -> None:
    with smoothmap.Client(address) as client:
        found = client.match(smoothmap.read_mesh(source), smoothmap.read_mesh(target),
                             np.loadtxt(landmarks, ndmin=2))
    print(*found.forward, sep="\n")
    for warning in found.warnings:
        print("warning:", warning.message, file=sys.stderr)


if __name__ == "__main__":
    if len(sys.argv) != 5:
        sys.exit(__doc__)
    try:
        main(*sys.argv[1:])
    except smoothmap.Error as error:
        sys.exit(str(error))
