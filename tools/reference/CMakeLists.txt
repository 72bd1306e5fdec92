add_executable(emm_tau_reference main.c causes.c esm_causes.c rules.c)
target_link_libraries(emm_tau_reference PRIVATE emm_tau_analysis)

add_custom_target(reference
    COMMAND emm_tau_reference "${PROJECT_SOURCE_DIR}/docs"
    COMMENT "Rewriting docs/causes.md and docs/rules.md" VERBATIM)
