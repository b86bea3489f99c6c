"""Times LAPACK on the matrices of a folder, and prints the quickest driver, its time and its eigenvalues.

Arguments: folder, size, and one of "values", "vectors" (one real matrix) or "batch" (many complex ones, with vectors).
"""
import ctypes
import json
import os
import resource
import sys
import time

# OpenBLAS falls back to AVX2 on processors that are newer than itself.
if os.path.exists("/proc/cpuinfo") and "avx512vl" in open("/proc/cpuinfo").read():
    os.environ.setdefault("OPENBLAS_CORETYPE", "SkylakeX")

import numpy as np
import scipy.linalg


def two_stage(matrix):
    """dsyevd_2stage, which SciPy does not wrap, and which gives no vectors."""
    size, values, info = len(matrix), np.empty(len(matrix)), ctypes.c_int()
    integer = lambda value: ctypes.byref(ctypes.c_int(value))
    address = lambda array: array.ctypes.data_as(ctypes.c_void_p)

    def call(work, length):
        TWO_STAGE(b"N", b"L", integer(size), address(matrix), integer(size), address(values), address(work),
                  integer(length), address(np.empty(8, np.int32)), integer(8), ctypes.byref(info),
                  ctypes.c_size_t(1), ctypes.c_size_t(1))
        assert info.value == 0, info.value
        return work

    length = int(call(np.empty(1), -1)[0])
    call(np.empty(length), length)
    return values


def scipy_driver(driver, with_vectors):
    def solve(matrix):
        found = scipy.linalg.eigh(matrix, eigvals_only=not with_vectors, driver=driver, overwrite_a=True,
                                  check_finite=False)
        return found[0] if with_vectors else found

    return solve


def timed(name, solve, matrices):
    copy = matrices.copy(order="K")
    start = time.perf_counter()
    values = solve(copy)
    return {"seconds": time.perf_counter() - start, "driver": name, "values": values.ravel().tolist()}


TWO_STAGE = getattr(ctypes.CDLL(scipy.linalg._flapack.__file__), "dsyevd_2stage_", None)
folder, size, mode = sys.argv[1], int(sys.argv[2]), sys.argv[3]
path = os.path.join(folder, "matrices")
if mode == "batch":
    matrices = np.fromfile(path, np.complex128).reshape(-1, size, size)
    drivers = {"numpy.linalg.eigh": lambda batch: np.linalg.eigh(batch)[0]}
else:
    matrices = np.fromfile(path).reshape(size, size).T
    drivers = {f"dsy{name}": scipy_driver(name, mode == "vectors") for name in ["evd", "evr"]}
    if mode == "values" and TWO_STAGE:
        drivers["dsyevd_2stage"] = two_stage
np.linalg.eigh(np.ones((200, 200)))  # Starts the threads.
print(json.dumps(min((timed(*entry, matrices) for entry in drivers.items()), key=lambda run: run["seconds"])))
print("peak KiB:", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, file=sys.stderr)
