add_subdirectory(crypto)

# Everything that knows nothing of Wireshark's packet API, so that tools and fuzzers can link it too.
add_library(emm_tau_analysis STATIC
    model/accepts.c model/answers.c model/attempts.c model/bans.c model/context.c model/detach.c model/duties.c
    model/flow.c model/gprs.c model/model.c model/rejects.c model/requests.c model/signalling.c model/trigger.c
    nas/elements.c nas/envelope.c nas/identity.c nas/keyring.c nas/layout.c nas/message.c nas/security.c
    output/words.c
    rules/accepts.c rules/after_reject.c rules/backoff.c rules/connection.c rules/core.c rules/judge.c
    rules/rejects.c rules/retries.c rules/ue_messages.c
    spec/actions.c spec/catalogue.c spec/causes.c spec/core.c spec/doubts.c spec/reaction.c spec/states.c
    spec/timers.c
    track/analysis.c track/backing.c track/bearers.c track/cells.c track/core.c track/device.c track/directory.c
    track/gprs.c track/intake.c track/joins.c track/journal.c track/legs.c track/links.c track/overdue.c
    track/radio.c track/results.c track/s1.c track/sims.c track/step.c track/transactions.c)
target_link_libraries(emm_tau_analysis PUBLIC emm_tau_crypto emm_tau_wsutil)

add_library(emm_tau MODULE
    "${PROJECT_SOURCE_DIR}/packet-emm-tau.c" preferences.c
    input/core.c input/fields.c input/gprs.c input/input.c input/rrc.c input/s1ap.c
    output/draw_answer.c output/draw_core.c output/draw_ue.c output/registry.c output/tree.c)
target_link_libraries(emm_tau PRIVATE emm_tau_analysis emm_tau_epan)
add_subdirectory(taps)

if(CMAKE_SYSTEM_NAME STREQUAL "Linux" AND NOT CMAKE_C_FLAGS MATCHES "-fsanitize")
    # A function that this Wireshark declares but doesn't export must fail here, not when the plugin loads.
    target_link_options(emm_tau PRIVATE LINKER:--no-undefined)
endif()

install(TARGETS emm_tau LIBRARY DESTINATION "${EMM_TAU_PLUGIN_DIR}")
