target_sources(emm_tau_analysis PRIVATE
    actions.c
    catalogue.c
    causes.c
    core.c
    doubts.c
    reaction.c
    states.c
    timers.c
)
