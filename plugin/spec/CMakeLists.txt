target_sources(emm_tau_analysis PRIVATE
    actions.c
    causes.c
    causes_5gs.c
    core.c
    doubts.c
    esm_causes.c
    esm_reaction.c
    procedures.c
    reaction.c
    sessions_5gs.c
    states.c
    terms.c
    timers.c
    transitions.c
)
