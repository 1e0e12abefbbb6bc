foreach(command user list run rules validate matrix check report init doctor)
  target_link_options(imslab PRIVATE -Wl,-u,${command}_command)
endforeach()
