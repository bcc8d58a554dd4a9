// A checksum of plain R data. Saved objects carry it, so its definition is part of
// their format: it reads values, names and shapes, never bytes in memory order.
#include <Rcpp/Lightest>
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>

namespace {

class Checksum {
 public:
  explicit Checksum(int format) : in_lanes_(format >= 4) {}

  void add_object(SEXP object, int depth) {
    const R_xlen_t size = Rf_xlength(object);
    add(static_cast<std::uint64_t>(TYPEOF(object)));
    add(static_cast<std::uint64_t>(size));
    if (size == 0 || depth > 16) return;
    switch (TYPEOF(object)) {
      case LGLSXP:
      case INTSXP:
        add_values<std::uint32_t>(INTEGER(object), size);
        break;
      case REALSXP:
        add_values<std::uint64_t>(REAL(object), size);
        break;
      case STRSXP:
        for (R_xlen_t i = 0; i < size; ++i) add_text(STRING_ELT(object, i));
        break;
      case VECSXP:
        for (R_xlen_t i = 0; i < size; ++i) add_object(VECTOR_ELT(object, i), depth + 1);
        add_object(Rf_getAttrib(object, R_NamesSymbol), depth + 1);
        break;
      default:
        return;
    }
    add_object(Rf_getAttrib(object, R_DimSymbol), depth + 1);
  }

  // The exact checksum and a rough one, for which each double is rounded to some six
  // digits. Each has 52 bits, which a double holds exactly.
  Rcpp::NumericVector values() const {
    return {static_cast<double>(exact_ >> 12), static_cast<double>(rough_ >> 12)};
  }

 private:
  static std::uint64_t mixed(std::uint64_t state, std::uint64_t word) {
    state = (state ^ word) * 0x9e3779b97f4a7c15ULL;
    return state ^ state >> 32;
  }
  void add(std::uint64_t word) {
    exact_ = mixed(exact_, word);
    rough_ = mixed(rough_, word);
  }

  template <class Bits, class T>
  static void mix_value(T value, std::uint64_t& exact, std::uint64_t& rough) {
    Bits bits = 0;
    std::memcpy(&bits, &value, sizeof bits);
    exact = mixed(exact, bits);
    // Text keeps no payload of a missing value. The odd offset moves the edges of the
    // rounding off the numbers that have few binary digits.
    if (sizeof bits == 8) {
      const bool missing = std::isnan(static_cast<double>(value));
      bits = missing ? 1 : (bits + Bits{0x5bd1e995}) >> 31U >> 1U << 1U;
    }
    rough = mixed(rough, bits);
  }

  // From format 4 on, each whole block is summed in four lanes, which do not wait for one
  // another.
  template <class Bits, class T>
  void add_values(const T* values, R_xlen_t size) {
    constexpr R_xlen_t kBlock = 1 << 16;
    for (R_xlen_t start = 0; start < size; start += kBlock) {
      if (start % (1 << 24) == (1 << 24) - kBlock) Rcpp::checkUserInterrupt();
      const T* const block = values + start;
      if (!in_lanes_ || size - start < kBlock) {
        for (R_xlen_t i = 0; i < std::min(kBlock, size - start); ++i)
          mix_value<Bits>(block[i], exact_, rough_);
        continue;
      }
      std::array<std::uint64_t, 4> exact{1, 1, 1, 1};
      std::array<std::uint64_t, 4> rough = exact;
      for (R_xlen_t i = 0; i < kBlock; i += 4) {
        mix_value<Bits>(block[i], exact[0], rough[0]);
        mix_value<Bits>(block[i + 1], exact[1], rough[1]);
        mix_value<Bits>(block[i + 2], exact[2], rough[2]);
        mix_value<Bits>(block[i + 3], exact[3], rough[3]);
      }
      for (const std::uint64_t lane : exact) exact_ = mixed(exact_, lane);
      for (const std::uint64_t lane : rough) rough_ = mixed(rough_, lane);
    }
  }

  // Other characters than ASCII may be re-encoded when another locale reads the file.
  void add_text(SEXP text) {
    for (const char* c = CHAR(text); *c != '\0'; ++c) {
      if (static_cast<unsigned char>(*c) < 128) add(static_cast<unsigned char>(*c));
    }
    add(0);
  }

  bool in_lanes_;
  std::uint64_t exact_ = 1;
  std::uint64_t rough_ = 1;
};

}  // namespace

// The `format` among the fields says how they are summed.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_checksums(const Rcpp::List& fields) {
  Checksum checksum(fields.containsElementNamed("format") ? Rf_asInteger(fields["format"])
                                                          : 0);
  checksum.add_object(fields, 0);
  return checksum.values();
}
