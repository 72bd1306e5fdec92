target_sources(emm_tau_analysis PRIVATE
    accepts.c
    after_reject.c
    backoff.c
    common.c
    connection.c
    core.c
    grading.c
    registry.c
    rejects.c
    retries.c
    ue_messages.c
)
