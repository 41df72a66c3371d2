ptnest_layer(USES core LINKS ${CMAKE_DL_LIBS})
