target_sources(emm_tau_analysis PRIVATE
    accepts.c
    after_reject.c
    backoff.c
    common.c
    connection.c
    core.c
    elements.c
    grading.c
    protection.c
    registry.c
    rejects.c
    retries.c
    security.c
    sessions.c
    ue_messages.c
)
