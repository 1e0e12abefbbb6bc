# The libFuzzer programs, in a build of their own that tests/fuzz/fuzz.py configures.
# Any other build only compiles their sources on request (fuzz-sources), so that the linter knows them.
option(IMSLAB_FUZZ "Link the libFuzzer programs; needs Clang and -fsanitize=fuzzer-no-link" OFF)

function(fuzz_part name libraries)
  add_library(${name} OBJECT EXCLUDE_FROM_ALL ${ARGN})
  target_link_libraries(${name} PUBLIC ${libraries})
  target_compile_definitions(${name} PRIVATE SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  add_dependencies(fuzz-sources ${name})
endfunction()

function(fuzz_program name)
  if(IMSLAB_FUZZ)
    add_executable(fuzz-${name})
    target_link_libraries(fuzz-${name} PRIVATE ${ARGN})
    target_link_options(fuzz-${name} PRIVATE -fsanitize=fuzzer)
  endif()
endfunction()

add_custom_target(fuzz-sources)
file(GLOB parser_targets CONFIGURE_DEPENDS tests/fuzz/parsers/*.c)
fuzz_part(fuzz_parsers "lab;hss-stub" ${parser_targets})
fuzz_part(fuzz_node common tests/fuzz/nodes/node.c)
fuzz_part(fuzz_sip common tests/fuzz/nodes/sip.c)
fuzz_part(fuzz_cx common tests/fuzz/nodes/cx.c)
fuzz_program(parsers fuzz_parsers)

# A node's own main() runs in a thread beside the fuzzer.
foreach(node pcscf icscf scscf ibcf as hss-stub)
  if(IMSLAB_FUZZ)
    fuzz_part(fuzz_main_${node} ${node} ${node}/main.c)
    target_compile_options(fuzz_main_${node} PRIVATE -Dmain=fuzz_node_main -Wno-missing-prototypes)
    if(node STREQUAL hss-stub)
      fuzz_program(hss fuzz_node fuzz_cx fuzz_main_${node})
    else()
      fuzz_program(${node} fuzz_node fuzz_sip fuzz_main_${node})
    endif()
  endif()
endforeach()
