#include "run/class_run.hpp"

#include <argosy/error.hpp>

#include "run/argument_run.hpp"
#include "run/shared_locks.hpp"

namespace argosy::detail {

ClassRun::ClassRun(RunState& run, ThreadId thread, ClassAccount& account)
    : run_(&run),
      thread_(thread),
      account_(&account),
      plan_(&account.plan),
      definition_(plan_->definition),
      subject_{definition_->name, std::nullopt, std::nullopt},
      facts_{&definition_->name, &definition_->options.tags, plan_->argument_width, plan_->test_width},
      context_(run.engine, facts_),
      reach_{.engine = &run.engine,
             .test_class = &context_,
             .limit = definition_->options.timeout.value_or(run.options.timeout)},
      steps_(run, thread, subject_, reach_, definition_->where) {}

void ClassRun::execute() {
  const std::chrono::nanoseconds start = run_->now();
  std::optional<Blockage> blockage = construct();
  if (!blockage && run_->stopped()) blockage = run_->stop_cause();
  if (blockage) {
    skip(*blockage);
  } else {
    if (definition_->has_either(MemberKind::prepare, MemberKind::conclude)) steps_.owe(Step::conclude);
    blockage = steps_.settle(Step::prepare,
                             steps_.set_up(Step::prepare, definition_->hooks(MemberKind::prepare), object_.get()));
    reach_.set_up_incomplete = blockage.has_value();
    if (!blockage) blockage = run_->stopped() ? run_->stop_cause() : supply();
    blockage ? skip(*blockage) : run_arguments();
    steps_.settle(Step::conclude, steps_.tear_down(Step::conclude, definition_->hooks(MemberKind::conclude),
                                                   object_.get(), context_.map()));
  }
  destroy();
  account_->finish();
  run_->report_end(subject_, start, thread_);
}

std::optional<Blockage> ClassRun::construct() {
  if (!run_->interceptors.empty() || !definition_->options.interceptors.empty()) {
    if (auto blockage = steps_.settle(Step::construct,
                                      steps_.run_unintercepted(Step::construct, [this] { choose_interceptors(); })))
      return blockage;
  }
  if (!needs_object()) return std::nullopt;
  return steps_.settle(Step::construct,
                       steps_.run(Step::construct, definition_->where, [this] { object_ = definition_->construct(); }));
}

void ClassRun::choose_interceptors() {
  for (Interceptor* global : run_->interceptors) {
    if (global->applies_to(context_)) interceptors_.push_back(global);
  }
  for (const MakeInterceptor make : definition_->options.interceptors)
    interceptors_.push_back(own_interceptors_.emplace_back(make()).get());
  reach_.interceptors = interceptors_;
}

void ClassRun::destroy() {
  Outcome outcome = steps_.destroy({&object_}, context_.map());
  if (!own_interceptors_.empty())
    outcome.add_later(steps_.run_unintercepted(Step::destroy, [this] { own_interceptors_.clear(); }));
  steps_.close(outcome);
  steps_.settle(Step::destroy, outcome);
}

void ClassRun::skip(const Blockage& blockage) {
  if (run_->link == nullptr) return account_->skip_rest(blockage, thread_);
  if (!run_->leaves_to_runner(blockage)) run_->link->blocked(blockage);
}

bool ClassRun::needs_object() const {
  const Per instance = definition_->options.instance.value_or(per_class);
  if (instance == per_class) return !definition_->is_case;
  const auto has = [this](MemberKind kind) { return !definition_->hooks(kind).empty(); };
  return has(MemberKind::prepare) || has(MemberKind::argument_supplier) || has(MemberKind::lock_provider) ||
         has(MemberKind::conclude) ||
         (instance == per_test && (has(MemberKind::before_all) || has(MemberKind::after_all)));
}

std::optional<Blockage> ClassRun::supply() {
  SuppliedArguments supplied;
  if (definition_->has_supplier()) {
    const Member& supplier = definition_->hooks(MemberKind::argument_supplier).front();
    const Outcome outcome = steps_.run(Step::argument_supplier, supplier.where, [&] {
      Arguments returned;
      Filled(supplier, reach_).call(object_.get(), &returned);
      if (returned.size() == 0 && !definition_->options.allow_no_arguments) {
        throw Error("the supplier returned no argument; where that is fine, say .allow_no_arguments()");
      }
      supplied = take_arguments(returned);
    });
    if (std::optional<Blockage> blockage = steps_.settle(Step::argument_supplier, outcome)) {
      // First, or a destructor that crashes would leave the class to be tried again.
      skip(*blockage);
      if (!supplied.list.empty())
        steps_.settle(Step::destroy, steps_.run(Step::destroy, supplier.where, [&] { supplied.list.clear(); }));
      return blockage;
    }
    if (supplied.list.empty()) return Blockage{"the supplier returned no argument", {}};
  } else {
    supplied.list.emplace_back();
  }
  if (run_->link == nullptr) {
    account_->take_and_choose(std::move(supplied), thread_);
  } else {
    run_->link->supplied(supplied, definition_->has_supplier());
    account_->take(std::move(supplied));
  }
  return std::nullopt;
}

void ClassRun::run_arguments() {
  const std::size_t count = account_->arguments.size();
  if (run_->link == nullptr) {
    for (std::size_t argument = 0; argument < count; ++argument) {
      if (account_->is_closed(argument)) destroy_payload(argument);
    }
    return run_batch(account_->chosen, false);
  }
  for (Batch batch; !(batch = run_->link->next_batch(*account_)).arguments.empty();)
    run_batch(batch.arguments, batch.serial);
  for (std::size_t argument = 0; argument < count; ++argument) destroy_payload(argument);
}

void ClassRun::destroy_payload(std::size_t argument) {
  SuppliedArgument& supplied = account_->arguments[argument];
  if (supplied.payload.get() == nullptr) return;
  const Subject subject = account_->subject_of(argument);
  ArgumentContext context(context_, supplied);
  Reach reach = reach_;
  reach.argument = &context;
  ScopeSteps steps(*run_, thread_, subject, reach, definition_->where);
  Outcome outcome = steps.destroy({&supplied.payload}, context.map());
  steps.close(outcome);
  steps.settle(Step::destroy, outcome);
}

void ClassRun::run_batch(std::span<const std::size_t> arguments, bool serial) {
  batch_ = arguments;
  serial_ = serial;
  started_.assign(batch_.size(), 0);
  children_ = {&plan_->argument, 1};
  provided_ = {};
  if (!definition_->hooks(MemberKind::lock_provider).empty()) {
    for (const std::size_t place : batch_) {
      const SuppliedArgument& supplied = account_->arguments[place];
      const Argument argument(supplied);
      Reach reach = reach_;
      if (definition_->has_supplier()) reach.payload = &supplied.payload;
      if (run_->stopped()) {
        provided_.add_unasked(plan_->argument);
      } else {
        provided_.add(*run_, thread_, *definition_,
                      {account_->subject_of(place), &argument, &definition_->options.tags, object_.get(), reach},
                      plan_->argument, plan_->argument_locks, plan_->locks_of_tests);
      }
    }
    children_ = provided_.children();
  }
  run_->pool.run_children(thread_, {batch_.size(), children_, serial ? 1 : plan_->argument_width}, *this);
  for (std::size_t index = 0; index < batch_.size(); ++index) {
    // The run has stopped, so this only accounts for the argument.
    if (started_[index] == 0) run_child(thread_, index, {});
  }
}

void ClassRun::run_child(ThreadId thread, std::size_t index, const std::string& cycle) {
  started_[index] = 1;
  const std::size_t argument = batch_[index];
  ArgumentAccount& account = account_->open(argument);
  const Subject subject = account.subject();
  {
    const SharedLocks locks(*run_, thread, children_[children_.size() == 1 ? 0 : index].locks, &account, nullptr,
                            subject, cycle);
    const bool runs = definition_->has_supplier() && !run_->stopped();
    const std::chrono::nanoseconds start = run_->now();
    const Outcome in_cycle = locks.cycle().empty() ? Outcome{} : cycle_outcome(*definition_, locks.cycle());
    ArgumentRun(*run_, thread, *plan_, reach_, object_.get(), account)
        .execute(locks.cycle().empty() ? provided_.refusal(index) : &in_cycle, serial_);
    if (runs) run_->report_end(subject, start, thread);
  }
  account_->close(argument);
}

Subject ClassRun::subject_of_child(std::size_t index) const { return account_->subject_of(batch_[index]); }

}  // namespace argosy::detail
