#include "core/base/context.h"

#include <array>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <utility>

namespace barmatch {
namespace {

thread_local Context* bound_context = nullptr;
thread_local const char* bound_side = "";
// Small allocations gather here, so that threads rarely touch the shared count.
thread_local std::int64_t unreported_bytes = 0;
constexpr std::int64_t kReportEvery = 1 << 16;

SparePages* spare_pages() {
  return bound_context == nullptr ? nullptr : &bound_context->spare_pages();
}

}  // namespace

Context::Scope::Scope(Context& context, const char* side)
    : outer_(bound_context), outer_side_(bound_side) {
  bound_context = &context;
  bound_side = side;
}

Context::Scope::~Scope() {
  bound_context->bytes_ += unreported_bytes;
  unreported_bytes = 0;
  bound_context = outer_;
  bound_side = outer_side_;
}

Context& Context::current() {
  if (bound_context == nullptr) throw std::logic_error("no context on this thread");
  return *bound_context;
}

void Context::charge(std::int64_t bytes) {
  if (static_cast<double>(bytes_ + bytes) > limits_.bytes) {
    throw TooLarge("The computation outgrew its memory budget of " +
                   brief(limits_.bytes / 1e9) + " GB.");
  }
  bytes_ += bytes;
}

std::string Context::stage() const {
  const std::lock_guard<std::mutex> lock(mutex_);
  return stage_;
}

std::map<std::string, double> Context::seconds_by_stage() const {
  const std::lock_guard<std::mutex> lock(mutex_);
  return seconds_;
}

Stage::Stage(const std::string& name)
    : context_(Context::current()),
      name_(*bound_side == '\0' ? name : bound_side + (": " + name)),
      start_(std::chrono::steady_clock::now()) {
  report(0, 1);
  const std::lock_guard<std::mutex> lock(context_.mutex_);
  seconds_ = &context_.seconds_[name_];
}

Stage::~Stage() {
  const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start_;
  const std::lock_guard<std::mutex> lock(context_.mutex_);
  *seconds_ += spent.count();
}

void Stage::report(std::size_t done, std::size_t total) const {
  if (context_.cancelled()) throw Cancelled();
  const std::lock_guard<std::mutex> lock(context_.mutex_);
  context_.stage_ = name_;
  context_.fraction_ =
      total == 0 ? 1 : static_cast<double>(done) / static_cast<double>(total);
}

void checkpoint() {
  if (bound_context != nullptr && bound_context->cancelled()) throw Cancelled();
}

void* allocate_bytes(std::size_t bytes) {
  if (bound_context != nullptr) {
    const std::int64_t total = unreported_bytes + static_cast<std::int64_t>(bytes);
    if (total >= kReportEvery) bound_context->charge(total);
    unreported_bytes = total >= kReportEvery ? 0 : total;
  }
  return allocate_block(bytes, spare_pages());
}

void release_bytes(void* block, std::size_t bytes) noexcept {
  release_block(block, bytes, spare_pages());
  if (bound_context == nullptr) return;
  unreported_bytes -= static_cast<std::int64_t>(bytes);
  if (unreported_bytes < -kReportEvery)
    bound_context->refund(-std::exchange(unreported_bytes, 0));
}

std::string brief(double value, int digits) {
  std::array<char, 40> text{};
  std::snprintf(text.data(), text.size(), "%.*g", digits, value);
  const double rounded = std::strtod(text.data(), nullptr);
  if (rounded >= 10 && rounded < 1e15 && rounded == std::floor(rounded))
    std::snprintf(text.data(), text.size(), "%.0f", rounded);
  return text.data();
}

std::string spoken(double value) {
  const std::array<const char*, 3> names{" million", " billion", " trillion"};
  for (std::size_t k = names.size(); k-- > 0;) {
    const double unit = std::pow(1000.0, static_cast<double>(k + 2));
    if (value >= 0.995 * unit) return spoken(value / unit) + names[k];
  }
  std::string text = brief(value);
  return value >= 995 ? text.insert(text.size() - 3, ",") : text;
}

std::string spoken_above(double value, double limit) {
  return spoken(value < 1.1 * limit ? 1.1 * limit : value);
}

}  // namespace barmatch
