target_sources(emm_tau PRIVATE taps.c)
