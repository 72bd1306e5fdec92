target_sources(emm_tau_analysis PRIVATE
    accepts.c
    answers.c
    attempts.c
    bans.c
    bearers.c
    circumstances.c
    context.c
    detach.c
    duties.c
    flow.c
    gprs.c
    model.c
    rejects.c
    requests.c
    signalling.c
    trigger.c
)
