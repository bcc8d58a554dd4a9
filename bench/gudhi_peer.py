"""Prints the seconds that GUDHI takes for one barcode, with edge collapses.

Usage: gudhi_peer.py points.txt max_dim threshold
"""
import sys
import time

import gudhi
import numpy

points = numpy.loadtxt(sys.argv[1])
max_dim, threshold = int(sys.argv[2]), float(sys.argv[3])
start = time.perf_counter()
rips = gudhi.RipsComplex(points=points, max_edge_length=threshold)
tree = rips.create_simplex_tree(max_dimension=1)
tree.collapse_edges(nb_iterations=2)
tree.expansion(max_dim + 1)
tree.compute_persistence(homology_coeff_field=2)
print(time.perf_counter() - start)
