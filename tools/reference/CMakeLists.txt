add_executable(emm_tau_reference main.c causes.c causes_5gs.c esm_causes.c rules.c states.c)
target_link_libraries(emm_tau_reference PRIVATE emm_tau_analysis)

add_custom_target(reference
    COMMAND emm_tau_reference "${PROJECT_SOURCE_DIR}/docs"
    COMMENT "Rewriting the reference pages in docs" VERBATIM)
