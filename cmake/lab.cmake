target_link_libraries(lab PUBLIC resolv) # for imslab doctor

# imslab looks for conf/ and lab/ in ../share/imslab beside itself. In the build folder they lead to the checkout.
set(data ${CMAKE_BINARY_DIR}/share/imslab)
if(IS_SYMLINK ${data})
  file(REMOVE ${data})
endif()
file(MAKE_DIRECTORY ${data})
foreach(folder conf lab)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${folder} ${data}/${folder} SYMBOLIC)
endforeach()
