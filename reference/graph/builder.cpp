#include <algorithm>
#include <expcert/builder.hpp>
#include <expcert/error.hpp>
#include <set>

#include "reference/graph/ranges.hpp"

namespace expcert {
namespace {

constexpr int kMaxIndexWidth = 20;

Format narrowest(const Span& span, int frac_bits) {
  if (span.lo.sign() >= 0) return {false, std::max(span.hi.bit_length(), 1), frac_bits};
  const int size = std::max((-span.lo - 1).bit_length(), std::max(span.hi, BigInt()).bit_length());
  return {true, size + 1, frac_bits};
}

Node make_node(Op op, const std::vector<Value>& operands, int amount = 0) {
  Node node;
  node.op = op;
  node.amount = amount;
  for (const Value& operand : operands) node.operands.push_back(operand.node);
  return node;
}

/// The input, and the nodes that the last one needs: depth first, with operands from left to right.
/// The order in which they were made will not do. Compilers differ in which argument of a call they
/// evaluate first, and a graph's hash and certificates must not.
std::vector<std::size_t> canonical_order(const std::vector<Node>& nodes) {
  std::vector<std::size_t> order{0};
  std::vector<bool> placed(nodes.size());
  placed.front() = true;
  for (std::vector<std::size_t> path{nodes.size() - 1}; !placed.back();) {
    const auto& operands = nodes[path.back()].operands;
    const auto next = std::ranges::find_if(operands, [&](std::size_t i) { return !placed[i]; });
    if (next != operands.end()) {
      path.push_back(*next);
      continue;
    }
    placed[path.back()] = true;
    order.push_back(path.back());
    path.pop_back();
  }
  return order;
}

/// The nodes in canonical order, each with a name of its own.
std::vector<Node> arranged(std::vector<Node> nodes) {
  const std::vector<std::size_t> order = canonical_order(nodes);
  std::set<std::string> taken;
  for (const std::size_t i : order) taken.insert(nodes[i].name);
  std::set<std::string> used{nodes.front().name, nodes.back().name};
  std::vector<Node> kept;
  std::vector<std::size_t> position(nodes.size());
  for (const std::size_t i : order) {
    Node& node = nodes[i];
    position[i] = kept.size();
    for (std::size_t& operand : node.operands) operand = position[operand];
    const bool is_port = i == 0 || i + 1 == nodes.size();
    if (!is_port && (node.name.empty() || !used.insert(node.name).second)) {
      if (node.name.empty()) node.name = name_of(node.op);
      do {
        node.name += "_" + std::to_string(kept.size());
      } while (!taken.insert(node.name).second);
    }
    kept.push_back(std::move(node));
  }
  return kept;
}

}  // namespace

BigInt round_to_integer(const Rational& value, Rounding mode) {
  if (mode == Rounding::Floor) return value.round(Toward::Down);
  if (mode == Rounding::Zero) return value.round(value.sign() < 0 ? Toward::Up : Toward::Down);
  const BigInt nearest = value.round(Toward::Nearest);
  return mode == Rounding::Even && value.denominator() == 2 ? nearest - (nearest & 1) : nearest;
}

class Builder::State {
 public:
  std::vector<Node> nodes;
  std::vector<Span> spans;

  /// Appends a node in the given format.
  Value append(Node node, const Format& format) {
    node.format = format;
    const Span span =
        node.op == Op::Input ? Span{format.min(), format.max()} : exact_span(node, spans);
    spans.push_back(span.fits(format) ? span : Span{format.min(), format.max()});
    nodes.push_back(std::move(node));
    return {nodes.size() - 1, format};
  }

