"""Reads a Wannier90 _hr.dat file and prints its bands. Arguments: the file, and the reduced momenta as JSON."""
import json
import resource
import sys

import numpy as np
from numpy.typing import NDArray


def read_hoppings(path: str) -> tuple[NDArray[np.float64], NDArray[np.complex128]]:
    """The lattice vectors R, and for each the matrix H(R) divided by its weight."""
    with open(path) as file:
        file.readline()
        size, cells = int(file.readline()), int(file.readline())
        weights: list[int] = []
        while len(weights) < cells:
            weights += map(int, file.readline().split())
        rows = np.loadtxt(file).reshape(cells, size, size, 7)
    matrices = (rows[..., 5] + 1j * rows[..., 6]).transpose(0, 2, 1)
    return rows[:, 0, 0, :3], matrices / np.array(weights)[:, None, None]


vectors, hoppings = read_hoppings(sys.argv[1])
phases = np.exp(2j * np.pi * np.array(json.loads(sys.argv[2])) @ vectors.T)
print(json.dumps({"bands": np.linalg.eigvalsh(np.tensordot(phases, hoppings, 1)).tolist()}))
usage = resource.getrusage(resource.RUSAGE_SELF)
print("peak KiB:", usage.ru_maxrss, "CPU seconds:", usage.ru_utime + usage.ru_stime, file=sys.stderr)
