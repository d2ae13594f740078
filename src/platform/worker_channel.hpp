#pragma once

#include "platform/crash_handoff.hpp"
#include "platform/parent_channel.hpp"
#include "platform/subprocess.hpp"
#include "platform/worker_process.hpp"
