foreach(command user)
  target_link_options(imslab PRIVATE -Wl,-u,${command}_command)
endforeach()
