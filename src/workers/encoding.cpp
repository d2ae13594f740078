#include "workers/encoding.hpp"

#include <argosy/error.hpp>

#include <cstring>
#include <list>

#include "events/json_fields.hpp"
#include "platform/frames.hpp"
#include "workers/members.hpp"

namespace argosy::detail {
namespace {

// A test may write to any descriptor. Without this mark, such bytes could be read as the length of a huge message, and
// the parent would wait for the rest forever.
constexpr std::uint32_t message_mark = 0xA6605EA5;

struct Header {
  std::uint32_t mark = message_mark;
  std::uint32_t size = 0;
};

// The types that are sent as a copy of their bytes. None may have padding, or Valgrind would report uninitialised bytes
// in the run of a user's tests.
template <class T>
concept Scalar = std::is_arithmetic_v<T> || std::is_enum_v<T> || Duration<T> ||
                 (OneOf<T, Header, Timing, Shard, platform::Frames> && std::has_unique_object_representations_v<T>);

template <class T>
concept Variant = requires { std::variant_size<T>::value; };

template <class T>
concept MayBeEmpty = requires(T value) { value.has_value(); };

// The part that the writer and the reader share: it finds the members of a struct. An event has the fields of its JSON
// form, so this class has the same interface as the JSON writer and reader.
template <class Form>
class Members {
 public:
  template <class... Values>
  void operator()(Values&... values) {
    (static_cast<Form&>(*this).transfer(values), ...);
  }

  void field(const char* /*name*/, auto& value) { (*this)(value); }
  void optional(const char* /*name*/, auto& value) { (*this)(value); }
  void subject(auto& value, std::optional<Step> /*hook*/ = {}) { (*this)(value); }

 private:
  friend Form;
  Members() = default;

  template <class Value>
  void transfer_members(Value& value) {
    using T = std::remove_const_t<Value>;
    if constexpr (OneOf<T, Failure, AgreedValue>) {
      describe_element(*this, value);
    } else if constexpr (StoredEvent<T>) {
      JsonForm<T>::describe(*this, value);
    } else if constexpr (requires { value.second; }) {
      (*this)(value.first, value.second);
    } else {
      with_members(value, *this);
    }
  }
};

class MessageWriter : public Members<MessageWriter> {
 public:
  explicit MessageWriter(std::string& bytes) : bytes_(&bytes) {}

  template <class T>
  void transfer(const T& value) {
    if constexpr (Scalar<T>) {
      bytes_->append(reinterpret_cast<const char*>(&value), sizeof value);
    } else if constexpr (StringClass<T>) {
      transfer(value.size());
      *bytes_ += value;
    } else if constexpr (MayBeEmpty<T>) {
      transfer(value.has_value());
      if (value) transfer(*value);
    } else if constexpr (Variant<T>) {
      transfer(static_cast<unsigned char>(value.index()));
      std::visit([&](const auto& kind) { this->transfer(kind); }, value);
    } else if constexpr (requires { value.size(); }) {
      transfer(value.size());
      for (const typename T::value_type& element : value) transfer(element);
    } else {
      transfer_members(value);
    }
  }

 private:
  std::string* bytes_;
};

class MessageReader : public Members<MessageReader> {
 public:
  explicit MessageReader(std::string_view bytes) : rest_(bytes) {}

  template <class T>
  T next() {
    T value{};
    transfer(value);
    return value;
  }

  template <class T>
  void transfer(T& value) {
    if constexpr (Scalar<T>) {
      take(sizeof value).copy(reinterpret_cast<char*>(&value), sizeof value);
    } else if constexpr (StringClass<T>) {
      value = take(next<std::size_t>());
    } else if constexpr (MayBeEmpty<T>) {
      if (next<bool>()) transfer(value.emplace());
    } else if constexpr (Variant<T>) {
      choose(value, next<unsigned char>(), std::make_index_sequence<std::variant_size_v<T>>());
    } else if constexpr (std::is_same_v<T, std::span<const Failure>>) {
      value = failures_.emplace_back(next<std::vector<Failure>>());
    } else if constexpr (std::is_same_v<T, std::span<const AgreedValue>>) {
      value = agreed_values_.emplace_back(next<std::vector<AgreedValue>>());
    } else if constexpr (requires { typename T::mapped_type; }) {
      for (auto left = next<std::size_t>(); left > 0; --left)
        value.insert(next<std::pair<typename T::key_type, typename T::mapped_type>>());
    } else if constexpr (requires { value.size(); }) {
      for (auto left = next<std::size_t>(); left > 0; --left) value.insert(value.end(), next<typename T::value_type>());
    } else {
      transfer_members(value);
    }
  }

  [[noreturn]] static void throw_not_a_message() {
    throw Error("something wrote into the worker's channel to its parent process");
  }

 private:
  std::string_view take(std::size_t size) {
    if (size > rest_.size()) throw_not_a_message();
    return std::exchange(rest_, rest_.substr(size)).substr(0, size);
  }

  template <class T, std::size_t... Index>
  void choose(T& value, std::size_t index, std::index_sequence<Index...> /*all*/) {
    if (!((index == Index && (transfer(value.template emplace<Index>()), true)) || ...)) throw_not_a_message();
  }

  std::string_view rest_;
  // These own what the spans in the message point to.
  std::list<std::vector<Failure>> failures_;
  std::list<std::vector<AgreedValue>> agreed_values_;
};

template <class Message>
void append(std::string& bytes, const Message& message) {
  const std::size_t start = bytes.size();
  bytes.resize(start + sizeof(Header));
  MessageWriter(bytes).transfer(message);
  const Header header{message_mark, static_cast<std::uint32_t>(bytes.size() - start - sizeof(Header))};
  std::memcpy(&bytes[start], &header, sizeof header);
}

template <class Message>
void take_all(std::string& bytes, FunctionRef<void(Message&)> receive) {
  std::string_view rest = bytes;
  while (rest.size() >= sizeof(Header)) {
    const auto header = MessageReader(rest).next<Header>();
    if (header.mark != message_mark) MessageReader::throw_not_a_message();
    if (rest.size() < sizeof header + header.size) break;
    MessageReader reader(rest.substr(sizeof header, header.size));
    auto message = reader.next<Message>();
    receive(message);
    rest.remove_prefix(sizeof header + header.size);
  }
  bytes.erase(0, bytes.size() - rest.size());
}

}  // namespace

void append_message(std::string& bytes, const ToWorker& message) { append(bytes, message); }

void append_message(std::string& bytes, const ToParent& message) { append(bytes, message); }

void take_messages_to_worker(std::string& bytes, FunctionRef<void(ToWorker&)> receive) { take_all(bytes, receive); }

void take_messages_to_parent(std::string& bytes, FunctionRef<void(ToParent&)> receive) { take_all(bytes, receive); }

}  // namespace argosy::detail
