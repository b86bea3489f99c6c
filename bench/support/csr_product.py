"""Times SciPy's CSR product on a matrix that it reads from raw arrays, and prints the time and <x|Hx>."""
import json, statistics, sys, time
import numpy as np
from scipy.sparse import csr_matrix

folder, repeats = sys.argv[1], int(sys.argv[2])
data, x = (np.fromfile(f"{folder}/{name}") for name in ("data", "x"))
indices, starts = (np.fromfile(f"{folder}/{name}", dtype=np.int32) for name in ("columnIndices", "rowStarts"))
matrix = csr_matrix((data, indices, starts), shape=(len(x), len(x)))
times = []
for _ in range(repeats + 1):
    start = time.perf_counter()
    y = matrix @ x
    times.append(time.perf_counter() - start)
print(json.dumps({"seconds": statistics.median(times[1:]), "overlap": x @ y}))
