# The records that the plugin writes and the command reads.
add_library(emm_tau_record STATIC record.c)
target_link_libraries(emm_tau_record PUBLIC emm_tau_analysis)

target_sources(emm_tau PRIVATE conversation.c feed.c procedures.c response_times.c statistics.c taps.c user_plane.c)
target_link_libraries(emm_tau PRIVATE emm_tau_record)
