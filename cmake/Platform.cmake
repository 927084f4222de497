# What differs between platforms. These functions run no tool, so any host can test all of them.

# Sets pnts_rust_target to the triple that matches the C compiler, unless one is `chosen`.
function(pnts_choose_rust_target host chosen)
  if(chosen)
    set(pnts_rust_target "${chosen}" PARENT_SCOPE)
    return()
  endif()

  set(system "${CMAKE_SYSTEM_NAME}")
  set(cpu "${CMAKE_SYSTEM_PROCESSOR}")
  if(system MATCHES "^(Darwin|iOS)$" AND CMAKE_OSX_ARCHITECTURES)
    set(cpu "${CMAKE_OSX_ARCHITECTURES}")
    if(cpu MATCHES ";")
      message(FATAL_ERROR "pnts builds one architecture at a time, but CMAKE_OSX_ARCHITECTURES is "
        "${cpu}. Build each in its own folder, and join the libraries with lipo.")
    endif()
  elseif(MSVC)
    set(cpu "${CMAKE_C_COMPILER_ARCHITECTURE_ID}")
  elseif(NOT cpu AND system STREQUAL "iOS")
    set(cpu arm64)
  elseif(NOT cpu)
    # A toolchain file need not name the processor, but a cross compiler's own name does.
    get_filename_component(compiler "${CMAKE_C_COMPILER}" NAME)
    string(REGEX MATCH "^[^-]+" cpu "${compiler}")
  endif()

  string(TOLOWER "${cpu}" cpu)
  if(cpu MATCHES "^(x86_64|amd64|x64|x86|i[3-6]86)$")
    # The processor is the machine's, even under -m32.
    if(CMAKE_SIZEOF_VOID_P EQUAL 4)
      set(cpu i686)
    else()
      set(cpu x86_64)
    endif()
  elseif(cpu MATCHES "^(aarch64|arm64)$")
    set(cpu aarch64)
  elseif(cpu MATCHES "^armv7")
    set(cpu armv7)
  else()
    set(cpu "")
  endif()

  set(rest "")
  if(system STREQUAL "Windows" AND MINGW AND CMAKE_C_COMPILER_ID STREQUAL "Clang")
    set(rest pc-windows-gnullvm)
  elseif(system STREQUAL "Windows" AND MINGW)
    set(rest pc-windows-gnu)
  elseif(system STREQUAL "Windows")
    set(rest pc-windows-msvc)
  elseif(system STREQUAL "Darwin")
    set(rest apple-darwin)
  elseif(system STREQUAL "iOS" AND cpu STREQUAL "aarch64" AND CMAKE_OSX_SYSROOT MATCHES "[Ss]imulator")
    set(rest apple-ios-sim)
  elseif(system STREQUAL "iOS")
    set(rest apple-ios)
  elseif(system STREQUAL "Android" AND cpu STREQUAL "armv7")
    set(rest linux-androideabi)
  elseif(system STREQUAL "Android")
    set(rest linux-android)
  elseif(NOT CMAKE_CROSSCOMPILING AND NOT (cpu STREQUAL "i686" AND host MATCHES "^x86_64"))
    set(pnts_rust_target "${host}" PARENT_SCOPE)
    return()
  elseif(system STREQUAL "Linux")
    set(rest unknown-linux-gnu)
    if("${CMAKE_C_COMPILER} ${CMAKE_C_COMPILER_TARGET}" MATCHES "musl")
      set(rest unknown-linux-musl)
    endif()
    if(cpu STREQUAL "armv7")
      string(APPEND rest eabihf)
    endif()
  endif()

  if(NOT cpu OR NOT rest)
    message(FATAL_ERROR "pnts does not know Rust's name for ${system} on "
      "'${CMAKE_SYSTEM_PROCESSOR}'. Set PNTS_RUST_TARGET to one of `rustc --print target-list`.")
  endif()
  set(pnts_rust_target "${cpu}-${rest}" PARENT_SCOPE)
endfunction()

# Sets, for a Rust target:
#   pnts_format       ELF, Mach-O or PE
#   pnts_built        the shared library as cargo names it, which is what `-lpnts` looks for
#   pnts_shared       the shared library's file
#   pnts_loaded       the file that programs load: a link to it, where names carry a version
#   pnts_soname       how programs record that file
#   pnts_import       the import library, on Windows
#   pnts_static       the static library
#   pnts_link_args    what the shared library is linked with
#   pnts_prune        the option that leaves the static library's unused code out of a program
function(pnts_name_libraries target version)
  string(REGEX MATCH "^[0-9]+" major "${version}")
  set(static libpnts.a)
  set(prune -Wl,--gc-sections)
  foreach(name import soname link_args)
    set(${name} "")
  endforeach()

  if(target MATCHES "-windows-")
    set(format PE)
    set(built pnts.dll)
    set(shared pnts.dll)
    set(loaded pnts.dll)
    if(target MATCHES "-msvc$")
      set(import pnts.dll.lib)
      set(static pnts.lib)
      # /OPT:REF is the default but under /DEBUG, where it would stop incremental linking.
      set(prune "")
    else()
      set(import libpnts.dll.a)
    endif()
  elseif(target MATCHES "-apple-")
    set(format Mach-O)
    set(prune -Wl,-dead_strip)
    set(built libpnts.dylib)
    set(shared libpnts.${version}.dylib)
    set(loaded libpnts.${major}.dylib)
    set(soname @rpath/${loaded})
    set(link_args -Wl,-install_name,${soname} -Wl,-headerpad_max_install_names
      -Wl,-compatibility_version,${major} -Wl,-current_version,${version})
  elseif(target MATCHES "-android")
    # An APK holds no links, and only names that end in .so. Newer devices have 16 KB pages.
    set(format ELF)
    foreach(name built shared loaded soname)
      set(${name} libpnts.so)
    endforeach()
    set(link_args -Wl,-soname,${soname} -Wl,-z,max-page-size=16384)
  else()
    set(format ELF)
    set(built libpnts.so)
    set(shared libpnts.so.${version})
    set(loaded libpnts.so.${major})
    set(soname ${loaded})
    set(link_args -Wl,-soname,${soname})
  endif()

  foreach(name format built shared loaded soname import static link_args prune)
    set(pnts_${name} "${${name}}" PARENT_SCOPE)
  endforeach()
endfunction()

# Sets pnts_system_libraries from what `rustc --print native-static-libs` wrote.
function(pnts_parse_system_libraries text)
  string(REGEX MATCHALL "(-framework +)?[^ \r\n]+" libraries "${text}")
  # The C runtime is the program's choice: naming it here would break -static and /MT.
  list(FILTER libraries EXCLUDE REGEX "^(-lc|-lgcc_s|-lSystem|/defaultlib:.*|msvcrt.lib|libcmt.lib)$")
  list(REMOVE_DUPLICATES libraries)
  set(pnts_system_libraries "${libraries}" PARENT_SCOPE)
endfunction()
