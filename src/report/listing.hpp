// The reporter for --list-arguments. It writes only ids to one sink, and failures to another, so that scripts can read
// the ids.
#pragma once

#include <argosy/reporter.hpp>

#include <string>

namespace argosy::detail {

class ListingReporter final : public Reporter {
 public:
  /// If `ids` is null, the ids are not written.
  ListingReporter(Sink* ids, Sink& problems) : ids_(ids), problems_(&problems) {}

  void on_event(const Event& event) override;
  [[nodiscard]] bool wants_steps() const override { return false; }

 private:
  Sink* ids_;
  Sink* problems_;
  std::string buffer_;
};

}  // namespace argosy::detail
