// Runs in the folder that inputs.rs fills. It is one translation unit, which builds fastest.

#include "handles.hpp"
#include "messages.hpp"
#include "properties.hpp"
#include "reads.hpp"
#include "tilesets.hpp"
#include "unreal.hpp"

int main() {
  handles::run();
  reads::run();
  properties::run();
  tilesets::run();
  messages::run();
  unreal::run();
  std::puts("passed");
}
