#include "tools/support/plot/diagram.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "reference/support/text.hpp"
#include "tools/support/plot/layered_layout.hpp"
#include "tools/support/plot/svg.hpp"

namespace expcert {
namespace {

constexpr double kBoxHeight = 28;
constexpr double kWireHeight = 18;
constexpr double kRowPitch = kBoxHeight + kWireHeight;
constexpr std::size_t kRowsOfPanel = 19;
constexpr std::size_t kMostBoxes = 1500;  // Past this a picture is of no use, and too large.

/// The builder names a node that nobody named after its operation and a number.
bool is_unnamed(const Node& node) {
  const std::string prefix = std::string(name_of(node.op)) + "_";
  return node.name.starts_with(prefix) &&
         node.name.find_first_not_of("0123456789", prefix.size()) == std::string::npos;
}

std::string operation_text(const Node& node) {
  switch (node.op) {
    case Op::Constant: return fmt::format("{:.6g}", node.format.value(node.lo).to_double());
    case Op::Mul: return "multiply";
    case Op::MulHigh: return "truncated multiply";
    case Op::Sub: return "subtract";
    case Op::Div: return "divide";
    case Op::ShiftLeft: return fmt::format("shift left {}", node.amount);
    case Op::Floor: return fmt::format("cut {}", node.amount);
    case Op::Nearest: return fmt::format("round off {}", node.amount);
    case Op::Slice:
      return fmt::format("bits {}:{}", node.amount + node.format.width - 1, node.amount);
    case Op::Lookup: return "table of " + with_commas(node.table->entries.size());
    default: return name_of(node.op);
  }
}

const char* style_of(Op op) {
  switch (op) {
    case Op::Mul:
    case Op::MulHigh:
    case Op::Div: return "node product";
    case Op::Lookup: return "node table";
    case Op::Floor:
    case Op::Nearest: return "node rounding";
    default: return "node";
  }
}

struct DiagramBox {
  const Node* node;
  std::string heading;
  std::string detail;
};

DiagramBox box_of(const Node& node) {
  const Format& format = node.format;
  return {&node, node.name,
          fmt::format("{}, {}{} f{}", operation_text(node), format.is_signed ? 's' : 'u',
                      format.width, format.frac_bits)};
}

class DiagramDrawing {
 public:
  explicit DiagramDrawing(const Graph& graph) {
    std::vector<LayoutBox> shapes;
    std::vector<std::size_t> shown_as;
    for (const Node& node : graph.nodes()) {
      if (node.op == Op::Cast && is_unnamed(node) && &node != &graph.nodes().back()) {
        shown_as.push_back(shown_as[node.operands[0]]);
        continue;
      }
      shown_as.push_back(boxes_.size());
      const DiagramBox& box = boxes_.emplace_back(box_of(node));
      shapes.push_back({14 + std::max(7.0 * static_cast<double>(box.heading.size()),
                                      5.3 * static_cast<double>(box.detail.size())),
                        {}});
      for (const std::size_t operand : node.operands) {
        shapes.back().sources.push_back(shown_as[operand]);
      }
    }
    if (boxes_.size() <= kMostBoxes) layout_ = lay_out(shapes);
  }

  [[nodiscard]] std::string draw() const {
    if (layout_.rows == 0 || layout_.cells.size() > 5 * kMostBoxes) {
      return "<p>This datapath is too large to draw.</p>";
    }
    std::string panels;
    for (std::size_t first = 0; first < layout_.rows; first += kRowsOfPanel) {
      const std::size_t count = std::min(kRowsOfPanel, layout_.rows - first);
      Svg svg;
      for (const LayoutCell& cell : layout_.cells) {
        if (cell.row < first || cell.row >= first + count) continue;
        const double top = static_cast<double>(cell.row - first) * kRowPitch + kWireHeight;
        wires_into(svg, cell, top);
        if (!cell.is_wire) box(svg, cell, top);
      }
      panels += svg.finish("diagram", "The datapath", layout_.width,
                           static_cast<double>(count) * kRowPitch + 1);
    }
    return panels;
  }

 private:
  /// Operands arrive from left to right in their order, unless the order does not matter.
  void wires_into(Svg& svg, const LayoutCell& cell, double top) const {
    std::vector<double> starts;
    for (const std::size_t source : cell.above) starts.push_back(layout_.cells[source].x);
    const Op op = boxes_[cell.box].node->op;
    if (op == Op::Add || op == Op::Mul || op == Op::MulHigh) std::ranges::sort(starts);
    const double count = static_cast<double>(starts.size());
    const double spacing = cell.width / (count + 1);
    double x = cell.x - spacing * (count - 1) / 2;
    for (const double start : starts) {
      const double end = cell.is_wire ? top + 8 : top - 4;
      svg.path("wire", fmt::format("M{0:.1f} {1}C{0:.1f} {2} {3:.1f} {2} {3:.1f} {4}V{5}", start,
                                   top - kWireHeight, (top - kWireHeight + end) / 2, x, end,
                                   cell.is_wire ? top + kBoxHeight + 1 : top - 1));
      if (!cell.is_wire) svg.path("arrow", fmt::format("M{:.1f} {}l-3 -5h6z", x, top));
      x += spacing;
    }
  }

  void box(Svg& svg, const LayoutCell& cell, double top) const {
    const DiagramBox& box = boxes_[cell.box];
    const bool port = cell.box == 0 || cell.box + 1 == boxes_.size();
    svg.rectangle(port ? "node port" : style_of(box.node->op), cell.x - cell.width / 2, top,
                  cell.width, kBoxHeight, box.node->name + ": " + box.node->format.describe());
    svg.text("middle name", cell.x, top + 12, box.heading);
    svg.text("middle small", cell.x, top + 23.5, box.detail);
  }

  std::vector<DiagramBox> boxes_;
  Layout layout_;
};

}  // namespace

std::string diagram_svg(const Graph& graph) { return DiagramDrawing(graph).draw(); }

}  // namespace expcert
