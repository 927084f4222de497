# Builds the C library with cargo, and gives pnts::pnts and pnts::pnts_static. See docs/linking.md.
cmake_minimum_required(VERSION 3.21...3.25)

include(cmake/Manifest.cmake)
pnts_manifest_field(version pnts_version)
pnts_manifest_field(description pnts_description)
project(pnts VERSION "${pnts_version}" DESCRIPTION "${pnts_description}" LANGUAGES C)

option(PNTS_BUILD_TOOLS "Build pnts-info" ${PROJECT_IS_TOP_LEVEL})
option(PNTS_BUILD_VIEWER "Build pnts-view, which needs OpenGL" OFF)
option(PNTS_INSTALL "Install pnts" ${PROJECT_IS_TOP_LEVEL})
set(PNTS_RUST_TARGET "" CACHE STRING "Rust's target triple. Empty: that of the C compiler")
set(PNTS_CARGO_PROFILE release CACHE STRING "Cargo's profile, whatever the build type")
set(PNTS_CARGO_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The build type of the tools" FORCE)
endif()

include(cmake/Rust.cmake)
include(cmake/Platform.cmake)
pnts_choose_rust_target("${pnts_rust_host}" "${PNTS_RUST_TARGET}")
pnts_name_libraries("${pnts_rust_target}" "${PROJECT_VERSION}")
include(cmake/Libraries.cmake)

set(pnts_tools "")
if(PNTS_BUILD_TOOLS AND NOT IOS)
  add_subdirectory(tools/info)
  list(APPEND pnts_tools pnts-info)
endif()
if(PNTS_BUILD_VIEWER)
  add_subdirectory(tools/viewer)
  list(APPEND pnts_tools pnts-view)
endif()
foreach(tool IN LISTS pnts_tools)
  # Beside the DLL. The generator expression stops Visual Studio from adding a folder.
  set_target_properties(${tool} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "$<1:${PROJECT_BINARY_DIR}>")
endforeach()

if(PNTS_INSTALL)
  include(cmake/Install.cmake)
endif()
