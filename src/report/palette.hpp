// The colours of the console. Colour never carries information that the text does not also give.
#pragma once

#include <array>
#include <string>
#include <string_view>

#include "events/events.hpp"

namespace argosy::detail {

struct Palette {
  bool color;

  [[nodiscard]] std::string paint(Status status, std::string_view text) const {
    constexpr std::array<std::string_view, 4> codes{"32", "1;31", "33", "35"};
    return styled(codes.at(static_cast<std::size_t>(status)), text);
  }

  /// Returns the text in the colour of known failures.
  [[nodiscard]] std::string known(std::string_view text) const { return styled("36", text); }
  [[nodiscard]] std::string faint(std::string_view text) const { return styled("2", text); }
  [[nodiscard]] std::string bold(std::string_view text) const { return styled("1", text); }

  [[nodiscard]] std::string label(Status status) const {
    constexpr std::array<std::string_view, 4> labels{"PASS ", "FAIL ", "SKIP ", "FLAKY"};
    return paint(status, labels.at(static_cast<std::size_t>(status)));
  }

 private:
  [[nodiscard]] std::string styled(std::string_view code, std::string_view text) const {
    if (!color) return std::string(text);
    return "\033[" + std::string(code) + "m" + std::string(text) + "\033[0m";
  }
};

}  // namespace argosy::detail
