#include "report/result_evidence.hpp"

#include <fmt/format.h>

#include "text/escapes.hpp"
#include "text/strings.hpp"

namespace argosy::detail {

std::string ResultEvidence::attachments_text() const {
  std::vector<std::string> lines;
  lines.reserve(attachments.size());
  for (const Attachment& attachment : attachments) {
    const std::string attempt = attachment.attempt > 1 ? fmt::format(" in attempt {}", attachment.attempt) : "";
    lines.push_back(escape_for_one_line(fmt::format("attached {}{}: {}", attachment.name, attempt, attachment.path)));
  }
  return join(lines, "\n");
}

std::string ResultEvidence::measurements_text() const {
  std::vector<std::string> lines;
  lines.reserve(measurements.size());
  for (const Measurement& measurement : measurements)
    lines.push_back(escape_for_one_line(fmt::format("measured {}: {}", measurement.label(), measurement.value)));
  return join(lines, "\n");
}

EvidenceCollector::Pending& EvidenceCollector::pending_for(const Subject& subject, Step step) {
  const auto [entry, is_new] = pending_.try_emplace(result_id(subject, step == Step::test, step));
  if (is_new) entry->second.evidence = {OwnedSubject(subject), step, {}, {}};
  return entry->second;
}

void EvidenceCollector::on(const Attached& event) {
  Pending& pending = pending_for(event.subject, event.step);
  if (pending.paths.emplace(event.path).second)
    pending.evidence.attachments.push_back({std::string(event.name), std::string(event.path), event.attempt});
}

void EvidenceCollector::on(const Measured& event) {
  Pending& pending = pending_for(event.subject, event.step);
  std::vector<ResultEvidence::Measurement>& all = pending.evidence.measurements;
  ResultEvidence::Measurement measurement{std::string(event.name), std::string(event.unit), event.value, event.attempt};
  const auto [position, is_new] = pending.positions.try_emplace({measurement.name, measurement.unit}, all.size());
  (is_new ? all.emplace_back() : all[position->second]) = std::move(measurement);
}

ResultEvidence EvidenceCollector::take(const Result& result) {
  if (pending_.empty()) return {};
  auto entry = pending_.extract(result.id());
  if (entry.empty()) return {};
  ResultEvidence evidence = entry.mapped().evidence;
  if (result.status != Status::passed) taken_.insert(std::move(entry));
  std::erase_if(evidence.measurements,
                [&](const ResultEvidence::Measurement& measurement) { return measurement.attempt < result.attempts; });
  return evidence;
}

std::vector<ResultEvidence> EvidenceCollector::take_rest_at(const Event& event) {
  std::vector<ResultEvidence> rest;
  if (event.as<PassStarted>() == nullptr && event.as<RunFinished>() == nullptr) return rest;
  for (const auto& [id, pending] : pending_) rest.push_back(pending.evidence);
  taken_.merge(pending_);
  return rest;
}

}  // namespace argosy::detail
