#pragma once

#include "platform/runtime_types.hpp"
#include "platform/thread_exit.hpp"
