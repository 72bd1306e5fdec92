target_sources(emm_tau_analysis PRIVATE
    accepts.c
    after_reject.c
    backoff.c
    connection.c
    core.c
    judge.c
    rejects.c
    retries.c
    ue_messages.c
)
