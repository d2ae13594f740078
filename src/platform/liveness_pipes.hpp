#pragma once

#include "platform/cleanup.hpp"
#include "platform/process.hpp"
