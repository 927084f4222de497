// Other headers have macros with these names. Here each is an error wherever it would expand.

// The standard library guards itself on the platforms that have the macros, and not here.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <iterator>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Unreal.
#define check(...) @
#define verify(...) @
#define ensure(...) @
#define TEXT(...) @
#define PI @
// windows.h.
#define min(...) @
#define max(...) @
#define near @
#define far @
#define small @
#define interface @
#define ERROR @
#define OPTIONAL @
// Xlib and Qt.
#define Status @
#define Bool @
#define None @
#define Success @
#define emit @
#define signals @
#define slots @

#include "PntsPoints.h"
#include "pnts.hpp"
