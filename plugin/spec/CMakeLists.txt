target_sources(emm_tau_analysis PRIVATE
    actions.c
    causes.c
    core.c
    doubts.c
    procedures.c
    reaction.c
    states.c
    timers.c
    transitions.c
)
