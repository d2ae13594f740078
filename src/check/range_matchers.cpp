#include <argosy/matchers/ranges.hpp>

#include <fmt/format.h>

#include <optional>

#include "text/strings.hpp"

namespace argosy::detail {
namespace {

// Finds a maximum matching between elements and matchers, using augmenting paths. Giving each element the first matcher
// that accepts it would not do: a general matcher could take the only element that a stricter matcher accepts.
class Pairing {
 public:
  Pairing(const std::vector<bool>& fits, std::size_t matchers) : fits_(&fits), element_of_(matchers) {}

  bool place(std::size_t element) {
    std::vector<bool> tried(element_of_.size());
    return place(element, tried);
  }

  [[nodiscard]] bool is_taken(std::size_t matcher) const { return element_of_[matcher].has_value(); }

 private:
  bool place(std::size_t element, std::vector<bool>& tried) {
    for (std::size_t matcher = 0; matcher < element_of_.size(); ++matcher) {
      if (tried[matcher] || !(*fits_)[(element * element_of_.size()) + matcher]) continue;
      tried[matcher] = true;
      const std::optional<std::size_t> holder = element_of_[matcher];
      if (holder && !place(*holder, tried)) continue;
      element_of_[matcher] = element;
      return true;
    }
    return false;
  }

  const std::vector<bool>* fits_;
  std::vector<std::optional<std::size_t>> element_of_;
};

}  // namespace

Unpaired pair_up(const std::vector<bool>& fits, std::size_t elements, std::size_t matchers) {
  Pairing pairing(fits, matchers);
  Unpaired unpaired;
  for (std::size_t element = 0; element < elements; ++element) {
    if (!pairing.place(element)) unpaired.elements.push_back(element);
  }
  for (std::size_t matcher = 0; matcher < matchers; ++matcher) {
    if (!pairing.is_taken(matcher)) unpaired.matchers.push_back(matcher);
  }
  return unpaired;
}

std::string join_explanations(const std::string& first, const std::string& second) {
  return first.empty() || second.empty() ? first + second : first + "; " + second;
}

std::string describe_element(std::size_t index, Printable value, const std::string& explanation) {
  return join_explanations(fmt::format("element {} is {}", index, text_for(value)), explanation);
}

std::string list_descriptions(std::initializer_list<std::string> descriptions) {
  return "[" + join(descriptions, ", ") + "]";
}

std::string size_text(std::size_t size) { return fmt::format("its size is {}", size); }

}  // namespace argosy::detail
