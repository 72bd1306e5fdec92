install(FILES colorfilters dfilter_buttons preferences recent DESTINATION "${EMM_TAU_PROFILE_DIR}/EMM TAU")
