// The numbers that steer the tree sweep. Each decides only how long it takes: any
// positive values give the same triangles' effect, and so the same bars. The constants on
// which the result does depend are the rounding margins in point_tree.h, shields.cpp,
// sparse_links.cpp and the files on axes, and the angles in crowds.cpp.
#ifndef BARMATCH_CORE_FLAG_TREE_TUNING_H
#define BARMATCH_CORE_FLAG_TREE_TUNING_H

#include "core/base/types.h"

namespace barmatch {

namespace tuned {

// A stretch closes at so many times its start: a long one, a short one, one that is
// listed from the support of the cocycles, and the shortest. These must be above 1.
constexpr double kLongGrowth = 1.4;
constexpr double kShortGrowth = 1.16;
constexpr double kSupportGrowth = 1.25;
constexpr double kLeastGrowth = 1.001;
// The first stretch ends at the squared width of the densest crowd, over this.
constexpr double kFirstStretchDivisor = 25;
// The usual scale is the median of so many points, each among 2^kScaleLevel near it.
constexpr std::size_t kScaleSample = 63;
constexpr Index kScaleLevel = 10;
// Above this share of sparse points, measuring their neighbours is most of the work.
constexpr double kMostlySparse = 0.5;

// The triangles of a support that may be listed for each point: at the usual scale, and
// at most. In the plane a cocycle runs from its hole to the rim, so is seldom small.
constexpr double kSupportInSpace = 8;
constexpr double kSupportInPlane = 0.2;
constexpr double kMostSupport = 16;

// The triangulation for the axes may have so many cells for each point, or for each pair
// of points if that is more: links are slow on the same stacked curves that have many
// cells. It must also fit the memory limit, at so many bytes for each cell.
constexpr double kMostCellsPerPoint = 40;
constexpr double kMostCellsPerPair = 0.01;
constexpr double kBytesPerCell = 400;
// They are not begun unless they can last until so many times the present.
constexpr double kLeastAxesSpan = 30;
// So many pairs of near twins are examined. The axes end where the next pair is in doubt.
constexpr std::size_t kMostTwins = 1000;
// Axes whose loops are born by so many times the present are searched at once, so that
// all threads have work.
constexpr double kBirthsAhead = 1.05;
// A first search is for so many edges for each axis. If it finds them, the next is for so
// many times more. Testing one of them counts as so many steps of a search.
constexpr std::size_t kCrossingsPerAxis = 2;
constexpr std::size_t kCrossingsGrowth = 4;
constexpr std::int64_t kAxisStepsPerLink = 500;
// A search pairs the points of two nodes up to the level kAxisLeaf. It does so up to
// kAxisScanLevel too, if that gives at most kAxisFewSides sides and the squared width of
// the nodes is at most kAxisScanWidth of a side's.
constexpr Index kAxisLeaf = 3;
constexpr Index kAxisScanLevel = 6;
constexpr std::size_t kAxisFewSides = 12;
constexpr double kAxisScanWidth = 0.5;
// Before so many sides are tried one by one, their two nodes are asked for a third
// corner.
constexpr std::size_t kAxisSidesAtOnce = 4;
// Parts of an axis are not split below this share of the squared length of a side.
constexpr double kAxisFinestPart = 1.0 / 256;

// A net is asked from so many usual scales on, about at most so many loops. If it skips
// to kFarSkip times the present, a large loop is taken to be about to die.
constexpr double kSkipFrom = 1.1;
constexpr std::size_t kMostLoops = 64;
constexpr double kFarSkip = 2;
// Each net has so many times the points of the last, if the cloud has kPointsPerNetPoint
// for each of the last. It costs about kNetStepsPerPair for each pair of those, and pays
// at once from sqrt(1 + size / kNetSizeScale) usual scales on.
constexpr Index kNetGrowth = 4;
constexpr Index kPointsPerNetPoint = 12;
constexpr double kNetStepsPerPair = 2;
constexpr double kNetSizeScale = 250;

// What the windows would cost, in steps on pairs of nodes, for each triple of points and
// at most for each pair.
constexpr double kStepsPerTriple = 2e-6;
constexpr double kMostStepsPerPair = 0.2;
// The rates at which steps on pairs, and single edges, count against the work limit.
constexpr double kPairStepsPerWork = 4;
constexpr double kWorkPerEdge = 16;
// The triangles that are handed out at once.
constexpr std::size_t kBatch = 1 << 16;

}  // namespace tuned

// These are the numbers that tests change.
struct TreeTuning {
  // Most small loops are dead once a typical point has this many neighbours.
  std::size_t usual_neighbours = 32;
  // A point with more neighbours than this is crowded.
  std::size_t crowd = 300;
  // The points of the first net, and the size from which no finer one is made.
  Index first_net = 400;
  Index finest_net = 4000;
  // For each point of the cloud, so many edges between crowded points may be tested one
  // by one in a stretch, and so many in all, before they are taken as pairs of nodes.
  double edges_per_stretch = 6;
  double edges_in_all = 150;
  // Whether the windows take over where they would soon be quicker than pairs of nodes.
  bool hands_over = true;
  // A stretch in which so many loops are born does not wait for a single large one to
  // die.
  std::size_t many_births = 64;
  // The axes are used from so many coordinates on, and from so many usual scales on. In
  // the plane nearly all points retire, which is quicker.
  std::size_t axes_dimensions = 3;
  double axes_from = 1.3;
  // They wait while more loops than this share of the points are about to be born, as
  // when two sheets come to touch.
  double axes_births = 0.05;
  // Their searches may take so many steps for each point.
  double axis_steps = 20000;
  // The work of the triangulation for each point. Points on a sphere, or nearly so, need
  // more, as all their predicates are exact ones.
  double mesh_work = 1000;

  // For tests: on some hundreds of points, these take the ways that pay on large clouds.
  static TreeTuning for_few_points(std::size_t size, bool by_pairs, bool by_axes) {
    TreeTuning tuning{3, 24, static_cast<Index>(20 + size / 3)};
    tuning.edges_in_all = by_pairs ? 0 : 1e9;
    tuning.hands_over = false;
    tuning.axes_dimensions = by_axes ? 1 : 4;
    tuning.axes_from = 0;
    tuning.axes_births = tuning.mesh_work = kNever;
    // Some clouds then run out of steps, and go on without the axes.
    if (size % 7 == 0) tuning.axis_steps = 100;
    return tuning;
  }
};

}  // namespace barmatch

#endif
