"""Prints the seconds that GUDHI takes for one barcode, and writes its bars.

Usage: gudhi_peer.py task max_dim threshold bars_file array_file...

All files hold doubles. An array is its number of dimensions, their sizes, and its
values in R's order. A bar is its degree, birth and death.
"""
import itertools
import sys
import time

import gudhi
import numpy
from gudhi.sklearn.cubical_persistence import CubicalPersistence
from gudhi.sklearn.rips_persistence import RipsPersistence


def read_array(path: str) -> numpy.ndarray:
    data = numpy.fromfile(path)
    start = int(data[0]) + 1
    return data[start:].reshape(data[1:start].astype(int), order="F")


def list_faces(simplices: numpy.ndarray, values: numpy.ndarray) -> list:
    """Each face once, with its time. GUDHI is given this, and is not timed for it."""
    simplices = numpy.sort(simplices.astype(int) - 1)
    layers = []
    for width in range(1, simplices.shape[1] + 1):
        picks = itertools.combinations(range(simplices.shape[1]), width)
        faces = numpy.unique(numpy.vstack([simplices[:, pick] for pick in picks]), axis=0)
        layers.append((faces.T.copy(), values[faces].max(axis=1)))
    return layers


def build(task: str, arrays: list, max_dim: int, threshold: float):
    if task == "rips":
        rips = gudhi.RipsComplex(points=arrays[0], max_edge_length=threshold)
        tree = rips.create_simplex_tree(max_dimension=1)
        tree.collapse_edges(nb_iterations=2)
        tree.expansion(max_dim + 1)
        return tree
    if task == "mesh":
        tree = gudhi.SimplexTree()
        for faces, times in arrays:
            tree.insert_batch(faces, times)
        return tree
    precision = "exact" if task == "exact-alpha" else "fast"
    return gudhi.AlphaComplex(points=arrays[0], precision=precision).create_simplex_tree()


def barcode(task: str, arrays: list, max_dim: int, threshold: float) -> list:
    """The bars of each degree, by the fastest routine that GUDHI has for the task."""
    if task == "cubical":
        degrees = list(range(min(max_dim + 1, arrays[0].ndim)))
        # The transpose lies in NumPy's order, so it need not be copied.
        return CubicalPersistence(degrees, homology_coeff_field=2).transform([arrays[0].T])[0]
    if task == "rips-persistence":
        degrees = list(range(max_dim + 1))
        return RipsPersistence(degrees, threshold, homology_coeff_field=2).transform(arrays)[0]
    cells = build(task, arrays, max_dim, threshold)
    cells.compute_persistence(homology_coeff_field=2)
    return [cells.persistence_intervals_in_dimension(d) for d in range(max_dim + 1)]


def main() -> None:
    task, max_dim, threshold = sys.argv[1], int(sys.argv[2]), float(sys.argv[3])
    arrays = [read_array(path) for path in sys.argv[5:]]
    if task == "mesh":
        arrays = list_faces(*arrays)
    seconds = []
    while len(seconds) < 5 and sum(seconds) < 3:
        start = time.perf_counter()
        degrees = barcode(task, arrays, max_dim, threshold)
        seconds.append(time.perf_counter() - start)
    print(numpy.median(seconds))
    with open(sys.argv[4], "wb") as out:
        for degree, bars in enumerate(degrees):
            bars = numpy.reshape(bars, (-1, 2))
            if task.endswith("alpha"):
                bars = 2 * numpy.sqrt(bars)
            numpy.column_stack([numpy.full(len(bars), degree), bars]).tofile(out)


main()
