#include "core/algebra/endpoints.h"

#include <cmath>

#include "core/base/parallel.h"

namespace barmatch {
namespace {

struct Endpoint {
  double value;
  double reach;  // It equals the endpoints whose reach overlaps its own.
  Index barcode;
  Index end;  // Twice its bar, plus 1 for a death. kNone stands for all exact zeros.
};

Vec<Endpoint> rising_endpoints(const std::vector<Barcode*>& barcodes, double tolerance) {
  Vec<Endpoint> endpoints;
  std::size_t bars = 0;
  for (const Barcode* barcode : barcodes) bars += barcode->bars.size() + 1;
  endpoints.reserve(2 * bars);
  for (Index b = 0; b < barcodes.size(); ++b) {
    const Barcode& barcode = *barcodes[b];
    bool has_zero = false;  // Births at an exact 0 are most of degree 0.
    for (Index k = 0; k < 2 * barcode.bars.size(); ++k) {
      const auto end = k % 2 == 0 ? &Bar::birth : &Bar::death;
      const double value = barcode.bars[k / 2].*end;
      const double roundoff = barcode.roundoff.empty() ? 0 : barcode.roundoff[k / 2].*end;
      if (value == 0 && roundoff == 0) {
        has_zero = true;
      } else if (std::isfinite(value)) {
        has_zero = has_zero || std::abs(value) <= roundoff;
        endpoints.push_back({value, roundoff + std::abs(value) * tolerance / 2, b, k});
      }
    }
    if (has_zero) endpoints.push_back({0, 0, b, kNone});
  }
  return gather(endpoints,
                order_by(endpoints.size(), [&](Index k) { return endpoints[k].value; }));
}

// Where each group of equal endpoints starts among the `rising` ones, and then their
// count. Further endpoints can join two groups, and never part one.
Vec<Index> group_starts(Span<Endpoint> rising) {
  Vec<Index> starts;
  Vec<double> reached;  // How far each group so far reaches.
  for (Index k = 0; k < rising.size(); ++k) {
    Index start = k;
    double reach = rising[k].value + rising[k].reach;
    while (!reached.empty() && reached.back() >= rising[k].value - rising[k].reach) {
      start = starts.back();
      reach = std::max(reach, reached.back());
      starts.pop_back();
      reached.pop_back();
    }
    starts.push_back(start);
    reached.push_back(reach);
  }
  starts.push_back(static_cast<Index>(rising.size()));
  return starts;
}

// Whether the endpoints of one barcode in a `group` would by themselves be several.
bool is_bridged(Span<Endpoint> group, Index barcode) {
  Vec<Endpoint> own;
  std::copy_if(group.begin(), group.end(), std::back_inserter(own),
               [&](const Endpoint& endpoint) { return endpoint.barcode == barcode; });
  return own.size() > 1 && group_starts(own).size() > 2;
}

}  // namespace

std::vector<Vec<Index>> merge_endpoints(const std::vector<Barcode*>& barcodes,
                                        double tolerance) {
  std::vector<Vec<Index>> numbering(barcodes.size());
  const Vec<Endpoint> rising =
      tolerance == 0 ? Vec<Endpoint>() : rising_endpoints(barcodes, tolerance);
  const Vec<Index> starts = group_starts(rising);
  std::vector<Span<Endpoint>> uneven;
  for (std::size_t g = 0; g + 1 < starts.size(); ++g) {
    const Span<Endpoint> group(&rising[starts[g]], starts[g + 1] - starts[g]);
    if (group[0].value < group.back().value) uneven.push_back(group);
  }
  std::vector<std::uint8_t> bridged(barcodes.size(), 0);
  for (Index b = 0; barcodes.size() > 1 && b < barcodes.size(); ++b) {
    if (std::none_of(uneven.begin(), uneven.end(), [b](Span<Endpoint> group) {
          return group.size() > 2 && is_bridged(group, b);
        }))
      continue;
    Barcode alone{barcodes[b]->bars, barcodes[b]->roundoff, {}, {}};
    numbering[b] = std::move(merge_endpoints({&alone}, tolerance)[0]);
    bridged[b] = 1;
  }
  for (const Span<Endpoint>& group : uneven) {
    const bool holds_zero = std::any_of(group.begin(), group.end(),
                                        [](const Endpoint& e) { return e.value == 0; });
    for (const Endpoint& endpoint : group) {
      if (endpoint.end == kNone) continue;
      Bar& bar = barcodes[endpoint.barcode]->bars[endpoint.end / 2];
      (endpoint.end % 2 == 0 ? bar.birth : bar.death) = holds_zero ? 0 : group[0].value;
    }
  }
  parallel_each(barcodes.size(), 1, [&](Index b) {
    if (bridged[b] == 0) numbering[b] = column_order(barcodes[b]->bars);
    Vec<Index>& order = numbering[b];
    const auto deepest = std::find(order.begin(), order.end(), barcodes[b]->deepest);
    if (deepest != order.end()) std::rotate(deepest, deepest + 1, order.end());
  });
  return numbering;
}

}  // namespace barmatch
