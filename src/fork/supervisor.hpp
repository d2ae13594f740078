// Runs classes in workers, and replaces the workers that die. One thread does it all, and runs none of the user's code.
#pragma once

#include <list>
#include <optional>
#include <span>

#include "fork/class_dispatch.hpp"
#include "fork/launcher.hpp"
#include "fork/lock_broker.hpp"

namespace argosy::detail {

/// It must stay on the thread that made it. A worker has one class open at a time.
class Supervisor {
 public:
  Supervisor(RunState& run, Launcher& launcher, Launcher::Purpose purpose, std::size_t most_workers);
  Supervisor(const Supervisor&) = delete;
  Supervisor& operator=(const Supervisor&) = delete;
  ~Supervisor();

  /// Accounts for all of them.
  void run_classes(std::span<ClassAccount* const> classes);
  /// Returns once all workers have ended.
  void dismiss_workers();

 private:
  struct Seat {
    Launcher::Worker worker;
    /// Null while it has no class.
    ClassDispatch* dispatch = nullptr;
    Visit visit{};
    /// It takes no further class.
    bool is_leaving = false;
    bool is_stopped = false;
    /// The interrupt that it has been told of.
    int signal = 0;
    bool is_waiting = false;
    std::size_t grants = 0;
    std::vector<std::string> lost_teardowns{};
  };

  // What starts where.
  void dispatch();
  bool try_to_start(ClassDispatch& waiting, std::vector<std::size_t>& in_line);
  Seat* seat_for(ClassDispatch& waiting);
  [[nodiscard]] bool may_start(const ClassDispatch& waiting) const;
  void finish_classes();
  static void dismiss(Seat& seat);

  // In supervisor_messages.cpp: what workers say, and how they end.
  void wait_and_listen();
  void pass_on_answers();
  void stop(Seat& seat);
  void end_visit(Seat& seat);
  void on(Seat& seat, const EventKinds& event);
  void on(Seat& seat, Supplied& supplied);
  void on(Seat& seat, const MoreWanted& message);
  static void on(Seat& seat, const ClassBlocked& message);
  void on(Seat& seat, const ClassClosed& message);
  void on(Seat& seat, const DebtNoted& message);
  void on(Seat& seat, StepStuck& message);
  void on(Seat& seat, LocksWanted& wanted);
  void on(Seat& seat, const LocksReleased& message);
  static void on(Seat& seat, const AllWaiting& message);
  void on_ending(Seat& seat, Ending& ending);
  void blame(Seat& seat, Casualty culprit, Failure::Kind kind, std::string message);
  static Standing standing_of(const Seat& seat, const Casualty& casualty);

  RunState* run_;
  Launcher* launcher_;
  Launcher::Purpose purpose_;
  std::size_t most_workers_;
  Aftermath aftermath_;
  platform::Wakeup stop_wakeup_;
  std::list<Seat> seats_;
  // Those that are not finished, in their order.
  std::list<ClassDispatch> classes_;
  LockBroker locks_;
  std::size_t visits_ = 0;
  std::size_t failed_starts_ = 0;
  // Whether anything has happened that may let a class start.
  bool has_news_ = false;
  // Set once workers cannot be brought to run a class.
  std::optional<Blockage> halt_;
};

}  // namespace argosy::detail
