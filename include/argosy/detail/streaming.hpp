// Finds the `operator<<` that prints a type, if there is one.
//
// That a call compiles does not show that the operator is meant for the type. The type's namespace may have a template
// that accepts anything, such as the shift of an expression library, and its body may then fail to compile. Even asking
// for its result compiles the body if it returns `auto`. So this file first looks for such templates with rivals. A
// rival is an operator with the same parameters as one kind of catch-all template. It wins overload resolution if there
// is no such template, ties if there is one, and loses against an operator that names the type.
#pragma once

#include <argosy/detail/operations.hpp>

#include <iosfwd>

namespace argosy::detail::streaming {

// These operators hide every `operator<<` of the enclosing namespaces. Only argument-dependent lookup then finds an
// operator, so the result does not depend on what each file happened to declare before this header. They also keep an
// enum or a class that converts to a character from being written as a raw byte.
void operator<<(std::ostream&, char) = delete;
void operator<<(std::ostream&, signed char) = delete;
void operator<<(std::ostream&, unsigned char) = delete;

struct NoStream {};
struct RivalResult {};

/// A type that no operator names, but for which argument-dependent lookup finds the operators of T.
template <class T>
struct Neighbour {};

// The third template parameter keeps a rival from losing to a template that differs from it only in its constraints.
#define ARGOSY_DETAIL_RIVAL(name, ...)                                                                            \
  namespace name {                                                                                                \
  template <class S = void, class V, int = 0>                                                                     \
  RivalResult operator<<(__VA_ARGS__);                                                                            \
  template <class S, class V>                                                                                     \
  concept Wins = std::is_same_v<decltype(operator<<(std::declval<S>(), std::declval<V>())), RivalResult>;         \
  template <class V>                                                                                              \
  concept LosesFor = !ClassType<decltype(operator<<(std::declval<std::ostream&>(), std::declval<const V&>()))> && \
                     requires(std::ostream& stream, const V& value) { operator<<(stream, value); };               \
  }

ARGOSY_DETAIL_RIVAL(ostream_rival, std::ostream&, const V&)
ARGOSY_DETAIL_RIVAL(any_stream_rival, S&, const V&)
ARGOSY_DETAIL_RIVAL(const_rival, const S&, const V&)
ARGOSY_DETAIL_RIVAL(forwarding_rival, S&&, V&&)
#undef ARGOSY_DETAIL_RIVAL

/// The call compiles. An operator that returns an object does not count, because it builds an expression.
template <class T>
concept Accepted = requires(std::ostream& stream, const T& value) {
  requires !ClassType<decltype(operator<<(stream, value))>;
  operator<<(stream, value);
};

/// Like Accepted, but the braces rule out each operator that is a template over the type of the stream.
template <class T>
concept AcceptedWithOstream = requires(std::ostream& stream, const T& value) {
  requires !ClassType<decltype(operator<<({stream}, value))>;
  operator<<({stream}, value);
};

/// An operator near T takes a stream and a value of any type.
template <class T>
concept NearCatchAllPrinter =
    !ostream_rival::Wins<std::ostream&, const Neighbour<T>&> || AcceptedWithOstream<Neighbour<T>>;

/// An operator near T takes any two values.
template <class T>
concept NearCatchAllShift =
    !forwarding_rival::Wins<NoStream, T> || !const_rival::Wins<const NoStream&, const Neighbour<T>&> ||
    !any_stream_rival::Wins<std::ostream&, const Neighbour<T>&>;

/// An operator takes a std::ostream and exactly a T, and not a base of T or something that T converts to.
template <class T>
concept HasExactOperator = ostream_rival::LosesFor<T>;

/// An operator for std::ostream prints a T.
template <class T>
concept HasOstreamOperator =
    (NearCatchAllPrinter<T> && HasExactOperator<T>) || (!NearCatchAllPrinter<T> && AcceptedWithOstream<T>);

template <class Stream, class>
concept CompleteStream = requires { sizeof(Stream); };

/// Any kind of operator prints a T. Without <ostream>, one that is a template over the stream could be selected but
/// would fail to compile.
template <class T>
concept HasAnyOperator =
    CompleteStream<std::ostream, T> && !NearCatchAllPrinter<T> &&
    ((NearCatchAllShift<T> && any_stream_rival::LosesFor<T>) || (!NearCatchAllShift<T> && Accepted<T>));

template <class T>
concept Streamable = HasAnyOperator<T> || HasOstreamOperator<T>;

template <class T>
void write(std::ostream& stream, const T& value) {
  if constexpr (HasAnyOperator<T>) {
    static_cast<void>(operator<<(stream, value));
  } else {
    static_cast<void>(operator<<({stream}, value));
  }
}

}  // namespace argosy::detail::streaming
