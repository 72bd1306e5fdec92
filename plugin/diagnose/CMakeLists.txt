target_sources(emm_tau_analysis PRIVATE
    delivery.c
    diagnose.c
    fold.c
    gateway.c
    grants.c
    ping_pong.c
    problem.c
    raise.c
    rejected.c
    resends.c
    security.c
    sessions.c
    unanswered.c
)