  /// Appends a node in the narrowest format that holds it.
  Value append(Node node, int frac_bits) {
    const Format format = narrowest(exact_span(node, spans), frac_bits);
    return append(std::move(node), format);
  }
};

Builder::Builder(const Format& input, const std::string& name) : state_(std::make_unique<State>()) {
  if (input.width < 1 || input.width > kMaxPortWidth) {
    throw InputError("the input port must have from 1 to 64 bits");
  }
  this->name(state_->append(make_node(Op::Input, {}), input), name);
}

Builder::~Builder() = default;

Value Builder::input() const { return {0, state_->nodes.front().format}; }

Value Builder::constant(const BigInt& code, int frac_bits) {
  Node node = make_node(Op::Constant, {});
  node.lo = code;
  return state_->append(std::move(node), frac_bits);
}

Value Builder::add(Value a, Value b) {
  const int frac = std::max(a.format.frac_bits, b.format.frac_bits);
  return state_->append(make_node(Op::Add, {quantise(a, frac), quantise(b, frac)}), frac);
}

Value Builder::sub(Value a, Value b) {
  const int frac = std::max(a.format.frac_bits, b.format.frac_bits);
  return state_->append(make_node(Op::Sub, {quantise(a, frac), quantise(b, frac)}), frac);
}

Value Builder::negate(Value a) { return sub(constant(0, a.format.frac_bits), a); }

Value Builder::abs(Value a) {
  return a.format.is_signed ? state_->append(make_node(Op::Abs, {a}), a.format.frac_bits) : a;
}

Value Builder::mul(Value a, Value b) {
  return state_->append(make_node(Op::Mul, {a, b}), a.format.frac_bits + b.format.frac_bits);
}

Value Builder::mul_high(Value a, Value b, int frac_bits) {
  const int columns = a.format.frac_bits + b.format.frac_bits - frac_bits;
  if (columns <= 0) return quantise(mul(a, b), frac_bits);
  if (a.format.is_signed || b.format.is_signed) throw InputError("mul_high takes unsigned values");
  return state_->append(make_node(Op::MulHigh, {a, b}, columns), frac_bits);
}

Value Builder::divide(Value a, Value b, int frac_bits, Rounding mode) {
  if (a.format.is_signed || b.format.is_signed) throw InputError("divide takes unsigned values");
  // floor(q + 1/2) needs only the first bit of q that it drops.
  const bool to_nearest = mode == Rounding::Nearest || mode == Rounding::Even;
  const int kept = to_nearest ? frac_bits + 1 : frac_bits;
  const Value numerator = quantise(a, std::max(a.format.frac_bits, kept + b.format.frac_bits));
  Node node = make_node(Op::Div, {numerator, b});
  const Format format = narrowest({0, exact_span(node, state_->spans).hi},
                                  numerator.format.frac_bits - b.format.frac_bits);
  Value quotient = state_->append(std::move(node), format);
  if (mode == Rounding::Even) {
    // It is a tie only if nothing remains, so one more bit says whether anything does.
    const Value inexact = less(mul(quotient, b), numerator);
    quotient = add(quotient, scale(inexact, -format.frac_bits - 1));
  }
  return quantise(quotient, frac_bits, mode);
}

Value Builder::ones_complement(Value a) {
  if (a.format.frac_bits < 1) throw InputError("a one's complement needs a fraction bit");
  const Format fraction{false, a.format.frac_bits, a.format.frac_bits};
  return state_->append(make_node(Op::Not, {cast(a, fraction)}), fraction);
}

Value Builder::quantise(Value a, int frac_bits, Rounding mode) {
  const int gained = frac_bits - a.format.frac_bits;
  if (gained == 0) return a;
  if (gained < 0) {
    // Even and Zero are a floor, after adding what carries in just the cases that go up.
    const int own = a.format.frac_bits;
    const BigInt step = BigInt(1) << -gained;
    if (mode == Rounding::Even) {
      const Value odd = scale(slice(a, -gained, 1), gained);
      a = add(gained == -1 ? a : add(a, constant((step >> 1) - 1, own)), odd);
    } else if (mode == Rounding::Zero && state_->spans[a.node].lo.sign() < 0) {
      const Value zero = constant(0, own);
      a = add(a, select(less(a, zero), constant(step - 1, own), zero));
    }
    const Op op = mode == Rounding::Nearest ? Op::Nearest : Op::Floor;
    return state_->append(make_node(op, {a}, -gained), frac_bits);
  }
  const Node& source = state_->nodes[a.node];
  if (source.op == Op::Constant && source.name.empty()) {
    return constant(source.lo << gained, frac_bits);
  }
  return state_->append(make_node(Op::ShiftLeft, {a}, gained), frac_bits);
}

Value Builder::scale(Value a, int exponent) {
  return cast(a, {a.format.is_signed, a.format.width, a.format.frac_bits - exponent});
}

Value Builder::cast(Value a, const Format& format) {
  if (format.width < 1) throw InputError("a format needs at least one bit");
  return a.format == format ? a : state_->append(make_node(Op::Cast, {a}), format);
}

Value Builder::slice(Value a, int low, int width) {
  const int frac = a.format.frac_bits - low;
  if (!a.format.is_signed) width = std::min(width, a.format.width - low);
  if (width <= 0) return constant(0, frac);
  return state_->append(make_node(Op::Slice, {a}, low), Format{false, width, frac});
}

Value Builder::clamp(Value a, const BigInt& lo, const BigInt& hi) {
  if (hi < lo) throw InputError("the limits of a clamp must be in order");
  const Span& span = state_->spans[a.node];
  const bool inside = lo <= span.lo && span.hi <= hi;
  if (inside && (lo.sign() < 0 || !a.format.is_signed)) return a;
  Node node = make_node(Op::Clamp, {a});
  node.lo = lo;
  node.hi = hi;
  return state_->append(std::move(node), a.format.frac_bits);
}

Value Builder::saturate(Value a, const Format& format, Rounding mode) {
  return cast(clamp(quantise(a, format.frac_bits, mode), format.min(), format.max()), format);
}

Value Builder::lookup(Value index, Table table, int frac_bits) {
  if (index.format.is_signed || index.format.width > kMaxIndexWidth || table.entries.empty()) {
    throw InputError("a table needs an entry, and an unsigned index of at most 20 bits");
  }
  const BigInt last = table.entries.back();
  table.entries.resize(std::size_t{1} << index.format.width, last);
  const auto [lo, hi] = std::ranges::minmax(table.entries);
  Node node = make_node(Op::Lookup, {index});
  node.table = std::make_shared<const Table>(std::move(table));
  return state_->append(std::move(node), narrowest({lo, hi}, frac_bits));
}

Value Builder::less(Value a, Value b) {
  const int frac = std::max(a.format.frac_bits, b.format.frac_bits);
  return state_->append(make_node(Op::Less, {quantise(a, frac), quantise(b, frac)}), 0);
}

Value Builder::select(Value condition, Value if_true, Value if_false) {
  const int frac = std::max(if_true.format.frac_bits, if_false.format.frac_bits);
  return state_->append(
      make_node(Op::Select, {condition, quantise(if_true, frac), quantise(if_false, frac)}), frac);
}

Value Builder::name(Value a, const std::string& name) {
  std::string& own = state_->nodes[a.node].name;
  if (own.empty()) own = name;
  return a;
}

Interval Builder::range(Value a) const { return state_->spans[a.node].values(a.format); }

Graph Builder::finish(Value output, const std::string& name) {
  if (!state_->nodes[output.node].name.empty()) {
    output = state_->append(make_node(Op::Cast, {output}), output.format);
  }
  std::vector<Node> nodes = state_->nodes;
  nodes.resize(output.node + 1);
  nodes.back().name = name;
  return Graph(arranged(std::move(nodes)));
}

}  // namespace expcert
