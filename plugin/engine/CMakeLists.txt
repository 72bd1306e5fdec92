target_sources(emm_tau_analysis PRIVATE
    analysis.c
    archive.c
    deadlines.c
    dialogues.c
    dispatch.c
    findings.c
    flows.c
    idle.c
    pipeline.c
    problems.c
    replay.c
    result.c
    results.c
)
