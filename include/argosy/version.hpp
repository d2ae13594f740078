/// @file
/// The version of these headers. The build reads the version from this file.
#pragma once

/// @addtogroup running
/// @{

/// The first number of Argosy's version.
#define ARGOSY_VERSION_MAJOR 0
/// The second number of Argosy's version.
#define ARGOSY_VERSION_MINOR 1
/// The third number of Argosy's version.
#define ARGOSY_VERSION_PATCH 0

/// @}
