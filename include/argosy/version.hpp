// The version of these headers. The build reads it from here.
#pragma once

#define ARGOSY_VERSION_MAJOR 0
#define ARGOSY_VERSION_MINOR 1
#define ARGOSY_VERSION_PATCH 0
