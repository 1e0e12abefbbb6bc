cmake_minimum_required(VERSION 3.18)
project(imslab VERSION 0.1.0 LANGUAGES C)

option(IMSLAB_WERROR "Treat warnings as errors" OFF)
option(IMSLAB_SANITIZE "Build with ASan and UBSan" OFF)

set(CMAKE_C_STANDARD 17)
set(CMAKE_C_EXTENSIONS ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${CMAKE_BINARY_DIR}/bin)
# Only the few functions that deliberately stand in for libc's may be seen by the libraries.
set(CMAKE_C_VISIBILITY_PRESET hidden)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "" FORCE)
endif()

add_compile_definitions(_GNU_SOURCE)
add_compile_options(-Wall -Wextra -Wshadow -Wstrict-prototypes -Wmissing-prototypes -Wformat-security
                    -Wvla -Wpointer-arith -Wwrite-strings
                    # Bounded snprintf into a fixed buffer is the intended way to cut a log line.
                    $<$<C_COMPILER_ID:GNU>:-Wno-format-truncation>)
add_compile_options(-fno-plt)
add_link_options(-Wl,--as-needed)
if(IMSLAB_WERROR)
  add_compile_options(-Werror)
endif()
if(IMSLAB_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
  add_compile_definitions(IMSLAB_SANITIZE)
endif()

find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(LIBS REQUIRED IMPORTED_TARGET
                  sofia-sip-ua libcrypto libssl yaml-0.1 jansson libxml-2.0 libmicrohttpd hiredis libpcap libmnl)

file(GLOB_RECURSE common_sources CONFIGURE_DEPENDS common/*.c)
add_library(common STATIC ${common_sources})
target_include_directories(common PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(common PUBLIC PkgConfig::LIBS fdcore fdproto csv m Threads::Threads)
if(NOT IMSLAB_SANITIZE)
  # In place of glibc's malloc, which took a sixth of a node's time and mixed lasting blocks with passing ones.
  target_link_libraries(common PUBLIC mimalloc)
endif()
set_source_files_properties(common/base/version.c PROPERTIES
                            COMPILE_DEFINITIONS IMSLAB_VERSION="${PROJECT_VERSION}")

# A program is its folder's main.c on a library of the rest, which the unit tests link too.
add_custom_target(programs)
function(imslab_program name folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.c)
  set(main ${PROJECT_SOURCE_DIR}/${folder}/main.c)
  list(REMOVE_ITEM sources ${main})
  if(NOT sources)
    return()
  endif()
  add_library(${folder} STATIC ${sources})
  target_link_libraries(${folder} PUBLIC common)
  if(EXISTS ${main})
    add_executable(${name} ${main})
    target_link_libraries(${name} PRIVATE ${folder})
    add_dependencies(programs ${name})
  endif()
endfunction()

imslab_program(ims-pcscf pcscf)
imslab_program(ims-icscf icscf)
imslab_program(ims-scscf scscf)
imslab_program(ims-ibcf ibcf)
imslab_program(ims-hss hss-stub)
imslab_program(ims-as as)
imslab_program(imslab lab)

file(GLOB extras CONFIGURE_DEPENDS cmake/*.cmake)
foreach(extra ${extras})
  include(${extra})
endforeach()
