# imslab looks for conf/ and lab/ in ../share/imslab beside itself. In the build folder that is the checkout.
file(MAKE_DIRECTORY ${CMAKE_BINARY_DIR}/share)
file(CREATE_LINK ${PROJECT_SOURCE_DIR} ${CMAKE_BINARY_DIR}/share/imslab SYMBOLIC)
