"""Times numpy.linalg.lstsq on the `matrix` (column by column) and `target` of a folder. Argument: the folder."""
import json
import os
import resource
import sys
import time

# OpenBLAS falls back to AVX2 on processors that are newer than itself.
if os.path.exists("/proc/cpuinfo") and "avx512vl" in open("/proc/cpuinfo").read():
    os.environ.setdefault("OPENBLAS_CORETYPE", "SkylakeX")

import numpy as np

target = np.fromfile(os.path.join(sys.argv[1], "target"))
matrix = np.fromfile(os.path.join(sys.argv[1], "matrix")).reshape(-1, len(target)).T
np.linalg.lstsq(np.eye(200), np.ones(200), rcond=None)  # Starts the threads.
start = time.perf_counter()
solution = np.linalg.lstsq(matrix, target, rcond=None)[0]
seconds = time.perf_counter() - start
print(json.dumps({"seconds": seconds, "rmse": float(np.sqrt(np.mean((matrix @ solution - target) ** 2)))}))
print("peak KiB:", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, file=sys.stderr)
