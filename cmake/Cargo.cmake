# How cargo is run for pnts_rust_target.

# For CI: the builds that compile the library a second time can skip optimisation.
set(pnts_quick_environment "")
if("$ENV{PNTS_QUICK}" STREQUAL "1")
  set(pnts_quick_environment CARGO_PROFILE_RELEASE_OPT_LEVEL=0)
endif()

# Sets pnts_cargo_rustc to the start of a command for any crate, pnts_cargo_build to that for one of
# ours, and pnts_cargo_output to where that is built. The other arguments are for `cmake -E env`.
function(pnts_cargo_command target_dir)
  get_filename_component(target_dir "${target_dir}" ABSOLUTE BASE_DIR "${CMAKE_BINARY_DIR}")
  # make names its job server in MAKEFLAGS but keeps it closed, which cargo warns of.
  set(rustc "${CMAKE_COMMAND}" -E env --unset=MAKEFLAGS --unset=MFLAGS ${ARGN}
    "RUSTC=${PNTS_RUSTC}" "${PNTS_CARGO}" rustc --target "${pnts_rust_target}")
  set(pnts_cargo_rustc ${rustc} PARENT_SCOPE)
  set(pnts_cargo_build ${rustc} --locked --profile "${PNTS_CARGO_PROFILE}" --target-dir "${target_dir}"
    PARENT_SCOPE)
  string(REGEX REPLACE "^dev$" debug profile_folder "${PNTS_CARGO_PROFILE}")
  set(pnts_cargo_output "${target_dir}/${pnts_rust_target}/${profile_folder}" PARENT_SCOPE)
endfunction()

# Sets pnts_system_libraries. Those of Rust's standard library change between releases, so this asks
# an empty crate.
function(pnts_ask_system_libraries)
  set(probe "${PROJECT_BINARY_DIR}/CMakeFiles/pnts-probe")
  file(WRITE "${probe}/src/lib.rs" "")
  file(WRITE "${probe}/Cargo.toml" "[package]\nname = 'pnts-probe'\nedition = '2024'\n[workspace]\n"
    "[profile.dev]\ndebug = false\nincremental = false\n")
  # In one folder, the two crates would take turns to rebuild a standard library built from source.
  execute_process(
    COMMAND ${pnts_cargo_rustc} --lib --manifest-path "${probe}/Cargo.toml" --target-dir "${probe}/target"
      --crate-type staticlib --color never -- --print native-static-libs
    WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" ERROR_VARIABLE said)
  if(said MATCHES "native-static-libs:([^\n]*)")
    pnts_parse_system_libraries("${CMAKE_MATCH_1}")
    set(pnts_system_libraries "${pnts_system_libraries}" PARENT_SCOPE)
  elseif(said MATCHES "E0463")
    message(FATAL_ERROR "pnts needs Rust's standard library for ${pnts_rust_target}. "
      "Run `rustup target add ${pnts_rust_target}`.")
  else()
    message(FATAL_ERROR "cargo cannot build for ${pnts_rust_target}:\n${said}")
  endif()
endfunction()
