// One entry for each input of the domain.

#include <fmt/core.h>

#include <expcert/error.hpp>

#include "reference/architectures/architecture.hpp"
#include "reference/support/text.hpp"

namespace expcert {
namespace {

/// In the order of the inputs. Correct rounding has one answer, so it need not be stored.
std::vector<BigInt> domain_entries(const Target& target, const Config& config) {
  const CodeRange& domain = target.domain();
  std::vector<BigInt> entries = config.big_integers("entries");
  if (!config.has("entries")) {
    for (Code input = domain.first; input <= domain.last; ++input) {
      entries.emplace_back(target.rounded(input, Toward::Nearest));
    }
  }
  if (std::ssize(entries) != domain.size()) {
    throw InputError(fmt::format(
        "entries has {} items, and needs {}: one for each input of the domain; without the key, "
        "each is correctly rounded",
        entries.size(), to_string(domain.size())));
  }
  const CodeRange codes = target.output().codes();
  for (const BigInt& entry : entries) {
    if (codes.contains(entry.to_code())) continue;
    throw InputError(fmt::format("entries: {} is not a code of the output port, {} to {}",
                                 entry.str(), to_string(codes.first), to_string(codes.last)));
  }
  return entries;
}

/// The address is the input's low bits, as few as tell the domain's inputs apart.
Value build_table(Builder& g, const Target& target, const Config& config) {
  const CodeRange& domain = target.domain();
  const int bits = std::max(BigInt(domain.size() - 1).bit_length(), 1);
  if (bits > kMaxTableBits) {
    throw InputError(fmt::format(
        "a table has at most 2^{} entries, and the domain has {} inputs; lower in_int_bits or "
        "in_frac_bits, set a domain, or take the architecture 'piecewise'",
        kMaxTableBits, with_commas(domain.size())));
  }
  const std::vector<BigInt> entries = domain_entries(target, config);
  Table table{std::vector(std::size_t{1} << bits, entries.back()), std::nullopt};
  for (std::size_t i = 0; i < entries.size(); ++i) {
    table.entries[static_cast<std::size_t>(domain.first + i) % table.entries.size()] = entries[i];
  }
  const Value address = g.name(g.slice(g.input(), 0, bits), "address");
  const Value entry = g.lookup(address, std::move(table), target.output().frac_bits);
  return g.cast(g.name(entry, "entry"), target.output());
}

}  // namespace

Architecture table_architecture() {
  Keys keys = port_sign_keys();
  keys.push_back(big_integer_list_key(
      "entries", kMaxPortWidth, "the output for each input in turn; correctly rounded if unset"));
  return {.name = "table", .keys = keys, .direct = build_table};
}

}  // namespace expcert
