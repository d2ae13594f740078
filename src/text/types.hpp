#pragma once

#include "text/type_key.hpp"
#include "text/type_names.hpp"
