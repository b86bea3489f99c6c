"""The levels nearest a target by shift-invert, for a matrix that it reads from raw CSR arrays."""
import json, resource, sys
import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.linalg import eigsh

folder, count, target = sys.argv[1], int(sys.argv[2]), float(sys.argv[3])
indices, starts = (np.fromfile(f"{folder}/{name}", dtype=np.int32) for name in ("columnIndices", "rowStarts"))
matrix = csr_matrix((np.fromfile(f"{folder}/data"), indices, starts)).tocsc()
energies = eigsh(matrix, k=count, sigma=target, tol=1e-10, return_eigenvectors=False)
print(json.dumps({"energies": sorted(energies.tolist())}))
print("peak KiB:", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, file=sys.stderr)
