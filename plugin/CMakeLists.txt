add_subdirectory(codec/crypto)

# Everything that knows nothing of Wireshark's packet API, so that the command, the tools and the fuzzers can link it.
add_library(emm_tau_analysis STATIC arena.c)
target_link_libraries(emm_tau_analysis PUBLIC emm_tau_crypto emm_tau_wsutil)

add_library(emm_tau MODULE "${PROJECT_SOURCE_DIR}/packet-emm-tau.c")
target_link_libraries(emm_tau PRIVATE emm_tau_analysis emm_tau_epan)

# Each folder adds its own sources to one of the two.
foreach(folder codec/modem codec/nas codec/nas5gs spec ue procedure correlate rules diagnose engine report wireshark wireshark/file)
    add_subdirectory(${folder})
endforeach()

if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND NOT CMAKE_C_FLAGS MATCHES "-fsanitize")
    # A function that this Wireshark declares but doesn't export must fail here, not when the plugin loads.
    target_link_options(emm_tau PRIVATE LINKER:--no-undefined)
    target_link_options(emm_tau_modem PRIVATE LINKER:--no-undefined)
endif()

install(TARGETS emm_tau LIBRARY DESTINATION "${EMM_TAU_PLUGIN_DIR}")
install(TARGETS emm_tau_modem LIBRARY DESTINATION "${EMM_TAU_READER_DIR}")
