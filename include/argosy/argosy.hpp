/// @file
/// The main header, which has everything that most test files need.
///
/// Matchers, files as arguments, fixtures, keyed objects, interceptors, reporters and the adapters for other libraries
/// have headers of their own, because they need standard headers that are slow to compile.
#pragma once

#include <argosy/detail/begin_header.hpp>

#include <argosy/arguments.hpp>
#include <argosy/bind.hpp>
#include <argosy/checks.hpp>
#include <argosy/context.hpp>
#include <argosy/declare.hpp>
#include <argosy/error.hpp>
#include <argosy/locks.hpp>
#include <argosy/printer.hpp>
#include <argosy/product.hpp>
#include <argosy/run.hpp>
#include <argosy/version.hpp>

#ifndef ARGOSY_NO_SHORT_MACROS
#include <argosy/detail/short_macros.hpp>
#endif

#include <argosy/detail/end_header.hpp>
