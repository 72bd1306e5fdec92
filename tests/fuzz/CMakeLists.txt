# scripts/fuzz builds and runs these. tape.h tells how they fit together.
option(EMM_TAU_FUZZ "Instrument the analysis and build the fuzzers, with clang. Build only the target fuzzers." OFF)

if(EMM_TAU_FUZZ)
    set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
    target_compile_options(emm_tau_analysis PRIVATE ${sanitizers} -fsanitize=fuzzer-no-link)
    target_compile_options(emm_tau_modem_codec PRIVATE ${sanitizers} -fsanitize=fuzzer-no-link)
    target_compile_options(emm_tau_crypto PUBLIC ${sanitizers})
    target_link_options(emm_tau_crypto PUBLIC ${sanitizers})

    add_custom_target(fuzzers)
    foreach(name fuzz_nas fuzz_engine fuzz_modem)
        add_executable(${name} ${name}.c start.c tape.c)
        target_link_libraries(${name} PRIVATE emm_tau_analysis -fsanitize=fuzzer)
        add_dependencies(fuzzers ${name})
    endforeach()
elseif(CMAKE_SYSTEM_NAME STREQUAL "Linux")
    # Compiled in every build, so that a change to the analysis can't leave them behind unnoticed.
    add_library(fuzzer_sources OBJECT fuzz_nas.c fuzz_engine.c fuzz_modem.c start.c)
    target_link_libraries(fuzzer_sources PRIVATE emm_tau_analysis)

    # The plugin once more, with each function that recorder.c names in a WRAP() diverted there.
    add_library(emm_tau_recorder MODULE recorder.c tape.c $<TARGET_OBJECTS:emm_tau>)
    target_link_libraries(emm_tau_recorder PRIVATE $<TARGET_PROPERTY:emm_tau,LINK_LIBRARIES>)
    add_dependencies(emm_tau_recorder emm_tau)
    set_target_properties(emm_tau_recorder PROPERTIES
        OUTPUT_NAME emm_tau LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/recorder")
    add_dependencies(emm_tau_recorder emm_tau_modem)
    add_custom_command(TARGET emm_tau_recorder POST_BUILD
        COMMAND "${CMAKE_COMMAND}" -E create_symlink $<TARGET_FILE:emm_tau_modem> emm_tau_modem.so
        WORKING_DIRECTORY "${PROJECT_BINARY_DIR}/recorder")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS recorder.c)
    file(STRINGS recorder.c wrapped REGEX "^WRAP\\(")
    list(TRANSFORM wrapped REPLACE "^WRAP\\(([a-z0-9_]+).*" "LINKER:--wrap=\\1")
    target_link_options(emm_tau_recorder PRIVATE ${wrapped})
endif()
