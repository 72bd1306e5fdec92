target_sources(emm_tau_analysis PRIVATE
    apns.c
    counts.c
    identity.c
    packing.c
    procedures.c
    registration.c
    restrictions.c
    timers.c
    trace.c
    ue.c
)
