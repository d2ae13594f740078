#include "results/process_logs.hpp"

#include <algorithm>

namespace argosy::detail {

bool is_within(const ScopeName& inner, const ScopeName& outer) {
  return outer.is_test ? inner.key == outer.key : lies_within(inner.subject, outer.subject);
}

std::vector<UnfinishedScope> failed_scopes(ProcessEnd end) {
  std::optional<UnfinishedScope> culprit = take_culprit(end);
  std::erase_if(end.scopes, [](const UnfinishedScope& scope) { return scope.failures_to_report(false).empty(); });
  if (end.crash) end.scopes.push_back(std::move(culprit).value_or(UnfinishedScope()));
  return std::move(end.scopes);
}

void ProcessLogs::add(const LogNoted& note) {
  auto entry = std::ranges::find_if(entries_, [&](const Entry& known) { return known.log.path == note.log.path; });
  if (note.change == LogNoted::Change::opened) {
    if (entry == entries_.end()) entry = entries_.emplace(entry);
    entry->log = note.log;
    entry->key = note.scope.key;
    entry->subject = OwnedSubject(note.scope.subject);
    entry->is_test = note.scope.is_test;
  } else if (entry != entries_.end() && note.change == LogNoted::Change::attached) {
    entry->attached_to.insert(note.scope.key);
  } else if (entry != entries_.end()) {
    entries_.erase(entry);
  }
}

std::vector<ProcessLog> ProcessLogs::to_attach(const ScopeName& failed) const {
  std::vector<ProcessLog> logs;
  for (const Entry& entry : entries_) {
    const bool applies = entry.log.ends_with_step ? entry.key == failed.key
                                                  : is_within(failed, {entry.key, entry.subject.view(), entry.is_test});
    const bool is_repeated = failed.is_test && entry.attached_to.contains(failed.key);
    if ((applies && !is_repeated) || failed.subject.class_name.empty()) logs.push_back(entry.log);
  }
  return logs;
}

std::vector<ProcessLog> ProcessLogs::owned_by(ScopeKey scope) const {
  std::vector<ProcessLog> logs;
  for (const Entry& entry : entries_) {
    if (entry.key == scope) logs.push_back(entry.log);
  }
  return logs;
}

bool ProcessLogs::is_unused(const std::string& path) const {
  return std::ranges::any_of(entries_,
                             [&](const Entry& entry) { return entry.log.path == path && entry.attached_to.empty(); });
}

std::vector<std::string> ProcessLogs::unused_paths() const {
  std::vector<std::string> paths;
  for (const Entry& entry : entries_) {
    if (entry.attached_to.empty()) paths.push_back(entry.log.path);
  }
  return paths;
}

}  // namespace argosy::detail
