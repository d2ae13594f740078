#pragma once

#include "platform/cleanup.hpp"
#include "platform/exit_status.hpp"
#include "platform/wakeup.hpp"
