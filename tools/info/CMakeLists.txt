add_executable(pnts-info
  main.c print.c problems.c properties.c style.c tile.c tileset.c totals.c volumes.c)
set_target_properties(pnts-info PROPERTIES C_STANDARD 99 C_STANDARD_REQUIRED ON)
target_link_libraries(pnts-info PRIVATE pnts::pnts)
